"""From an OpenStreetMap extract to a model: speed, memory, OSMnx's distances, and counts."""

from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import osmium

from braess_core import network as nw
from tests.network.test_estimate import hidden_table_scores
from tests.support.osm import EXTRACTS, NO_TOWNS, against_osmnx, length_errors, real_town, towns

from . import release
from .report import block, header, leave_out, note, row

WORK = Path(__file__).with_name("towns_work.py")
KREMS, KREMS_BOX = EXTRACTS[3], "15.55,48.35,15.75,48.46"


def main():
    if towns() is None or find_spec("osmnx") is None:
        leave_out(NO_TOWNS if towns() is None else "OSMnx is not installed: pip install osmnx")
        return
    with TemporaryDirectory() as folder:
        reading(Path(folder))
        cutting(Path(folder))
    distances()
    counts()


def measured(*arguments):
    return release.run(release.TODAY, WORK, *arguments)


def cell(run):
    return f"{run['seconds']:.3f} s, {run['megabytes']:.0f} MB"


def reading(folder):
    block("read")
    header("Extract", "Roads", "osmium", "OSMnx", "Reading", "OSMnx over reading", "Trips")
    for name in EXTRACTS:
        path = for_osmnx = towns() / name
        if name in EXTRACTS[4:]:
            for_osmnx = unclipped(path, folder / f"{name}.osm")
        bare, ours = measured("osmium", path), measured("read", path)
        theirs, trips = measured("osmnx", for_osmnx), measured("trips", path)
        speed = f"{theirs['seconds'] / ours['seconds']:.1f}"
        row(name, f"{ours['roads']:,}", *map(cell, (bare, theirs, ours)), speed, cell(trips))


def unclipped(source, target):
    """OSMnx reads no PBF, and refuses a way whose nodes are missing."""
    nodes = set()
    with osmium.SimpleWriter(str(target)) as writer:
        for item in osmium.FileProcessor(str(source)):
            if item.is_node():
                nodes.add(item.id)
            elif item.is_way():
                item = item.replace(nodes=[x.ref for x in item.nodes if x.ref in nodes])
            writer.add(item)
    return target


def cutting(folder):
    block("cut")
    header("Copies of Krems in the file", "Roads kept", "Cutting one out")
    for copies in (1, 10, 30):
        run = measured("read", region(folder / f"{copies}.osm.pbf", copies), KREMS_BOX)
        row(copies, run["roads"], cell(run))


def region(path, copies):
    """Each copy lies a degree east of the last."""
    with osmium.SimpleWriter(str(path)) as writer:
        for kind in (osmium.osm.NODE, osmium.osm.WAY, osmium.osm.RELATION):
            for copy in range(copies):
                shift = copy * 10**10
                for item in osmium.FileProcessor(str(towns() / KREMS), kind):
                    if item.is_node():
                        moved = {"location": (item.lon + copy, item.lat)}
                    elif item.is_way():
                        moved = {"nodes": [x.ref + shift for x in item.nodes]}
                    else:
                        moved = {"members": [(x.type, x.ref + shift, x.role) for x in item.members]}
                    writer.add(item.replace(id=item.id + shift, **moved))
    return path


def distances():
    block("osmnx")
    (few, oakland), (many, krems) = against_osmnx(EXTRACTS[0]), against_osmnx(KREMS)
    header("Distances that differ", f"West Oakland, of {few:,}", f"Krems, of {many:,}")
    for number, ((cause, one), (_, other)) in enumerate(zip(oakland, krems, strict=True)):
        row(f"also without {cause}" if number else cause, f"{one:,}", f"{other:,}")
    errors = np.concatenate([length_errors(name) for name in (EXTRACTS[0], KREMS)])
    note(f"The {len(errors)} roads that both have whole differ by at most {errors.max():.0e} m.")


def counts():
    block("counts")
    header("Mean GEH, and share under 5", "Withheld, before", "Withheld, after", "Counted, after")
    for name in (None, *EXTRACTS[2:4]):
        town = real_town(name) if name else nw.examples.wendleford()
        runs = [hidden_table_scores(town, seed) for seed in range(5)]
        scores = map(np.concatenate, zip(*runs, strict=True))
        row(name or "Wendleford", *(f"{x.mean():.1f}, {(x < 5).mean():.0%}" for x in scores))
