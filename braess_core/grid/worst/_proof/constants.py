"""The numbers in Lemmas 3 to 5, and the arithmetic that shows each to be safe.

The cover takes its numbers from here, so one that is too bold stops the proof.
"""

from collections.abc import Iterator

import numpy as np

from braess_core.grid._studies import bounds

from .intervals import PI, Interval, cos, enclose, exactly, exp, least, log, sin, sqrt

STRIP_SHORTFALL = 1.04  # Lemma 4a
END_EFFECT, END_DECAY = 3.0, 2.8  # Lemma 4b
DROP_SHORTFALL = 0.09  # Lemma 4c
PLATE_ERROR, PLATE_ERROR_CAP, PLATE_ERROR_FAR = 0.67, 0.44, 2.3  # Lemma 5
PLATE_TAIL = 1.34  # Lemma 5

SUMMED_SIDES = 4000  # past this M, Lemma 4's sums are bounded by their variation

Claim = tuple[str, Interval | float, Interval | float]  # its name, and smaller ≤ larger


def false_claims(claims: list[Claim]) -> list[str]:
    return [name for name, x, y in claims if not np.all(enclose(x).high <= enclose(y).low)]


def closed_forms() -> list[Claim]:
    """The inequalities between fixed numbers that the lemmas end with."""
    mu_0 = log(sqrt(2) + 1) * 2
    eta = mu_0 / PI
    first_rate = log((sqrt(5) + 1) / 2) * 6  # the least μ·M of the first mode, for M ≥ 3
    later_rate = mu_0 * 3
    first_mode = exp(END_DECAY - first_rate) / (1 - exp(-first_rate))
    later_modes = exp(END_DECAY - later_rate) / (1 - exp(-later_rate)) / (1 - exp(-mu_0 * 2)) / 3
    below = enclose(2) / (PI * PI * PI)
    above = enclose(1) / (PI * eta * eta * eta * 3)
    four_over_pi = enclose(4) / PI
    least_strip = four_over_pi * (1 - log(four_over_pi))
    tail = four_over_pi / (1 - exp(-PI)) / (1 - exp(-PI * 2))
    return [
        ("Lemma 3", bounds.LATTICE_RESISTANCE, 0.5 - exp(-mu_0) * log((mu_0 + 1) / mu_0) / PI),
        ("Lemma 4a, by the long side", STRIP_SHORTFALL - least_strip, bounds.CORNER_SHORTFALL),
        ("Lemma 4b, the rate", END_DECAY, least(first_rate, later_rate)),
        ("Lemma 4b, the factor", (first_mode + later_modes) * 8 / PI, END_EFFECT),
        ("Lemma 5, far from a side", below + above, PLATE_ERROR),
        ("Lemma 5, at a side", below * 4 + PI / (eta * exp(1) * 12), PLATE_ERROR_CAP),
        ("Lemma 5, the images", PI * PI * PLATE_ERROR / 3, PLATE_ERROR_FAR),
        ("Lemma 5, the tail", tail, PLATE_TAIL),
        ("Theorem 2", bounds.THIN_FACTOR, sqrt(2) * 2 + 3),
    ]


def summed_sides() -> Iterator[list[Claim]]:
    """Lemma 4's claims about S(M) and O(M), for each M. The last stands for all larger M too."""
    for side in range(2, SUMMED_SIDES + 1):
        whole, odd = mode_sums(side)
        if side == SUMMED_SIDES:
            whole += Interval(np.array(-2.0), np.array(2.0)) * 6.7 / side
            odd += Interval(np.array(-2.0), np.array(2.0)) * 12 / side
        yield [
            (f"Lemma 4a at M = {side}", 1 - whole, STRIP_SHORTFALL),
            (f"Lemma 4b at M = {side}", whole, 0),
            (f"Lemma 4c at M = {side}", -odd, DROP_SHORTFALL),
        ]


def mode_sums(side: int) -> tuple[Interval, Interval]:
    """S(M) and O(M)."""
    alpha = exactly(np.arange(1.0, side)) * (PI / (2 * side))
    sine, cosine_squared = sin(alpha), cos(alpha).squared()
    weight = cosine_squared * sqrt(sine.squared() + 1) / sine  # A(α)
    growth = log(side) * 2 / PI
    whole = weight.sum() * 2 / side - growth * 2
    odd = (weight - cosine_squared)[::2].sum() * 2 / side - growth
    return whole, odd
