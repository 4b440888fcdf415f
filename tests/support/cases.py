"""Reference rows and seeded random scenarios."""

import csv
from functools import cache
from pathlib import Path

import numpy as np

import braess_core as bc
from braess_core.grid._model.scenario import Scenario
from braess_core.grid._studies.capable import capable_ends, capable_starts

ROOT = Path(__file__).parents[2]


def reference(name):
    with (ROOT / "tests" / "data" / f"{name}.csv").open() as file:
        return [
            {k: float(x) if x else None for k, x in row.items()} for row in csv.DictReader(file)
        ]


def chord_of(row):
    m, n, ui, uj, vi, vj = (int(row[key]) for key in ("m", "n", "ui", "uj", "vi", "vj"))
    return m, n, (ui, uj), (vi, vj)


def all_chords(m, n):
    vertices = list(np.ndindex(m + 1, n + 1))
    return [(u, v) for u in vertices for v in vertices if abs(u[0] - v[0]) + abs(u[1] - v[1]) > 1]


def random_chord(random, m, n):
    """Ends often lie on the edge, where blocks of roads die, and most chords gain levels."""

    def coordinate(side):
        return int(random.choice([0, side, *random.integers(side + 1, size=4)]))

    while True:
        u, v = [(coordinate(m), coordinate(n)) for _ in "uv"]
        if abs(u[0] - v[0]) + abs(u[1] - v[1]) > 1:
            return (v, u) if sum(v) < sum(u) and random.random() < 0.85 else (u, v)


def random_case(random, top):
    """Arguments for solve: (m, n, u, v) and the coefficients."""
    m, n = random.integers(1, top + 1, size=2).tolist()
    a, q = (10 ** random.uniform(-0.7, 0.7, size=2)).tolist()
    b, c, d = (
        float(scale * 10 ** random.uniform(-2, 1)) if random.random() < chance else 0.0
        for scale, chance in ((a * q, 0.92), (a, 0.4), (a * q / 3, 0.4))
    )
    return (m, n, *random_chord(random, m, n)), {"a": a, "b": b, "c": c, "d": d, "q": q}


def extreme_scenarios(seed, count):
    """Coefficients from the ends of what is allowed. Half of the chords can harm."""
    random = np.random.default_rng(seed)
    positive = [1e-50, 3e-50, 1e-25, 1e-12, 0.65, 1, 1e12, 1e17, 1e25, 1e50]
    any_size = [0, 0, 0, 5e-324, 1e-310, 1e-200, 1e-100, *positive]
    special = [(6, 3, (4, 0), (2, 3)), (7, 7, (0, 5), (3, 3)), (2, 30, (0, 15), (2, 14))]
    for index in range(count):
        chord = special[index // 2 % 3] if index % 2 else random_case(random, 4)[0]
        (a, q), (b, c, d) = random.choice(positive, 2), random.choice(any_size, 3)
        yield Scenario(*chord, a, b, c, d, q)


@cache
def seeded_peaks():
    """(m, n, peak) for capable chords of both directions: strong ones, and ones drawn at random."""
    rng = np.random.default_rng(20)
    found = [(x.m, x.n, bc.peak(x.m, x.n, x.u, x.v)) for x in bc.atlas()[::9] if x.u]
    grids = [*rng.integers(7, 40, (40, 2)).tolist(), (2, 60), (70, 3), (40, 101), (104, 104)]
    for m, n in grids:
        for u in rng.choice(np.argwhere(capable_starts(m, n)), 3).tolist():
            v = rng.choice(np.argwhere(capable_ends(m, n, tuple(u))[0])).tolist()
            found.append((m, n, bc.peak(m, n, u, v)))
    return [*found, (40, 101, bc.peak(40, 101, (0, 62), (40, 37)))]
