"""From roads to words such as "Mill Lane, between High Street and Ash Row", and back."""

import re
from collections import Counter, deque
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from functools import cached_property
from unicodedata import normalize

from braess_core._base.errors import InputError, refuse, some
from braess_core.network._model.network import Network, road_indices

_STRETCH = re.compile(r"(.+?),? between (.+?)(?:,? towards (.+))?")
_FARTHEST = 30  # junctions to look through for a cross street


class Names:
    """A network's street names, and the cross streets at each junction."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._names: list[str] = network.roads.column("name").tolist()
        self._ends: list[list[int]] = network.road_ends.tolist()
        self._has_names = any(self._names)

    def street(self, roads: Sequence[int]) -> str:
        """The whole street that these roads are, or their stretch if it has no name."""
        return self._title(roads) or self.stretch(roads)

    def stretch(self, roads: Sequence[int]) -> str:
        """Roads that lie in a row, with the direction if the other one is not among them."""
        ends, title = self._tips(roads), self._title(roads)
        reverses = set(self._network.road_reverses[list(roads)].tolist()) - {-1}
        if len(ends) != 2:
            return f"Parts of {title}" if title else some([self.stretch([x]) for x in roads])
        ids = [self._network.places[end].id for end in ends]
        if not self._has_names or not (title or any(map(is_code, ids))):
            is_one_way = all(self._ends[road][0] != ends[1] for road in roads)
            return ("→" if is_one_way else "–").join(ids)
        own = {self._names[road] for road in roads}
        first, last = (self._landmark(end, roads, own) for end in ends)
        where = f"near {first}" if first == last else f"between {first} and {last}"
        if reverses and reverses.isdisjoint(roads):
            where += f", towards {self._junction(ends[1]) if first == last else last}"
        kind = self._network.roads.column("road_class")[roads[0]].replace("_", " ")
        return f"{title or ' '.join(['Unnamed', *kind.split(), 'road'])}, {where}"

    def place(self, place: int) -> str:
        """A place by its own name, or else by the streets that meet there or nearby."""
        own = self._network.places[place].id
        if not self._has_names or not is_code(own):
            return own
        if here := self._names_at(place):
            return " at ".join(here[:2])
        near = self._nearest(place, (), {""})
        return f"Near {near}" if near else own

    def find(self, text: str) -> tuple[int, ...]:
        """A street, a stretch between any two of its cross streets, or what `stretch` calls so."""
        if whole := self._called(text):
            return tuple(whole)
        labelled = self._labelled(_plain(text))
        try:
            found = self._between(text)
        except InputError:
            if not labelled:
                raise
            return labelled
        # A street may meet another twice, and a label must lead back to its own roads.
        return found if set(found) >= set(labelled) else labelled

    def _labelled(self, text: str) -> tuple[int, ...]:
        titles = {x for x in set(self._names) if text.startswith(_plain(x) or "unnamed")}
        pieces: dict[frozenset[int], list[int]] = {}
        for road, ends in enumerate(self._ends):
            pieces.setdefault(frozenset(ends), []).append(road)
        near = (piece for piece in pieces.values() if any(self._names[x] in titles for x in piece))
        groups = (x for piece in near for x in (piece, *([road] for road in piece)))
        return tuple(sorted({y for x in groups if _plain(self.stretch(x)) == text for y in x}))

    def _between(self, text: str) -> tuple[int, ...]:
        parts = _STRETCH.fullmatch(_plain(text))
        street = self._called(parts[1]) if parts else []
        if not parts or not street:
            known = {_plain(name): name for name in self._names if name}
            near = get_close_matches(parts[1] if parts else _plain(text), known, 1)
            advice = f" Did you mean {known[near[0]]}?" if near else ""
            raise InputError("roads", f"The network has no street called {text}.{advice}")
        for word in re.finditer(" and ", parts[2]):  # a name may hold an "and" of its own
            first, last = parts[2][: word.start()], parts[2][word.end() :]
            if parts[3] == first:
                first, last = last, first
            found = self._path(street, first, last)
            if parts[3] is None:
                found += self._path(street, last, first)
            if found and parts[3] in (None, last):
                return tuple(sorted(found))
        raise InputError("roads", f"{self._names[street[0]]} has no such stretch: {text}.")

    @cached_property
    def _roads_at(self) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in self._network.places]
        for road, ends in enumerate(self._ends):
            for place in ends:
                found[place].append(road)
        return found

    def _title(self, roads: Sequence[int]) -> str:
        return " / ".join(dict.fromkeys(filter(None, (self._names[road] for road in roads))))

    def _tips(self, roads: Sequence[int]) -> list[int]:
        """The places at which a row of roads ends. Where it runs one way, its start is first."""
        pieces = dict.fromkeys(frozenset(self._ends[road]) for road in roads)
        touches = Counter(place for piece in pieces for place in piece)
        starts = [self._ends[road][0] for road in roads]
        tips = [place for place, count in touches.items() if count == 1]
        tips.sort(key=lambda place: starts.index(place) if place in starts else len(starts))
        return tips * 2 if len(touches) == 1 else tips

    def _names_at(self, place: int) -> list[str]:
        return list(dict.fromkeys(filter(None, (self._names[x] for x in self._roads_at[place]))))

    def _junction(self, place: int) -> str:
        own = self._network.places[place].id
        return f"junction {own}" if is_code(own) else own

    def _landmark(self, place: int, roads: Sequence[int], own: set[str]) -> str:
        if near := self._nearest(place, roads, own):
            return near
        is_last = set(self._roads_at[place]) <= {*roads, *self._network.road_reverses[list(roads)]}
        is_numbered = is_code(self._network.places[place].id)
        return "its end" if is_last and is_numbered else self._junction(place)

    def _nearest(self, place: int, roads: Sequence[int], own: set[str]) -> str:
        """The first other name that is met on the way out from `place`, away from `roads`."""
        seen = {place, *(end for road in roads for end in self._ends[road])}
        queue = deque([place])
        for _ in range(_FARTHEST):
            if not queue:
                break
            here = queue.popleft()
            if others := [name for name in self._names_at(here) if name not in own]:
                return others[0]
            onward = {end for road in self._roads_at[here] for end in self._ends[road]} - seen
            seen |= onward
            queue += sorted(onward)
        return ""

    def _called(self, name: str) -> list[int]:
        matches = {x for x in set(self._names) if x and _plain(x) == _plain(name)}
        return [road for road, x in enumerate(self._names) if x in matches]

    def _marked(self, street: list[int], landmark: str) -> list[int]:
        """The street's junctions with a cross street of this name, or else those nearest to one."""
        own = {self._names[street[0]]}
        places = sorted({place for road in street for place in self._ends[road]})
        exact = [
            x for x in places if landmark in map(_plain, [*self._names_at(x), self._junction(x)])
        ]
        return exact or [x for x in places if _plain(self._landmark(x, street, own)) == landmark]

    def _path(self, street: list[int], first: str, last: str) -> list[int]:
        """The fewest roads of a street that lead from one landmark to another."""
        goals = self._marked(street, last)
        paths: dict[int, list[int]] = {place: [] for place in self._marked(street, first)}
        queue = deque(paths)
        while queue:
            here = queue.popleft()
            for road in street:
                start, end = self._ends[road]
                if start == here and end in goals:
                    return [*paths[here], road]
                if start == here and end not in paths:
                    paths[end] = [*paths[here], road]
                    queue.append(end)
        return []


def is_code(place: str) -> bool:
    """Whether a place's id is a code, such as 271438898 or z12, that tells a reader nothing."""
    return any(map(str.isdecimal, place))


def _plain(text: str) -> str:
    return " ".join(normalize("NFKC", text).casefold().split())


def describe_roads(network: Network, roads: Iterable[int]) -> str:
    """Roads that lie in a row, by their street and the cross streets at their two ends.

    A network with no names gives the ids of the two ends.

    Examples:
        >>> from braess_core.network import Road
        >>> names = "High Street", "Mill Lane", "Ash Row"
        >>> describe_roads(Network(Road(i, i + 1, name=x) for i, x in enumerate(names)), [1])
        'Mill Lane, between High Street and Ash Row'
    """
    return Names(network).stretch(chosen(network, roads))


def find_roads(network: Network, text: str) -> tuple[int, ...]:
    """The indices of the roads of a street, or of a stretch of it. Capitals make no difference.

    Args:
        network: its roads have names.
        text: "Mill Lane", or "Mill Lane, between High Street and Ash Row". For one direction of
            that stretch, add ", towards Ash Row".
    """
    return tuple(chosen(network, text))


def chosen(network: Network, roads: Iterable[int | str] | None) -> list[int]:
    """Checked indices without repeats, from indices and names; all of the network's for None."""
    if roads is None:
        return list(range(len(network.roads)))
    if not isinstance(roads, Iterable):
        raise refuse("roads", "a list of the indices of roads, or the name of a street", roads)
    found: list[object] = []
    for road in [roads] if isinstance(roads, str) else roads:
        found += Names(network).find(road) if isinstance(road, str) else [road]
    return list(dict.fromkeys(road_indices(network, found)))
