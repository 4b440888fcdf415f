"""Where to draw the places of a network that does not say."""

import math

import numpy as np
from scipy import linalg, sparse
from scipy.sparse import csgraph

from braess_core._base.arrays import Floats, Ints, Mask
from braess_core.network._model.network import Network

_PIVOTS = 40
_MOST_FOR_STRESS = 1200  # places in a component; the work grows with their square
_ROUNDS = 120
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def positions(network: Network) -> Floats:
    """A row (x, y) for each place. Given positions are kept, and the layout is repeatable."""
    given = np.array([(p.x, p.y) for p in network.places], dtype=float).reshape(-1, 2)
    known = ~np.isnan(given[:, 0])
    if known.all():
        return given
    graph = _graph(network)
    if known.any():
        return _among(given, known, graph)
    points = _side_by_side(graph)
    if len(network.trips) == 1:  # the one trip runs from left to right
        origin, destination = points[network.pair_ends[0]]
        turned = (points @ [1, 1j]) * np.exp(-1j * np.angle((destination - origin) @ [1, 1j]))
        points = np.column_stack([turned.real, turned.imag])
    return np.asarray(np.round(points - points.mean(axis=0), 3))


def _graph(network: Network) -> sparse.csr_array:
    """An undirected graph, whose lengths are evened out so that short roads can be seen."""
    size, lengths = len(network.places), np.ones(len(network.roads))
    for field in ("b", "length") if size > 12 else ():
        values = np.array([getattr(road, field) for road in network.roads])
        if np.count_nonzero(values) > len(values) / 2:
            lengths = np.clip(values / np.median(values[values > 0]), 0.6, 5) ** 0.4
    ends, first = np.unique(np.sort(network.road_ends, axis=1), axis=0, return_index=True)
    graph = sparse.csr_array((lengths[first], (ends[:, 0], ends[:, 1])), (size, size))
    return sparse.csr_array(graph + graph.T)


def _side_by_side(graph: sparse.csr_array) -> Floats:
    """Lay out each connected component alone, and set them in rows, largest first."""
    _, labels = csgraph.connected_components(graph, directed=False)
    order = np.argsort(labels, kind="stable")
    pieces = sorted(np.split(order, np.flatnonzero(np.diff(labels[order])) + 1), key=len)[::-1]
    points = np.zeros((len(labels), 2))
    x = top = bottom = width = 0.0
    for piece in pieces:
        part = _component(graph, piece)
        across, up = np.ptp(part, axis=0)
        width = width or max(across, 1.5 * math.sqrt(len(labels)))
        if x + across > width:
            x, top = 0, bottom - 1
        points[piece] = part - (part[:, 0].min() - x, part[:, 1].max() - top)
        x, bottom = x + across + 1, min(bottom, top - up)
    return points


def _component(whole: sparse.csr_array, places: Ints) -> Floats:
    if len(places) <= 2:
        return np.array([[0.0, 0], [1, 0]])[: len(places)]
    graph = whole[places][:, places]
    points = _from_pivots(graph)
    # Places with the same neighbours would otherwise stay on top of each other.
    points += np.random.default_rng(0).normal(0, 0.08, points.shape)
    if len(places) <= _MOST_FOR_STRESS:
        points = _least_stress(points, csgraph.dijkstra(graph))
    points -= points.mean(axis=0)
    return np.asarray(points @ np.linalg.svd(points, full_matrices=False)[2].T)


def _from_pivots(graph: sparse.csr_array) -> Floats:
    """Brandes and Pich's pivot MDS: the main axes of the distances to a few far-flung places."""
    rows = [csgraph.dijkstra(graph, indices=[0])[0]]
    while len(rows) < min(_PIVOTS, graph.shape[0]):
        rows.append(csgraph.dijkstra(graph, indices=[int(np.min(rows, axis=0).argmax())])[0])
    squares = np.array(rows).T ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    axes, sizes, _ = np.linalg.svd(squares, full_matrices=False)
    points = axes[:, :2] * np.sqrt(sizes[:2])
    start, end = graph.nonzero()
    return np.asarray(points / np.linalg.norm(points[start] - points[end], axis=1).mean())


def _least_stress(points: Floats, distances: Floats) -> Floats:
    """Stress majorisation: distances on the page come to match those along the roads."""
    np.fill_diagonal(distances, np.inf)
    weights = distances**-2
    system = linalg.cho_factor(np.diag(weights.sum(axis=1)) - weights + 1 / len(points))
    for _ in range(_ROUNDS):
        flat = points @ [1, 1j]
        pulls = 1 / (distances * np.maximum(np.abs(flat[:, None] - flat), 1e-9))
        moved = linalg.cho_solve(system, pulls.sum(axis=1)[:, None] * points - pulls @ points)
        points, step = moved, np.abs(moved - points).max()
        if step < 1e-3:
            break
    return points


def _among(given: Floats, known: Mask, graph: sparse.csr_array) -> Floats:
    """Each other place goes beside its placed neighbours, or else in a row below them all."""
    points, known = np.nan_to_num(given), known.copy()
    step = (np.ptp(points[known], axis=0).max() or 1) / (1 + math.sqrt(known.sum()))
    links = sparse.csr_array((graph > 0).astype(float))
    turns = np.arange(len(points)) * _GOLDEN_ANGLE
    aside = step * np.column_stack([np.cos(turns), np.sin(turns)])
    while (ready := ~known & ((counts := links @ known.astype(float)) > 0)).any():
        means = (links @ (points * known[:, None]))[ready] / counts[ready, None]
        points[ready] = means + aside[ready] / counts[ready, None]
        known |= ready
    row, column = np.divmod(np.arange((~known).sum()), 1 + int(math.sqrt(len(points))))
    points[~known] = points[known].min(axis=0) + step * np.column_stack([column, -1 - row])
    return points
