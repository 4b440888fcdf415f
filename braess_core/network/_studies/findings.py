"""A scan's rows, and its findings: the harmful rows, with those of one effect as one."""

from collections.abc import Iterable
from dataclasses import dataclass

from braess_core.network._results.equilibrium import Equilibrium
from braess_core.network._results.optimum import quotient
from braess_core.network._streets.candidates import By
from braess_core.network._streets.names import Names

from .closing import Judged
from .judge import Verdict


@dataclass(frozen=True)
class Closure:
    """What closing one road does, or both its directions, or a street.

    Attributes:
        road: its index in the network, from 0. Of several roads, it is the first.
        start, end, name: that road's own.
        verdict: "harms" if closing it lowers the total time, and "helps" if that raises it;
            "neutral" if it changes nothing; "unused" if nobody takes it; "essential" if some trips
            would have no route; "unsure" if the change is within the error, or the solve failed.
        change: the total time without the road, less that with it. It is None, as are `ratio`
            and `error`, for an essential road and for a solve that failed.
        ratio: the Braess Ratio, which is the total time with the road over that without it.
        error: a generous estimate of the error in `change`.
        flow: the trips on the road while it is open. Of a street, it is at its busiest.
        connector: whether it stands for no real street, as in `Network.connectors`.
        note: a sentence on why there is no `change`, or that the road was closed already.
        by: as for `scan`.
        roads: the indices of all the roads that close.
        label: such as "Mill Lane, between High Street and Ash Row".
        emptied: if it harms, the roads that lose all their traffic when it closes.
    """

    road: int
    start: str
    end: str
    name: str
    verdict: Verdict
    change: float | None
    ratio: float | None
    error: float | None
    flow: float
    connector: bool
    note: str
    by: By = "road"
    roads: tuple[int, ...] = ()
    label: str = ""
    emptied: tuple[int, ...] = ()


@dataclass(frozen=True)
class Finding:
    """A closure that saves time.

    Attributes:
        label, roads, change: those of the first of `pieces`.
        pieces: the rows that lead to the very same traffic, longest first. Any one is enough.
    """

    label: str
    roads: tuple[int, ...]
    change: float
    pieces: tuple[Closure, ...]


def as_row(base: Equilibrium, by: By, names: Names, judged: Judged) -> Closure:
    network, total, change = base.network, base.total_time, judged.change
    road, roads = network.roads[judged.road], list(judged.roads)
    flows: dict[frozenset[int], float] = {}
    for ends, flow in zip(network.road_ends[roads].tolist(), base.flows[roads], strict=True):
        flows[frozenset(ends)] = flows.get(frozenset(ends), 0) + float(flow)
    is_closed = network.roads.column("closed")[roads].all()
    return Closure(
        road=judged.road,
        start=road.start,
        end=road.end,
        name=road.name,
        verdict=judged.verdict,
        change=change,
        ratio=None if change is None else quotient(total, total + change),
        error=judged.error,
        flow=max(flows.values()),
        connector=bool(network.connectors[judged.road]),
        note="It is closed already." if is_closed else judged.note,
        by=by,
        roads=judged.roads,
        label=names.street(roads) if by == "street" else names.stretch(roads),
        emptied=judged.emptied,
    )


def findings(base: Equilibrium, rows: Iterable[Closure]) -> tuple[Finding, ...]:
    """Worst first. No connector is among them.

    If each of two closures empties the other's roads, each one's flows are open to the other, so
    both are one equilibrium. Equal savings alone would also join two mirror images.
    """
    lengths, times = (base.network.roads.column(x) for x in ("length", "b"))

    def size(row: Closure) -> tuple[float, float, int]:
        roads = list(row.roads)
        return lengths[roads].sum(), times[roads].sum(), -row.road

    def empties(one: Closure, other: Closure) -> bool:
        return all(road in one.emptied or not base.flows[road] for road in other.roads)

    def is_same(one: Closure, other: Closure) -> bool:
        apart = abs((one.change or 0) - (other.change or 0))
        is_tied = apart <= (one.error or 0) + (other.error or 0)
        return is_tied and bool(one.emptied) and empties(one, other) and empties(other, one)

    found: list[list[Closure]] = []
    harmful = (row for row in rows if row.verdict == "harms" and not row.connector)
    for row in sorted(harmful, key=size, reverse=True):
        if pieces := next((x for x in found if is_same(x[0], row)), None):
            pieces.append(row)
        else:
            found.append([row])
    whole = (Finding(x[0].label, x[0].roads, x[0].change or 0, tuple(x)) for x in found)
    return tuple(sorted(whole, key=lambda finding: finding.change))
