"""The answer to one scenario."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from braess_core._base.arrays import Floats, Ints
from braess_core.grid._model.lattice import road_ends
from braess_core.grid._model.scenario import Scenario
from braess_core.network import Network

from . import electrical
from .certificate import Certificate

Verdict: TypeAlias = Literal["harms", "helps", "neutral", "unused"]
Regime: TypeAlias = Literal["unused", "first_region", "beyond", "saturated"]

REGIMES = {
    "unused": "unused",
    "first_region": "first region",
    "beyond": "past the first region",
    "saturated": "all demand on the chord",
}


@dataclass(frozen=True, eq=False, repr=False)
class Equilibrium:
    """The user equilibrium with the chord, beside the one without it.

    The chord's own numbers (k, V_uv, R_uv, z_bar) are None when there is no chord. Costs and
    times leave a toll out, so with one, `time_after` is the mean of trips that differ.
    """

    scenario: Scenario
    flows: Floats  # one a road, in the order of `roads`
    chord_flow: float
    cost_before: float
    cost_after: float
    ratio: float
    excess: float  # ratio − 1, computed directly so that it keeps its digits
    verdict: Verdict
    regime: Regime
    k: int | None
    V_uv: float | None
    R_uv: float | None
    R_st: float
    z_bar: float | None
    certificate: Certificate

    @property
    def paradox(self) -> bool:
        return self.verdict == "harms"

    @property
    def time_before(self) -> float:
        return self.cost_before / self.scenario.q

    @property
    def time_after(self) -> float:
        return self.cost_after / self.scenario.q

    @property
    def revenue(self) -> float:
        """The tolls paid. They are no part of `cost_after`."""
        return self.scenario.toll * self.chord_flow

    @property
    def roads(self) -> Ints:
        """Every road as [[tail i, tail j], [head i, head j]]."""
        return road_ends(self.scenario.m, self.scenario.n)

    @property
    def flows_before(self) -> Floats:
        s = self.scenario
        return s.q * electrical.base_flows(s.m, s.n)

    @property
    def voltages(self) -> Floats:
        """The potential φ[i, j] of the grid without the chord."""
        s = self.scenario
        return s.a * s.q * electrical.voltages(s.m, s.n)

    def to_network(self) -> Network:
        """The scenario as a general network: see `Scenario.to_network`."""
        return self.scenario.to_network()

    def __repr__(self) -> str:
        s = self.scenario
        chord = f"chord {s.u}→{s.v}" if s.chord else "no chord"
        toll = [f"  toll           {s.toll:g}, raising {self.revenue:.9g}"] if s.toll else []
        return "\n".join(
            [
                f"Equilibrium on the {s.m}×{s.n} grid, {chord}",
                f"  coefficients   a={s.a:g}, b={s.b:g}, c={s.c:g}, d={s.d:g}, q={s.q:g}",
                *toll,
                f"  Braess Ratio   {self.ratio:.9f} (BR − 1 = {self.excess:.6g})",
                f"  verdict        {self.verdict}{': a paradox' if self.paradox else ''}",
                f"  time per trip  {self.time_before:.9g} → {self.time_after:.9g}",
                f"  total time     {self.cost_before:.9g} → {self.cost_after:.9g}",
                f"  chord flow     {self.chord_flow:.9g} ({REGIMES[self.regime]})",
                f"  certificate    conservation {self.certificate.conservation:.1e}, "
                f"gap {self.certificate.gap:.1e}",
            ]
        )
