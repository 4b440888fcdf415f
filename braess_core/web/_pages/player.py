"""Play's part of a page: a stage for the drivers, the chart, and the controls for both."""

from dash import html
from dash.development.base_component import Component

from braess_core.figures._charts.switching import story, switching_figure
from braess_core.figures._common.style import Spec, Theme
from braess_core.network._studies.switching import Switching
from braess_core.web._callbacks import Update, figure_outputs

from .widgets import attrs, button, card

OUTPUTS = ("play-story.children", *figure_outputs("switching"))

_READINGS = {
    "share": "On the new road",
    "new": "◆ By the new road",
    "old": "● By the old routes",
    "mean": "Average trip",
}
_NOTE = (
    "This is a chain of settled states, not of days: in each, some drivers are held on the new "
    "road, and all take the best route left to them. Dots show routes, not speeds."
)


def layout() -> Component:
    """assets/play/player.js adds the canvas and the scrubber, and writes the readings."""
    readings = [
        html.Div([html.Dt(title), html.Dd(id=f"play-{key}")]) for key, title in _READINGS.items()
    ]
    described = attrs(aria_label="Drivers as dots on their routes. The numbers below follow them.")
    left = [
        html.Div(id="play-stage", role="img", **described),
        html.Div([button("Play", "primary", id="play-button")], id="play-controls"),
        html.Dl(readings, id="play-readings"),
    ]
    return html.Div(
        [
            html.P(id="play-story"),
            html.Div(left, id="play-left"),
            card("switching", "Trip times as drivers move over"),
            html.P([_NOTE, " ", html.Span(id="play-method")], className="note"),
        ],
        id="player",
    )


def update(times: Switching, film: Spec, theme: Theme) -> Update:
    """A callback's answer, for the `OUTPUTS` and for the script."""
    answer = Update({"play-story.children": story(times)}, {"film": film})
    answer.draw("switching", switching_figure(times, theme))
    return answer
