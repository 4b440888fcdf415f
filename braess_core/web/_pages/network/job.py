"""One request of the page, and what its process remembers of earlier ones.

A job runs in a request's thread or in a worker process, so it carries all that it needs.
"""

import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from hashlib import sha256
from math import inf
from time import monotonic
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, Field, FiniteFloat, NonNegativeInt, PositiveInt

from braess_core import network as nw
from braess_core._base.errors import InputError
from braess_core._base.memo import ByteStore
from braess_core.io._network.load import NamedBytes, load, too_large
from braess_core.io._network.part import Limits
from braess_core.network._results.equilibrium import equilibrium
from braess_core.network._solver.assign import GAP
from braess_core.network._solver.limits import Clock
from braess_core.network._streets.candidates import By
from braess_core.network._studies.ratio import compare, with_roads_open
from braess_core.web._lanes import Request

from .difference import Difference, applied

_Kept = TypeVar("_Kept", nw.Network, nw.Equilibrium, nw.Optimum, nw.BraessRatio, nw.RatioCurve)
_NAME = "The network"
_GZIP = b"\x1f\x8b"
Digest = Annotated[str, Field(pattern="^[0-9a-f]{64}$")]
View = Literal["flow", "congestion", "closure", "edits", "optimum", "marginal"]


class Source(BaseModel):
    """A network: one that was sent, now or earlier, and the edit made to it since."""

    id: Digest | None = None
    part: NonNegativeInt | None = None  # which of the request's files it is, if it is sent now
    edit: Difference = Field(default_factory=Difference)
    scale: FiniteFloat = 1.0
    tolls: bool = False  # whether those of the optimum are charged

    @property
    def network_key(self) -> str:
        return f"{self.id} {digest(self.edit.model_dump_json().encode())}"

    @property
    def key(self) -> str:
        return f"{self.network_key} {self.scale} {self.tolls}"


class Question(Request):
    """Every task reads the fields that it needs."""

    network: Source | None = None
    before: Source | None = None  # what the edits are compared with
    similar: Digest | None = None  # a network whose equilibrium is a good start
    view: View = "flow"
    roads: list[NonNegativeInt] = Field(default_factory=list, max_length=1000)
    pair: tuple[str, str] | None = None
    is_new: bool = False  # whether the user drew the selected roads
    unit: str = Field("", max_length=40)  # of time
    name: str = Field("", max_length=200)  # of an example or a download
    link: str = Field("", max_length=2000)  # Explore's
    by: By = "road"
    rates: bool = False  # whether a scan goes on to test its findings
    resume: dict[str, Any] | None = None  # what a study has saved
    notes: list[str] = Field(default_factory=list)  # of the reading, for a report
    rows: list[Any] = Field(default_factory=list)  # of a scan that version 1.1 stored, to download
    seconds: PositiveInt = 20  # for a search that cannot be resumed
    longest: FiniteFloat | None = None  # of a new road
    options: dict[str, str] = Field(default_factory=dict, max_length=30)  # on how to read files
    columns: dict[str, str] = Field(default_factory=dict, max_length=200)  # matched by the user

    @property
    def sources(self) -> list[Source]:
        return [source for source in (self.network, self.before) if source]


@dataclass(frozen=True)
class Job:
    question: Question
    records: dict[str, bytes]  # the JSON of each network, plain or in gzip, by its digest
    files: list[NamedBytes]
    limits: Limits
    clock: Callable[[], float] = monotonic
    end: float = inf

    def within(self, seconds: float, clock: Callable[[], float]) -> "Job":
        return replace(self, clock=clock, end=clock() + seconds)

    def is_late(self) -> bool:
        return self.clock() > self.end

    @property
    def source(self) -> Source:
        if self.question.network is None:
            raise InputError("network", "The request names no network.")
        return self.question.network

    @property
    def size(self) -> int:
        """Of its networks' JSON, in bytes."""
        return sum(map(_unpacked_size, self.records.values()))

    def network(self, source: Source | None = None) -> nw.Network:
        """As the user has it, before any tolls of the optimum."""
        source = source or self.source
        record, edit = self.records[source.id or ""], source.edit
        network = base = kept(("read", source.id), lambda: _read(record, self.limits))
        if edit.set or edit.splice:
            key = ("edit", source.network_key)
            network = kept(key, lambda: applied(base, edit, self.limits))
        return network if source.scale == 1 else network.scaled(source.scale)

    def equilibrium(self, source: Source | None = None) -> nw.Equilibrium:
        chosen = source or self.source

        def solve() -> nw.Equilibrium:
            network = self.optimum(chosen).tolled if chosen.tolls else self.network(chosen)
            starts = (_STORE.get(("last", x)) for x in (chosen.id, self.question.similar))
            start: nw.Equilibrium | None = next(filter(None, starts), None)
            if start and start.network.traffic_key == network.traffic_key:
                return replace(start, network=network)  # only names or shapes differ
            result = nw.solve(network, start=start, stop=self.is_late)
            _STORE.put(("last", chosen.id), result)
            return result

        return kept(("solve", chosen.key), solve)

    def baseline(self) -> nw.Equilibrium:
        """The equilibrium as finely as a verdict needs it, so that no study solves it again."""

        def polish() -> nw.Equilibrium:
            start = self.equilibrium()
            return equilibrium(start.network, GAP, start, Clock(stop=self.is_late), polish=True)

        return kept(("baseline", self.source.key), polish)

    def optimum(self, source: Source | None = None) -> nw.Optimum:
        untolled = (source or self.source).model_copy(update={"tolls": False})

        def solve() -> nw.Optimum:
            start = self.equilibrium(untolled)
            return nw.optimum(start.network, start=start, stop=self.is_late)

        return kept(("optimum", untolled.key), solve)

    def ratio(self) -> nw.BraessRatio:
        roads, start = self.question.roads, self.baseline()

        def solve() -> nw.BraessRatio:
            # While the selected road's slider moves, the network without it stays the same.
            last = ("last without", self.source.id, *roads)
            opened, indices = with_roads_open(start.network, roads)
            clock = Clock(stop=self.is_late)
            present = equilibrium(opened, GAP, start, clock, polish=True)
            ratio = compare(present, indices, _STORE.get(last), clock)
            if ratio.without_roads:
                _STORE.put(last, ratio.without_roads)
            return ratio

        return kept(("ratio", self.source.key, *roads), solve)


def digest(record: bytes) -> str:
    return sha256(record).hexdigest()


def _unpacked_size(record: bytes) -> int:
    return int.from_bytes(record[-4:], "little") if record.startswith(_GZIP) else len(record)


def _read(record: bytes, limits: Limits) -> nw.Network:
    if (size := _unpacked_size(record)) > limits.bytes:
        raise too_large(_NAME, limits)
    if record.startswith(_GZIP):
        try:  # no further than the size that it states, which decided where this runs
            record = zlib.decompressobj(31).decompress(record, size + 1)
        except zlib.error:
            record = b""
        if len(record) != size:
            raise InputError("network", "The network was damaged on its way to the server.")
    return load([(_NAME, record)], limits=limits).network


def _weigh(value: object) -> int:
    """Roughly, in bytes. Bushes and trees are most of a city's equilibrium."""
    match value:
        case nw.Network():
            return 400 * (len(value.roads) + len(value.places)) + 50 * len(value.trips)
        case nw.Equilibrium():
            return _weigh(value.network) + value._solution.state.nbytes + 8000
        case nw.Optimum():
            return _weigh(value.equilibrium)
        case nw.RatioCurve():
            return _weigh(value.network) + 8000
    assert isinstance(value, nw.BraessRatio)
    return 2 * _weigh(value.with_roads)


# A frame, its studies and a scan of one large network need ten entries between them.
_STORE: ByteStore[Any] = ByteStore(96 << 20, _weigh, spare=10)


def kept(key: tuple[object, ...], compute: Callable[[], _Kept]) -> _Kept:
    value: _Kept | None = _STORE.get(key)
    if value is None:
        value = compute()
        _STORE.put(key, value)
    return value
