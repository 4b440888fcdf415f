"""A chord's whole response, and what follows from it for any coefficients."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from braess_core._base.arrays import Floats, frozen
from braess_core.grid._model.lattice import Vertex, level_gain
from braess_core.grid._model.scenario import SMALLEST, Scenario, check_chord
from braess_core.grid._studies.capable import is_capable

from . import electrical
from .path import shared_path

_ROUNDING = 1e-12
_TIE = 1e-13  # as in the solver, between the harm and the tolls that offset it
CURVE_AXES = ("b", "q", "c", "d")


@dataclass(frozen=True, eq=False)
class Response:
    """At a = q = 1, the values at every breakpoint z. Between them w and τ are linear."""

    k: int
    R_st: float
    R_uv: float
    z: Floats
    voltage_rise: Floats  # w(z) = E′(z)/2, the voltage of v above u
    delay: Floats  # τ(z) − R_st; below z = 1 this is the change in total time

    @property
    def V_uv(self) -> float:
        return -float(self.voltage_rise[0])

    @property
    def capable(self) -> bool:
        return self.V_uv < 0 < self.k

    def energy(self, z: Floats) -> Floats:
        """The directed energy E(z) = τ + z·w."""
        return (
            self.R_st
            + np.interp(z, self.z, self.delay)
            + z * np.interp(z, self.z, self.voltage_rise)
        )

    def electrical_energy(self, z: Floats) -> Floats:
        """Its lower bound, exact up to z̄."""
        return self.R_st - 2 * self.V_uv * z + self.R_uv * z**2


class Peak(NamedTuple):
    value: float  # of the coefficient that was varied
    excess: float


def response(m: int, n: int, u: Vertex, v: Vertex) -> Response:
    with shared_path(m, n, u, v) as path:
        pieces = list(path)
    # Roads that empty together leave slivers of rounding between their pivots.
    pieces[1:-1] = [piece for piece in pieces[1:-1] if piece.end - piece.start > _ROUNDING]
    # A pivot inside a dead block moves potentials but no flow, so it starts no new region.
    ends = [
        piece
        for piece, after in pairwise(pieces)
        if abs(after.resistance - piece.resistance) > _ROUNDING
    ] + pieces[-1:]
    points = [(pieces[0], 0.0)] + [(piece, piece.end) for piece in ends if piece.end > 0]
    return Response(
        k=level_gain(u, v),
        R_st=electrical.corner_resistance(m, n),
        R_uv=pieces[0].resistance,
        z=frozen(np.array([z for _, z in points])),
        voltage_rise=frozen(np.array([piece.voltage_rise(z) for piece, z in points])),
        delay=frozen(np.array([piece.delay(z) for piece, z in points])),
    )


def harmful_window(
    m: int,
    n: int,
    u: Vertex,
    v: Vertex,
    a: float = 1,
    c: float = 0,
    d: float = 0,
    q: float = 1,
    toll: float = 0,
) -> list[tuple[float, float]]:
    """The open intervals of b in which the chord u→v causes the paradox; empty if it never does.

    Corollary 3.3 gives where the first one starts. This follows it through every flow region.

    Args:
        m: the grid's width in cells.
        n: its height in cells.
        u: the vertex (i, j) where the chord starts.
        v: the vertex where it ends.
        a: the time that each unit of flow adds to a road.
        c: the time that each unit of flow adds to the chord.
        d: the time of the empty chord.
        q: the demand, that is, the total flow.
        toll: a charge on the chord, as for `solve`.

    Raises:
        InputError: a value is not allowed.

    Examples:
        >>> [(round(low, 3), round(high, 3)) for low, high in harmful_window(6, 3, (4, 0), (2, 3))]
        [(0.299, 1.474)]
    """
    s = Scenario(m, n, u, v, a=a, c=c, d=d, q=q, toll=toll)
    u, v = check_chord(s.m, s.n, s.u, s.v)
    if not is_capable(s.m, s.n, u, v):
        return []
    return windows(response(s.m, s.n, u, v), s, "b")


def windows(r: Response, s: Scenario, name: str) -> list[tuple[float, float]]:
    """The harmful intervals of one coefficient, the others held at the scenario's."""
    if not r.capable or (name == "q" and s.empty_saving <= 0):
        return []
    r = _with_turns(r, s, name)
    # The last point lies where all take the chord, and any further saving comes off the time.
    beyond = abs(r.delay[-1]) + 1
    z = np.append(r.z, 1.0)
    w = np.append(r.voltage_rise, r.voltage_rise[-1] + beyond)
    delay = np.append(r.delay, r.delay[-1] - beyond)
    paid = _unit_toll(s, name, z, w) * z
    delay = np.where(np.abs(delay - paid) <= _TIE * paid, 0.0, delay - paid)
    at = np.flatnonzero(np.diff(delay > 0))
    share = delay[at] / (delay[at] - delay[at + 1])
    ends = _coefficient_at(s, r.k, name, *(x[at] + share * np.diff(x)[at] for x in (z, w)))
    spans = np.sort(np.fmax(ends, 0.0).reshape(-1, 2))
    if name == "q":  # a window that ends below the least allowed demand cannot be reached
        spans = spans[spans[:, 1] > SMALLEST]
    return sorted((low, high) for low, high in spans.tolist() if high > low)


def breakpoints(r: Response, s: Scenario, name: str) -> Floats:
    """The allowed values of one coefficient at which the equilibrium changes region."""
    values = _coefficient_at(s, r.k, name, r.z, r.voltage_rise)
    allowed = values >= SMALLEST if name == "q" else values >= 0
    return np.sort(values[allowed & np.isfinite(values)])


def excess_at(r: Response, s: Scenario, name: str, values: Floats) -> Floats:
    """BR − 1 at each value of one coefficient, read off the response with no further solve."""
    b, q, c, d = np.broadcast_arrays(
        *(values if key == name else getattr(s, key) for key in CURVE_AXES)
    )
    saving, slope = (b * r.k - d - s.toll) / (s.a * q), c / s.a
    if name == "c":
        z = np.array([np.interp(saving[0], r.voltage_rise + each * r.z, r.z) for each in slope])
    else:
        z = np.interp(saving, r.voltage_rise + s.c / s.a * r.z, r.z)
    change = np.interp(z, r.z, r.delay) + np.minimum(r.voltage_rise[-1] + slope - saving, 0.0)
    change -= s.toll / (s.a * q) * z
    return np.asarray(change / (r.R_st + b * (s.m + s.n) / (s.a * q)))


def peak(r: Response, s: Scenario, name: str = "b") -> Peak | None:
    """Where the chord is worst as one coefficient varies, or None if it never harms.

    BR − 1 is monotone between breakpoints, so only they and the least value need be tried.
    """
    if not windows(r, s, name):
        return None
    values = breakpoints(_with_turns(r, s, name), s, name)
    if name != "b":
        values = np.append(SMALLEST if name == "q" else 0.0, values)
    excess = excess_at(r, s, name, values)
    if excess.max() <= 0:  # the window lies between two neighbouring floats
        return None
    # The least value that ties: rounding can leave a breakpoint just beside zero.
    best = np.argmax(excess >= excess.max() * (1 - _ROUNDING))
    return Peak(float(values[best]), float(excess[best]))


def demand_threshold(s: Scenario) -> float | None:
    """Corollary 3.2: the demand from which an uphill chord stays empty. None for other chords."""
    if s.chord is None or (drop := electrical.voltage_drop(s.m, s.n, *s.chord)) >= 0:
        return None
    return max(s.empty_saving, 0.0) / (-s.a * drop)


def _unit_toll(s: Scenario, name: str, z: Floats, w: Floats) -> Floats | float:
    """toll/(a·q), where the coefficient `name` is what puts the equilibrium at (z, w)."""
    if name == "q" and s.toll:
        return (w + s.c / s.a * z) * (s.toll / s.empty_saving)
    return s.toll / (s.a * s.q)


def _with_turns(r: Response, s: Scenario, name: str) -> Response:
    """With more points, so that BR − 1 keeps its sign and its direction between any two.

    The breakpoints are enough, except against q under a toll. There, along each piece, the change
    in time is a quadratic n0 + n1·t + n2·t², and the time before is d0 + d1·t.
    """
    if name != "q" or not s.toll:
        return r
    need = r.voltage_rise + s.c / s.a * r.z
    toll, before = (
        need * (s.toll / s.empty_saving),
        r.R_st + need * (s.b * (s.m + s.n) / s.empty_saving),
    )
    z, dz = r.z[:-1], np.diff(r.z)
    n0 = r.delay[:-1] - toll[:-1] * z
    n1 = np.diff(r.delay) - toll[:-1] * dz - np.diff(toll) * z
    n2 = -np.diff(toll) * dz
    growth = np.diff(before) / before[:-1]  # d1/d0
    t = np.concatenate([_roots(n2, n1, n0), _roots(n2 * growth, 2 * n2, n1 - n0 * growth)])
    points = np.union1d(r.z, (z + t * dz)[(t > 0) & (t < 1)])
    w, delay = (np.interp(points, r.z, x) for x in (r.voltage_rise, r.delay))
    return replace(r, z=points, voltage_rise=w, delay=delay)


def _roots(a: Floats, b: Floats, c: Floats) -> Floats:
    """Both roots of each a·t² + b·t + c, without cancellation; inf or NaN where there is none."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        half = -(b + np.copysign(np.sqrt(b * b - 4 * a * c), b)) / 2
        return np.array([half / a, c / half])


def _coefficient_at(s: Scenario, k: int, name: str, z: Floats, w: Floats) -> Floats:
    """Solve a·q·w + c·q·z = b·k − d − toll for one coefficient; inf or NaN where nothing does."""
    need, saving = s.a * w + s.c * z, s.empty_saving
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        match name:
            case "b":
                return (s.q * need + s.d + s.toll) / k
            case "q":
                return saving / need
            case "c":
                return (saving / s.q - s.a * w) / z
            case _:
                return s.b * k - s.toll - s.q * need
