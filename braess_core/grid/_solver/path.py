"""The solver: the least-energy flow f(z) of one chord, followed exactly as z rises from 0 to 1.

Everything here is at a = q = 1. Two facts keep it small (docs/method.md has the arguments):

- The one-way rule need only be enforced on four *walls*: the roads that leave u's column and
  row, and those that enter v's. A maximum principle keeps every other flow nonnegative.
- With a fixed set of wall roads closed, the flow is electrical and linear in z. Closing or
  reopening one road changes L⁺ by a rank-one term.

So the path is a sequence of pivots on at most 2(m+n+2) roads. It is extended only as far as it
is asked for, and always by the same steps, so earlier questions change an answer by no more
than rounding. A thin grid has too many pivots for one question, which goes to `strip` instead.
"""

from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from threading import Lock
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache

from braess_core._base.arrays import Floats, Ints
from braess_core._base.errors import SolverError
from braess_core._base.memo import ByteStore
from braess_core.grid._model.lattice import Vertex, drops, wall_gaps

from . import electrical
from .strip import Strip, is_thin

_NOISE = 1e-12  # a flow that goes less than this below zero needs no pivot
_EMPTY = 1e-13  # a flow below this is rounding
_CLOSE = 1e-11  # the path and a strip agree better than this, relative to their terms
_BRIDGE = 1e-7  # a road with any way round has 1 − resistance ≥ 1/(length of the way + 1)
_PIVOTS_PER_ROAD = 50  # This stops a cycle. A path takes about one pivot a road.
_LONG_HISTORY = 150_000  # With fewer numbers than this, batches cost more than they save.
_BATCH, _BATCHES = 32, 12  # roads in a batch, and batches kept: each wall closes at two ends
_S_TO_T, _U_TO_V = -2, -1  # the places of the two pairs that follow the wall roads


class Piece(NamedTuple):
    """A range of z over which the same roads are closed, and the network that is left."""

    start: float
    end: float
    voltage: float  # V_uv
    resistance: float  # R_uv
    extra_r_st: float  # what the closed roads add to R_st
    pivots: int  # how many lead to this piece

    def voltage_rise(self, z: float) -> float:
        """w(z) = E′(z)/2, the voltage of v above u."""
        return self.resistance * z - self.voltage

    def reach(self, slope: float) -> float:
        """The saving that puts the equilibrium at this piece's end."""
        return self.voltage_rise(self.end) + slope * self.end

    def delay(self, z: float) -> float:
        """τ(z) − R_st, the rise of the potential difference from s to t."""
        rise = self.extra_r_st - self.voltage * z
        if abs(rise) <= _EMPTY * self.extra_r_st:
            return 0.0  # rounding must not read as harm
        return rise


class _Pivots:
    """The pivots so far, one row each. Their rank-one terms add up to the change in L⁺."""

    def __init__(self, pairs: int) -> None:
        self.roads: list[int] = []  # the road that each pivot closed or reopened
        self.columns = np.empty((16, pairs))  # that road's column of the transfer matrix
        self.weights = np.empty(16)  # the term is weight × column × columnᵀ
        self.steps = np.empty((16, 2))  # the drops moved by step × column
        self.batches: LRUCache[int, tuple[int, Floats]] = LRUCache(_BATCHES)

    def append(self, road: int, column: Floats, weight: float, step: Floats) -> None:
        row = len(self.roads)
        if row == len(self.weights):
            self.columns, self.weights, self.steps = map(
                _grown, (self.columns, self.weights, self.steps)
            )
        self.columns[row], self.weights[row], self.steps[row] = column, weight, step
        self.roads.append(road)

    def column_change(self, road: int) -> Floats:
        """What all the pivots add to this road's column of the transfer matrix.

        Reading a long history is what a pivot costs. Neighbouring roads tend to pivot soon after
        each other, so one reading serves a batch of them, and each adds only what came since.
        """
        done = len(self.roads)
        if done * self.columns.shape[1] < _LONG_HISTORY:
            return self._change(road, 0, done)
        batch, place = divmod(road, _BATCH)
        if batch not in self.batches:
            roads = slice(batch * _BATCH, (batch + 1) * _BATCH)
            self.batches[batch] = done, self._change(roads, 0, done)
        read, changes = self.batches[batch]
        change: Floats = changes[place] + self._change(road, read, done)
        return change

    def _change(self, roads: int | slice, start: int, stop: int) -> Floats:
        columns = self.columns[start:stop]
        return (columns[:, roads].T * self.weights[start:stop]) @ columns

    def drop_change(self, done: int, currents: Floats) -> Floats:
        """What the first `done` pivots add to the drop across every pair, at (1, −z)."""
        return (self.steps[:done] @ currents) @ self.columns[:done]

    def closed(self, done: int) -> Ints:
        """The roads that the first `done` pivots toggled an odd number of times."""
        return (np.bincount(self.roads[:done]) & 1).nonzero()[0]


def _grown(rows: Floats) -> Floats:
    grown = np.empty((len(rows) * 3 // 2, *rows.shape[1:]))
    grown[: len(rows)] = rows
    return grown


class Path:
    """The pieces of one chord, found on demand. Threads may share it."""

    def __init__(self, m: int, n: int, u: Vertex, v: Vertex) -> None:
        self.m, self.n, self.u, self.v = m, n, u, v
        self._walls = _walls(m, n, u, v)
        # Two extra pairs ride along, so that every pivot also updates R_st, V_uv and R_uv.
        pairs = np.concatenate([self._walls, [[(0, 0), (m, n)], [u, v]]])
        self._column = electrical.transfer(m, n, pairs)
        # The drop across each pair is drop[0] − z·drop[1].
        self._drop = np.array([self._column(_S_TO_T), self._column(_U_TO_V)])
        self._drop[0, _S_TO_T] = 0.0  # measured from R_st, so that a small rise keeps its digits
        self._drop[0, _U_TO_V] = electrical.voltage_drop(m, n, u, v)
        self._first_drop = self._drop.copy()
        # 1 while a road is open, −1 while it is closed, and 0 for the two extra pairs.
        self._sign = np.append(np.ones(len(self._walls)), (0, 0))
        self._never = np.ones(len(pairs))  # z = 1 for every pair; a copy is quicker than a fill
        self._pivots = _Pivots(len(pairs))
        self._pieces: list[Piece] = []
        self._z = 0.0
        self._lock = Lock()
        self._strip = Strip(m, n, pairs, self._first_drop) if is_thin(m, n) else None

    @property
    def nbytes(self) -> int:
        pivots = self._pivots
        batches = len(pivots.batches) * _BATCH * pivots.columns[0].nbytes
        strip = self._strip.nbytes if self._strip else 0
        small = 200 * len(self._walls) + 330 * len(pivots.roads) + 3000
        return int(pivots.columns.nbytes + batches + strip + small)

    def __iter__(self) -> Iterator[Piece]:
        for index in count():
            piece = self.piece(index)
            yield piece
            if piece.end == 1.0:
                return

    def piece(self, index: int) -> Piece:
        while index >= len(self._pieces):
            with self._lock:
                if index >= len(self._pieces):
                    self._advance()
        return self._pieces[index]

    def equilibrium(self, saving: float, slope: float, toll: float) -> tuple[Piece, float, Floats]:
        """What `locate` finds, and the flows there. On a thin grid the piece may hold z alone."""
        strip = self._strip if saving > self.piece(0).reach(slope) else None
        if strip and (found := strip.equilibrium(saving, slope)):
            circuit, z = found
            piece = _piece(z, z, circuit.drop, pivots=0)
            if not _is_close_call(piece, saving - slope, toll):
                return piece, z, _cleaned(strip.flows(circuit, z))
        piece, z = self.locate(saving, slope)
        return piece, z, self.flows(piece, z)

    def locate(self, saving: float, slope: float) -> tuple[Piece, float]:
        """The z in [0, 1] where w(z) + slope·z = saving, or the nearer end, and its piece."""
        known = self._pieces
        index = bisect_left(known, saving, hi=max(len(known) - 1, 0), key=lambda x: x.reach(slope))
        while (piece := self.piece(index)).reach(slope) < saving and piece.end < 1.0:
            index += 1
        z = (saving + piece.voltage) / (piece.resistance + slope)
        return piece, min(max(z, piece.start), piece.end)

    def flows(self, piece: Piece, z: float) -> Floats:
        """Every road's flow at a z inside this piece."""
        m, n = self.m, self.n
        currents = np.array([1.0, -z])  # from s to t, and from u to v
        drop = currents @ self._first_drop + self._pivots.drop_change(piece.pivots, currents)
        closed = self._pivots.closed(piece.pivots)
        ends = self._walls[closed]
        # A closed road acts as an open one with a current source that cancels its flow.
        injection = np.zeros((m + 1, n + 1))
        injection[self.u], injection[self.v] = -z, z
        np.add.at(injection, (ends[..., 0], ends[..., 1]), drop[closed, None] * (1, -1))
        # A closed road's flow comes out negative, so the cleaning sets it to zero too.
        return _cleaned(electrical.base_flows(m, n) + drops(electrical.potential(injection)))

    def _advance(self) -> None:
        """Find the next z at which a flow or a closed road's reverse drop runs out, and pivot."""
        at_zero, rate = self._drop
        # Many flows reach zero at exactly z = 1; only those that overshoot it need a pivot.
        runs_out = self._never.copy()
        overshoot = self._sign * (rate - at_zero) > _NOISE
        np.divide(at_zero, rate, out=runs_out, where=overshoot & (self._sign * rate > _NOISE))
        # Ties go to the least index, which rules out cycling (Murty's rule).
        road = int(np.maximum(runs_out, self._z, out=runs_out).argmin())
        end = float(runs_out[road])
        if end > self._z or not self._pieces:
            self._pieces.append(_piece(self._z, end, self._drop, len(self._pivots.roads)))
            self._z = end
        if end < 1.0:
            self._toggle(road)

    def _toggle(self, road: int) -> None:
        if len(self._pivots.roads) > _PIVOTS_PER_ROAD * len(self._walls):
            raise SolverError(f"The flow of chord {self.u}→{self.v} did not converge.")
        column = self._column(road) + self._pivots.column_change(road)
        pivot = self._sign[road] - column[road]
        if abs(pivot) < _BRIDGE:
            # The last road into a dead block carries nothing; it stays open to fix the potential.
            self._drop[:, road] = 0.0
            return
        step = self._drop[:, road] / pivot
        self._drop += step[:, None] * column
        self._sign[road] *= -1
        self._pivots.append(road, column, 1 / pivot, step)


def _piece(start: float, end: float, drop: Floats, pivots: int) -> Piece:
    voltage, resistance = drop.item(0, _U_TO_V), drop.item(1, _U_TO_V)
    return Piece(start, end, voltage, resistance, drop.item(0, _S_TO_T), pivots)


def _is_close_call(piece: Piece, full_saving: float, toll: float) -> bool:
    """Whether rounding could decide if the chord harms.

    Such coefficients are the ends of harmful windows. They come from the path, so it must judge.
    """
    z = piece.end
    change = piece.delay(z) + min(piece.voltage_rise(1.0) - full_saving, 0.0) - toll * z
    return abs(change) <= _CLOSE * (piece.extra_r_st + abs(piece.voltage * z))


def _cleaned(flows: Floats) -> Floats:
    flows[flows < _EMPTY] = 0.0
    return flows


def _walls(m: int, n: int, u: Vertex, v: Vertex) -> Ints:
    """The wall roads, each as [[tail i, tail j], [head i, head j]]."""
    walls = [np.empty((0, 2, 2), dtype=np.int64)]
    for axis, (cells, across) in enumerate([(m, n), (n, m)]):
        for gap in wall_gaps(cells, u[axis], v[axis]):
            wall = np.empty((across + 1, 2, 2), dtype=np.int64)
            wall[..., axis] = gap, gap + 1
            wall[..., 1 - axis] = np.arange(across + 1)[:, None]
            walls.append(wall)
    return np.concatenate(walls)


PATHS: ByteStore[Path] = ByteStore(48 << 20, weigh=lambda path: path.nbytes)


@contextmanager
def shared_path(m: int, n: int, u: Vertex, v: Vertex) -> Iterator[Path]:
    """The process-wide path of a chord. It is weighed on the way out, as use makes it grow."""
    key = m, n, u, v
    path = PATHS.get(key)
    if path is None:
        path = Path(*key)
        PATHS.put(key, path)
    size = path.nbytes
    try:
        yield path
    finally:
        if path.nbytes != size:
            PATHS.put(key, path)
