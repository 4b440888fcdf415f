"""A network as the arrays that the solver and the certificate read."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from braess_core._base.arrays import Floats, Ints, Mask
from braess_core.network._model.junctions import Junctions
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
        load = flows / self.capacity
        # Powers are slow, and most of a town's roads are empty.
        return self.a * np.power(load, self.power, out=load, where=load != 0)

    def slope(self, flows: Floats) -> Floats:
        """Infinite on an empty road whose power is below 1."""
        return self.a * self.power / self.capacity * (flows / self.capacity) ** (self.power - 1)

    def of(self, roads: Ints) -> "Curves":
        return Curves(self.a[roads], self.b[roads], self.power[roads], self.capacity[roads])


@dataclass(frozen=True)
class Problem:
    """Links between numbered nodes, and the pairs whose trips need a road.

    The first links are the network's roads, in order. After them come the turns at junctions that
    have a ban, which take no time. `Junctions` lays them out so that no path breaks a ban or
    crosses a zone. The solver treats all links alike, and results keep the first `roads` of them.
    """

    nodes: int
    entry: Ints  # for each place, the node at which trips end; they start from its own index
    turns: Ints  # as in Junctions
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
        junctions = Junctions.of(network)
        entry, free = junctions.entry, np.zeros(len(junctions.turns))
        a, b, power, capacity, toll, length, closed = (
            np.append(network.roads.column(field), free)
            for field in ("a", "b", "power", "capacity", "toll", "length", "closed")
        )
        capacity = np.where(capacity > 0, capacity, 1.0)
        constant = (a == 0) | (power == 0)
        times = Curves(a * ~constant, b + a * constant, np.where(constant, 1, power), capacity)
        steering = network.toll_weight * toll + network.length_weight * length
        start, end = network.pair_ends.T
        pairs = np.flatnonzero((network.demand > 0) & (start != end))
        pairs = pairs[np.argsort(start[pairs], kind="stable")]
        origins, sources = np.unique(start[pairs], return_inverse=True)
        return cls(
            nodes=junctions.count,
            entry=entry,
            turns=junctions.turns,
            tails=junctions.tails,
            heads=junctions.heads,
            closed=closed > 0,
            times=times,
            costs=dataclasses.replace(times, b=times.b + steering),
            origins=origins,
            pairs=pairs,
            sources=sources,
            targets=entry[end[pairs]],
            demand=network.demand[pairs],
        )

    @property
    def roads(self) -> int:
        """How many of the links are roads."""
        return len(self.tails) - len(self.turns)

    @property
    def curves(self) -> Floats:
        """The costs as compiled code reads them: a row (a, b, power, capacity) for each link."""
        c = self.costs
        return np.array([c.a, np.where(self.closed, np.inf, c.b), c.power, c.capacity]).T.copy()

    def without(self, roads: Sequence[int]) -> "Problem":
        closed = self.closed.copy()
        closed[list(roads)] = True
        return dataclasses.replace(self, closed=closed)

    def marginal(self) -> "Problem":
        """Drivers who count the delay that they cause, t + x·t′, reach the optimum."""
        t = self.times
        return dataclasses.replace(self, costs=dataclasses.replace(t, a=t.a * (1 + t.power)))


def sums(groups: Ints, values: Floats, count: int = 0) -> Floats:
    """The sum of `values` in each group, for at least `count` groups."""
    return np.bincount(groups, values, count).astype(float, copy=False)
