"""An edit to a network, as assets/network/model/difference.js writes it."""

from collections.abc import Callable, Sequence
from typing import Any, Literal, TypeAlias

from pydantic import BaseModel, Field, NonNegativeInt

from braess_core import network as nw
from braess_core._base.errors import InputError, refuse
from braess_core.io._network.json import read_road
from braess_core.io._network.part import Limits, Part
from braess_core.io._network.records import OWN_SETTINGS, SETTINGS, read_setting
from braess_core.network._model.checks import check_pair
from braess_core.network._model.roads import Roads

ListName: TypeAlias = Literal["places", "roads", "trips", "banned_turns", "backdrop"]
# The index in the old list, how many items go from there, and the items that take their place.
Splice: TypeAlias = tuple[NonNegativeInt, NonNegativeInt, list[Any]]


class Difference(BaseModel):
    set: dict[str, Any] = Field(default_factory=dict)  # None takes a setting away
    splice: dict[ListName, list[Splice]] = Field(default_factory=dict)  # in rising order


def applied(network: nw.Network, edit: Difference, limits: Limits) -> nw.Network:
    """Only the items that the edit brings are read, so a small edit to a town is quick."""
    changes = {
        name: getattr(nw.Network(), name) if value is None else read_setting(name, value)
        for name, value in edit.set.items()
        if name in (*SETTINGS, *OWN_SETTINGS)
    }
    for name, splices in edit.splice.items():
        try:
            changes[name] = _edited_list(network, name, splices)
        except TypeError:
            raise refuse(name, f"a list of {name}", splices) from None
    edited = network.replace(**changes)
    part = Part("The network", limits)
    part.check("roads", len(edited.roads))
    part.check("places", len(edited.places))
    if "trips" in changes:
        part.check("pairs", len(edited.trips))
        part.check("zones", len({place for pair in edited.trips for place in pair}))
    return edited


def _edited_list(network: nw.Network, name: ListName, splices: list[Splice]) -> Any:
    match name:
        case "roads":
            return _edited_roads(network.roads, splices)
        case "places":
            return _spliced(network.places, splices, lambda item: nw.Place(**item))
        case "backdrop":
            return _spliced(network.backdrop, splices, lambda item: nw.MapFeature(**item))
        case "banned_turns":
            return _spliced(network.banned_turns, splices, tuple)
    rows = _spliced(list(network.trips.items()), splices, _trip)
    if len(trips := dict(rows)) < len(rows):
        raise InputError("trips", "A pair of places has its trips given twice.")
    return trips


def _edited_roads(roads: Roads, splices: list[Splice]) -> Sequence[nw.Road]:
    if any(count != len(items) for _, count, items in splices):
        return _spliced(roads, splices, _road)
    _check(splices, len(roads))
    return roads.replaced(
        {row: _road(item) for at, _, items in splices for row, item in enumerate(items, at)}
    )


def _road(item: object) -> nw.Road:
    return read_road(item, set())[0]


def _trip(item: Any) -> tuple[tuple[str, str], object]:
    if not isinstance(item, list) or len(item) != 3:
        raise refuse("each of trips", "[from, to, trips]", item)
    return check_pair("trips", item[:2]), item[2]


def _spliced(old: Sequence[Any], splices: list[Splice], read: Callable[[Any], Any]) -> list[Any]:
    _check(splices, len(old))
    new = list(old)
    for at, count, items in reversed(splices):
        new[at : at + count] = map(read, items)
    return new


def _check(splices: list[Splice], length: int) -> None:
    end = 0
    for at, count, _ in splices:
        if not end <= at <= length - count:
            raise InputError("network", f"An edit at {at} does not fit a list of {length}.")
        end = at + count
