"""One HTML file that needs no server: the page's own figures, at values of b solved in advance."""

import math
from collections.abc import Iterator
from dataclasses import replace
from html import escape
from importlib.resources import files
from string import Template

import numpy as np

from braess_core._base.errors import InputError
from braess_core._base.numbers import distinct_texts, ratio_text
from braess_core.figures._charts.curves import ratio_box, ratio_figure, ratio_point
from braess_core.figures._common.style import FONT, THEMES, Spec
from braess_core.figures._grid.canvas import Canvas
from braess_core.figures._grid.flow import flow_figure, flow_layers
from braess_core.figures._grid.views import flow_view
from braess_core.grid._model.scenario import LARGEST, SMALLEST, Scenario
from braess_core.grid._solver.equilibrium import equilibrium
from braess_core.grid._solver.response import Response, excess_at
from braess_core.grid._solver.result import Equilibrium
from braess_core.grid._studies.curves import RatioCurve, ratio_curve

from .words import chord_text, trip_text, verdict_text

_THEME = THEMES["light"]
_SMALL = 200  # cells, up to which the slider has fine steps
_SLOT = "<!-- scripts -->"


def check_chord(s: Scenario) -> None:
    if s.chord is None:
        raise InputError("u", "u and v must be set, and the chord on, for an offline page.")


def offline_page(r: Equilibrium, response: Response) -> Iterator[str]:
    """The file, in pieces. Its slider starts at the result's own b, and any toll is a switch."""
    from plotly.offline import get_plotlyjs  # not above: other commands do without Plotly

    s = r.scenario
    canvas = Canvas(s.m, s.n, _THEME)
    results = [r, equilibrium(replace(s, toll=0))] if s.toll else [r]
    curves = _curves(response, [each.scenario for each in results])
    values = _stops(curves, s)
    labels, start = distinct_texts(*values), values.index(s.b)
    head, tail = _markup(r, labels, start).split(_SLOT)
    grid = flow_figure(canvas, s, flow_view(r, "after"))
    grid["layout"]["dragmode"] = False  # a zoom would need the server to draw the roads anew
    yield f'{head}<script id="data" type="application/json">'
    yield f'{{"grid":{_json(grid)},"cases":['
    for index, (result, ratios) in enumerate(zip(results, curves, strict=True)):
        yield "," if index else ""
        yield from _case(canvas, result, ratios, dict(zip(values, labels, strict=True)))
    yield f"]}}</script>\n<script>{get_plotlyjs()}</script>\n"
    yield f'<script type="module">\n{_resource("offline.js")}</script>{tail}'


def _curves(response: Response, scenarios: list[Scenario]) -> list[RatioCurve]:
    """Over one range of b, since one slider serves them all. It shows all the harm there is."""
    curves = [ratio_curve(response, s, "b") for s in scenarios]
    harmful = [x for x in curves if x.peak]
    wanted = np.concatenate([x.values for x in harmful or curves])
    b = np.unique(np.concatenate([x.values for x in curves]))
    b = b[(wanted.min() <= b) & (b <= wanted.max())]
    return [
        replace(ratios, values=b, excess=excess_at(response, s, "b", b))
        for ratios, s in zip(curves, scenarios, strict=True)
    ]


def _case(
    canvas: Canvas, r: Equilibrium, ratios: RatioCurve, labels: dict[float, str]
) -> Iterator[str]:
    """The curve and the slider's stops at one toll, as pieces of a JSON object."""
    s, box = r.scenario, ratio_box(ratios)
    yield f'{{"curve":{_json(ratio_figure(ratios, r, _THEME))},"stops":['
    for index, (b, label) in enumerate(labels.items()):
        result = r if b == s.b else equilibrium(replace(s, b=b))
        stop = {
            "b": b,
            "texts": _texts(result, label),
            "tone": _THEME.verdict(result.verdict),
            "layers": flow_layers(canvas, result.scenario, flow_view(result, "after")),
            "point": ratio_point(result, "b", box, _THEME),
        }
        yield ("," if index else "") + _json(stop)
    yield "]}"


def _stops(curves: list[RatioCurve], s: Scenario) -> list[float]:
    """Round values across the curves, with each one's worst b and the present one."""
    low, high = float(curves[0].values[0]), float(curves[0].values[-1])
    rough = (high - low) / (80 if s.m * s.n <= _SMALL else 25)
    unit = 10.0 ** math.floor(math.log10(rough))
    step = next(unit * size for size in (1, 2, 2.5, 5, 10) if unit * size >= rough)
    first = math.ceil(low / step)
    even = step * (float(first) + np.arange(math.floor(high / step) - first + 1))
    values = {float(f"{b:.15g}") for b in even} | {s.b}
    peaks = [ratios.peak.value for ratios in curves if ratios.peak]
    values |= {b for b in peaks if not math.isclose(b, s.b, rel_tol=1e-6)}
    return sorted(b for b in values if b == 0 or SMALLEST <= b <= LARGEST)


def _texts(r: Equilibrium, b: str) -> dict[str, str]:
    return {
        "b": b,
        "ratio": ratio_text(r.excess),
        "verdict": verdict_text(r),
        "trip": trip_text(r),
        "caption": flow_view(r, "after").caption,
    }


def _markup(r: Equilibrium, labels: list[str], start: int) -> str:
    """The first verdict is in the text, for a reader whose course site strips scripts."""
    s = r.scenario
    a, c, d, q, toll = (distinct_texts(x, digits=7)[0] for x in (s.a, s.c, s.d, s.q, s.toll))
    words = _texts(r, labels[start]) | {
        "title": f"Braess' paradox on a {s.m}×{s.n} grid",
        "setting": (
            f"Traffic of {q} goes from s to t on one-way roads that lead right or up, and every "
            f"driver takes the best route. A road with flow x takes a·x + b, where a = {a}. One "
            f"new road, the chord {chord_text(s)} from u to v, takes c·x + d, where c = {c} and "
            f"d = {d}." + (" A toll on it steers drivers, but adds no time." if s.toll else "")
        ),
        "toll": toll,
        "no_toll": "" if s.toll else "hidden",
    }
    colors = vars(_THEME) | {"tone": _THEME.verdict(r.verdict), "font": FONT}
    style = "".join(f"--{key}: {x}; " for key, x in colors.items() if isinstance(x, str))
    slots = {key: escape(text) for key, text in words.items()}
    return Template(_resource("offline.html")).substitute(
        slots, style=style, start=start, last=len(labels) - 1
    )


def _json(value: Spec) -> str:
    """Plotly escapes "<", so nothing in it can end its script element."""
    from plotly.io.json import to_json_plotly

    return str(to_json_plotly(value))


def _resource(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")
