"""The ratio curve, and the range and window of the b slider."""

import math
from dataclasses import replace

from braess_core._base.numbers import distinct_texts, number_text
from braess_core.figures._charts.curves import ratio_box, ratio_figure
from braess_core.grid._model.scenario import Scenario
from braess_core.grid._solver.response import Response, windows
from braess_core.grid._studies.curves import RatioCurve, ratio_curve
from braess_core.io._grid.link import read_link
from braess_core.web._lanes import Reply
from braess_core.web._services import Services

from .frame import LinkRequest


def curve(services: Services, request: LinkRequest) -> Reply:
    state = read_link(request.link, services.settings.max_side)
    s = state.solved
    if s.chord is None:
        return Reply(texts={"window": ""}, attributes={"curve-card": {"data-state": "no-chord"}})
    response = services.response(s.m, s.n, *s.chord)
    in_b = ratio_curve(response, s, "b")
    shown = in_b if state.sweep == "b" else ratio_curve(response, s, state.sweep)
    low, high = ratio_box(in_b)[:2]
    # The slider rounds to its step's decimals, and gets them wrong below 1e-6.
    step = max(10.0 ** math.floor(math.log10((high - low) / 150)), 1e-6)
    low, high = (round(round(x / step) * step, 6) for x in (low, max(high, low + 10 * step)))
    return Reply(
        figures={"curve-figure": ratio_figure(shown, services.solve(s), request.colors)},
        texts={"window": window_text(in_b, response, s)},
        data={
            "box": ratio_box(shown),
            "slider": {"min": low, "max": high, "step": step},
            "windows": in_b.windows,
        },
    )


def window_text(in_b: RatioCurve, response: Response, s: Scenario) -> str:
    if not response.capable:
        return "No value of b makes this chord harm."
    if in_b.peak is None and s.toll and not windows(response, replace(s, d=0), "b"):
        return "With this toll, no value of b makes this chord harm."
    if in_b.peak is None:
        return "Beside this d, the range of b in which the chord harms is lost in rounding."
    worst, *ends = distinct_texts(in_b.peak.value, *(x for span in in_b.windows for x in span))
    spans = " and ".join(f"from {x} to {y}" for x, y in zip(ends[::2], ends[1::2], strict=True))
    return (
        f"This chord harms for b {spans}, shaded on the slider. It is worst at "
        f"b = {worst}, where BR − 1 = {number_text(in_b.peak.excess, 4)}."
    )
