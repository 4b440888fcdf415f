"""A network as an electrical circuit, with a potential at each node for each origin.

Numbered well, a grid's nodes touch only near numbers, so the circuit's matrix is a narrow band.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse import csgraph

from braess_core._base.arrays import Floats, Ints

from .problem import Problem, sums


class Band:
    """Arrays have a row for each open link, or for each node, and a column for each origin."""

    def __init__(self, problem: Problem) -> None:
        self.links = np.flatnonzero(~problem.closed & (problem.tails != problem.heads))
        tails, heads = problem.tails[self.links], problem.heads[self.links]
        self.nodes, self.count = problem.nodes, len(problem.origins)
        self.graph = sparse.csr_array((np.ones(len(tails)), (tails, heads)), (self.nodes,) * 2)
        self.rank = np.argsort(csgraph.reverse_cuthill_mckee(self.graph))
        self.tails, self.heads = self.rank[tails], self.rank[heads]
        self.width = (int(np.abs(self.tails - self.heads).max()) + 1) * self.count
        self.size = self.nodes * self.count
        self._grounds = self.rank[problem.origins] * self.count + np.arange(self.count)

    # Not built until they are needed: most bands are only measured, and found too wide.
    @cached_property
    def _leave(self) -> Ints:
        return np.add.outer(self.tails * self.count, np.arange(self.count)).ravel()

    @cached_property
    def _arrive(self) -> Ints:
        return np.add.outer(self.heads * self.count, np.arange(self.count)).ravel()

    def rises(self, potentials: Floats) -> Floats:
        """The rise of each origin's potential along each link."""
        flat = potentials.ravel()
        rises: Floats = flat[self._arrive] - flat[self._leave]
        return rises.reshape(-1, self.count)

    def inflow(self, flows: Floats) -> Floats:
        """Each origin's net flow into each node."""
        flat = flows.ravel()
        net = sums(self._arrive, flat, self.size) - sums(self._leave, flat, self.size)
        return net.reshape(-1, self.count)

    def solver(
        self, conductance: Floats, slopes: Floats
    ) -> Callable[[Floats, Floats], tuple[Floats, Floats]]:
        """Factorise one Newton system, and return the function that solves it.

        That takes `push` and `need`. It finds changes of flow and of potential such that the net
        inflow is `need`, and on each link, for each origin,

            change/conductance + slope·(all origins' changes) = push + the rise of potential.
        """
        blocks = self._conductances(conductance, slopes)
        factor = self._factor(blocks)

        def solve(push: Floats, need: Floats) -> tuple[Floats, Floats]:
            driven = np.einsum("rij,rj->ri", blocks, push)
            left = (need - self.inflow(driven)).ravel()
            lift = lapack.dpbtrs(factor, left, lower=1)[0].reshape(-1, self.count)
            return driven + np.einsum("rij,rj->ri", blocks, self.rises(lift)), lift

        return solve

    def _conductances(self, conductance: Floats, slopes: Floats) -> Floats:
        """For each link, the inverse of diag(1/conductance) + slope, without cancellation."""
        shared = slopes[:, None] * conductance
        whole = 1 + shared.sum(axis=1, keepdims=True)
        blocks: Floats = -(shared / whole)[:, :, None] * conductance[:, None, :]
        others = shared @ (1 - np.eye(self.count))
        np.einsum("rii->ri", blocks)[:] = conductance * (1 + others) / whole
        return blocks

    @cached_property
    def _positions(self) -> Ints:
        """Where each link's blocks go in LAPACK's storage: at its start, its end, and between."""
        count, width = self.count, self.width
        i, j = np.indices((count, count))
        block = j * width + i - j
        low, span = np.minimum(self.tails, self.heads), np.abs(self.tails - self.heads)
        positions = [
            np.add.outer(self.tails * count * width, block[i >= j]),
            np.add.outer(self.heads * count * width, block[i >= j]),
            np.add.outer((low * width + span) * count, block),
        ]
        return np.concatenate(positions, axis=None)

    def _factor(self, blocks: Floats) -> Floats:
        own = blocks[:, np.tri(self.count, dtype=bool)]
        values = np.concatenate([own, own, -blocks], axis=None)
        band = sums(self._positions, values, self.size * self.width).reshape(-1, self.width)
        band[self._grounds, 0] *= 2
        band[band[:, 0] == 0, 0] = 1  # a node that this origin's trips cannot use
        for nudge in (1e-14, 1e-12, 1e-10, 1e-8, 1e-6):  # rounding can spoil a nearly singular one
            factor, failed = lapack.dpbtrf(band.T, lower=1)
            if not failed:
                return np.asarray(factor)
            band[:, 0] *= 1 + nudge
        raise np.linalg.LinAlgError
