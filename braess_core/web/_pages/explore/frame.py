"""One step of the Explore page: apply an edit or a click, solve, and send what changed."""

from dataclasses import replace

from pydantic import Field, FiniteFloat

from braess_core._base.errors import InputError, SolverError
from braess_core._base.numbers import number_text, ratio_text
from braess_core.figures._charts import bounds, curves
from braess_core.figures._grid import flow, values, voltage
from braess_core.figures._grid.canvas import Canvas
from braess_core.figures._grid.lens import Lens
from braess_core.figures._grid.views import MORE_VIEWS, flow_view
from braess_core.grid._model.lattice import Vertex
from braess_core.grid._solver.result import Equilibrium
from braess_core.grid._studies.capable import capable_ends, capable_starts
from braess_core.io._formats import FORMATS
from braess_core.io._grid.export import file_stem, python_snippet
from braess_core.io._grid.link import State
from braess_core.io._grid.words import census_text, scenario_text, trip_text
from braess_core.io._text.parse import KEYS
from braess_core.web._lanes import Reply, Request
from braess_core.web._services import Services

from . import actions, reading, words


class LinkRequest(Request):
    link: str = ""  # the last good state


class FrameRequest(LinkRequest):
    load: str | None = None  # a link to go to
    edits: dict[str, str] = Field(default_factory=dict)  # texts by key, applied before the action
    action: actions.Action | None = None
    at: Vertex | None = None
    shown: dict[str, str] = Field(default_factory=dict)  # the keys of the parts on screen
    curve_box: tuple[FiniteFloat, FiniteFloat, FiniteFloat, FiniteFloat] | None = None


def frame(services: Services, request: FrameRequest) -> Reply:
    outcome = _take_step(services, request)
    try:
        result = services.solve(outcome.state.solved)
    except (InputError, SolverError) as error:
        outcome = reading.unsolved(outcome, str(error))
        result = services.solve(outcome.state.solved)
    state = outcome.state

    canvas = canvas_of(request, state)
    keys = _keys(state, canvas, request)
    fresh = {part for part, key in keys.items() if key != request.shown.get(part)}
    reply = Reply()
    reply.data = {
        "link": state.link,
        "fields": state.fields,
        "errors": {error.field: error.message for error in outcome.errors},
        "kept": outcome.kept,
        "notes": outcome.notes,
        "notice": outcome.notice,
        "shown": keys,
        "stem": file_stem(state.solved),
    }
    _draw_grid(reply, canvas, state, result, fresh)
    _draw_side(reply, request, state, result, fresh)
    _describe(reply, state, result)
    if fresh & {"flow", "zoom"}:
        _describe_grid(reply, canvas, state, request.touch, services.settings.max_side)
    reply.attributes["comparison"] = {"hidden": _unless(state.pin)}
    if state.pin:
        _compare(reply, services.solve(state.pin), result)
    return reply


def _take_step(services: Services, request: FrameRequest) -> reading.Outcome:
    limit = services.settings.max_side
    # Even the last good link can have gone bad, if the server came back with a lower limit.
    outcome = reading.load(request.link, State(), limit)
    before = outcome.state
    if request.load is not None:
        return reading.load(request.load, before, limit)
    if outcome.errors:
        return outcome
    outcome = reading.type_in(before, request.edits, limit)
    if request.action and outcome.errors:
        # On a phone, the box and its error may be off screen.
        return replace(outcome, notice=f"Nothing was done: {outcome.errors[0].message}")
    if request.action:
        outcome = actions.act(services, outcome.state, request.action, request.at)
    typed_a_chord = not request.action and outcome.state.scenario.chord != before.scenario.chord
    if typed_a_chord or request.action == "worst":
        return replace(outcome, state=actions.chord_in_view(outcome.state))
    return outcome


def canvas_of(request: Request, state: State) -> Canvas:
    whole = Canvas(state.scenario.m, state.scenario.n, request.colors, narrow=request.narrow)
    return whole if whole.arrows else replace(whole, zoom=state.zoom)


def lens_of(state: State) -> Lens | None:
    s = state.scenario
    if not state.lens:
        return None
    if state.pick:
        return Lens(*capable_ends(s.m, s.n, state.pick))
    return Lens(capable_starts(s.m, s.n))


def _keys(state: State, canvas: Canvas, looks: Request) -> dict[str, str]:
    """What each part of the page depends on. A part is sent again when its key changes."""
    s, theme = state.scenario, looks.theme
    others = [getattr(s, key) for key in (*"abcdq", "toll") if key != state.sweep]
    chord = s.m, s.n, s.chord, state.on
    parts = {
        "size": canvas.zoom_key,
        "grid": (s.m, s.n, theme),
        "chord": chord,
        "units": s.a * s.q,
        "flow": (chord, state.view, state.lens, state.pick, canvas.box, canvas.zoom_key, theme),
        "zoom": state.zoom,  # a grid of arrows is drawn whole, so its flow does not follow this
        "sweep": (chord, state.sweep),
        "curve": (chord, state.sweep, others, theme),
    }
    return {part: repr(key) for part, key in parts.items()}


def _draw_grid(reply: Reply, canvas: Canvas, state: State, r: Equilibrium, fresh: set[str]) -> None:
    s, view = state.scenario, flow_view(r, state.view)
    reply.texts["caption"] = view.caption
    if "flow" in fresh:
        lens = lens_of(state)
        reply.figures["grid-figure"] = flow.flow_figure(canvas, s, view, lens, state.pick)
    elif state.view != "before":
        layers = reply.edits["grid-figure"] = flow.flow_layers(canvas, s, view, state.pick)
        if "images" in layers:  # of the raster, only the pixels change
            layers["images[0].source"] = layers.pop("images")[0]["source"]


def _draw_side(
    reply: Reply, request: FrameRequest, state: State, r: Equilibrium, fresh: set[str]
) -> None:
    s, theme = state.scenario, request.colors
    if "grid" in fresh:
        reply.figures["voltage-figure"] = voltage.voltage_figure(s, theme)
        reply.figures["bound-figure"] = bounds.bound_figure(r, theme)
        reply.texts["standing"] = bounds.standing(s.m, s.n)
    else:
        reply.edits["bound-figure"] = {"firstShape": bounds.bound_point(r, theme)}
        edits = reply.edits["voltage-figure"] = {}
        if "units" in fresh:
            edits["coloraxis.colorbar.ticktext"] = voltage.voltage_ticks(s)
        if "chord" in fresh:
            edits["data"] = {"2": voltage.chord_marks(s, theme)}
    if request.curve_box and "sweep" not in fresh:
        point = curves.ratio_point(r, state.sweep, list(request.curve_box), theme)
        reply.edits["curve-figure"] = {"firstShape": point}


def _describe(reply: Reply, state: State, r: Equilibrium) -> None:
    reply.texts |= {
        "braess-ratio": ratio_text(r.excess),
        "verdict": words.headline(state, r),
        "trip-time": trip_text(r),
        "excess": f"BR − 1 = {number_text(r.excess, 4)}",
        "snippet": python_snippet(state.solved),
        "toll-fact": f"Toll {number_text(state.scenario.toll)}",
    }
    reply.attributes["toll-fact"] = {"hidden": _unless(state.scenario.toll)}
    for key, (answer, reason) in words.why(r).items():
        reply.texts |= {f"why-{key}": answer, f"why-{key}-reason": reason}
    reply.attributes |= {name: {"data-tone": r.verdict} for name in ("result", "why-outcome")}


def _describe_grid(reply: Reply, canvas: Canvas, state: State, touch: bool, limit: int) -> None:
    s = state.scenario
    census, nearby = census_text(s.m, s.n, limit)
    reply.texts |= {
        "census": census,
        "nearby": "Try {}×{}".format(*nearby) if nearby else "",
        "prompt": _prompt(canvas, state, touch),
        "more-views": "More" if canvas.narrow else MORE_VIEWS.get(state.view, "More"),
    }
    reply.attributes |= {
        "nearby": {"data-size": nearby and "{},{}".format(*nearby), "hidden": _unless(nearby)},
        "cancel": {"hidden": _unless(state.pick)},
        "grid-card": {"style": f"--shape: {canvas.shape:.2f}"},  # on a phone, it sets the height
    }
    in_view = replace(canvas, zoom=state.zoom).span
    reply.attributes["with-values"] = {"hidden": _unless(in_view <= values.MOST_CELLS)}
    for name, form in FORMATS.items():
        hidden = _unless(form.suits(state.solved))
        reply.attributes[f"export-{name.partition('.')[0]}"] = {"hidden": hidden}


def _prompt(canvas: Canvas, state: State, touch: bool) -> str:
    verb = "Tap" if touch else "Click"
    if state.pick:
        ends = int(capable_ends(canvas.m, canvas.n, state.pick)[0].sum())
        choices = "1 choice" if ends == 1 else f"{ends or 'no'} choices"
        return f"u is {state.pick}. Now {verb.lower()} v: {choices} can harm."
    stretched = canvas.cell != (1, 1)
    if touch:  # a phone has one line for it
        zoom = "Double-tap to zoom out." if state.zoom else "Pinch to zoom."
        last = "Cells are stretched." if stretched else "Hold to read a road."
        return f"Tap u, then v. {zoom} {last}"
    zoom = "Double-click to see the whole grid." if state.zoom else "Drag to zoom."
    if stretched:
        return f"Click u, then v. {zoom} Cells are stretched."
    return f"Click u, then v, to build a chord. {zoom}"


def _unless(condition: object) -> str | None:
    return None if condition else ""


def _compare(reply: Reply, pinned: Equilibrium, now: Equilibrium) -> None:
    for row, r in (("pinned", pinned), ("now", now)):
        reply.texts |= {
            f"{row}-name": scenario_text(r.scenario),
            f"{row}-ratio": ratio_text(r.excess),
            f"{row}-time": number_text(r.time_after, 7),
        }
    changed = [k for k in KEYS if getattr(pinned.scenario, k) != getattr(now.scenario, k)]
    reply.texts |= {
        "gap-name": ", ".join(changed) or "nothing yet",
        "gap-ratio": f"{now.excess - pinned.excess:+.4g}".replace("-", "−"),
        "gap-time": f"{now.time_after - pinned.time_after:+.4g}".replace("-", "−"),
    }
