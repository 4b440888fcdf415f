"""A network's results as JSON and CSV. In both, roads are counted from 1."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any, TypeAlias

from braess_core import network as nw
from braess_core.io._text import json_text
from braess_core.io._text.table import table_csv

from .geojson import marks
from .json import FORMAT
from .load import Reading

VERSION = 1

Record: TypeAlias = dict[str, Any]
Columns: TypeAlias = dict[str, Sequence[Any]]

_CLOSURE = ("verdict", "change", "ratio", "error", "flow", "connector", "name", "note")


def as_json(kind: str, record: Record, notes: Sequence[str] = ()) -> str:
    """Strict JSON, in which an infinite number is null. `notes` are those of the reading."""
    whole = {"format": f"{FORMAT}-{kind}", "format_version": VERSION, **record, "notes": notes}
    return json_text.dumps(whole).decode() + "\n"


def network_of(answer: Any) -> nw.Network | None:
    """The network that a result is about. Bare rows have none."""
    for holder in (answer, *(getattr(answer, x, None) for x in ("before", "with_roads"))):
        if isinstance(network := getattr(holder, "network", None), nw.Network):
            return network
    return None


def as_csv(columns: Columns, network: nw.Network | None = None) -> str:
    """Each row repeats the network's credit and its mark of estimated trips, if it has them."""
    if network is not None:
        count = len(next(iter(columns.values())))
        columns = columns | {name: [value] * count for name, value in marks(network).items()}
    return table_csv(columns, zip(*columns.values(), strict=True))


def indexed_rows(columns: Columns) -> list[Record]:
    """With each road as its index from 0, which is how `to_geojson` takes it."""
    return [row | {"road": row["road"] - 1} if "road" in row else row for row in as_rows(columns)]


def columns_of(rows: Sequence[object], *names: str) -> Columns:
    return {name: [getattr(row, name) for row in rows] for name in names}


def road_numbers(indices: Iterable[int]) -> str:
    return " ".join(str(index + 1) for index in indices)


def summary(network: nw.Network) -> Record:
    return {
        "name": network.name,
        "places": len(network.places),
        "zones": sum(place.zone for place in network.places),
        "roads": len(network.roads),
        "pairs": len(network.trips),
        "trips": network.total_trips,
        "toll_weight": network.toll_weight,
        "length_weight": network.length_weight,
        **marks(network),
        **({"assumptions": network.estimate.assumptions} if network.estimate else {}),
    }


def reading_record(reading: Reading) -> Record:
    return {"network": summary(reading.network), "read": reading.read}


def flow_columns(result: nw.Equilibrium) -> Columns:
    values = {"flow": result.flows, "time": result.times, "cost": result.costs}
    return _by_road(result.network, values)


def pair_columns(result: nw.Equilibrium) -> Columns:
    network = result.network
    return {
        "from": [origin for origin, _ in network.trips],
        "to": [destination for _, destination in network.trips],
        "trips": network.demand.tolist(),
        "time": [x if math.isfinite(x) else None for x in result.pair_times.tolist()],
    }


def equilibrium_record(result: nw.Equilibrium) -> Record:
    figures = _fields(result, "total_time", "mean_time", "error", "beckmann", "revenue")
    return {
        "network": summary(result.network),
        **figures,
        "certificate": asdict(result.certificate),
        "roads": as_rows(flow_columns(result)),
        **({"counts": counts} if (counts := list(map(_count, nw.count_fit(result)))) else {}),
    }


def _count(fit: nw.CountFit) -> Record:
    where = {"where": str(fit.count), "roads": [road + 1 for road in fit.roads]}
    return where | {"count": fit.count.vehicles, "flow": fit.flow, "geh": fit.geh}


def optimum_columns(best: nw.Optimum) -> Columns:
    values = {"flow": best.flows, "time": best.times, "toll": best.tolls}
    values |= {"equilibrium_flow": best.equilibrium.flows}
    return _by_road(best.network, values | {"equilibrium_time": best.equilibrium.times})


def optimum_record(best: nw.Optimum) -> Record:
    return {
        "network": summary(best.network),
        **_fields(best, "total_time", "mean_time", "price_of_anarchy", "revenue"),
        "equilibrium_total_time": best.equilibrium.total_time,
        "certificate": asdict(best.certificate),
        "roads": as_rows(optimum_columns(best)),
    }


def closure_columns(rows: Sequence[nw.Closure]) -> Columns:
    ends = {"from": [row.start for row in rows], "to": [row.end for row in rows]}
    if _by(rows) == "road":
        return {"road": [row.road + 1 for row in rows], **ends, **columns_of(rows, *_CLOSURE)}
    fields = columns_of(rows, *(name for name in _CLOSURE if name != "connector"), "label")
    return {**ends, **fields, "roads": [road_numbers(row.roads) for row in rows]}


def closure_features(rows: Sequence[nw.Closure]) -> list[Record]:
    """As `to_geojson` takes them."""
    records = indexed_rows(closure_columns(rows))
    if _by(rows) == "road":
        return records
    return [record | {"roads": row.roads} for record, row in zip(records, rows, strict=True)]


def _by(rows: Sequence[nw.Closure]) -> str:
    return rows.by if isinstance(rows, nw.Scan) else next((row.by for row in rows), "road")


def scan_record(scan: nw.Scan) -> Record:
    return {
        "network": summary(scan.network),
        "total_time": scan.equilibrium.total_time,
        "certificate": asdict(scan.equilibrium.certificate),
        "complete": scan.complete,
        "pending": [road + 1 for road in scan.pending],
        "counts": scan.counts,
        "by": scan.by,
        "findings": [
            {"label": x.label, "roads": [road + 1 for road in x.roads], "change": x.change}
            for x in scan.findings
        ],
        "roads": [
            record if scan.by == "road" else record | {"roads": [road + 1 for road in row.roads]}
            for record, row in zip(as_rows(closure_columns(scan)), scan, strict=True)
        ],
    }


def plan_record(plan: nw.ClosurePlan) -> Record:
    return {
        "network": summary(plan.before.network),
        "total_time": plan.before.total_time,
        "total_time_after": plan.after.total_time,
        **_fields(plan, "saving", "complete"),
        "roads": as_rows(closure_columns(plan.steps)),
    }


def ratio_record(result: nw.BraessRatio) -> Record:
    return {"network": summary(result.with_roads.network), **_ratio(result)}


def ratio_columns(result: nw.BraessRatio) -> Columns:
    record = _ratio(result)
    record["roads"] = " ".join(map(str, record["roads"]))
    return {name: [value] for name, value in record.items()}


def curve_columns(curve: nw.RatioCurve) -> Columns:
    return {
        "scale": curve.scales.tolist(),
        "trips": curve.trips.tolist(),
        "verdict": curve.verdicts,
        "ratio": curve.ratios.tolist(),
        "time_with": curve.times_with.tolist(),
        "time_without": curve.times_without.tolist(),
    }


def curve_record(curve: nw.RatioCurve) -> Record:
    return {
        "network": summary(curve.network),
        "roads": [road + 1 for road in curve.roads],
        "harmful": curve.harmful,
        "points": as_rows(curve_columns(curve)),
    }


def _ratio(result: nw.BraessRatio) -> Record:
    return {
        "roads": [road + 1 for road in result.roads],
        **_fields(result, "verdict", "ratio", "change", "error"),
        "time_with": result.with_roads.total_time,
        "time_without": result.without_roads and result.without_roads.total_time,
    }


def _by_road(network: nw.Network, values: Record) -> Columns:
    return {
        "road": range(1, len(network.roads) + 1),
        "from": [road.start for road in network.roads],
        "to": [road.end for road in network.roads],
        **{name: array.tolist() for name, array in values.items()},
        "name": [road.name for road in network.roads],
    }


def _fields(result: object, *names: str) -> Record:
    return {name: getattr(result, name) for name in names}


def as_rows(columns: Columns) -> list[Record]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
