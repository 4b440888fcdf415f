"""A network as the arrays that the solver and the certificate read."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from braess_core._base.arrays import Floats, Ints, Mask
from braess_core.network._model.network import Network


@dataclass(frozen=True, slots=True)
class Curves:
    """For each road, the value b + a·(x/capacity)^power and its slope."""

    a: Floats
    b: Floats
    power: Floats
    capacity: Floats

    def at(self, flows: Floats) -> Floats:
        return self.b + self.rise(flows)

    def rise(self, flows: Floats) -> Floats:
        return self.a * (flows / self.capacity) ** self.power

    def slope(self, flows: Floats) -> Floats:
        """Infinite on an empty road whose power is below 1."""
        return self.a * self.power / self.capacity * (flows / self.capacity) ** (self.power - 1)

    def of(self, roads: Ints) -> "Curves":
        return Curves(self.a[roads], self.b[roads], self.power[roads], self.capacity[roads])


@dataclass(frozen=True)
class Problem:
    """Roads between numbered nodes, and the pairs whose trips need a road.

    A zone is two nodes, one that roads leave and one that they enter, so no route can cross it.
    """

    nodes: int
    entry: Ints  # for each place, the node at which roads arrive; they leave from its own index
    tails: Ints
    heads: Ints
    closed: Mask
    times: Curves
    costs: Curves  # what drivers minimise
    origins: Ints  # nodes, rising
    pairs: Ints  # rows of the network's trips, sorted by origin; the next three follow it
    sources: Ints  # indices into `origins`
    targets: Ints  # nodes
    demand: Floats

    @classmethod
    def of(cls, network: Network) -> "Problem":
        zones = np.array([place.zone for place in network.places], dtype=bool)
        entry = np.where(zones, len(zones) + np.cumsum(zones) - 1, np.arange(len(zones)))
        table = [
            (r.a, r.b, r.power, r.capacity or 1, r.toll, r.length, r.closed) for r in network.roads
        ]
        a, b, power, capacity, toll, length, closed = np.array(table, float).reshape(-1, 7).T.copy()
        constant = (a == 0) | (power == 0)
        times = Curves(a * ~constant, b + a * constant, np.where(constant, 1, power), capacity)
        steering = network.toll_weight * toll + network.length_weight * length
        start, end = network.pair_ends.T
        pairs = np.flatnonzero((network.demand > 0) & (start != end))
        pairs = pairs[np.argsort(start[pairs], kind="stable")]
        origins, sources = np.unique(start[pairs], return_inverse=True)
        return cls(
            nodes=len(zones) + int(zones.sum()),
            entry=entry,
            tails=network.road_ends[:, 0].copy(),
            heads=entry[network.road_ends[:, 1]],
            closed=closed > 0,
            times=times,
            costs=dataclasses.replace(times, b=times.b + steering),
            origins=origins,
            pairs=pairs,
            sources=sources,
            targets=entry[end[pairs]],
            demand=network.demand[pairs],
        )

    def without(self, roads: Sequence[int]) -> "Problem":
        closed = self.closed.copy()
        closed[list(roads)] = True
        return dataclasses.replace(self, closed=closed)

    def marginal(self) -> "Problem":
        """Drivers who count the delay that they cause, t + x·t′, settle at the optimum."""
        t = self.times
        return dataclasses.replace(self, costs=dataclasses.replace(t, a=t.a * (1 + t.power)))


def sums(groups: Ints, values: Floats, count: int = 0) -> Floats:
    """The sum of `values` in each group, for at least `count` groups."""
    return np.bincount(groups, values, count).astype(float, copy=False)
