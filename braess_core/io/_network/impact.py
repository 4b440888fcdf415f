"""Who pays for a change, and how sure a saving is, as tables. Roads are counted from 1."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict

from braess_core import network as nw
from braess_core.network._streets.names import Names
from braess_core.network._studies.robustness import RULE

from .geojson import to_geojson
from .results import Columns, Record, as_rows, columns_of, road_numbers, summary

_VARIATION = ("kind", "label", "verdict", "change", "share", "total_time", "note")
_CHANGE = ("before", "after", "change")


def variation_columns(result: nw.Robustness) -> Columns:
    return columns_of(result, *_VARIATION)


def rating_record(result: nw.Robustness) -> Record:
    least, greatest = result.range or (None, None)
    return {
        "label": result.label,
        "roads": [road + 1 for road in result.roads],
        **{x: getattr(result, x) for x in ("verdict", "change", "rating", "complete", "saves")},
        "median": result.median,
        "least": least,
        "greatest": greatest,
        "variations": list(map(asdict, result)),
    }


def robustness_record(result: nw.Robustness) -> Record:
    base = result.equilibrium
    head = {"network": summary(base.network), "total_time": base.total_time, "rule": RULE}
    return head | rating_record(result)


def trip_columns(impact: nw.Impact) -> Columns:
    rows, network = impact.trips, impact.before.network
    ends = {"from": [x.origin for x in rows], "to": [x.destination for x in rows]}
    names = Names(network)
    called = {x: names.place(network.place_index(x)) for x in {*ends["from"], *ends["to"]}}
    return {
        **ends,
        **columns_of(rows, "trips", *_CHANGE, "total_change"),
        **{f"{end}_name": [called[x] for x in places] for end, places in ends.items()},
    }


def street_columns(impact: nw.Impact) -> Columns:
    return _flow_columns(impact.streets)


def impact_record(impact: nw.Impact) -> Record:
    return {
        "network": summary(impact.before.network),
        "total_time": impact.before.total_time,
        "total_time_after": impact.after.total_time,
        **{name: getattr(impact, name) for name in ("change", "gainers", "losers")},
        "trips": as_rows(trip_columns(impact)),
        "streets": _flow_records(impact.streets),
        "roads": _flow_records(impact.roads),
    }


def impact_geojson(impact: nw.Impact, notes: Sequence[str]) -> str:
    return to_geojson(impact.network, impact.roads, notes)


def _flow_columns(rows: Sequence[nw.FlowChange]) -> Columns:
    return {**columns_of(rows, "label", *_CHANGE), "roads": [road_numbers(x.roads) for x in rows]}


def _flow_records(rows: Iterable[nw.FlowChange]) -> list[Record]:
    return [asdict(row) | {"roads": [road + 1 for road in row.roads]} for row in rows]
