"""The shipped atlas: the worst case of every small grid. `braess atlas` writes such files."""

import csv
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import TypeAlias

from ._peaks import mirrors
from ._search import WorstCase

Atlas: TypeAlias = dict[tuple[int, int], WorstCase]

COLUMNS = ("m", "n", "ui", "uj", "vi", "vj", "b", "excess", "proved", "upper_bound")
SHIPPED = Path(__file__).with_name("atlas.csv")


@cache
def shipped() -> Atlas:
    lines = SHIPPED.read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    cases = (from_row({name: float(x) for name, x in row.items() if x}) for row in rows)
    return {(case.m, case.n): case for case in cases}


def look_up(m: int, n: int) -> WorstCase | None:
    """The shipped worst case of a grid, either way round."""
    case = shipped().get((min(m, n), max(m, n)))
    if case is None or m <= n:
        return case
    if case.u is None or case.v is None:
        return replace(case, m=m, n=n)
    u, v = min(mirrors(m, n, case.u[::-1], case.v[::-1]))  # the image that a search would give
    return replace(case, m=m, n=n, u=u, v=v)


def to_row(case: WorstCase) -> dict[str, float]:
    """Its value in each of COLUMNS that is not empty."""
    row = {"m": case.m, "n": case.n, "excess": case.excess, "proved": int(case.proved)}
    if case.u and case.v and case.b is not None:
        row |= zip(COLUMNS[2:7], (*case.u, *case.v, case.b), strict=True)
    return row | {"upper_bound": case.upper_bound}


def from_row(row: Mapping[str, float]) -> WorstCase:
    chord = "b" in row
    return WorstCase(
        m=int(row["m"]),
        n=int(row["n"]),
        ratio=1 + row["excess"],
        excess=row["excess"],
        u=(int(row["ui"]), int(row["uj"])) if chord else None,
        v=(int(row["vi"]), int(row["vj"])) if chord else None,
        b=row.get("b"),
        proved=bool(row["proved"]),
        upper_bound=row["upper_bound"],
    )
