"""The drawing of a network."""

import numpy as np
import pytest

from braess_core import figures, network as nw
from braess_core.network import Network, Place, Road


def paths(network):
    """The points of each road, as x + iy."""
    [trace] = [x for x in figures.network_figure(network).data if x.mode == "lines"]
    points = np.array(trace.x) + 1j * np.array(trace.y)
    return [part[:-1] for part in np.split(points, np.flatnonzero(np.isnan(points)) + 1)[:-1]]


@pytest.mark.parametrize(("crs", "scale"), [("EPSG:4326", 0.5), ("", 1)])
def test_a_road_follows_its_shape_and_only_degrees_are_narrowed(crs, scale):
    shape = (10, 59.9), (10.4, 60), (10, 60.1)
    places = Place("a", *shape[0]), Place("b", *shape[-1])
    [path] = paths(Network([Road("a", "b", b=1, shape=shape)], places=places, crs=crs))
    assert path == pytest.approx([scale * x + 1j * y for x, y in shape])


def test_two_directions_keep_right_and_parallel_roads_fan_out():
    roads = [Road("a", "b", b=1), Road("a", "b", b=2), Road("b", "a", b=1)]
    network = Network(roads, places=[Place("a", 0, 0), Place("b", 1, 0)])
    east, wide, west = (path.imag.mean() for path in paths(network))
    assert wide < east < 0 < west


def test_names_stay_text_and_half_built_networks_are_drawn():
    figure = figures.network_figure(nw.solve(Network([Road("<b>", "long name", b=1)])))
    assert [note.text for note in figure.layout.annotations] == ["0", "&lt;b&gt;", "long name"]
    for network in Network(), Network(places=[Place("a")]):
        assert "0 roads" in figures.network_figure(network).layout.meta["alt"]
