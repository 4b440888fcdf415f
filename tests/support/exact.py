"""Equilibria in rational arithmetic, at a = q = 1 and c = d = 0."""

from fractions import Fraction


def solve_on(roads, m, n, chord, b):
    """Flows on these roads, the chord's flow and the time per trip, if just they are in use."""
    vertices = sorted({end for road in roads for end in road})
    index = {vertex: place for place, vertex in enumerate(vertices)}
    size = len(vertices) + 1  # unknowns: the time from each vertex to t, and the chord's flow
    rows = [[Fraction(0)] * (size + 1) for _ in range(size)]
    for tail, head in roads:  # a road's flow is time[tail] − time[head] − b
        for end, sign in ((tail, 1), (head, -1)):
            rows[index[end]][index[tail]] += sign
            rows[index[end]][index[head]] -= sign
            rows[index[end]][size] += sign * b
    rows[index[0, 0]][size] += 1
    for end, sign in zip(chord, (1, -1), strict=False):
        rows[index[end]][size - 1] += sign
        rows[-1][index[end]] += sign
    if not chord:
        rows[-1][size - 1] += 1
    rows[index[m, n]] = [Fraction(place == index[m, n]) for place in range(size + 1)]
    *times, z = _eliminate(rows)
    flows = {(tail, head): times[index[tail]] - times[index[head]] - b for tail, head in roads}
    return flows, z, times[index[0, 0]]


def is_equilibrium(all_roads, flows, m, n, chord, z, b):
    """Wardrop's conditions, with no tolerance."""
    links = {road: (flows.get(road, 0), flows.get(road, 0) + b) for road in all_roads}
    links[chord] = z, 0
    net, fastest = {(0, 0): -1, (m, n): 1}, {(0, 0): 0}
    for (tail, head), (flow, _) in links.items():
        net[tail], net[head] = net.get(tail, 0) + flow, net.get(head, 0) - flow
    for _ in net:
        for (tail, head), (_, time) in links.items():
            if tail in fastest and (head not in fastest or fastest[tail] + time < fastest[head]):
                fastest[head] = fastest[tail] + time
    total = sum(flow * time for flow, time in links.values())
    return not any(net.values()) and min(links.values())[0] >= 0 and total == fastest[m, n]


def _eliminate(rows):
    for column in range(len(rows)):
        pivot = next(row for row in range(column, len(rows)) if rows[row][column])
        rows[column], rows[pivot] = rows[pivot], rows[column]
        rows[column] = [x / rows[column][column] for x in rows[column]]
        for other, row in enumerate(rows):
            if other != column and row[column]:
                rows[other] = [x - row[column] * y for x, y in zip(row, rows[column], strict=True)]
    return [row[-1] for row in rows]
