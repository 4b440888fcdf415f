"""Who pays for a change: the trips that gain and lose, and the streets that get the traffic."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from braess_core._base.arrays import Floats
from braess_core._base.errors import InputError, refuse
from braess_core._base.numbers import amount_text
from braess_core.network._model.network import Network
from braess_core.network._results.equilibrium import (
    Equilibrium,
    check_network,
    equilibrium,
    heading,
)
from braess_core.network._solver.assign import GAP
from braess_core.network._solver.limits import Clock
from braess_core.network._streets.names import Names

_ROUNDING = 1e-6  # of a trip's time, or of the largest flow


@dataclass(frozen=True)
class TripChange:
    """The `trips` from `origin` to `destination`, and the time of each `before` and `after`.

    `change` is after less before, or 0 if that is only rounding. `total_change` is for all of them.
    """

    origin: str
    destination: str
    trips: float
    before: float
    after: float
    change: float
    total_change: float


@dataclass(frozen=True)
class FlowChange:
    """The traffic on some `roads` of `Impact.network`, together, `before` and `after`."""

    roads: tuple[int, ...]
    label: str
    before: float
    after: float
    change: float


@dataclass(frozen=True, eq=False, repr=False)
class Impact:
    """The equilibria `before` and `after` a change. A change in time below 0 is a gain."""

    before: Equilibrium
    after: Equilibrium

    @property
    def change(self) -> float:
        """The total time after, less that before."""
        return self.after.total_time - self.before.total_time

    @cached_property
    def network(self) -> Network:
        """The changed network, and after its roads those that were taken away, closed."""
        old, new = self.before.network, self.after.network
        gone = [i for i, road in enumerate(self._kept) if road < 0]
        if not gone:
            return new
        whole = new.with_roads(*old.roads.take(gone))
        return whole.with_closed(*range(len(new.roads), len(whole.roads)))

    @cached_property
    def trips(self) -> tuple[TripChange, ...]:
        """A row for each pair of places with trips, from the greatest gain to the greatest loss."""
        network = self.before.network
        after = dict(zip(self.after.network.trips, self.after.pair_times.tolist(), strict=True))
        rows = []
        columns = network.trips, network.demand.tolist(), self.before.pair_times.tolist()
        for pair, trips, time in zip(*columns, strict=True):
            if trips:
                change = after[pair] - time if abs(after[pair] - time) > _ROUNDING * time else 0.0
                rows.append(TripChange(*pair, trips, time, after[pair], change, trips * change))
        return tuple(sorted(rows, key=lambda row: row.change))

    @property
    def gainers(self) -> float:
        """How many trips get quicker."""
        return sum(row.trips for row in self.trips if row.change < 0)

    @property
    def losers(self) -> float:
        """How many trips get slower."""
        return sum(row.trips for row in self.trips if row.change > 0)

    @cached_property
    def roads(self) -> tuple[FlowChange, ...]:
        """Each road whose traffic changes, from the greatest rise to the greatest fall."""
        return self._changes([(road,) for road in range(len(self.network.roads))])

    @cached_property
    def streets(self) -> tuple[FlowChange, ...]:
        """Each street where its traffic rises most, and where it falls most, in the same order.

        The two directions count together, and connectors are left out.
        """
        network = self.network
        pieces: list[tuple[int, ...]] = [
            (road,) if reverse < 0 else (road, reverse)
            for road, reverse in enumerate(network.road_reverses.tolist())
            if not 0 <= reverse < road and not network.connectors[road]
        ]
        peaks: dict[tuple[int, bool], FlowChange] = {}
        for row in sorted(self._changes(pieces), key=lambda row: -abs(row.change)):
            peaks.setdefault((int(network.road_streets[row.roads[0]]), row.change > 0), row)
        return tuple(sorted(peaks.values(), key=lambda row: -row.change))

    @cached_property
    def _kept(self) -> list[int]:
        """For each road of the first network, its index in the second, or −1."""
        old, new = self.before.network.roads, self.after.network.roads
        fields = ("id", "start", "end")
        at = {key: i for i, key in enumerate(zip(*map(new.column, fields), strict=True))}
        found = [at.pop(key, -1) for key in zip(*map(old.column, fields), strict=True)]
        # In networks that were read apart, a road may have another id. Its ends then tell.
        spare: dict[tuple[str, ...], list[int]] = {}
        for key, index in reversed(at.items()):
            spare.setdefault(key[1:], []).append(index)
        ends = zip(found, old.column("start"), old.column("end"), strict=True)
        return [i if i >= 0 or not spare.get((x, y)) else spare[x, y].pop() for i, x, y in ends]

    @cached_property
    def _flows(self) -> Floats:
        """Before and after, for each road of `network`."""
        count, kept = len(self.after.flows), np.array(self._kept, dtype=np.int64)
        kept[kept < 0] = range(count, len(self.network.roads))
        flows = np.zeros((2, len(self.network.roads)))
        flows[0, kept], flows[1, :count] = self.before.flows, self.after.flows
        return flows

    def _changes(self, groups: list[tuple[int, ...]]) -> tuple[FlowChange, ...]:
        names, least = Names(self.network), _ROUNDING * self._flows.max(initial=0)
        flows, rows = self._flows.tolist(), []
        for roads in groups:
            before, after = (sum(side[road] for road in roads) for side in flows)
            if abs(after - before) > least:
                rows.append(FlowChange(roads, names.stretch(roads), before, after, after - before))
        return tuple(sorted(rows, key=lambda row: -row.change))

    def __repr__(self) -> str:
        lines = [
            heading("Who pays for a change", self.before.network),
            f"  total time  {self.before.total_time:,.10g} → {self.after.total_time:,.10g}",
        ]
        for word, count, row in (("quicker", self.gainers, 0), ("slower", self.losers, -1)):
            most = f", by up to {amount_text(abs(self.trips[row].change))}" if count else ""
            lines.append(f"  {word:<11} {amount_text(count)} trips{most}")
        return "\n".join(lines)


def who_pays(
    network: Network,
    changed: Network,
    *,
    gap: float = GAP,
    start: Equilibrium | None = None,
    seconds: float | None = None,
    stop: Callable[[], bool] | None = None,
) -> Impact:
    """Which trips gain and lose by a change, and which streets get the traffic.

    Args:
        network, gap, start, seconds, stop: as for `solve`.
        changed: the same trips on other roads, such as `network.with_closed(4)` or
            `network.with_roads(road)`.

    Examples:
        >>> from braess_core.network import examples
        >>> town = examples.textbook()
        >>> [round(row.change) for row in who_pays(town, town.with_closed(4)).trips]
        [-15]
    """
    clock = Clock(seconds, stop)
    if not isinstance(changed, Network):
        raise refuse("changed", "a Network, such as network.with_closed(4)", changed)
    if changed.trips is not check_network(network).trips and changed.trips != network.trips:
        raise InputError("changed", "The changed network must have the same trips.")
    before = equilibrium(network, gap, start, clock, polish=True)
    return Impact(before, equilibrium(changed, gap, before, clock, polish=True))
