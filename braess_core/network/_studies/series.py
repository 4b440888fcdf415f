"""Links in series: every path that takes one takes the others, so closing any has one result."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from braess_core._base.arrays import Ints
from braess_core.network._solver.problem import Problem

_DEPTH = 20  # of the dead ends that are seen through; a deeper one only hides a saving


def first_in_series(problem: Problem) -> Ints:
    """For each link, the lowest link that is in series with it, which may be itself."""
    count, is_terminal = len(problem.tails), np.zeros(problem.nodes, dtype=bool)
    is_terminal[problem.origins] = is_terminal[problem.targets] = True
    links = np.flatnonzero(~problem.closed & (problem.tails != problem.heads))
    # Pair each link with the next, at nodes where no trip starts or ends. No path makes a U-turn.
    ones, shape = np.ones(len(links)), (count, problem.nodes)
    into = sparse.csr_array((ones, (links, problem.heads[links])), shape)
    out_of = sparse.csr_array((ones, (links, problem.tails[links])), shape)
    passed = np.flatnonzero(~is_terminal)
    first, second = (into[:, passed] @ out_of[:, passed].T).nonzero()
    is_useful = problem.tails[first] != problem.heads[second]
    for _ in range(_DEPTH):
        first, second = first[is_useful], second[is_useful]
        onward, backward = np.bincount(first, None, count), np.bincount(second, None, count)
        can_end = (onward[second] > 0) | is_terminal[problem.heads[second]]
        is_useful = can_end & ((backward[first] > 0) | is_terminal[problem.tails[first]])
        if is_useful.all():
            break
    only = (onward[first] == 1) & (backward[second] == 1)
    joined = sparse.csr_array((np.ones(only.sum()), (first[only], second[only])), (count, count))
    groups = csgraph.connected_components(joined, directed=False)[1]
    return np.asarray(np.unique(groups, return_index=True)[1][groups], dtype=np.int64)
