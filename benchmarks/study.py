"""The whole study of two real towns, beside version 1.1.0's plain scan of Anaheim."""

import csv
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.support import networks

from . import release
from .report import header, leave_out, row, timed

TOWNS = {"Krems": "krems.osm.gz", "Andorra": "andorra.osm.pbf"}


def seconds(root, *arguments):
    """The time by the clock of `braess network ...`, with the braess_core in `root`."""
    command = [sys.executable, "-P", "-m", "braess_core", "network", *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(Path(root).resolve())}
    return timed(subprocess.run, command, env=environment, capture_output=True, check=True)[0]


def main():
    towns, old = Path(os.environ.get("BRAESS_TOWNS") or "/nowhere"), release.folder()
    if old is None:
        return leave_out(release.MISSING)
    if networks.folder() is None or not all((towns / x).is_file() for x in TOWNS.values()):
        return leave_out("Skipped: this needs the folders in BRAESS_NETWORKS and BRAESS_TOWNS.")
    seconds(release.TODAY, "solve", "--example", "river_town")  # compiles the solver, if need be
    anaheim = [networks.folder() / f"Anaheim_{part}.tntp" for part in ("net", "trips")]
    scan = seconds(old, "scan", *anaheim)
    header("Town", "Closures", "Findings", "Robust", "Study, s", "1.1.0's scan, s", "Ratio")
    for name, file in TOWNS.items():
        with TemporaryDirectory() as folder:
            ours = seconds(release.TODAY, "study", towns / file, "--out", folder)
            with open(Path(folder, "streets.csv"), encoding="utf-8-sig", newline="") as table:
                ratings = [x["rating"] for x in csv.DictReader(table)]
        counts = f"{len(ratings):,}", sum(map(bool, ratings)), ratings.count("robust")
        row(name, *counts, f"{ours:.1f}", f"{scan:.1f}", f"{ours / scan:.2f}")
    return None
