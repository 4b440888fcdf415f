"""Any road network: its equilibrium, its optimum, and which of its roads do harm."""

from . import examples, generators
from ._model.geography import MapFeature
from ._model.network import Network
from ._model.place import Place
from ._model.road import Road
from ._model.trips import Estimate
from ._results.certificate import Certificate
from ._results.equilibrium import Equilibrium, solve
from ._results.optimum import Optimum, optimum
from ._results.pairs import Route
from ._solver.limits import NoRouteError, StoppedError
from ._streets.names import describe_roads, find_roads
from ._studies.anarchy import AnarchyCurve, anarchy_curve
from ._studies.best_closures import ClosureSet, SetClosure, best_closures
from ._studies.findings import Closure, Finding
from ._studies.greedy import ClosurePlan, greedy_closures
from ._studies.impact import FlowChange, Impact, TripChange, who_pays
from ._studies.judge import Verdict
from ._studies.marginal import marginal_effects
from ._studies.proposals import Proposal, Proposals, proposals
from ._studies.ratio import BraessRatio, RatioCurve, braess_ratio, ratio_curve
from ._studies.robustness import Robustness, Variation, robustness
from ._studies.scan import VERDICTS, Scan, scan
from ._studies.study import Study, study
from ._town.counts import Count, CountFit
from ._town.defaults import STREET_DEFAULTS, RoadClass
from ._town.trips import count_fit, estimate_again, estimate_trips
from ._town.zones import Zone

__all__ = [
    "STREET_DEFAULTS",
    "VERDICTS",
    "AnarchyCurve",
    "BraessRatio",
    "Certificate",
    "Closure",
    "ClosurePlan",
    "ClosureSet",
    "Count",
    "CountFit",
    "Equilibrium",
    "Estimate",
    "Finding",
    "FlowChange",
    "Impact",
    "MapFeature",
    "Network",
    "NoRouteError",
    "Optimum",
    "Place",
    "Proposal",
    "Proposals",
    "RatioCurve",
    "Road",
    "RoadClass",
    "Robustness",
    "Route",
    "Scan",
    "SetClosure",
    "StoppedError",
    "Study",
    "TripChange",
    "Variation",
    "Verdict",
    "Zone",
    "anarchy_curve",
    "best_closures",
    "braess_ratio",
    "count_fit",
    "describe_roads",
    "estimate_again",
    "estimate_trips",
    "examples",
    "find_roads",
    "generators",
    "greedy_closures",
    "marginal_effects",
    "optimum",
    "proposals",
    "ratio_curve",
    "robustness",
    "scan",
    "solve",
    "study",
    "who_pays",
]
