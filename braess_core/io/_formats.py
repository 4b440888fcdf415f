"""Every file that a grid or a network can become. The API, the pages and the command read this."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from braess_core._base.errors import InputError
from braess_core._base.numbers import counted
from braess_core.grid._model.lattice import Vertex
from braess_core.grid._model.scenario import Scenario
from braess_core.grid._solver.response import Response, response
from braess_core.grid._solver.result import Equilibrium
from braess_core.grid._studies.bench import check_bench
from braess_core.grid._studies.bounds import ratio_bound
from braess_core.grid._studies.curves import ratio_curve
from braess_core.grid.worst._chords import check_small, chords
from braess_core.network import BraessRatio, Network, Scan

from . import _spice as spice
from ._grid import export, offline, tikz
from ._network import design, impact, results
from ._network.csv import csv_files, places_csv, roads_csv, trips_csv
from ._network.geojson import to_geojson
from ._network.gmns_out import gmns_files
from ._network.json import network_json
from ._network.load import Reading
from ._network.tntp import tntp_files
from ._network.write import archive, as_bytes
from ._report import table
from ._report.files import study_zip
from ._report.report import report_html

MEDIA_TYPES = {
    "zip": "application/zip",
    "json": "application/json",
    "geojson": "application/geo+json",
    "csv": "text/csv",
    "tex": "text/x-tex",
    "html": "text/html",
    "cir": "text/plain",
}


@dataclass(frozen=True)
class Subject:
    """What to write about. A server passes its cached `respond`."""

    result: Equilibrium
    against: str = "b"  # the ratio curve's axis
    respond: Callable[[int, int, Vertex, Vertex], Response] = response

    @property
    def response(self) -> Response:
        s = self.result.scenario
        return self.respond(s.m, s.n, *_chord(s))


@dataclass(frozen=True)
class Format:
    name: str  # the end of the file's name, and of the API's route
    title: str
    write: Callable[[Subject], Iterable[str]]  # in pieces, so that a large file is never held whole
    check: Callable[[Scenario], object] = lambda s: None  # raises before anything is solved
    flag: str | None = None  # of `braess solve`, as its help spells it
    ignores: tuple[str, ...] = ()  # keys that change nothing in the file, and stay out of its name

    @property
    def media_type(self) -> str:
        return MEDIA_TYPES[self.name.rpartition(".")[2]]

    def suits(self, s: Scenario) -> bool:
        try:
            self.check(s)
        except InputError:
            return False
        return True


def _chord(s: Scenario) -> tuple[Vertex, Vertex]:
    if s.chord is None:
        raise InputError("u", "u and v must be set, and the chord on, for a curve.")
    return s.chord


def _ratio_curve(subject: Subject) -> list[str]:
    s = subject.result.scenario
    return [export.ratio_csv(ratio_curve(subject.response, s, subject.against))]


def _chords(subject: Subject) -> list[str]:
    s = subject.result.scenario
    return [export.chords_csv(chords(s.m, s.n, progress=False))]


_NUMBERS = (*"abcdq", "toll")
_ALL = [
    Format(
        "result.json",
        "Whole result (JSON)",
        lambda x: export.json_pieces(export.result_record(x.result)),
        flag="JSON",
    ),
    Format("flows.csv", "Road flows (CSV)", lambda x: export.flows_csv(x.result), flag="CSV"),
    Format("optimum.csv", "System optimum (CSV)", lambda x: export.optimum_csv(x.result)),
    Format(
        "voltages.csv",
        "Voltages (CSV)",
        lambda x: export.voltages_csv(x.result),
        ignores=(*"uvbcd", "toll"),
    ),
    Format("ratio-curve.csv", "Ratio curve (CSV)", _ratio_curve, check=_chord),
    Format(
        "energy-curve.csv",
        "Energy curve (CSV)",
        lambda x: [export.energy_csv(x.response, x.result)],
        check=_chord,
        ignores=(*"bcd", "toll"),
    ),
    Format(
        "bound-curve.csv",
        "Bound curve (CSV)",
        lambda x: [export.bound_csv(x.result)],
        check=lambda s: ratio_bound(s.m, s.n),
        ignores=(*"uv", *_NUMBERS),
    ),
    Format(
        "grid.tex",
        "Grid with flows (TikZ)",
        lambda x: [tikz.to_tikz(x.result)],
        check=tikz.check_size,
        flag="TikZ",
    ),
    Format(
        "page.html",
        "Offline page (HTML)",
        lambda x: offline.offline_page(x.result, x.response),
        check=offline.check_chord,
        flag="HTML",
    ),
    Format(
        "chords.csv",
        "All harmful chords (CSV)",
        _chords,
        check=check_small,
        ignores=(*"uv", *_NUMBERS),
    ),
    Format(
        "circuit.cir",
        "Circuit (SPICE)",
        lambda x: [spice.grid_netlist(x.result)],
        check=spice.check_grid,
        flag="SPICE",
    ),
    Format(
        "bench.cir",
        "Circuit to build (SPICE)",
        lambda x: [spice.bench_netlist(x.result)],
        check=check_bench,
        flag="bench",
        ignores=_NUMBERS,
    ),
]
FORMATS = {each.name: each for each in _ALL}


@dataclass(frozen=True)
class NetworkFormat:
    """A file about a network. `write` takes the answer to `question`, and the reading's notes.

    The answer to "convert" is the `Network`, and to "check" the `Reading`. The others are the
    library's results: "solve" an `Equilibrium`, "scan" a `Scan`, and so on.
    """

    name: str  # the end of the file's name, and of the API's route
    title: str
    question: str
    write: Callable[[Any, Sequence[str]], str | bytes]
    record: Callable[[Any], Any] | None = None  # of a result in JSON

    @property
    def media_type(self) -> str:
        return MEDIA_TYPES[self.name.rpartition(".")[2]]

    def content(self, answer: object, reading: Reading | None) -> str | bytes:
        """With the reading's notes and, in JSON, its account."""
        if reading is None or self.record is None:
            return self.write(answer, reading.notes if reading else ())
        record = self.record(answer) | {"account": asdict(reading.account)}
        return results.as_json(self.name.removesuffix(".json"), record, reading.notes)

    def download(self, answer: object, reading: Reading | None = None) -> bytes:
        """The file's bytes, as a spreadsheet needs them."""
        content = self.content(answer, reading)
        return content if isinstance(content, bytes) else as_bytes(self.name, content)


def _of_network(name: str, title: str, write: Callable[[Network], str | bytes]) -> NetworkFormat:
    return NetworkFormat(name, title, "convert", lambda network, _: write(network))


def _json(stem: str, title: str, question: str, record: Callable[[Any], Any]) -> NetworkFormat:
    def write(answer: object, notes: Sequence[str]) -> str:
        return results.as_json(stem, record(answer), notes)

    return NetworkFormat(f"{stem}.json", f"{title} (JSON)", question, write, record)


def _csv(stem: str, title: str, question: str, columns: Callable[[Any], Any]) -> NetworkFormat:
    def write(answer: object, notes: Sequence[str]) -> str:
        return results.as_csv(columns(answer), results.network_of(answer))

    return NetworkFormat(f"{stem}.csv", f"{title} (CSV)", question, write)


def _geojson(stem: str, title: str, question: str, columns: Callable[[Any], Any]) -> NetworkFormat:
    def write(answer: Any, notes: Sequence[str]) -> str:
        network = answer.before.network if question == "closures" else answer.network
        return to_geojson(network, results.indexed_rows(columns(answer)), notes)

    return NetworkFormat(f"{stem}.geojson", f"{title} (GeoJSON)", question, write)


def _ratio_geojson(result: BraessRatio, notes: Sequence[str]) -> str:
    rows = results.indexed_rows(results.ratio_columns(result))
    return to_geojson(result.with_roads.network, [rows[0] | {"roads": result.roads}], notes)


def _scan_geojson(scan: Scan, notes: Sequence[str]) -> str:
    untried = f"The scan stopped with {counted(len(scan.pending), 'closure')} untried."
    said = notes if scan.complete else [*notes, untried]
    return to_geojson(scan.network, results.closure_features(scan), said)


def _circuit(stem: str, question: str, write: Callable[[Any], str]) -> NetworkFormat:
    return NetworkFormat(f"{stem}.cir", "Circuit (SPICE)", question, lambda x, _: write(x))


_OF_NETWORKS = [
    _of_network("network.json", "Network (JSON)", network_json),
    _of_network("network.csv.zip", "Network (CSV)", lambda x: archive("network", csv_files(x))),
    _of_network("network.tntp.zip", "Network (TNTP)", lambda x: archive("network", tntp_files(x))),
    _of_network("network.gmns.zip", "Network (GMNS)", lambda x: archive("", gmns_files(x))),
    _of_network("roads.csv", "Roads (CSV)", roads_csv),
    _of_network("trips.csv", "Trips (CSV)", trips_csv),
    _of_network("places.csv", "Places (CSV)", places_csv),
    _json("report", "What was read", "check", results.reading_record),
    _json("equilibrium", "Equilibrium", "solve", results.equilibrium_record),
    _csv("flows", "Road flows", "solve", results.flow_columns),
    _csv("trip-times", "Trip times", "solve", results.pair_columns),
    _circuit("equilibrium", "solve", spice.equilibrium_netlist),
    _json("optimum", "Optimum and tolls", "optimum", results.optimum_record),
    _csv("optimum", "Optimum and tolls", "optimum", results.optimum_columns),
    _json("scan", "Scan", "scan", results.scan_record),
    _csv("scan", "Scan", "scan", results.closure_columns),
    _json("ratio", "Braess Ratio", "ratio", results.ratio_record),
    _csv("ratio", "Braess Ratio", "ratio", results.ratio_columns),
    _circuit("circuit", "ratio", spice.ratio_netlist),
    _json("curve", "Ratio against demand", "curve", results.curve_record),
    _csv("curve", "Ratio against demand", "curve", results.curve_columns),
    _json("closures", "Roads to close", "closures", results.plan_record),
    _csv("closures", "Roads to close", "closures", lambda x: results.closure_columns(x.steps)),
    _of_network("network.geojson", "Network (GeoJSON)", to_geojson),
    _geojson("flows", "Road flows", "solve", results.flow_columns),
    _geojson("optimum", "Optimum and tolls", "optimum", results.optimum_columns),
    NetworkFormat("scan.geojson", "Scan (GeoJSON)", "scan", _scan_geojson),
    _geojson("closures", "Roads to close", "closures", lambda x: results.closure_columns(x.steps)),
    NetworkFormat("ratio.geojson", "Braess Ratio (GeoJSON)", "ratio", _ratio_geojson),
    _json("best-closures", "Best set of closures", "best-closures", design.set_record),
    _csv("best-closures", "Best set of closures", "best-closures", design.set_columns),
    NetworkFormat(
        "best-closures.geojson",
        "Best set of closures (GeoJSON)",
        "best-closures",
        design.set_geojson,
    ),
    _json("proposals", "New roads", "proposals", design.proposals_record),
    _csv("proposals", "New roads", "proposals", design.proposal_columns),
    NetworkFormat(
        "proposals.geojson", "New roads (GeoJSON)", "proposals", design.proposals_geojson
    ),
    _json("anarchy", "Price of anarchy against demand", "anarchy", design.anarchy_record),
    _csv("anarchy", "Price of anarchy against demand", "anarchy", design.anarchy_columns),
    _json("robustness", "How sure", "robustness", impact.robustness_record),
    _csv("robustness", "How sure", "robustness", impact.variation_columns),
    _json("who-pays", "Who pays", "who-pays", impact.impact_record),
    _csv("who-pays", "Trips that gain and lose", "who-pays", impact.trip_columns),
    _csv("traffic", "Streets that get the traffic", "who-pays", impact.street_columns),
    NetworkFormat("traffic.geojson", "Traffic moved (GeoJSON)", "who-pays", impact.impact_geojson),
    _json("study", "Study", "study", table.study_record),
    NetworkFormat("report.html", "Report (HTML)", "study", report_html),
    NetworkFormat("streets.csv", "Ranked streets (CSV)", "study", table.streets_csv),
    NetworkFormat("streets.geojson", "Ranked streets (GeoJSON)", "study", table.streets_geojson),
    NetworkFormat("study.zip", "Whole study (ZIP)", "study", study_zip),
]
NETWORK_FORMATS = {each.name: each for each in _OF_NETWORKS}


def network_format(question: str, ending: str) -> NetworkFormat | None:
    """A question's main format with this ending: what --json or --csv prints."""
    found = (x for x in _OF_NETWORKS if x.question == question and x.name.endswith(f".{ending}"))
    return next(found, None)
