"""Putting the files' parts together as one network, and saying what does not fit."""

import unicodedata
from collections.abc import Container, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from braess_core._base.errors import InputError, some
from braess_core._base.numbers import counted
from braess_core.io._text.lines import fault, printable, tidy
from braess_core.network import Network, Place
from braess_core.network._model.geography import WGS84, could_be_degrees
from braess_core.network._model.place import WEIGHTS
from braess_core.network._model.roads import Roads

from .part import Part

NO_TRIPS = "The network has no trips yet."


class NoRoadsError(InputError):
    """The files hold trips or places, which could be added to a network that has roads."""


def join(
    parts: Sequence[Part], onto: Network | None, given: Mapping[str, Any], guess_two_way: bool
) -> tuple[Network, list[str]]:
    """`given` holds arguments of the network that overrule the files."""
    notes: list[str] = []
    # The file of roads goes first, so that the others can overrule what else it holds.
    parts = sorted(parts, key=lambda part: part.roads is None)
    main = _only([part for part in parts if part.roads is not None], "roads")
    if main is None and onto is None:
        names = some([part.file for part in parts])
        problem = f"There are no roads in {names}. Give the file of roads too."
        raise NoRoadsError("files", printable(problem))
    base = Network() if main or onto is None else onto
    changes: dict[str, Any] = {"roads": main.road_table(guess_two_way)} if main else {}
    for part in parts:
        changes |= part.settings
    if main and main.tolls_lack_weight and "toll_weight" not in {**changes, **given}:
        changes["toll_weight"] = 0
        lacks = "<TOLL FACTOR>" if main.format == "TNTP" else "value of time"
        notes.append(
            f"{main.file}: It has tolls but no {lacks}, so they steer nobody. "
            "Give a toll weight to count them."
        )
    places = _places(parts, main, base, changes.get("roads", base.roads), notes)
    others = [part for part in parts if part.trips is not None and part is not main]
    demand = _only(others, "trips") or main
    if demand and demand.trips is not None:
        _check_ends(demand, places)
        # GMNS keeps the mark of estimated trips in its config.csv.
        markers = [demand, *(x for x in parts if x.open.is_config and demand.open.by_zone)]
        estimate = next(filter(None, (x.settings.get("estimate") for x in markers)), None)
        changes |= {"trips": demand.trips, "estimate": estimate}
        if main and main is not demand:
            notes += _disagreements(main, demand)
    if "crs" not in changes and (placing := [x for x in parts if any(x.positions.values())]):
        # Positions that replace all others bring their own system. A few join the one in use.
        moved = {place for part in placing for place in part.positions}
        if all(p.id in moved for p in base.places) and not any(base.roads.column("shape")):
            changes["crs"] = WGS84 if all(map(_is_in_degrees, placing)) else None
    try:
        network = base.replace(**{**changes, **given}, places=places.values())
    except InputError as error:
        if error.field != "banned_turns":
            raise
        raise fault(parts[0].file, error.message) from None
    if guess := network.guesses.get("crs"):
        notes.append(guess)
    return network, notes + _lookalikes(places) + _obstacles(network)


def _is_in_degrees(part: Part) -> bool:
    return part.in_degrees and could_be_degrees(np.array([x for x in part.positions.values() if x]))


def _only(parts: Sequence[Part], things: str) -> Part | None:
    if len(parts) > 1:
        problem = f"{parts[0].file} and {parts[1].file} both hold {things}. Give one of them."
        raise InputError("files", printable(problem))
    return parts[0] if parts else None


def _places(
    parts: Sequence[Part], main: Part | None, base: Network, roads: Roads, notes: list[str]
) -> dict[str, Place]:
    positions = {p.id: None if p.x is None else (p.x, p.y) for p in base.places}
    zones = {place.id: place.zone for place in base.places}
    weights = {p.id: {name: getattr(p, name) for name in WEIGHTS} for p in base.places}
    linked = dict.fromkeys(
        np.column_stack([roads.column("start"), roads.column("end")]).ravel().tolist()
    )
    placed_by: dict[str, Part] = {}
    for part in parts:
        if part is not main and part.positions:
            notes += _misfits(part, linked, positions)
        for place, position in part.positions.items():
            if position and part is not main:
                other = placed_by.setdefault(place, part)
                if other is not part and not np.allclose(
                    other.positions[place] or (), position, rtol=1e-7, atol=0
                ):
                    raise fault(
                        part.file, f"{other.file} puts {place} elsewhere. Give one of them."
                    )
            positions[place] = position or positions.get(place)
        zones |= part.zones
        weights |= part.weights
    places = {}
    for place in positions | linked:
        x, y = positions.get(place) or (None, None)
        places[place] = Place(place, x, y, zones.get(place, False), **weights.get(place, {}))
    return places


def _misfits(part: Part, linked: Mapping[str, None], known: Container[str]) -> list[str]:
    apart = [place for place in part.positions if place not in linked and place not in known]
    if linked and len(apart) == len(part.positions):
        raise fault(
            part.file,
            f"none of its places ({some(apart, 3)}) is on a road. "
            f"The roads join {some(list(linked), 3)}.",
        )
    notes = [f"{part.file}: No road reaches {some(apart)}."] if apart else []
    unplaced = [place for place in linked if not part.positions.get(place)]
    if unplaced and any(part.positions.values()):
        notes.append(f"{part.file}: It gives no position for {some(unplaced)}.")
    return notes


def _check_ends(part: Part, places: Mapping[str, Place]) -> None:
    assert part.trips is not None
    unknown = [place for place in part.trips.ids if place not in places]
    if not unknown:
        return
    problem = f"trips start or end at places that the roads lack: {some(unknown)}."
    alike = (place for place in places if loosely(place) == loosely(unknown[0]))
    if (near := next(alike, None)) is not None:
        problem += f" Is {unknown[0]!r} meant to be {near!r}? Ids must match exactly."
    elif len(unknown) == len(part.trips.ids):
        problem += " If they belong to other roads, give that file with this one."
    raise fault(part.file, problem, part.trip_rows.first_line(unknown[0]))


def loosely(place: str) -> str:
    return place.casefold().strip().removesuffix(".0").lstrip("0")


def _lookalikes(places: Mapping[str, Place]) -> list[str]:
    """A slip in a name makes a new place, and with it a dead end."""
    seen: dict[str, str] = {}
    pairs = []
    for place in places:
        looks = unicodedata.normalize("NFKC", tidy(place)).removesuffix(".0").removesuffix(".")
        first = seen.setdefault(looks.casefold() if len(looks) > 1 else looks, place)
        if first != place:
            pairs.append(f"{first!r} and {place!r}")
    if not pairs:
        return []
    return [f"These look alike, but were read as different places: {some(pairs)}."]


def _disagreements(main: Part, demand: Part) -> list[str]:
    if main.trips:
        return [f"The trips in {demand.file} replace those in {main.file}."]
    for name in ("toll_weight", "length_weight"):
        if (
            main.settings.get(name, weight := demand.settings.get(name)) != weight
            and weight is not None
        ):
            return [f"{name} is {weight:g}, as in {demand.file}, and not as in {main.file}."]
    ours, theirs = main.stated_zones, demand.stated_zones
    if ours is None or theirs is None or ours == theirs:
        return []
    return [
        f"<NUMBER OF ZONES> is {ours:,.0f} in {main.file} but {theirs:,.0f} in {demand.file}. "
        "Places were matched by their numbers."
    ]


def _obstacles(network: Network) -> list[str]:
    """What stops the network from being solved. It is still read, so that it can be mended."""
    if not network.roads:
        return ["The network has no roads."]
    if not network.total_trips:
        return [NO_TRIPS]
    if lost := network.stranded():
        pairs = some([f"{origin} to {destination}" for origin, destination in lost[:5]])
        more = f", among {counted(len(lost), 'such pair')}" if len(lost) > 5 else ""
        places = [replace(place, zone=False) for place in network.places if place.zone]
        others = [place for place in network.places if not place.zone]
        is_blocked = places and not network.replace(places=places + others).stranded()
        cause = " Their only routes pass through zones, which none may." if is_blocked else ""
        return [f"There are trips but no route from {pairs}{more}.{cause}"]
    return []
