"""A study as one HTML file, which needs no script and no network, and prints well."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from braess_core import network as nw
from braess_core._base.errors import SolverError
from braess_core._base.numbers import amount_text, counted
from braess_core.figures._common.style import FONT, THEMES
from braess_core.io._network.ask import road_list
from braess_core.network._streets.names import Names
from braess_core.network._studies.robustness import RULE
from braess_core.network._studies.variations import assumptions

from . import words
from .map import WIDTH, Atlas, Map
from .table import ranked
from .units import Units, measured, rough

if TYPE_CHECKING:
    from jinja2 import Template

_IN_FULL = 6  # findings with a map and who pays, each of which takes a solve
_MOST_SECTIONS = 40
_MOST_PINS = 20
_ROUGH_GAP = 1e-7  # enough for two digits
_LISTED = 2
_DRAWN, _FRAMED = 0.05, 0.4  # of the greatest change in traffic


class Strip(NamedTuple):
    """One kind of variation in a chart: where each result lies, and whether it is a saving."""

    name: str
    dots: list[tuple[float, bool]]
    saves: int
    tests: int
    fails: bool


@dataclass(frozen=True)
class Chart:
    """Positions run from 0 at the worst result to 1 at the best."""

    strips: list[Strip]
    zero: float


@dataclass(frozen=True)
class Effects:
    summary: str
    map: Map
    trips: list[tuple[str, str, nw.TripChange]]
    streets: list[nw.FlowChange]


@dataclass(frozen=True)
class Section:
    finding: nw.Finding
    sure: nw.Robustness
    chart: Chart | None
    effects: Effects | None


def report_html(study: nw.Study, notes: Sequence[str] = ()) -> str:
    network, units, pairs = study.network, Units.of(study.network), ranked(study)
    atlas = Atlas(network, study.equilibrium.flows)
    sections = []
    for rank, (found, sure) in enumerate(pairs[:_MOST_SECTIONS], start=1):
        effects = (
            _effects(study, atlas, found, (str(rank), sure.rating)) if rank <= _IN_FULL else None
        )
        sections.append(Section(found, sure, _chart(sure), effects))
    pins = [(str(i), sure.rating, x.roads) for i, (x, sure) in enumerate(pairs[:_MOST_PINS], 1)]
    marks = {road: ("closed", 4.0) for x, _ in pairs for row in x.pieces for road in row.roads}
    return _template().render(
        study=study,
        network=network,
        units=units,
        sections=sections,
        overview=atlas.draw(marks, pins, 500, atlas.core(marks)),
        ideal=_ideal_saving(study.equilibrium),
        fits=nw.count_fit(study.equilibrium),
        kinds={x.kind for x in assumptions(network, study.seed)},
        is_sketch=any(place.x is None for place in network.places),
        needed=[] if study.quick else _most_needed(study),
        notes=[*notes, *(x for x in network.guesses.values() if x not in notes)],
    )


def _ideal_saving(base: nw.Equilibrium) -> float | None:
    """What the system optimum saves, which bounds every set of closures."""
    try:
        best = nw.optimum(base.network, start=base, gap=_ROUGH_GAP)
    except SolverError:
        return None
    saving = base.total_time - best.total_time
    return saving if saving > 1000 * _ROUGH_GAP * base.total_time else None


def _chart(sure: nw.Robustness) -> Chart | None:
    if sure.range is None or sure.range == (0, 0):
        return None
    best, worst = min(sure.range[0], 0), max(sure.range[1], 0)

    def at(change: float) -> float:
        return round((worst - change) / (worst - best), 4)

    strips = []
    for kind, (saves, count) in sure.kinds.items():
        rows = [x for x in sure if x.kind == kind]
        dots = [(at(x.change), x.verdict == "harms") for x in rows if x.change is not None]
        fails = sure.complete and kind in sure.failed
        strips.append(Strip(words.KINDS[kind], dots, saves, count, fails))
    return Chart(strips, at(0))


def _effects(study: nw.Study, atlas: Atlas, found: nw.Finding, pin: tuple[str, str]) -> Effects:
    base, network, units = study.equilibrium, study.network, Units.of(study.network)
    closed = network.with_closed(*found.roads)
    impact = nw.who_pays(network, closed, gap=base.certificate.tolerance, start=base)
    changes = np.nan_to_num(atlas.both_ways(impact.after.flows - base.flows)) * ~network.connectors
    shares = np.abs(changes) / (np.abs(changes).max() or 1)
    marks = dict.fromkeys(found.roads, ("closed", 6.0))
    for road in np.argsort(-shares, kind="stable")[: np.count_nonzero(shares >= _DRAWN)].tolist():
        style = "more" if changes[road] > 0 else "less"
        marks.setdefault(road, (style, 1.5 + round(3 * float(shares[road]))))
    around = [*found.roads, *np.flatnonzero(shares >= _FRAMED).tolist()]

    names = Names(network)
    rows = [x for sign in (-1, 1) for x in words.noticed(impact, units, sign)[:_LISTED]]
    places = [
        [names.place(network.place_index(y)) for y in (x.origin, x.destination)] for x in rows
    ]
    emptied = {road for piece in found.pieces for road in piece.roads}
    others = [x for x in impact.streets if emptied.isdisjoint(x.roads)]
    more = [x for x in others if x.change > 0][: 2 * _LISTED]
    less = [x for x in reversed(others) if x.change < 0][:_LISTED]
    return Effects(
        summary=words.who_pays(impact, units),
        map=atlas.draw(marks, [(*pin, found.roads)], 320, around),
        trips=[(start, end, row) for (start, end), row in zip(places, rows, strict=True)],
        streets=more + less,
    )


def _most_needed(study: nw.Study) -> list[nw.Closure]:
    """The costliest closures, at one for each street."""
    rows: dict[object, nw.Closure] = {}
    for row in sorted(study.scan, key=lambda row: -(row.change or 0)):
        if row.verdict == "helps" and row.label not in (x.label for x in rows.values()):
            rows.setdefault(row.name or round(row.change or 0, 3), row)
        if len(rows) == 5:
            break
    return list(rows.values())


@cache
def _template() -> "Template":
    import jinja2  # not above: every command imports this module

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, ""),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    helpers = rough, measured, counted, amount_text, road_list
    environment.filters |= {helper.__name__: helper for helper in helpers}
    shared = {"words": words, "rule": RULE, "theme": THEMES["light"], "font": FONT, "width": WIDTH}
    return environment.get_template("report.html", globals=shared)
