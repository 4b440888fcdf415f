"""The trips between places (the OD matrix), and how they were estimated, if they were."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from braess_core._base.arrays import Floats, Ints, frozen
from braess_core._base.errors import InputError, refuse

from .checks import Pair, about, check_all, check_number, check_pair


class Trips(Mapping[Pair, float]):
    """A read-only mapping from (origin, destination) to trips, held as arrays."""

    def __init__(self, ids: tuple[str, ...], ends: Ints, amounts: Floats) -> None:
        self.ids, self.ends, self.amounts = ids, frozen(ends), frozen(amounts)

    @classmethod
    def of(cls, trips: object) -> "Trips":
        if isinstance(trips, Trips):
            return trips
        if not isinstance(trips, Mapping):
            raise refuse("trips", "a mapping from (origin, destination) to a number", trips)
        ids: dict[str, int] = {}
        ends, amounts = [], []
        for pair, amount in trips.items():
            origin, destination = check_pair("each key of trips", pair)
            ends += [ids.setdefault(origin, len(ids)), ids.setdefault(destination, len(ids))]
            try:
                amounts.append(check_number("trips", amount))
            except InputError as error:
                raise about(f"From {origin} to {destination}", error) from None
        table = cls(tuple(ids), np.array(ends, dtype=np.int64).reshape(-1, 2), np.array(amounts))
        keys, counts = np.unique(table.ends @ [len(ids), 1], return_counts=True)
        if len(keys) < len(amounts):  # as with (1, 2) and ("1", "2")
            origin, destination = (table.ids[i] for i in divmod(keys[counts.argmax()], len(ids)))
            raise InputError("trips", f"The trips from {origin} to {destination} are given twice.")
        return table

    @cached_property
    def _rows(self) -> dict[Pair, int]:
        return {pair: row for row, pair in enumerate(self)}

    def pair(self, row: int) -> Pair:
        origin, destination = self.ends[row].tolist()
        return self.ids[origin], self.ids[destination]

    def __getitem__(self, pair: Pair) -> float:
        return float(self.amounts[self._rows[pair]])

    def __iter__(self) -> Iterator[Pair]:
        return ((self.ids[i], self.ids[j]) for i, j in self.ends.tolist())

    def __len__(self) -> int:
        return len(self.amounts)

    def __reduce__(self) -> tuple[Any, ...]:
        return Trips, (self.ids, self.ends, self.amounts)

    def __repr__(self) -> str:
        return repr(dict(self)) if len(self) <= 20 else f"<trips of {len(self):,} pairs>"


@dataclass(frozen=True)
class Estimate:
    """Marks a network's trips as estimated, and not observed.

    Args:
        assumptions: sentences that tell a reader what was assumed.
        settings: what it takes to estimate again, such as {"seed": 1, "zones": 40}. The values
            are those of JSON: numbers, text, None, lists and dicts.
    """

    assumptions: tuple[str, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "assumptions", check_all(str, "assumptions", self.assumptions))
        try:
            # This copy is just what a file will give back.
            copy = json.loads(json.dumps({**self.settings}, allow_nan=False))
        except (TypeError, ValueError, RecursionError):
            raise refuse("settings", "a dict that JSON can hold", self.settings) from None
        object.__setattr__(self, "settings", copy)
