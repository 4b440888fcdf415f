"""Sets of closures, new roads and the price of anarchy, as JSON, CSV and GeoJSON."""

from collections.abc import Sequence
from dataclasses import fields

from braess_core import network as nw

from .geojson import to_geojson
from .results import Columns, Record, as_rows, columns_of, road_numbers, summary

_PROPOSAL = [field.name for field in fields(nw.Proposal)][2:]


def set_columns(best: nw.ClosureSet) -> Columns:
    rows = best.closures
    return {
        "roads": [road_numbers(row.roads) for row in rows],
        **_ends(rows),
        **columns_of(rows, "label", "change", "alone", "flow"),
    }


def set_record(best: nw.ClosureSet) -> Record:
    figures = ("total_time", "total_time_after", "saving", "optimum_time", "gap_closed")
    rows = zip(as_rows(set_columns(best)), best.closures, strict=True)
    return {
        "network": summary(best.network),
        **{name: getattr(best, name) for name in ("by", *figures, "proved", "complete")},
        "roads": [road + 1 for road in best.roads],
        "closures": [row | {"roads": [road + 1 for road in x.roads]} for row, x in rows],
    }


def set_geojson(best: nw.ClosureSet, notes: Sequence[str]) -> str:
    return to_geojson(best.network, best.closures, notes)


def proposal_columns(found: nw.Proposals) -> Columns:
    return _ends(found) | columns_of(found, *_PROPOSAL)


def proposals_record(found: nw.Proposals) -> Record:
    return {
        "network": summary(found.network),
        "total_time": found.equilibrium.total_time,
        **{name: getattr(found, name) for name in ("complete", "counts", "assumptions")},
        "proposals": as_rows(proposal_columns(found)),
    }


def proposals_geojson(found: nw.Proposals, notes: Sequence[str]) -> str:
    rows = zip(as_rows(proposal_columns(found)), found.roads, strict=True)
    features = [row | {"roads": _one_way(roads)} for row, roads in rows]
    return to_geojson(found.network, features, (*notes, *found.assumptions))


def anarchy_columns(curve: nw.AnarchyCurve) -> Columns:
    return {
        "scale": curve.scales.tolist(),
        "trips": curve.trips.tolist(),
        "price_of_anarchy": curve.prices.tolist(),
        "equilibrium_time": curve.equilibrium_times.tolist(),
        "optimum_time": curve.optimum_times.tolist(),
    }


def anarchy_record(curve: nw.AnarchyCurve) -> Record:
    return {
        "network": summary(curve.network),
        **{name: getattr(curve, name) for name in ("complete", "failed", "pending")},
        "points": as_rows(anarchy_columns(curve)),
    }


def _ends(rows: Sequence[nw.SetClosure | nw.Proposal]) -> Columns:
    return {"from": [row.start for row in rows], "to": [row.end for row in rows]}


def _one_way(roads: Sequence[nw.Road]) -> list[nw.Road]:
    """One line serves both directions of a road."""
    drawn = {}
    for road in roads:
        if (road.end, road.start, road.shape[::-1]) not in drawn:
            drawn[road.start, road.end, road.shape] = road
    return list(drawn.values())
