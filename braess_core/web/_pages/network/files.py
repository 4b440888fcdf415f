"""Networks coming in, from an example, Explore, a link or files, and files going out."""

from dataclasses import asdict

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
from braess_core.io._network.join import NoRoadsError
from braess_core.io._network.json import network_record
from braess_core.io._network.load import load, too_large
from braess_core.io._network.options import typed_options
from braess_core.io._network.results import as_csv, closure_columns
from braess_core.io._network.samples import samples
from braess_core.io._network.write import as_bytes
from braess_core.io._text import json_text

from .job import Job

DOWNLOADS = (
    *("network.json", "network.csv.zip", "network.tntp.zip"),
    *("flows.csv", "trip-times.csv", "optimum.csv", "scan.csv", "circuit.cir"),
    *("network.geojson", "flows.geojson", "optimum.geojson", "scan.geojson"),
)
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
    nothing: Spec = {"roads": [], "about": "", "read": [], "notes": [], "adds": False}
    unit = "minutes" if network.time_unit == "minutes" else ""
    return nothing | {"network": network_record(network, explicit=True), "unit": unit}


def _from_explore(job: Job) -> Spec:
    state = read_link(job.question.link, MAX_SIDE)
    s = state.scenario
    if (count := road_count(s.m, s.n) + (1 if s.chord else 0)) > job.limits.roads:
        problem = f"The {s.m}×{s.n} grid has {count:,} roads, and this page takes "
        raise InputError("network", f"{problem}{job.limits.roads:,}.")
    network, chord = s.to_network(), [count - 1] if s.chord else []
    return _opened(network if state.on else network.with_closed(*chord)) | {"roads": chord}


def _from_files(job: Job) -> Spec:
    adds, options = False, typed_options(job.question.options)
    try:
        reading = load(job.files, None, job.limits, options)
    except NoRoadsError as error:
        if not job.question.network:  # the browser will ask again, with the present network
            raise InputError("no-roads", error.message) from None
        adds = True
        try:
            reading = load(job.files, job.network(), job.limits, options)
        except InputError as misfit:  # their roads may be the next file
            raise InputError("roads-to-come", misfit.message) from None
    network, notes = reading.network, list(reading.notes)
    if not network.name and not adds:
        network = network.replace(name=_title(reading.read[0].rpartition(" (")[0]))
    if paired := network.guesses.get("reverse"):
        notes.append(paired)
    if network.places and all(place.x is None for place in network.places):
        notes.append("The places have no positions, so they were laid out by their roads.")
    opened = _opened(network) | {"read": reading.read, "notes": notes, "adds": adds}
    opened["account"] = asdict(reading.account)
    if len(json_text.dumps(opened["network"])) > job.limits.bytes:
        raise too_large(job.files[0][0], job.limits)
    return opened


def _title(file: str) -> str:
    stem = file.rpartition("/")[2].partition(".")[0]
    for ending in ("_net", "_roads", "_trips", "_node", "_nodes", "_places"):
        stem = stem.removesuffix(ending)
    return stem


def layout(job: Job) -> Spec:
    network = job.network()
    return {"places": [place.id for place in network.places], "points": positions(network).tolist()}


def export(job: Job) -> bytes:
    name = job.question.name
    if name not in DOWNLOADS:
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
