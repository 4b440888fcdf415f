"""The closures that a study may offer: of one direction, of both, or of a street."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Literal, NamedTuple, TypeAlias, cast, get_args

from braess_core._base.errors import InputError, refuse
from braess_core.network._model.network import Network

from .access import Access
from .names import Names, chosen

By: TypeAlias = Literal["road", "two_way", "street"]


class Candidate(NamedTuple):
    """Roads that close together, by their indices."""

    road: int  # the first of its group, which stands for it
    roads: tuple[int, ...]  # none, if all of a street is needed for access
    label: str


def check_by(value: object) -> By:
    by = value.strip().lower().replace("-", "_") if isinstance(value, str) else value
    if by not in get_args(By):
        raise refuse("by", "road, two-way or street", value)
    return cast(By, by)


def candidates(
    network: Network, by: str = "road", roads: Iterable[int | str] | None = None
) -> list[Candidate]:
    """All that can be closed, or those that touch `roads`. No connector is among them.

    By "two_way", all the roads between two places close. By "street", its roads close but for
    those that are needed for access. Access is kept for one street at a time, so two streets
    together may still strand some trips.
    """
    kind = check_by(by)
    found = described(network, kind, groups(network, kind, chosen(network, roads)))
    return [x for x in found if x.roads and not network.connectors[x.road]]


def groups(network: Network, by: By, wanted: Iterable[int]) -> list[tuple[int, ...]]:
    """The groups that hold the `wanted` roads, in that order. By "road", connectors count too."""
    if by == "road":
        return [(road,) for road in wanted]
    keys: list[Hashable] = network.road_streets.tolist()
    if by == "two_way":
        keys = [frozenset(ends) for ends in network.road_ends.tolist()]
    is_street = ~network.connectors & (network.road_ends[:, 0] != network.road_ends[:, 1])
    members: dict[Hashable, list[int]] = {}
    for road in is_street.nonzero()[0].tolist():
        members.setdefault(keys[road], []).append(road)
    return [tuple(members[x]) for x in dict.fromkeys(keys[i] for i in wanted if is_street[i])]


def described(network: Network, by: By, found: Iterable[tuple[int, ...]]) -> Iterator[Candidate]:
    names = Names(network)
    if by != "street":
        yield from (Candidate(group[0], group, names.stretch(group)) for group in found)
        return
    access = Access(network)
    for group in found:
        needed = access.needed(group)
        yield Candidate(group[0], tuple(x for x in group if x not in needed), names.street(group))


def closure_of(network: Network, by: str, roads: Iterable[int | str]) -> Candidate:
    """All that `by` closes along with `roads`, as one closure."""
    kind, wanted = check_by(by), [] if roads is None else chosen(network, roads)
    if not wanted:
        raise InputError("roads", "roads must say which roads to close.")
    if kind == "road":
        return Candidate(wanted[0], tuple(wanted), Names(network).stretch(wanted))
    if network.connectors[wanted].any():
        raise InputError("roads", "A connector is no street, and can only be closed by road.")
    whole = [road for group in groups(network, kind, wanted) for road in group]
    if kind == "two_way" or not whole:
        return closure_of(network, "road", whole)
    needed, label = Access(network).needed(whole), Names(network).street(whole)
    if needed.issuperset(whole):
        raise InputError("roads", f"All of {label} is needed for access, so none of it can close.")
    return Candidate(whole[0], tuple(road for road in whole if road not in needed), label)
