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
from braess_core.grid._solver.response import Response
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
    """The file, in pieces. Its slider starts at the result's own b."""
    from plotly.offline import get_plotlyjs  # not above: other commands do without Plotly

    s = r.scenario
    canvas, ratios = Canvas(s.m, s.n, _THEME), ratio_curve(response, s, "b")
    values, box = _stops(ratios, s), ratio_box(ratios)
    labels, start = distinct_texts(*values), values.index(s.b)
    head, tail = _markup(r, labels, start).split(_SLOT)
    grid = flow_figure(canvas, s, flow_view(r, "after"))
    grid["layout"]["dragmode"] = False  # a zoom would need the server to draw the roads anew
    figures = {"grid": grid, "curve": ratio_figure(ratios, r, _THEME)}
    yield f'{head}<script id="data" type="application/json">'
    yield f'{{"figures":{_json(figures)},"stops":['
    for index, (b, label) in enumerate(zip(values, labels, strict=True)):
        result = r if index == start else equilibrium(replace(s, b=b))
        stop = {
            "b": b,
            "texts": _texts(result, label),
            "tone": _THEME.verdict(result.verdict),
            "layers": flow_layers(canvas, result.scenario, flow_view(result, "after")),
            "point": ratio_point(result, "b", box, _THEME),
        }
        yield ("," if index else "") + _json(stop)
    yield f"]}}</script>\n<script>{get_plotlyjs()}</script>\n"
    yield f'<script type="module">\n{_resource("offline.js")}</script>{tail}'


def _stops(ratios: RatioCurve, s: Scenario) -> list[float]:
    """Round values across the curve, with the worst b and the present one."""
    low, high = float(ratios.values[0]), float(ratios.values[-1])
    rough = (high - low) / (80 if s.m * s.n <= _SMALL else 25)
    unit = 10.0 ** math.floor(math.log10(rough))
    step = next(unit * size for size in (1, 2, 2.5, 5, 10) if unit * size >= rough)
    first = math.ceil(low / step)
    even = step * (float(first) + np.arange(math.floor(high / step) - first + 1))
    values = {float(f"{b:.15g}") for b in even} | {s.b}
    if ratios.peak and not math.isclose(ratios.peak.value, s.b, rel_tol=1e-6):
        values.add(ratios.peak.value)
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
            f"d = {d}." + (f" It has a toll of {toll}, which is not time." if s.toll else "")
        ),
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
