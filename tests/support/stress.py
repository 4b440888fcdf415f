"""Random drags, checked against cold solves. CI runs a slice, and `make bench` runs thousands."""

import numpy as np

import braess_core as bc
from braess_core.grid._solver.path import PATHS
from braess_core.grid._solver.response import response

from .cases import random_chord


def drag_at_random(seed, chords, shape):
    """The number of solves, their worst certificate, and the most that order changed a flow."""
    random = np.random.default_rng(seed)
    solves, worst, moved = 0, 0.0, 0.0
    for _ in range(chords):
        m, n = (int(random.integers(max(side // 3, 1), side + 1)) for side in shape)
        m, n = (n, m) if random.random() < 0.5 else (m, n)
        u, v = random_chord(random, m, n)
        r = response(m, n, u, v)
        # Degenerate on purpose: exactly on breakpoints, and just short of saturation.
        shares = np.array([*random.random(2), *random.choice(r.z, 2), 1 - 1e-9, 1])
        slope = float(random.choice([0, 0, random.random()]))
        savings = np.interp(shares, r.z, r.voltage_rise) + slope * shares
        cases = [
            {"b": max(saving, 0) / max(r.k, 1), "c": slope, "d": max(-saving, 0)}
            for saving in savings
        ]
        cold = []
        for case in cases:
            PATHS.clear()
            cold.append(bc.solve(m, n, u, v, **case))
        PATHS.clear()
        for index in random.permutation(len(cases)):
            warm = bc.solve(m, n, u, v, **cases[index])
            worst = max(worst, warm.certificate.gap, warm.certificate.conservation)
            moved = max(moved, float(np.abs(warm.flows - cold[index].flows).max()))
            solves += 2
    return solves, worst, moved
