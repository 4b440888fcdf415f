"""Networks coming in, from an example, Explore, a link or files, and files going out."""

import re
from dataclasses import asdict, replace

from pydantic import TypeAdapter, ValidationError

from braess_core import network as nw
from braess_core._base.errors import InputError, refuse
from braess_core.figures._common.style import Spec
from braess_core.figures._network.layout import positions
from braess_core.grid._model.lattice import road_count
from braess_core.grid._model.scenario import MAX_SIDE
from braess_core.io import _spice as spice
from braess_core.io._formats import NETWORK_FORMATS
from braess_core.io._grid.link import read_link
from braess_core.io._network.geojson import to_geojson
from braess_core.io._network.header import UnknownTableError
from braess_core.io._network.join import NoRoadsError
from braess_core.io._network.json import network_record
from braess_core.io._network.load import Reading, load, too_large
from braess_core.io._network.options import TYPED, typed_options
from braess_core.io._network.results import as_csv, closure_columns
from braess_core.io._network.samples import samples
from braess_core.io._network.town import with_trips
from braess_core.io._network.town_options import TOWN_TYPED
from braess_core.io._network.write import as_bytes
from braess_core.io._text import json_text

from .job import Job
from .pays import impact_for_files
from .scan import study_for_files

DOWNLOADS = (
    *("network.json", "network.csv.zip", "network.tntp.zip", "network.gmns.zip"),
    *("flows.csv", "trip-times.csv", "optimum.csv", "circuit.cir"),
    *("network.geojson", "flows.geojson", "optimum.geojson"),
)
STUDY_FILES = ("report.html", "streets.csv", "streets.geojson", "study.zip")
CHANGE_FILES = ("who-pays.csv", "traffic.csv", "traffic.geojson")
_STORED_SCAN = ("scan.csv", "scan.geojson")  # version 1.1 kept too little of a scan for a study
# Those that the page has no control of its own for, or that an extract may need to be read at all.
OPTIONS = {
    **{name: text for name, text in TYPED.items() if name != "column"},
    **{name: TOWN_TYPED[name] for name in ("box", "main_roads")},
}
_PLAIN_STEMS = ("roads", "link", "links", "edges", "network", "net", "map")
_ABOUT_A_PAIR = {"fisk": ("A", "B")}  # it opens with the trips that its sentence says to raise
_ROWS = TypeAdapter(tuple[nw.Closure, ...])


def open_network(job: Job) -> Spec:
    """assets/network/types.d.ts has this as `Opened`."""
    if job.files:
        return _from_files(job)
    if job.question.name == "grid":
        return _from_explore(job)
    name = job.question.name
    example = nw.examples.load(name)
    # Its sentence would be false after an edit, so it does not travel with the network.
    return _opened(example.replace(description="")) | {
        "roads": [] if name in _ABOUT_A_PAIR else nw.examples.subject(name),
        "pair": _ABOUT_A_PAIR.get(name),
        "about": example.description,
    }


def _opened(network: nw.Network) -> Spec:
    record = network_record(network, explicit=True)
    return {"network": record, "roads": [], "about": "", "read": [], "notes": []}


def _from_explore(job: Job) -> Spec:
    state = read_link(job.question.link, MAX_SIDE)
    s = state.scenario
    if (count := road_count(s.m, s.n) + (1 if s.chord else 0)) > job.limits.roads:
        problem = f"The {s.m}×{s.n} grid has {count:,} roads, and this page takes "
        raise InputError("network", f"{problem}{job.limits.roads:,}.")
    network, chord = s.to_network(), [count - 1] if s.chord else []
    return _opened(network if state.on else network.with_closed(*chord)) | {"roads": chord}


def _from_files(job: Job) -> Spec:
    """Files without roads are refused, and the browser then asks again with the open network."""
    options = typed_options(job.question.options)
    options = replace(options, columns={**options.columns, **job.question.columns})
    onto = job.network() if job.question.network else None
    try:
        reading = load(job.files, onto, job.limits, options)
    except NoRoadsError as error:
        raise InputError("no-roads", error.message) from None
    except UnknownTableError as error:
        if not error.table:
            raise
        return {"problem": error.message, "unknown": error.table}
    network, notes = reading.network, list(reading.notes)
    if not network.name and onto is None:
        network = network.replace(name=_title(reading))
    if network.places and all(place.x is None for place in network.places):
        notes.append("The places have no positions, so they were laid out by their roads.")
    opened = _opened(network) | {"read": reading.read, "notes": notes}
    if len(json_text.dumps(opened["network"])) > job.limits.bytes:
        raise too_large(job.files[0][0], job.limits)
    is_extract = any("(OpenStreetMap): " in line for line in reading.read)
    return opened | {"account": asdict(reading.account), "isExtract": is_extract}


def _title(reading: Reading) -> str:
    """From the name of the file of roads, or of its archive if that says more."""
    lines = [x for x in reading.read if re.search(r"\): [\d,]+ road", x)] or [*reading.read, ""]
    stems = [part.partition(".")[0] for part in lines[0].rpartition(" (")[0].split("/")]
    stem = next((x for x in reversed(stems) if x.lower() not in _PLAIN_STEMS), stems[-1])
    return re.sub("_(net|roads|trips|nodes?|places)$", "", stem)


def estimate(job: Job) -> Spec:
    """Other estimated trips for the network. With no total or population, a peak is chosen."""
    options = typed_options(job.question.options)
    town = replace(options.town, trips={"total": None, **options.town.trips})
    network, _ = with_trips(job.network(), replace(options, town=town), job.limits)
    record = network_record(network)
    return {"trips": record["trips"], "estimate": record["estimate"]}


def layout(job: Job) -> Spec:
    network = job.network()
    return {"places": [place.id for place in network.places], "points": positions(network).tolist()}


def export(job: Job) -> bytes:
    name = job.question.name
    if name not in (*DOWNLOADS, *STUDY_FILES, *CHANGE_FILES, *_STORED_SCAN):
        if name not in (templates := samples()):
            raise refuse("name", "one of the page's downloads", name)
        return as_bytes(name, templates[name])
    form = NETWORK_FORMATS[name]
    match form.question:
        case "convert":
            return form.download(job.network())
        case "solve":
            return form.download(job.equilibrium())
        case "optimum":
            return form.download(job.optimum())
        case "ratio":
            return _circuit(job)
        case "study":
            content = form.write(*study_for_files(job))
            return content if isinstance(content, bytes) else as_bytes(name, content)
        case "who-pays":
            return form.download(impact_for_files(job))
    try:
        rows = _ROWS.validate_python(job.question.rows)
    except ValidationError:
        raise InputError("rows", "These are not the rows of a scan.") from None
    if name == "scan.geojson":
        return to_geojson(job.network(), rows).encode()
    return as_bytes(name, as_csv(closure_columns(rows), job.network()))


def _circuit(job: Job) -> bytes:
    """With and without the selected roads, if there is a ratio to check. Otherwise as it is."""
    spice.check_network(job.network())  # before a city is solved in vain
    if job.question.roads and (ratio := job.ratio()).without_roads:
        return NETWORK_FORMATS["circuit.cir"].download(ratio)
    return NETWORK_FORMATS["equilibrium.cir"].download(job.equilibrium())
