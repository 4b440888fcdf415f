"""Sets of closures, new roads, demands and generated networks, from options as typed."""

import re
from collections.abc import Callable, Mapping
from inspect import signature
from typing import Any

import numpy as np

from braess_core import network as nw
from braess_core._base.errors import InputError, refuse
from braess_core.io._text import parse
from braess_core.io._text.lines import printable, tidy
from braess_core.network._model.units import seconds_in

from .part import Limits

DESIGN_TYPED = {
    "longest": "search all pairs of junctions up to this far apart: km on a map",
    "shortest": "and at least this far apart (default 0)",
    "build": "or judge a straight road between these places: 'A->B,C<->D'",
    "proposed": "or judge the roads of this file; those of one street are built together",
    "speed": "of a new road: km/h on a map (default: the streets' median)",
    "capacity": "of a new road, each way (default: the streets' median)",
    "one_way": "search for one-way roads",
    "top": "how many of the best and of the worst to look for (default 10)",
}
SCALES = "what to multiply the trips by: 0.5,1,2 or FIRST:LAST:STEP (default 0.05:3:0.05)"
_MOST_SCALES = 10_000

# Each generator, and about how many roads it makes from its arguments.
_GENERATORS: dict[str, tuple[Callable[..., nw.Network], Callable[[Mapping[str, Any]], float]]] = {
    "braess_graph": (nw.generators.braess_graph, lambda x: 4 * x["k"] + 1),
    "lattice": (nw.generators.lattice, lambda x: 4 * x["side"] * (x["side"] - 1)),
    "random_network": (nw.generators.random_network, lambda x: x["degree"] * x["places"]),
}


def example_network(text: str, limits: Limits) -> nw.Network:
    """A built-in network, or a generated one such as "lattice:side=10,seed=2"."""
    name, _, typed = (part.strip() for part in text.partition(":"))
    if name not in _GENERATORS:
        if text not in nw.examples.NAMES:
            raise refuse("example", f"one of {', '.join([*nw.examples.NAMES, *_GENERATORS])}", text)
        return nw.examples.load(text)
    make, count_roads = _GENERATORS[name]
    arguments = {key: x.default for key, x in signature(make).parameters.items()}
    for item in filter(str.strip, typed.split(",")):
        key, has_value, value = (part.strip() for part in item.partition("="))
        if key not in arguments or not has_value:
            known = ", ".join(f"{key}=" for key in arguments)
            raise refuse("example", f"{name}: with any of {known}", item)
        number = parse.number(key, value)
        arguments[key] = int(number) if number.is_integer() else number
    if count_roads(arguments) > limits.roads or (arguments.get("zones") or 0) > limits.zones:
        most = f"{limits.roads:,} roads and {limits.zones:,} zones"
        raise InputError("example", f"A network may have at most {most}.")
    return make(**arguments)


def scales(texts: Mapping[str, str]) -> list[float] | None:
    if (text := texts.get("scales")) is None:
        return None
    numbers = [parse.number("scales", x) for x in re.split(":" if ":" in text else ",", text)]
    if ":" in text:
        first, last, step = numbers if len(numbers) == 3 else (0, 0, 0)
        if not (step > 0 and 0 <= last - first < step * _MOST_SCALES):
            raise refuse("scales", f"FIRST:LAST:STEP, rising, with {_MOST_SCALES:,} at most", text)
        steps = np.arange(int((last - first) / step + 1e-9) + 1)
        numbers = [float(f"{x:.12g}") for x in first + step * steps]
    if len(numbers) > _MOST_SCALES:
        raise refuse("scales", f"at most {_MOST_SCALES:,} numbers", text)
    return numbers


def proposals(
    network: nw.Network, proposed: nw.Network | None, texts: Mapping[str, str], **how: Any
) -> nw.Proposals:
    """`proposed` has the roads of the file that the option of that name gave."""
    if sum(option in texts for option in ("longest", "build", "proposed")) != 1:
        raise InputError("longest", "Give one of longest, build and proposed, such as --longest 1.")
    sizes = ("longest", "shortest", "speed", "capacity")
    how |= {option: parse.number(option, texts[option]) for option in sizes if option in texts}
    if "top" in texts:
        how["top"] = parse.side("top", texts["top"])
    if parse.switch("one_way", texts.get("one_way", "no")):
        if "longest" not in texts:
            raise InputError("one_way", "one_way is for a search. A given road says its own ways.")
        how["two_way"] = False
    if proposed is not None:
        if proposed.roads == network.roads:
            raise InputError("proposed", "The file of proposed roads has no new roads.")
        if len({seconds_in(x.time_unit) for x in (network, proposed)} - {None}) > 1:
            units = f"{proposed.time_unit}, but the network's are in {network.time_unit}"
            raise InputError("proposed", f"The times of the proposed roads are in {units}.")
        streets: dict[int, list[nw.Road]] = {}
        for street, road in zip(proposed.road_streets.tolist(), proposed.roads, strict=True):
            streets.setdefault(street, []).append(road)
        return nw.proposals(network, streets.values(), **how)
    return nw.proposals(network, _pairs(texts["build"]) if "build" in texts else None, **how)


def _pairs(text: str) -> list[list[tuple[str, str]]]:
    found = []
    for item in re.findall(r"(?:\([^()]{0,80}\)|[^,])+", text) or [""]:  # as in (4,0)->(2,3)
        parts = [part.strip() for part in re.split("(<->|↔|->|→)", tidy(item))]
        if len(parts) != 3 or not all(parts):
            raise refuse("build", "a list such as 'A->B,C<->D'", printable(item))
        start, arrow, end = parts
        found.append([(start, end), (end, start)] if arrow in ("<->", "↔") else [(start, end)])
    return found
