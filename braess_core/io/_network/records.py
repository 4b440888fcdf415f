"""A network's parts as plain data, which all of our formats share.

Format 1 holds what version 1.1.0 knew. It may also carry ids, other directions, units and a CRS,
which that release can pass over without harm. Anything else needs format 2.
"""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, TypeAlias

import numpy as np

from braess_core._base.errors import InputError, refuse
from braess_core.network import Estimate, MapFeature, Network, Place, Road
from braess_core.network._model.checks import LARGEST
from braess_core.network._model.network import FIELDS
from braess_core.network._model.place import WEIGHTS
from braess_core.network._model.road import Draft

Record: TypeAlias = dict[str, Any]

VERSION = 2  # the latest of our JSON, of our CSV and of the comments in our TNTP
AFFINE = ("a", "b", "power")
BPR = ("free_flow_time", "alpha", "beta")
ROAD_FIELDS = (*AFFINE, *BPR, "capacity", "name", "toll", "length", "closed")
SETTINGS = ("name", "description", "toll_weight", "length_weight")
# Only a file that names our format has these read, since others use the words in other senses.
STREET_FIELDS = ("road_class", "street", "connector", "shape")
OWN_ROAD_FIELDS = ("id", "reverse", *STREET_FIELDS)
LABELS = ("crs", "time_unit", "length_unit", "credit")
OWN_SETTINGS = (*LABELS, "estimate", "banned_turns", "backdrop")


def version_of(network: Network) -> int:
    """The earliest format that can hold the network."""
    needs_2 = (
        any((network.credit, network.estimate, network.banned_turns, network.backdrop))
        or any(any(network.roads.column(field)) for field in STREET_FIELDS)
        or any(place.homes or place.jobs or place.gate for place in network.places)
    )
    return 2 if needs_2 else 1


def needs_ids(network: Network) -> bool:
    """Whether to write ids and other directions. In format 1, a reader may arrive at the same."""
    if version_of(network) > 1:
        return True
    roads = network.roads
    unsaid = roads.unlinked()
    same_ids = np.array_equal(unsaid.column("id"), roads.column("id"))
    reverses = unsaid.indices(unsaid.column("reverse"))
    return not (same_ids and np.array_equal(reverses, network.road_reverses))


def road_record(road: Road, with_id: bool) -> Record:
    """What `make_road` needs to make this road again, with its ends and without defaults."""
    record: Record = {"from": road.start, "to": road.end, "a": road.a, "b": road.b}
    if road.power != 1:
        record["power"] = road.power
    others = ("capacity", "name", "toll", "length", "closed", *STREET_FIELDS)
    record |= {name: value for name in others if (value := getattr(road, name))}
    return {"id": road.id, **record, "reverse": road.reverse or ""} if with_id else record


def place_record(place: Place) -> Record:
    position = {} if place.x is None else {"x": place.x, "y": place.y}
    others = {name: value for name in ("zone", *WEIGHTS) if (value := getattr(place, name))}
    return {"id": place.id, **position, **others}


def own_settings(network: Network) -> Record:
    """Those of OWN_SETTINGS that the network uses. Format 1 leaves a guessed CRS to the reader."""
    record = {name: value for name in OWN_SETTINGS if (value := getattr(network, name))}
    if network.crs == "":
        record["crs"] = ""
    if "crs" in network.guesses and version_of(network) == 1:
        del record["crs"]
    if network.estimate:
        record["estimate"] = asdict(network.estimate)
    if network.backdrop:
        record["backdrop"] = [
            {"kind": x.kind, "name": x.name, "shape": x.shape} for x in network.backdrop
        ]
    return record


def read_setting(name: str, value: Any) -> Any:
    """One of a network's arguments, checked, from its plain form."""
    try:
        if name == "estimate" and value is not None:
            value = Estimate(**value)
        elif name == "backdrop":
            value = [MapFeature(**feature) for feature in value]
    except TypeError:
        allowed = "an object with assumptions and settings"
        if name == "backdrop":
            allowed = "a list of objects with kind, shape and name"
        raise refuse(name, allowed, value) from None
    return FIELDS[name](name, value)


def make_road(start: Any, end: Any, values: Mapping[str, Any]) -> Road:
    """A road from the fields that were given, in either of the two ways to time it."""
    if "free_flow_time" not in values:
        if "a" not in values and "b" not in values:
            raise InputError("a", "the road has no time: give a and b, or free_flow_time.")
        if "alpha" in values or "beta" in values:
            name = "alpha" if "alpha" in values else "beta"
            raise InputError(name, f"{name} goes with free_flow_time, which is missing.")
        return Draft(start, end, **values)
    for name in AFFINE:
        if name in values:
            raise InputError(name, f"free_flow_time and {name} are both given. Keep one.")
    if values.get("capacity", 0) == 0 and 0 in (values["free_flow_time"], values.get("alpha")):
        # Traffic does not slow this road, so it needs no capacity.
        road = Draft.bpr(start, end, **{**values, "capacity": 1})
        others = {name: values[name] for name in values.keys() - {*BPR, "capacity"}}
        return Draft(start, end, 0, road.b, road.power, **others)
    if "capacity" not in values:
        raise InputError("capacity", "capacity is missing.")
    return Draft.bpr(start, end, **values)


def bpr_alpha(road: Road) -> float | None:
    """The alpha with which the BPR curve gives exactly this road's a, if there is one."""
    alpha = road.alpha
    return alpha if alpha is not None and alpha <= LARGEST and alpha * road.b == road.a else None
