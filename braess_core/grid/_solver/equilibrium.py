"""From a scenario to its certified equilibrium.

At a = q = 1 the coefficients act through two numbers only: the saving (b·k − d)/(a·q) and the
slope c/a. The chord's share z of the demand solves w(z) + slope·z = saving, within [0, 1].
A toll comes off the saving as d does, and what it raises comes off the total time.
"""

from dataclasses import replace
from typing import NamedTuple

from braess_core._base.arrays import Floats, frozen
from braess_core._base.errors import SolverError
from braess_core.grid._model.lattice import Vertex, level_gain
from braess_core.grid._model.scenario import Scenario

from . import electrical
from .certificate import TOLERANCE, Certificate, certify
from .path import Piece, shared_path
from .result import Equilibrium, Regime, Verdict

_ROUNDING = 1e-13  # a saving that beats the voltage by less than this share of it only ties
_OVERSHOOT = 1e-12  # how far rounding may carry a change past Theorem 2.14, at a = q = 1


class _UnitFlow(NamedTuple):
    flows: Floats
    z: float
    change: float  # (C_new − C_old)/(a·q²)
    first: Piece | None
    certificate: Certificate


class PlannedFlow(NamedTuple):
    """The flow, with the chord, that a planner would choose."""

    flows: Floats
    chord_flow: float
    cost: float


def solve(
    m: int,
    n: int,
    u: Vertex | None,
    v: Vertex | None,
    a: float = 1,
    b: float = 0,
    c: float = 0,
    d: float = 0,
    q: float = 1,
    toll: float = 0,
) -> Equilibrium:
    """The user equilibrium of the m×n grid with the chord u→v.

    Roads take a·x + b at flow x, the chord takes c·x + d, and demand q goes from (0, 0) to (m, n).

    Args:
        m: the grid's width in cells, from 1 to 1,000.
        n: its height in cells, from 1 to 1,000.
        u: the vertex (i, j) where the chord starts, or None for no chord.
        v: the vertex where it ends, at least two steps from u, or None for no chord.
        a: the time that each unit of flow adds to a road; above 0.
        b: the time of an empty road.
        c: the time that each unit of flow adds to the chord.
        d: the time of the empty chord.
        q: the demand, that is, the total flow; above 0.
        toll: a charge on the chord, as the time that a driver would give to avoid it. It steers
            drivers, but is no part of any time or of the ratio.

    Raises:
        InputError: a value is not allowed.
        SolverError: the flow failed its certificate, or the ratio disagrees with the flow.

    Examples:
        >>> round(solve(6, 3, (4, 0), (2, 3), b=0.65).ratio, 7)
        1.007105
    """
    return equilibrium(Scenario(m, n, u, v, a, b, c, d, q, toll))


def equilibrium(s: Scenario) -> Equilibrium:
    unit = _unit_flow(s, congestion=1)
    r_st = electrical.corner_resistance(s.m, s.n)
    before = s.q * (s.a * s.q * r_st + s.b * (s.m + s.n))
    change = s.a * s.q**2 * unit.change
    excess = change / before
    if excess > -0.5:  # near a ratio of 1 the change has the digits
        after, ratio = before * (1 + excess), 1 + excess
    else:  # and near 0 the sum over roads has them
        after = _total_time(s, unit)
        ratio = after / before
        excess = ratio - 1
    first = unit.first
    result = Equilibrium(
        scenario=s,
        flows=frozen(s.q * unit.flows),
        chord_flow=s.q * unit.z,
        cost_before=before,
        cost_after=after,
        ratio=ratio,
        excess=excess,
        verdict=_verdict(unit),
        regime=_regime(unit),
        k=level_gain(*s.chord) if s.chord else None,
        V_uv=s.a * s.q * first.voltage if first else None,
        R_uv=s.a * first.resistance if first else None,
        R_st=s.a * r_st,
        z_bar=s.q * first.end if first else None,
        certificate=unit.certificate,
    )
    _check_costs(result, change)
    return result


def _check_costs(r: Equilibrium, claimed_change: float) -> None:
    """The certificate covers the flows. This holds the costs and the ratio to those flows.

    Every route climbs m + n levels, so b·q·(m + n) is common to both totals. The change is
    compared without it, and a large b hides nothing.
    """
    s, z = r.scenario, r.chord_flow
    on_roads, on_roads_before = s.a * float(r.flows @ r.flows), s.q**2 * r.R_st
    on_chord, saved = s.c * z * z, (s.b * (r.k or 0) - s.d) * z
    change = on_roads + on_chord - saved - on_roads_before
    scale = on_roads + on_chord + abs(saved) + on_roads_before
    before = on_roads_before + s.b * s.q * (s.m + s.n)
    errors = (
        abs(claimed_change - change) / scale,  # the verdict rests on this
        abs(r.excess * before - change) / scale,
        abs(r.ratio - 1 - change / before),
        abs(r.cost_after - before - change) / before,
        abs(r.cost_before - before) / before,
    )
    if not all(error <= TOLERANCE for error in errors):  # written so that NaN fails
        raise SolverError(
            f"No certified ratio for {s}: the flows give BR − 1 = {change / before!r}, "
            f"but the response gives {claimed_change / before!r}."
        )


def system_optimum(s: Scenario) -> PlannedFlow:
    """The equilibrium under marginal costs (a and c doubled), priced at the true times."""
    unit = _unit_flow(replace(s, toll=0), congestion=2)
    return PlannedFlow(frozen(s.q * unit.flows), s.q * unit.z, _total_time(s, unit))


def best_toll(s: Scenario) -> float:
    """The toll on the chord under which drivers choose the system optimum (docs/method.md).

    It is 0 if they do so untolled, and negative, a subsidy, if too few of them take the chord.
    """
    free = replace(s, toll=0)
    if _unit_flow(free, congestion=1).z == _unit_flow(free, congestion=2).z:
        return 0.0
    return free.empty_saving / 2


def price_of_anarchy(r: Equilibrium, optimum_cost: float) -> float:
    """1 when both costs are 0, as with a free chord from s to t."""
    return r.cost_after / optimum_cost if optimum_cost else 1.0


def closed_form_share(s: Scenario) -> float:
    """The first-region formula for the chord's flow, over q. It may lie outside [0, 1]."""
    if s.chord is None:
        return 0.0
    with shared_path(s.m, s.n, *s.chord) as path:
        first = path.piece(0)
    return (free_flow_saving(s) + first.voltage) / (first.resistance + s.c / s.a)


def unconstrained_flows(s: Scenario) -> tuple[Floats, float]:
    """Road and chord flows by that formula, kept within [0, q], as if roads were two-way."""
    flows = electrical.base_flows(s.m, s.n)
    if s.chord is None:
        return s.q * flows, 0.0
    z = min(max(closed_form_share(s), 0.0), 1.0)
    return s.q * (flows + electrical.current_change(s.m, s.n, *s.chord, z)), s.q * z


def free_flow_saving(s: Scenario) -> float:
    """The free-flow time that the chord saves, less its toll, in units of a·q."""
    return s.empty_saving / (s.a * s.q)


def _unit_flow(s: Scenario, congestion: int) -> _UnitFlow:
    flows, z, change, first = electrical.base_flows(s.m, s.n), 0.0, 0.0, None
    saving, slope = free_flow_saving(s) / congestion, s.c / s.a
    r_st = electrical.corner_resistance(s.m, s.n)
    if s.chord is not None:
        with shared_path(s.m, s.n, *s.chord) as path:
            first = path.piece(0)
            if saving + first.voltage > _ROUNDING * abs(first.voltage):  # Corollary 2.11
                toll = s.toll / (s.a * s.q)
                piece, z, flows = path.equilibrium(saving, slope, toll)
                change = _cost_change(first, piece, z, saving - slope)
                change = _less_tolls(change, toll * z)
    certificate = certify(s.m, s.n, flows, r_st + slope * z, s.chord, z, slope * z - saving)
    if not certificate.holds:
        raise SolverError(f"No certified equilibrium for {s}: {certificate}.")
    return _UnitFlow(flows, z, change, first, certificate)


def _cost_change(first: Piece, piece: Piece, z: float, full_saving: float) -> float:
    change = piece.delay(z)
    if z == 1:  # the chord may now be strictly faster than any way round it
        change += min(piece.voltage_rise(z) - full_saving, 0.0)
    limit = -first.voltage * z
    if change > limit + _OVERSHOOT:
        raise SolverError(f"A change in time of {change!r} breaks Theorem 2.14's bound, {limit!r}.")
    return min(change, limit) + 0.0  # Rounding must not make a chord with V = 0 harm.


def _less_tolls(change: float, paid: float) -> float:
    """Rounding must not read as harm where the two cancel."""
    return 0.0 if abs(change - paid) <= _ROUNDING * paid else change - paid


def _total_time(s: Scenario, unit: _UnitFlow) -> float:
    flows, z = unit.flows, unit.z
    k = level_gain(*s.chord) if s.chord else 0
    roads = s.a * s.q * float(flows @ flows) + s.b * (s.m + s.n - k * z)
    return s.q * (roads + z * (s.c * s.q * z + s.d))


def _verdict(unit: _UnitFlow) -> Verdict:
    if unit.z == 0:
        return "unused"
    if unit.change == 0:
        return "neutral"
    return "harms" if unit.change > 0 else "helps"


def _regime(unit: _UnitFlow) -> Regime:
    if unit.z == 0 or unit.first is None:
        return "unused"
    if unit.z == 1:
        return "saturated"
    return "first_region" if unit.z <= unit.first.end * (1 + _ROUNDING) else "beyond"
