"""Proof that a problem's graph allows just the turns that its network does.

The solver and the certificate both search that graph, so a fault in it would fool them alike.
"""

import numpy as np
from scipy import sparse

from braess_core._base.arrays import Ints
from braess_core._base.errors import SolverError
from braess_core.network._model.network import Network
from braess_core.network._solver.problem import Problem


def certify_turns(network: Network, problem: Problem) -> None:
    """Compare two tables of what may follow what, or raise.

    They have a row for each road and then for each place as an origin, and a column for each road
    and then for each place as a destination.
    """
    count, places, nodes = len(network.roads), np.arange(len(network.places)), problem.nodes
    starts, ends = network.road_ends.T
    arrivals, departures = np.append(ends, places), np.append(starts, places)
    row, column = (_one_hot(arrivals, len(places)) @ _one_hot(departures, len(places)).T).nonzero()
    size, is_zone = len(arrivals), np.array([place.zone for place in network.places])
    passes_zone = is_zone[arrivals[row]] & (row < count) & (column < count)
    turns = row.astype(np.int64) * size + column
    allowed = np.setdiff1d(turns[~passes_zone], network.turn_roads @ [size, 1])

    tails, heads = problem.tails, problem.heads
    step = _one_hot(tails[count:], nodes).T @ _one_hot(heads[count:], nodes)
    arrive = _one_hot(np.append(heads[:count], places), nodes)
    leave = _one_hot(np.append(tails[:count], problem.entry), nodes)
    row, column = ((arrive + arrive @ step) @ leave.T).nonzero()
    wrong = np.setxor1d(allowed, row.astype(np.int64) * size + column)
    # A trip that ends where it starts takes no link, so it does not matter whether it could.
    is_trip_in_place = (wrong // size == wrong % size) & (wrong // size >= count)
    if (step @ step).nnz or not is_trip_in_place.all():
        raise SolverError("The solver's junctions do not match the network's banned turns.")


def _one_hot(columns: Ints, width: int) -> sparse.csr_array:
    rows = np.arange(len(columns))
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), (len(rows), width))
