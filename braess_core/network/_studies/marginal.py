"""The paper's voltage criterion, on any network: what a little delay on each road would do."""

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse import csgraph, linalg

from braess_core._base.arrays import Floats, Ints, frozen
from braess_core._base.errors import SolverError
from braess_core.network._model.network import Network
from braess_core.network._results.equilibrium import Equilibrium, solve
from braess_core.network._solver.problem import Problem, sums
from braess_core.network._solver.rounds import link_hashes

_RESIDUE = 1e-12  # of an origin's trips: less than this on a road is rounding, not use
_FACTOR = 4000  # cycles up to which the system is factorised, and past which it is iterated


def marginal_effects(network: Network | Equilibrium) -> Floats:
    """The derivative of the total time with respect to each road's `b`, from one linear solve.

    It is negative where a little delay would save time, and 0 on an unused road. It holds while
    the same routes stay in use, so it is no substitute for a scan.

    Args:
        network: a network, or its equilibrium if that is at hand.

    Examples:
        >>> from braess_core.network import examples
        >>> (13 * marginal_effects(examples.braess())).round(9).tolist()
        [12.0, 66.0, 66.0, 12.0, -54.0]
    """
    result = network if isinstance(network, Equilibrium) else solve(network)
    problem, flows = result._problem, result._solution.flows
    if not flows.any():
        return result.flows
    cycles = _cycles(problem, result._solution.by_origin)
    used = np.flatnonzero(flows)
    slopes = np.zeros(len(flows))
    slopes[used] = problem.costs.of(used).slope(flows[used])
    # Round a cycle in use the costs cancel, so the times sum to minus its tolls and lengths.
    drive = cycles @ (slopes * flows - (problem.costs.b - problem.times.b))
    diagonal = abs(cycles) @ slopes
    curved = np.flatnonzero(diagonal > 0)
    if not len(curved):
        return result.flows
    scale = diagonal[curved] ** -0.5
    cycles = sparse.csr_array(sparse.diags_array(scale) @ cycles[curved])
    effects = flows - _currents(cycles, slopes, scale * drive[curved]) @ cycles
    return frozen(effects[: problem.roads])


def _currents(cycles: sparse.csr_array, slopes: Floats, drive: Floats) -> Floats:
    """Solve Z·D·Zᵀ·u = drive. The cycles Z need not be independent."""
    count, weighted = len(drive), cycles * slopes
    if count > _FACTOR:
        system = linalg.aslinearoperator(weighted) @ linalg.aslinearoperator(cycles.T)
        currents, failed = linalg.cg(system, drive, rtol=1e-10)
        if failed:
            raise SolverError("The linear solve for the marginal effects did not converge.")
        return np.asarray(currents)
    factor, order, rank, _ = lapack.dpstrf((weighted @ cycles.T).toarray(), tol=1e-12)
    basis, currents = order[:rank] - 1, np.zeros(count)
    currents[basis] = lapack.dpotrs(factor[:rank, :rank], drive[basis])[0]
    return np.asarray(currents)


def _cycles(problem: Problem, by_origin: sparse.csr_array) -> sparse.csr_array:
    """Cycles that span every way to move one origin's flow between the roads that it uses."""
    entries, size = by_origin.tocoo(), problem.nodes
    kept = entries.data > _RESIDUE * sums(problem.sources, problem.demand)[entries.row]
    offsets, roads = entries.row[kept].astype(np.int64) * size, entries.col[kept]
    # One forest holds a tree for each origin, over its own copy of the nodes that it reaches.
    roots = np.arange(len(problem.origins)) * size + problem.origins
    ends = np.concatenate([offsets + problem.tails[roads], offsets + problem.heads[roads], roots])
    nodes, ends = np.unique(ends, return_inverse=True)
    tails, heads, roots = np.split(ends, [len(roads), 2 * len(roads)])
    graph = sparse.csr_array((np.ones(len(roads)), (tails, heads)), (len(nodes), len(nodes)))
    depth = csgraph.dijkstra(graph, indices=roots, unweighted=True, min_only=True)
    reached = np.isfinite(depth[tails])
    arcs = np.flatnonzero(reached & (depth[tails] + 1 == depth[heads]))
    into = np.full(len(nodes), -1)
    into[heads[arcs]] = arcs

    def ways_back(starts: Ints) -> sparse.csr_array:
        rows, steps = [np.arange(len(starts))], [into[starts]]
        while (going := steps[-1] >= 0).any():
            rows.append(rows[-1][going])
            steps.append(into[tails[steps[-1][going]]])
        row, step = np.concatenate(rows), np.concatenate(steps)
        where = row[step >= 0], roads[step[step >= 0]]
        return sparse.csr_array((np.ones(len(where[0])), where), (len(starts), entries.shape[1]))

    # Each other road closes one cycle. Many origins share one, which is kept once.
    extra = np.flatnonzero(reached & (into[heads] != np.arange(len(roads))))
    own = (np.ones(len(extra)), (np.arange(len(extra)), roads[extra]))
    cycles = ways_back(tails[extra]) - ways_back(heads[extra])
    cycles += sparse.csr_array(own, cycles.shape)
    hashes = cycles.astype(np.int64) @ link_hashes(entries.shape[1])
    return sparse.csr_array(cycles[np.unique(np.abs(hashes), return_index=True)[1]])
