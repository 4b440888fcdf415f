"""The equilibrium of one pair on affine links, in fractions, from a good guess at the links in use.

On the links in use, the equilibrium is a linear system. Its solution counts only if it meets
Wardrop's conditions exactly: flows are conserved, none is negative, and no route is cheaper.
"""

import heapq
from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from braess_core._base.errors import SolverError

_MOST_ROUNDS = 200  # Each round mends the guess. A tie takes one or two.

_Row: TypeAlias = dict[int, Fraction]  # by column; the right-hand side is column −1


class Link(NamedTuple):
    """A road or the chord. It costs a driver slope·x + fixed at flow x."""

    tail: int
    head: int
    slope: Fraction
    fixed: Fraction


def equilibrium_flows(links: list[Link], used: set[int], last: int, q: Fraction) -> list[Fraction]:
    """The equilibrium from vertex 0 to `last`, starting from a guess at the links in use."""
    for _ in range(_MOST_ROUNDS):
        flows = _flows_on(links, used, last, q)
        if min(flows) < 0:
            used = {index for index in used if flows[index] >= 0}
            continue
        costs = [link.slope * x + link.fixed for link, x in zip(links, flows, strict=True)]
        least, route = _cheapest_route(links, costs, last)
        paid = sum(x * cost for x, cost in zip(flows, costs, strict=True))
        if paid == q * least and _conserves(links, flows, last, q):
            return flows
        used = used | route
    raise SolverError("No exact equilibrium was found: the roads in use kept changing.")


def _flows_on(links: list[Link], used: set[int], last: int, q: Fraction) -> list[Fraction]:
    """The flows that make all routes on these links cost the same. They may be negative.

    The unknowns are each vertex's cost to the end, and then the flow of a link with no slope.
    """
    joined = _joined([links[index] for index in used])
    rows: dict[int, _Row] = {vertex: defaultdict(Fraction) for vertex in joined}
    active = [index for index in sorted(used) if links[index].tail in joined]
    for index in active:
        tail, head, slope, fixed = links[index]
        # Its flow, as a sum of unknowns, and under −1 a constant with its sign turned.
        flow: _Row = {last + 1: Fraction(1)}
        drop = {tail: Fraction(1), head: Fraction(-1), -1: fixed}
        if slope:
            flow = {column: x / slope for column, x in drop.items()}
        else:
            rows[last + 1] = drop
        for column, x in flow.items():
            rows[tail][column] += x
            rows[head][column] -= x
    rows[0][-1] += q
    rows[last] = {last: Fraction(1)}
    value = _eliminate(rows)
    flows = [Fraction(0)] * len(links)
    for index in active:
        tail, head, slope, fixed = links[index]
        flows[index] = (value[tail] - value[head] - fixed) / slope if slope else value[last + 1]
    return flows


def _eliminate(equations: dict[int, _Row]) -> dict[int, Fraction]:
    """Gaussian elimination on sparse rows. There is one row for each unknown."""
    left = [{column: x for column, x in row.items() if x} for row in equations.values()]
    pivots = []
    for column in sorted(equations):
        holding = [row for row in left if column in row]
        if not holding:
            raise SolverError("No exact equilibrium was found: its linear system is singular.")
        pivot = min(holding, key=len)
        left = [row for row in left if row is not pivot]
        lead = pivot.pop(column)
        for key in pivot:
            pivot[key] /= lead
        pivots.append((column, pivot))
        for row in holding:
            if row is not pivot:
                _subtract(row, row.pop(column), pivot)
    value = {-1: Fraction(-1)}
    for column, row in reversed(pivots):
        value[column] = -sum((x * value[key] for key, x in row.items()), Fraction(0))
    return value


def _subtract(row: _Row, factor: Fraction, other: _Row) -> None:
    for key, x in other.items():
        row[key] = row.get(key, 0) - factor * x
        if not row[key]:
            del row[key]


def _joined(links: list[Link]) -> set[int]:
    """The vertices that these links join to vertex 0, whichever way they run."""
    beside = defaultdict(list)
    for link in links:
        beside[link.tail].append(link.head)
        beside[link.head].append(link.tail)
    found, waiting = {0}, [0]
    while waiting:
        new = set(beside[waiting.pop()]) - found
        found |= new
        waiting += new
    return found


def _cheapest_route(
    links: list[Link], costs: list[Fraction], last: int
) -> tuple[Fraction, frozenset[int]]:
    """By Dijkstra's method: its cost and its links."""
    leaving = defaultdict(list)
    for index, link in enumerate(links):
        leaving[link.tail].append(index)
    queue: list[tuple[Fraction, int, tuple[int, ...]]] = [(Fraction(0), 0, ())]
    done = set()
    while True:
        cost, vertex, route = heapq.heappop(queue)
        if vertex == last:
            return cost, frozenset(route)
        if vertex not in done:
            done.add(vertex)
            for index in leaving[vertex]:
                heapq.heappush(queue, (cost + costs[index], links[index].head, (*route, index)))


def _conserves(links: list[Link], flows: list[Fraction], last: int, q: Fraction) -> bool:
    surplus = defaultdict(Fraction, {0: q, last: -q})
    for link, x in zip(links, flows, strict=True):
        surplus[link.tail] -= x
        surplus[link.head] += x
    return not any(surplus.values())
