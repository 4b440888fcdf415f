"""The grid as a network of unit resistors.

The DCT-II diagonalises the grid Laplacian L, so L⁺ is never formed. The transform is applied
as a matrix: a side of 100 cells has 101 vertices, and at prime lengths that beats the FFT.
"""

from collections.abc import Callable

import numpy as np
from scipy import fft

from braess_core._base.arrays import Floats, Ints
from braess_core._base.memo import remember
from braess_core.grid._model.lattice import Vertex, drops, level_gain, outflow

# At a = q = 1, the sign of a voltage drop this close to zero is in doubt. The paper takes it as 0.
VOLTAGE_TIE = 1e-12
PRECISE_TIE = 1e-22  # the same for `precise_voltages`

_IMAGE_SIGNS = np.repeat([1.0, -1.0], 4)


@remember(megabytes=16)
def _cosines(cells: int) -> Floats:
    """Rows are the orthonormal eigenvectors of a path with this many roads."""
    return np.asarray(fft.dct(np.eye(cells + 1), axis=0, norm="ortho"), dtype=np.float64)


@remember(megabytes=1)
def _eigenvalues(cells: int) -> Floats:
    angles = np.linspace(0, np.pi / 2, cells + 2, dtype=np.float64)[:-1]
    return np.asarray(4 * np.sin(angles) ** 2)


def _spectrum(across: Floats, up: Floats) -> Floats:
    """Eigenvalues of the product graph, with the constant mode set to divide to zero."""
    spectrum = np.add.outer(across, up)
    spectrum[0, 0] = np.inf
    return spectrum


def _from_modes(m: int, n: int, modes: Floats) -> Floats:
    return _cosines(m).T @ (modes / _spectrum(_eigenvalues(m), _eigenvalues(n))) @ _cosines(n)


def potential(injection: Floats) -> Floats:
    """L⁺p for currents p fed in at the vertices."""
    m, n = injection.shape[0] - 1, injection.shape[1] - 1
    return _from_modes(m, n, _cosines(m) @ injection @ _cosines(n).T)


@remember(megabytes=8)
def voltages(m: int, n: int) -> Floats:
    """The paper's φ for a unit current from s to t; its mean is zero."""
    ends = _cosines(m)[:, ::m] * (1, -1)
    return _from_modes(m, n, ends @ _cosines(n)[:, ::n].T)


@remember(megabytes=24)
def _corner_modes(cells: int) -> Floats:
    """Each row is an eigenvalue, and then its eigenvector weighted by a current at one end."""
    cosines = _cosines(cells)
    return np.column_stack([_eigenvalues(cells), np.sqrt(2) * cosines[:, :1] * cosines])


def half_voltages(m: int, n: int) -> Floats:
    """φ where i ≤ m/2, for counting over many grids. s and t excite only modes of mixed parity."""
    across, up = _corner_modes(m)[:, : m // 2 + 2], _corner_modes(n)

    def part(x: Floats, y: Floats) -> Floats:
        return x[:, 1:].T @ np.reciprocal(x[:, :1] + y[:, 0]) @ y[:, 1:]

    return part(across[::2], up[1::2]) + part(across[1::2], up[::2])


@remember(megabytes=16)
def base_flows(m: int, n: int) -> Floats:
    """The equilibrium without a chord, at unit demand."""
    # Across a long thin grid the true flows are positive but below rounding.
    return np.maximum(drops(voltages(m, n)), 0.0)


def current_change(m: int, n: int, u: Vertex, v: Vertex, z: float) -> Floats:
    """What taking z out at u and putting it back at v does to two-way roads."""
    injection = np.zeros((m + 1, n + 1))
    injection[u], injection[v] = -z, z
    return drops(potential(injection))


def corner_resistance(m: int, n: int) -> float:
    """R_st."""
    phi = voltages(m, n)
    return phi.item(0, 0) - phi.item(m, n)


def voltage_drop(m: int, n: int, u: Vertex, v: Vertex) -> float:
    """V_uv at a = q = 1. A near-tie is recomputed where its sign decides if the chord can harm."""
    phi = voltages(m, n)
    drop = float(phi[u] - phi[v])
    if abs(drop) > VOLTAGE_TIE:
        return drop
    # Voltage falls along every road, so a v that roads lead to from u is never uphill.
    if level_gain(u, v) <= 0 or (u[0] <= v[0] and u[1] <= v[1]):
        return 0.0
    coarse, fine = precise_voltages(m, n)
    drop = float((coarse[u] - coarse[v]) + (fine[u] - fine[v]))
    return drop if abs(drop) > PRECISE_TIE else 0.0


def precise_voltages(m: int, n: int) -> tuple[Floats, Floats]:
    """φ as a coarse part that subtracts exactly, and a fine one from iterative refinement."""
    coarse = _coarsened(voltages(m, n))
    residual = -outflow(m, n, drops(coarse))
    residual[0, 0] += 1
    residual[m, n] -= 1
    return coarse, potential(residual)


def _coarsened(values: Floats) -> Floats:
    """With few enough digits that sums of a few are exact."""
    return np.round(values * 2.0**36) / 2.0**36


@remember(megabytes=32)
def _green_table(m: int, n: int) -> Floats:
    """L⁺ of the 2(m+1) × 2(n+1) torus, flat, at offsets from (−m, −n) to (2m+1, 2n+1).

    By the method of images, an entry of the grid's L⁺ is the sum of four entries of this.
    A wall of w closed roads magnifies their rounding about w² times, so each comes in two
    parts: a coarse one whose sums are exact, and a fine one from a step of iterative refinement.
    """
    spectrum = _spectrum(np.append(_eigenvalues(m), 4.0), np.append(_eigenvalues(n), 4.0))
    coarse = _coarsened(fft.idctn(1 / spectrum, type=1))
    wide = np.pad(coarse, 1, mode="reflect")
    residual = wide[2:, 1:-1] + wide[:-2, 1:-1] + wide[1:-1, 2:] + wide[1:-1, :-2] - 4 * coarse
    residual[0, 0] += 1
    residual -= 1 / (4 * (m + 1) * (n + 1))
    fine = fft.idctn(fft.dctn(residual, type=1) / spectrum, type=1)

    def folded(cells: int) -> Ints:
        offsets = np.abs(np.arange(-cells, 2 * cells + 2))
        return np.where(offsets > cells, 2 * cells + 2 - offsets, offsets)

    quarter: Floats = np.stack([coarse, fine], axis=-1)
    return quarter[np.ix_(folded(m), folded(n))].reshape(-1, 2)


def _image_offsets(m: int, n: int, points: Ints) -> Ints:
    """For each [i, j], what to add to a target's place in the table to reach the four images."""
    i, j = points[..., :1], points[..., 1:]
    across = m + i * (-1, -1, 1, 1) + (0, 0, 1, 1)
    up = n + j * (-1, 1, -1, 1) + (0, 1, 0, 1)
    return np.asarray(across * (3 * n + 2) + up, dtype=np.int64)


def _places(n: int, points: Ints) -> Ints:
    return points[..., 0] * (3 * n + 2) + points[..., 1]


def transfer(m: int, n: int, pairs: Ints) -> Callable[[int], Floats]:
    """A function of e: the drop across every [tail, head] pair per unit current through pair e."""
    sources = _image_offsets(m, n, pairs).reshape(-1, 8, 1)
    targets = _places(n, pairs).T.ravel()
    half = 2 * len(pairs)

    def column(e: int) -> Floats:
        # The table is fetched each time so that a kept function does not keep it alive.
        images = _green_table(m, n).take(sources[e] + targets, axis=0)
        phi = _IMAGE_SIGNS @ images.reshape(8, -1)
        parts: Floats = phi[:half] - phi[half:]
        return parts[::2] + parts[1::2]

    return column


def resistances(m: int, n: int, u: Ints, v: Ints) -> Floats:
    """R_uv for arrays of [i, j] that broadcast against each other."""
    table = _green_table(m, n)

    def green(x: Ints, y: Ints) -> Floats:
        images = table.take(_image_offsets(m, n, x) + _places(n, y)[..., None], axis=0)
        return np.asarray(images.sum(axis=(-2, -1)))

    return green(u, u) + green(v, v) - 2 * green(u, v)
