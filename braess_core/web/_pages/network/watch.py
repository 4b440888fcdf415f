"""Watch it happen, for the selected road: the chart and Play's data. Computed only while open."""

from dash import html
from dash.development.base_component import Component

from braess_core import network as nw
from braess_core._base.errors import InputError
from braess_core.figures._charts.switching import story, switching_figure
from braess_core.figures._common.style import Spec
from braess_core.figures._film import network_film
from braess_core.network._studies.switching import can_switch, driver_routes, switching
from braess_core.web._pages import player

from .job import Job

MOST_ROADS = 400
MOST_PAIRS = 600
_DRIVERS = 180


def layout() -> list[Component]:
    """assets/network/panels/watch.js fills it in."""
    choices = html.Div(id="watch-choices", className="downloads")
    return [html.P(id="watch-subject", role="status"), choices, player.layout()]


def is_possible(ratio: nw.BraessRatio) -> bool:
    """Whether there is something to watch for one of the roads, so that it is worth offering."""
    return _fits(ratio.with_roads.network) and can_switch(ratio)


def _fits(network: nw.Network) -> bool:
    return len(network.roads) <= MOST_ROADS and len(network.trips) <= MOST_PAIRS


def watch(job: Job) -> Spec:
    if not _fits(job.network()):
        most = f"{MOST_ROADS} roads and {MOST_PAIRS} pairs"
        raise InputError("network", f"Play and its chart are for networks of up to {most}.")
    times, states = switching(job.ratio(), stop=job.is_late)
    routes = [driver_routes(state, _DRIVERS) for state in states]
    theme, unit = job.question.colors, job.question.unit
    note = f"The chart joins {len(times.shares)} solved states."
    if times.several_pairs:
        note += (
            " With several pairs, its two times are means over the drivers who move. The average"
            " trip is everybody's."
        )
    return {
        "figure": switching_figure(times, theme, unit),
        "film": network_film(routes, times, theme),
        "texts": {"play-story": story(times, unit), "play-method": note},
    }
