"""Braess' paradox on any road network, and on Lu and Miller's uniform affine grids.

The names below, `braess_core.network`, `braess_core.figures` and `braess_core.web.create_app` are
the public interface. Modules that start with an underscore may change in any release.
"""

from braess_core._base.errors import InputError, SolverError
from braess_core.grid._solver.equilibrium import solve
from braess_core.grid._solver.exact import ExactEquilibrium, exact
from braess_core.grid._solver.response import harmful_window
from braess_core.grid._solver.result import Equilibrium
from braess_core.grid._studies.bounds import Bounds, Supremum, ratio_bound, size_bound, supremum
from braess_core.grid._studies.capable import Prevalence, prevalence
from braess_core.grid._studies.questions import (
    Breakpoint,
    Optimum,
    bounds,
    demand_threshold,
    optimum,
    resistance,
    response,
    routes,
    voltages,
)
from braess_core.grid._studies.routes import Route
from braess_core.grid.worst._chords import Peak, chords, peak
from braess_core.grid.worst._questions import atlas, worst_case
from braess_core.grid.worst._search import WorstCase
from braess_core.io._grid.download import export
from braess_core.io._network.geojson import to_geojson
from braess_core.io._network.networkx import from_networkx, to_networkx
from braess_core.io._network.read import ReadWarning, read_network
from braess_core.io._network.write import write_network
from braess_core.io._report.files import write_study

__version__ = "1.2.0"
__all__ = [
    "Bounds",
    "Breakpoint",
    "Equilibrium",
    "ExactEquilibrium",
    "InputError",
    "Optimum",
    "Peak",
    "Prevalence",
    "ReadWarning",
    "Route",
    "SolverError",
    "Supremum",
    "WorstCase",
    "atlas",
    "bounds",
    "chords",
    "demand_threshold",
    "exact",
    "export",
    "from_networkx",
    "harmful_window",
    "optimum",
    "peak",
    "prevalence",
    "ratio_bound",
    "read_network",
    "resistance",
    "response",
    "routes",
    "size_bound",
    "solve",
    "supremum",
    "to_geojson",
    "to_networkx",
    "voltages",
    "worst_case",
    "write_network",
    "write_study",
]
