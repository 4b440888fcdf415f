"""Reference rows and seeded random scenarios."""

import csv
from pathlib import Path

import numpy as np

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
