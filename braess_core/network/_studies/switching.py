"""Why drivers switch: the two times on offer, with a share of the drivers held on one road."""

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from braess_core._base.arrays import Floats
from braess_core._base.errors import InputError
from braess_core.network._model.checks import Pair
from braess_core.network._model.network import Network
from braess_core.network._results import pairs as trips
from braess_core.network._results.equilibrium import Equilibrium, equilibrium
from braess_core.network._solver.assign import GAP
from braess_core.network._solver.limits import Clock

from .ratio import BraessRatio

ROOM = 1.5  # the curves run this far past the equilibrium
UNUSED_REACH = 0.2
_ROUNDING = 1e-9
_GOLDEN = (5**0.5 - 1) / 2  # its multiples spread evenly, however many are taken


@dataclass(frozen=True, eq=False)
class Switching:
    """Driving times at rising `shares` of the drivers, from 0. They are drawn straight in between.

    With several pairs, `old` and `new` are means over the pairs, weighted by their drivers who
    move. They then say nothing of the others, so `means` has the mean time of all.
    """

    shares: Floats
    old: Floats  # by the best route that avoids the new road
    new: Floats  # by the best route that takes it, less its toll
    toll: float
    equilibrium_share: float
    after: float  # the mean time there
    verdict: str
    means: Floats | None = None

    @property
    def several_pairs(self) -> bool:
        return self.means is not None

    @property
    def before(self) -> float:
        """The mean time with the road empty."""
        return self.times(0)[2]

    @property
    def change(self) -> float:
        """In the mean time. Without a verdict either way, any difference is rounding."""
        return self.after - self.before if self.verdict in ("harms", "helps") else 0.0

    def times(self, share: float) -> tuple[float, float, float]:
        """By the old routes, by the new road, and the mean over all drivers."""
        old, new = (float(np.interp(share, self.shares, x)) for x in (self.old, self.new))
        if self.means is not None:
            return old, new, float(np.interp(share, self.shares, self.means))
        return old, new, (1 - share) * old + share * new


class Held(NamedTuple):
    """An equilibrium with some drivers held on `road`."""

    network: Network
    road: int
    movers: Floats  # for each pair of the network
    rest: Equilibrium  # with the road closed, and each mover's trip as one to it and one from it


def switching(
    ratio: BraessRatio, steps: int = 20, stop: Callable[[], bool] | None = None
) -> tuple[Switching, list[Held]]:
    """The times for a ratio's one road, and the states from an empty road to the equilibrium.

    Each pair moves over in proportion to its flow on the road at equilibrium.
    """
    road, before = _subject(ratio)
    result, clock = ratio.with_roads, Clock(stop=stop)
    network, total = result.network, result.network.total_trips
    movers = _trips_on(result, road)
    share_after = 1.0 if movers.sum() > (1 - _ROUNDING) * total else float(movers.sum() / total)
    mix = movers / movers.sum() if share_after else _likeliest(before, road)
    moving = mix > 0
    most = float((network.demand[moving] / mix[moving]).min() / total)  # then a pair has run out
    reach = min(ROOM * share_after or UNUSED_REACH, most)
    shares = np.linspace(0, share_after, steps + 1 if share_after else 1)
    shown = len(shares)
    if reach > share_after * (1 + _ROUNDING):
        shares = np.append(shares, np.linspace(share_after, reach, steps // 2 + 1)[1:])

    states, old, new, means, rest = [], [], [], [], before
    for share in shares.tolist():
        held = np.minimum(share * total * mix, network.demand)
        rest = equilibrium(_cut(before.network, road, held), GAP, rest, clock)
        states.append(Held(network, road, held, rest))
        avoiding, taking = _offers(states[-1])
        old.append(float(mix[moving] @ avoiding[moving]))
        new.append(float(mix[moving] @ taking[moving]))
        means.append(float(network.demand @ avoiding / total) - share * (old[-1] - new[-1]))
    toll, several = _charges(network)[road], np.count_nonzero(network.demand) > 1
    curves = shares, np.array(old), np.array(new)
    overall = np.array(means) if several else None
    times = Switching(*curves, toll, share_after, result.mean_time, ratio.verdict, overall)
    return times, states[:shown]


def can_switch(ratio: BraessRatio) -> bool:
    """Whether `switching` would take one of the ratio's roads. It needs no solve."""
    if ratio.without_roads is None:
        return False
    for road in ratio.roads:
        with suppress(InputError):
            _check_explained(ratio.with_roads.network, road)
            if not ratio.with_roads.flows[road]:
                _likeliest(ratio.without_roads, road)
            return True
    return False


def driver_routes(state: Held, count: int) -> list[list[int]]:
    """The roads of `count` drivers, who stand for equal shares of the trips that use a road.

    A driver keeps their pair and their rank from state to state, so few change route at a time.
    """
    network, rest = state.network, state.rest
    road, pairs = network.roads[state.road], list(network.trips)
    demand = np.where(network.pair_ends[:, 0] == network.pair_ends[:, 1], 0, network.demand)
    edges = np.append(0, demand.cumsum())
    routes = []
    for driver in range(count):
        place = (driver + 0.5) / count * edges[-1]
        row = int(np.searchsorted(edges, place, side="right")) - 1
        (origin, destination), rank = pairs[row], (driver + 0.5) * _GOLDEN % 1
        if place - edges[row] < state.movers[row]:
            first, last = _leg(rest, origin, road.start, rank), (road.end, destination)
            routes.append([*first, state.road, *_leg(rest, *last, rank)])
        else:
            routes.append(_leg(rest, origin, destination, rank))
    return routes


def _subject(ratio: BraessRatio) -> tuple[int, Equilibrium]:
    if len(ratio.roads) != 1:
        raise InputError("road", "Select just one road, in one direction, to watch it open.")
    if ratio.without_roads is None:
        raise InputError("road", "Some trips have no other route, so there is no “before” to show.")
    [road] = ratio.roads
    _check_explained(ratio.with_roads.network, road)
    return road, ratio.without_roads


def _check_explained(network: Network, road: int) -> None:
    if network.banned_turns:  # a trip is cut in two at the road, which would forget its turns
        raise InputError("network", "Play and its chart are for networks with no banned turns.")
    others = (i for i, each in enumerate(network.roads) if i != road and not each.closed)
    if np.any(np.take(_charges(network), list(others))):
        problem = "Tolls or lengths on other roads steer these drivers"
        raise InputError("toll", f"{problem}, so a chart of times would not explain their choice.")


def _charges(network: Network) -> list[float]:
    """What each road costs besides its time."""
    return [network.toll_weight * x.toll + network.length_weight * x.length for x in network.roads]


def _trips_on(result: Equilibrium, road: int) -> Floats:
    """For each pair: the mean of a time that is 1 on this road and 0 elsewhere, times its trips."""
    problem, network = result._problem, result.network
    indicator, shares = np.zeros(len(network.roads)), np.zeros(len(network.trips))
    indicator[road] = 1
    shares[problem.pairs] = trips.mean_times(problem, result._solution.by_origin, indicator)
    return np.where(shares > _ROUNDING, shares * network.demand, 0.0)


def _likeliest(before: Equilibrium, road: int) -> Floats:
    """1 for the pair that an unused road would cost least, and 0 for the others."""
    network = before.network
    chosen, losses = network.roads[road], np.full(len(network.trips), np.inf)
    zones = {place.id for place in network.places if place.zone}
    for row, ((origin, destination), amount) in enumerate(network.trips.items()):
        passed = ({chosen.start} - {origin}) | ({chosen.end} - {destination})
        if amount and origin != destination and not passed & zones:
            legs = before.time(origin, chosen.start) + before.time(chosen.end, destination)
            losses[row] = legs - before.pair_times[row]
    if np.isinf(losses).all():
        raise InputError("road", "No trip has a route that takes this road.")
    return np.where(np.arange(len(losses)) == losses.argmin(), 1.0, 0.0)


def _cut(closed: Network, road: int, movers: Floats) -> Network:
    ends = closed.roads[road]
    table: defaultdict[Pair, float] = defaultdict(float)
    for (pair, amount), moved in zip(closed.trips.items(), movers.tolist(), strict=True):
        table[pair] += amount - moved
        table[pair[0], ends.start] += moved
        table[ends.end, pair[1]] += moved
    return closed.replace(trips=table)


def _offers(state: Held) -> tuple[Floats, Floats]:
    """Each pair's best time without the road, and with it. A pair with no trips gets 0 for one."""
    network, road = state.network, state.network.roads[state.road]
    time = dict(zip(state.rest.network.trips, state.rest.pair_times.tolist(), strict=True))
    on_road = road.time(float(state.movers.sum()))
    avoiding = [time[pair] if amount else 0.0 for pair, amount in network.trips.items()]
    taking = [time[o, road.start] + on_road + time[road.end, d] for o, d in network.trips]
    return np.array(avoiding), np.array(taking)


def _leg(result: Equilibrium, origin: str, destination: str, rank: float) -> list[int]:
    if origin == destination:
        return []
    problem, index = result._problem, result.network.place_index
    source = int(np.searchsorted(problem.origins, index(origin)))
    end = int(problem.entry[index(destination)])
    return trips.ranked_route(problem, result._solution.by_origin, source, end, rank)
