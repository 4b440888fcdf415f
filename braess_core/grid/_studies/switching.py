"""Why drivers switch: the two times on offer, with a share of the drivers held on the new road."""

import numpy as np

from braess_core.grid._solver.response import Response
from braess_core.grid._solver.result import Equilibrium
from braess_core.network._studies.switching import ROOM, UNUSED_REACH, Switching

_ROUNDING = 1e-9


def switching(response: Response, r: Equilibrium) -> Switching:
    """Read off the chord's response, with every corner among the shares."""
    s, share_after = r.scenario, r.chord_flow / r.scenario.q
    # By the untolled equilibrium, so that the curves hold still while the toll changes.
    saving = (s.b * response.k - s.d) / (s.a * s.q)
    untolled = np.interp(saving, response.voltage_rise + s.c / s.a * response.z, response.z)
    reach = min(ROOM * max(share_after, float(untolled)), 1.0)
    if share_after == 0 and reach < _ROUNDING:
        reach = UNUSED_REACH
    z = np.union1d(response.z[response.z < reach], [share_after, reach])
    delay, rise = (np.interp(z, response.z, x) for x in (response.delay, response.voltage_rise))
    old = r.time_before + s.a * s.q * delay
    new = old + s.q * (s.a * rise + s.c * z) + (s.d - s.b * response.k)
    return Switching(z, old, new, s.toll, share_after, r.time_after, r.verdict)
