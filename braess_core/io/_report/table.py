"""A study's ranked table, as CSV, GeoJSON and JSON. Roads are counted from 1."""

from collections.abc import Sequence

from braess_core import network as nw
from braess_core.io._network.geojson import to_geojson
from braess_core.io._network.impact import rating_record
from braess_core.io._network.results import Record, as_csv, road_numbers, summary
from braess_core.network._studies.robustness import RULE

from .units import Units

_ORDER = ("harms", "neutral", "unsure", "unused", "helps", "essential")
_COLUMNS = (
    *("rank", "street", "verdict", "rating", "vehicle_hours_saved", "seconds_saved_a_trip"),
    *("percent_saved", "change", "error", "saves_in", "variations", "median_change"),
    *("least_change", "greatest_change", "flow", "from", "to", "roads", "tested_roads", "note"),
)


def ranked(study: nw.Study) -> list[tuple[nw.Finding, nw.Robustness]]:
    """The robust findings first, and otherwise the greatest saving first."""
    pairs = zip(study.findings, study.robustness, strict=True)
    return sorted(pairs, key=lambda pair: pair[1].rating != "robust")


def streets_csv(study: nw.Study, notes: Sequence[str] = ()) -> str:
    rows = [row | {"roads": road_numbers(row["roads"])} for row in _rows(study)]
    # A table has no room for remarks, so each row says what it is a share of, and what is missing.
    whole = {"total_time": study.equilibrium.total_time, "untried": len(study.scan.pending)}
    rows = [row | whole for row in rows]
    names = (*_COLUMNS, *whole)
    return as_csv({name: [row[name] for row in rows] for name in names}, study.network)


def streets_geojson(study: nw.Study, notes: Sequence[str] = ()) -> str:
    said = [*notes, Units.of(study.network).guess, "" if study.complete else "The study stopped."]
    return to_geojson(study.network, _rows(study), list(filter(None, said)))


def findings_record(study: nw.Study) -> list[Record]:
    """In the order of the report. It takes no solve, so a page can show it after each slice."""
    return [
        {"rank": rank, **_saving(study, found.change), **rating_record(sure)}
        | {"pieces": [{"label": x.label, "roads": [i + 1 for i in x.roads]} for x in found.pieces]}
        for rank, (found, sure) in enumerate(ranked(study), start=1)
    ]


def study_record(study: nw.Study) -> Record:
    return {
        "network": summary(study.network),
        "total_time": study.equilibrium.total_time,
        **{name: getattr(study, name) for name in ("by", "complete", "steps")},
        "counts": study.scan.counts,
        "rule": RULE,
        "findings": findings_record(study),
        "resume": None if study.complete else study.saved,
    }


def _rows(study: nw.Study) -> list[Record]:
    """A row for each finding, and then one for each other closure, from the least costly."""
    rows = []
    for found, sure in ranked(study):
        least, greatest = sure.range or (None, None)
        others = dict.fromkeys(x.label for x in found.pieces if x.label != found.label)
        rows.append(
            _row(study, found.pieces[0])
            | {"rating": sure.rating, "saves_in": sure.saves, "variations": len(sure)}
            | {"median_change": sure.median, "least_change": least, "greatest_change": greatest}
            | {"roads": sorted(road for piece in found.pieces for road in piece.roads)}
            | {"note": f"The same effect: {'; '.join(others)}." if others else ""}
        )
    rest = [row for row in study.scan if row.verdict != "harms"]
    rest.sort(key=lambda row: (_ORDER.index(row.verdict), row.change or 0))
    rows += [_row(study, row) for row in rest]
    return [row | {"rank": rank} for rank, row in enumerate(rows, start=1)]


def _row(study: nw.Study, row: nw.Closure) -> Record:
    return {
        **dict.fromkeys(_COLUMNS),
        **{name: getattr(row, name) for name in ("verdict", "change", "error", "flow", "note")},
        **({} if row.change is None else _saving(study, row.change)),
        "street": row.label,
        "from": row.start,
        "to": row.end,
        "roads": row.roads,
        "tested_roads": road_numbers(row.roads),
    }


def _saving(study: nw.Study, change: float) -> Record:
    units, saving = Units.of(study.network), 0.0 - change
    figures = {
        "vehicle_hours_saved": units.hours(saving),
        "seconds_saved_a_trip": units.seconds_a_trip(saving),
        "percent_saved": 100 * saving / (study.equilibrium.total_time or 1),
    }
    return {name: float(f"{value:.6g}") for name, value in figures.items()}
