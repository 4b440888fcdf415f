"""Results as JSON, CSV and Python. The page, the API and the command line all come here."""

import csv
import io
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import asdict, replace
from itertools import repeat
from typing import Any

import numpy as np

from braess_core._base.arrays import Floats, Ints
from braess_core.grid._model.lattice import chord_count
from braess_core.grid._model.scenario import COEFFICIENTS, Scenario
from braess_core.grid._solver.equilibrium import system_optimum
from braess_core.grid._solver.response import Response
from braess_core.grid._solver.result import Equilibrium
from braess_core.grid._studies.bounds import limit_bound, ratio_bound
from braess_core.grid._studies.capable import Prevalence
from braess_core.grid._studies.curves import RatioCurve
from braess_core.grid.worst._chords import Peak
from braess_core.grid.worst._search import WorstCase
from braess_core.io._text import json_text
from braess_core.io._text.parse import write_fields

FORMAT_VERSION = 1
_BLOCK = 2048  # rows in each piece of a file that has a row for every road or vertex
_RESULT_FIELDS = (
    *("ratio", "excess", "paradox", "verdict", "regime", "chord_flow"),
    *("cost_before", "cost_after", "time_before", "time_after"),
    *("k", "V_uv", "R_uv", "R_st", "z_bar"),
)


def to_json(record: dict[str, Any]) -> str:
    """Strict JSON. The scenario's limits keep every number finite."""
    versioned = {"format_version": FORMAT_VERSION} | record
    return json_text.dumps(versioned).decode() + "\n"


def json_pieces(record: dict[str, Any]) -> Iterator[str]:
    """The text of `to_json`, with each flat array written a block at a time."""
    text = f'{{"format_version":{FORMAT_VERSION}'
    for key, value in record.items():
        text += f',"{key}":'
        if not isinstance(value, np.ndarray):
            text += json_text.dumps(value).decode()
            continue
        yield text + "["
        for start in range(0, len(value), _BLOCK):
            numbers = json_text.dumps(value[start : start + _BLOCK])[1:-1].decode()
            yield f",{numbers}" if start else numbers
        text = "]"
    yield text + "}\n"


def result_record(r: Equilibrium, flows: bool = True) -> dict[str, Any]:
    record = {"inputs": asdict(r.scenario)} | {name: getattr(r, name) for name in _RESULT_FIELDS}
    if r.scenario.toll:
        record["revenue"] = r.revenue
    else:
        del record["inputs"]["toll"]
    record["certificate"] = asdict(r.certificate)
    if flows:
        record |= {"flows": r.flows, "flows_before": r.flows_before}
    return record


def prevalence_record(p: Prevalence) -> dict[str, Any]:
    return asdict(p) | {"fraction": p.fraction}


def worst_record(w: WorstCase) -> dict[str, Any]:
    return asdict(w)


def appendix_records(counts: Sequence[Sequence[int]]) -> list[dict[str, Any]]:
    """The paper's appendix: for each m, the best n from m up. counts[n−1][m−1] has m ≤ n."""
    records = []
    for m in range(1, len(counts) + 1):
        fractions = [counts[n - 1][m - 1] / chord_count(m, n) for n in range(m, len(counts) + 1)]
        best = max(fractions)
        n = m + fractions.index(best) if best else None
        records.append({"m": m, "max_fraction": round(best, 7), "maximizing_n": n})
    return records


def appendix_csv(counts: Sequence[Sequence[int]]) -> str:
    records = appendix_records(counts)
    return records_csv([r | {"max_fraction": f"{r['max_fraction']:.7f}"} for r in records])


def to_csv(header: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    return _lines([header]) + _lines(rows)


def _lines(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def records_csv(records: Sequence[dict[str, Any]]) -> str:
    return to_csv(records[0], (record.values() for record in records))


def chords_csv(peaks: Iterable[Peak]) -> str:
    header = ["ui", "uj", "vi", "vj", "k", "V_uv", "R_uv", "b", "ratio", "excess"]
    rows = ((*x.u, *x.v, x.k, x.V_uv, x.R_uv, x.b, x.ratio, x.excess) for x in peaks)
    return to_csv(header, rows)


def flows_csv(r: Equilibrium) -> Iterator[str]:
    s = r.scenario
    yield "kind,from_i,from_j,to_i,to_j,flow_before,flow_after,time_before,time_after\n"
    yield from _road_rows(s, r.flows_before, r.flows)
    if s.u and s.v:
        yield _lines([["chord", *s.u, *s.v, 0.0, r.chord_flow, "", s.c * r.chord_flow + s.d]])


def optimum_csv(r: Equilibrium) -> Iterator[str]:
    """What drivers choose, beside what a planner would."""
    s, best = r.scenario, system_optimum(r.scenario)
    yield "kind,from_i,from_j,to_i,to_j,flow_after,flow_optimum,time_after,time_optimum\n"
    yield from _road_rows(s, r.flows, best.flows)
    if s.u and s.v:
        flows = r.chord_flow, best.chord_flow
        yield _lines([["chord", *s.u, *s.v, *flows, *(s.c * z + s.d for z in flows)]])


def _road_rows(s: Scenario, first: Floats, second: Floats) -> Iterator[str]:
    """Each road's ends, its two flows and its two times."""
    for start in range(0, len(first), _BLOCK):
        flows = first[start : start + _BLOCK], second[start : start + _BLOCK]
        ends = _road_ends(s.m, s.n, np.arange(start, start + len(flows[0])))
        columns = [*ends, *flows, *(s.a * x + s.b for x in flows)]
        yield _lines(zip(repeat("road"), *(column.tolist() for column in columns)))


def _road_ends(m: int, n: int, roads: Ints) -> list[Ints]:
    """Some rows of `Equilibrium.roads`, as four columns. All at once would outweigh the solve."""
    across = m * (n + 1)
    is_up = roads >= across
    i, j = np.where(is_up, np.divmod(roads - across, n), np.divmod(roads, n + 1))
    return [i, j, i + ~is_up, j + is_up]


def voltages_csv(r: Equilibrium) -> Iterator[str]:
    yield "i,j,voltage\n"
    for i, column in enumerate(r.voltages):
        yield _lines((i, j, value) for j, value in enumerate(column.tolist()))


def python_snippet(s: Scenario) -> str:
    texts = write_fields(s)
    coefficients = ", ".join(
        f"{key}={texts[key]}" for key in (*COEFFICIENTS, "toll") if key in texts
    )
    return (
        "import braess_core as bc\nfrom braess_core import figures\n\n"
        f"r = bc.solve({s.m}, {s.n}, {s.u}, {s.v}, {coefficients})\n"
        "print(r)\nfig = figures.flow_figure(r)  # fig.show() draws it"
    )


def file_stem(s: Scenario, ignores: Collection[str] = ()) -> str:
    """For example braess_6x3_u4-0_v2-3_b0.65. Defaults and the keys in `ignores` are left out."""
    plain = Scenario(s.m, s.n, None, None)
    s = replace(s, **{key: getattr(plain, key) for key in ignores})
    parts = [f"{key}{end[0]}-{end[1]}" for key, end in (("u", s.u), ("v", s.v)) if end]
    changed = (key for key in (*COEFFICIENTS, "toll") if getattr(s, key) != getattr(plain, key))
    parts += [f"{key}{getattr(s, key):g}".replace("+", "") for key in changed]
    return "_".join(["braess", f"{s.m}x{s.n}", *parts])


def ratio_csv(curve: RatioCurve) -> str:
    rows = np.column_stack([curve.values, 1 + curve.excess, curve.excess]).tolist()
    return to_csv([curve.name, "ratio", "excess"], rows)


def energy_csv(response: Response, r: Equilibrium) -> str:
    """One row a breakpoint. The pressure E′/2 is linear between rows, so they fix the curve."""
    s, z = r.scenario, response.z
    energies = s.a * s.q**2 * np.array([response.energy(z), response.electrical_energy(z)])
    rows = np.column_stack([s.q * z, *energies, s.a * s.q * response.voltage_rise]).tolist()
    return to_csv(["chord_flow", "directed_energy", "electrical_energy", "pressure"], rows)


def bound_csv(r: Equilibrium) -> str:
    """Theorem 4.1 for every grid with this long side."""
    long = max(r.scenario.m, r.scenario.n)
    rows = (
        (short, long, short / long, ratio_bound(short, long), limit_bound(short / long))
        for short in range(1, long + 1)
    )
    return to_csv(["short_side", "long_side", "aspect", "bound", "limit"], rows)
