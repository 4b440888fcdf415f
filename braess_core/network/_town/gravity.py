"""A morning peak hour between zones and gates, by a gravity model that is balanced both ways."""

import numpy as np
from scipy import optimize

from braess_core._base.arrays import Floats, Ints

from .routing import Router
from .zones import LOADS

TRIPS_PER_RESIDENT = 0.2  # by car, in the hour
GATE_LOAD = 0.4  # the share of a gate's capacity that comes in, and that goes out
DECAY_MINUTES = 10.0  # a trip this much longer is 1/e as likely
PEAK_DELAY = 0.1  # in a plausible peak, traffic makes the mean trip this much longer
MOST_GROWTH = 2.0  # times the trips that the map suggests
_TO_WORK = 0.8  # the share of trips that go from a home to a job, and not the other way
_BALANCING_ROUNDS = 200
_LOADING_ROUNDS = 10


def gravity(people: Floats, gates: Floats, gate_points: Floats, times: Floats) -> Floats:
    """Trips between the zones, and after them the gates.

    Args:
        people: each zone's residents and jobs.
        gates, gate_points: each gate's capacity and position.
        times: between them all, in units of the time in which trips fall off by 1/e.
    """
    residents, jobs = people.T if people.any(axis=0).all() else [people.sum(axis=1)] * 2
    local = TRIPS_PER_RESIDENT * residents.sum()
    homes, jobs = local * residents / residents.sum(), local * jobs / jobs.sum()
    outside = GATE_LOAD * gates
    outside = np.minimum(outside, local + outside.sum() - outside)  # the rest must take it all
    leaving = np.append(_TO_WORK * homes + (1 - _TO_WORK) * jobs, outside)
    arriving = np.append(_TO_WORK * jobs + (1 - _TO_WORK) * homes, outside)

    pull = np.exp(-times)
    if len(gates):
        # Through traffic crosses the map. Between gates on one side it has roads off the map.
        apart = np.linalg.norm(gate_points[:, None] - gate_points, axis=2)
        pull[len(people) :, len(people) :] *= apart / (apart.max() or 1)
    trips = pull * np.outer(leaving, arriving)
    for _ in range(_BALANCING_ROUNDS):  # Furness' method
        trips *= _ratio(arriving, trips.sum(axis=0))
        trips *= _ratio(leaving, trips.sum(axis=1))[:, None]
    return np.asarray(trips)


def _ratio(wanted: Floats, found: Floats) -> Floats:
    return np.asarray(np.divide(wanted, found, out=np.zeros(len(found)), where=found > 0))


def spread(table: Floats, loads: Ints, random: np.random.Generator) -> tuple[Ints, Floats]:
    """Pairs of places and their trips, for a table between zones.

    Each place of an origin sends its share to one place of the destination, in rotation. Every
    place gets its due, with a quarter of the pairs that all-to-all would need.
    """
    origin, destination = np.nonzero(table)
    shift = random.integers(origin == destination, LOADS)
    turn = (np.arange(LOADS) + shift[:, None]) % LOADS
    ends = np.column_stack([loads[origin].ravel(), loads[destination[:, None], turn].ravel()])
    pairs, rows = np.unique(ends, axis=0, return_inverse=True)
    shares = np.repeat(table[origin, destination] / LOADS, LOADS)
    return pairs, np.bincount(rows.ravel(), shares).astype(float)


def peak_factor(router: Router, pairs: Ints, amounts: Floats) -> float:
    """The factor on the trips, up to MOST_GROWTH, at which traffic delays them by PEAK_DELAY.

    A few rounds of successive averages stand in for the equilibrium.
    """

    def excess(factor: float) -> float:
        return float(flows @ (router.times(factor * flows) - (1 + PEAK_DELAY) * router.free))

    flows, factor = np.zeros(len(router.free)), 1.0
    for done in range(_LOADING_ROUNDS):
        flows += (router.flows(router.times(factor * flows), pairs, amounts) - flows) / (done + 1)
        rises = excess(0) < 0 < excess(MOST_GROWTH)
        factor = optimize.brentq(excess, 0, MOST_GROWTH) if rises else MOST_GROWTH
    return factor
