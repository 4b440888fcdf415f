"""The share of chords that can harm on very large grids, estimated in two independent ways.

Neither is a proof that the share has a limit.
"""

from typing import NamedTuple

import numpy as np

from braess_core._base.arrays import Floats

from .capable import prevalence

BEST_ASPECT = 21 / 40  # the short side over the long; docs/findings.md says how it was found
_GOLDEN = (5**0.5 - 1) / 2
_SHIFTS = 8
_IMAGES = 4  # each is at most e^(−2π) of the last


class Estimate(NamedTuple):
    value: float
    error: float


class Limit(NamedTuple):
    curve: dict[float, Estimate]  # by aspect ratio, from the plate
    plate: Estimate  # at the best aspect ratio
    extrapolated: Estimate


def estimate_limit() -> Limit:
    aspects = [step / 10 for step in range(1, 11)]
    curve = {aspect: plate_fraction(aspect, 2**11) for aspect in aspects}
    return Limit(curve, plate_fraction(BEST_ASPECT), extrapolated_fraction(BEST_ASPECT))


def plate_voltage(x: Floats, y: Floats, aspect: float) -> Floats:
    """The voltage in a conducting plate, `aspect` wide and 1 high, between opposite corners."""

    def corner(across: Floats, up: Floats) -> Floats:
        """The Fourier modes across the plate, summed to logarithms by the method of images."""
        heights = np.array([h + 2 * image for image in range(_IMAGES) for h in (up, 2 - up)])
        decay = np.exp(-np.pi * heights / aspect)
        squared = 1 - 2 * decay * np.cos(np.pi * across / aspect) + decay**2
        return np.asarray(-np.log(squared).sum(axis=0) / np.pi)

    return (0.5 - y) / aspect + corner(x, y) - corner(aspect - x, 1 - y)


def plate_fraction(aspect: float, points: int = 2**14) -> Estimate:
    """The chance that the second of two random points is higher in both voltage and level.

    Each comes from its own random shift of a golden-ratio lattice, which leaves no bias. The error
    is three standard errors of the mean over a few such shifts.
    """
    lattice = np.outer([_GOLDEN, 1 / points], np.arange(points))
    samples = []
    for shifts in np.random.default_rng(0).random((_SHIFTS, 2, 2, 1)):
        one, other = ((lattice + shift) % 1 for shift in shifts)
        within = _rising_pairs(one, aspect) + _rising_pairs(other, aspect)
        between = _rising_pairs(np.hstack([one, other]), aspect) - within
        samples.append(between / (2 * points**2))  # a pair rises in one order at most
    return Estimate(float(np.mean(samples)), float(3 * np.std(samples, ddof=1) / _SHIFTS**0.5))


def _rising_pairs(unit_points: Floats, aspect: float) -> float:
    """How many pairs of these points rise together in voltage and level."""
    from scipy.stats import kendalltau  # half a second to load

    x, y = aspect * unit_points[0], unit_points[1]
    share = (1 + kendalltau(plate_voltage(x, y, aspect), x + y).statistic) / 2
    return float(share * len(x) * (len(x) - 1) / 2)


def extrapolated_fraction(aspect: float, long_side: int = 800) -> Estimate:
    """From exact counts at this long side, and at a half and a quarter of it (Richardson).

    It assumes an error in powers of 1/side. The stated error is the last correction's size.
    """
    sides = long_side // 4, long_side // 2, long_side
    coarse, middle, fine = (prevalence(round(aspect * side), side).fraction for side in sides)
    first, second = 2 * middle - coarse, 2 * fine - middle
    return Estimate(second + (second - first) / 3, abs(second - first) / 3)
