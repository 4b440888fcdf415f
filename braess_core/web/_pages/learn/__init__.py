"""The Learn page: a tour with one live figure a step."""

import re
from collections.abc import Mapping

from dash import Dash, dcc, html
from dash.development.base_component import Component
from pydantic import FiniteFloat

from braess_core._base.errors import InputError, refuse
from braess_core.io._text.parse import number, switch
from braess_core.web._lanes import Reply, Request, add_lane
from braess_core.web._pages.shell import CREDIT
from braess_core.web._pages.widgets import GLOSSARY, attrs, button, card, link_notes, slider, unread
from braess_core.web._services import Services
from braess_core.web._settings import Settings

from .exercises import exercise
from .step import Knob, Step
from .steps import STEPS


class StepRequest(Request):
    step: str
    value: FiniteFloat
    on: bool = True


def layout(settings: Settings, keys: Mapping[str, str]) -> Component:
    notes, sections, road_open = [], [], True
    try:
        road_open = switch("road-open", keys.get("road-open", "1"))
    except InputError as error:
        notes.append(unread(error, "The road is shown open."))
    for count, (name, step) in enumerate(STEPS.items(), start=1):
        value = step.knob.start
        try:
            value = _read_value(f"step-{name}", keys, step.knob)
        except InputError as error:
            notes.append(unread(error, f"Step {count} shows {value:g} instead."))
        sections.append(_section(count, name, step, value, road_open))
    contents = [html.Li(html.A(step.title, href=f"#{name}")) for name, step in STEPS.items()]
    terms = [html.Div([html.Dt(term), html.Dd(meaning)]) for term, meaning in GLOSSARY.items()]
    return html.Div(
        [
            html.H1("How a new road can slow everybody down"),
            html.P(
                f"From four roads to a town, by way of a paper by {CREDIT}. Every figure is live.",
                className="lead",
            ),
            html.Nav(html.Ol(contents), id="contents", **attrs(aria_label="Steps")),
            link_notes(*notes),
            *sections,
            html.Section([html.H2("Glossary"), html.Dl(terms)], id="glossary", className="card"),
        ],
        className="document",
    )


def register(app: Dash, services: Services) -> None:
    add_lane(app, services, "step", StepRequest, draw_step)


def draw_step(services: Services, request: StepRequest) -> Reply:
    name = request.step
    if name not in STEPS:
        raise refuse("step", "one of " + ", ".join(STEPS), name)
    step = STEPS[name]
    value = min(max(request.value, step.knob.low), step.knob.high)
    figure, sentence, link = step.draw(services, value, request.on, request)
    return Reply(
        figures={f"{name}-figure": figure},
        texts={f"{name}-reading": sentence, f"{name}-value": f"{value:g}"},
        attributes={f"{name}-link": {"href": services.settings.url(link)}},
    )


def _read_value(key: str, keys: Mapping[str, str], knob: Knob) -> float:
    value = number(key, keys[key]) if key in keys else knob.start
    if not knob.low <= value <= knob.high or (knob.step == 1 and value % 1):
        kind = "a whole number" if knob.step == 1 else "a number"
        raise refuse(key, f"{kind} from {knob.low:g} to {knob.high:g}", keys[key])
    return value


def _section(count: int, name: str, step: Step, value: float, road_open: bool) -> Component:
    knob = step.knob
    controls = [
        html.P([html.Strong("Try it. "), step.prompt]),
        html.Div([knob.label, html.Strong(id=f"{name}-value")], className="named"),
        slider(f"slider-{name}", knob.label, knob.low, knob.high, knob.step, value),
        button("Road A→B", toggle="on") if name == "classic" else None,
    ]
    question, answer = map(_unbroken, exercise(name))
    task = [
        html.P([html.Strong("Exercise. "), question]),
        html.Details([html.Summary("Answer"), html.P(answer, id=f"{name}-answer")]),
    ]
    words = [
        html.H2(html.A(f"{count}. {step.title}", href=f"#{name}")),
        dcc.Markdown(step.text, mathjax=True),
        html.Div(controls, className="try"),
    ]
    # This follows the figure, so that on a phone the slider stays next to that.
    onward = [html.Div(task, className="exercise"), html.A(step.link_text, id=f"{name}-link")]
    reading = html.P(id=f"{name}-reading", className="reading", role="status")
    return html.Div(
        [html.Div(words), card(name, step.figure_title, below=reading), html.Div(onward)],
        id=name,
        className="step",
        **attrs(data_start=str(knob.start), data_value=str(value), data_on=str(int(road_open))),
    )


def _unbroken(text: str) -> str:
    """The text, with no line break inside an equation or a vertex."""
    return re.sub(r" (?==)|(?<==) |(?<=\d,) (?=\d+\))", "\N{NO-BREAK SPACE}", text)
