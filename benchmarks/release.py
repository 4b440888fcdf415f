"""Version 1.1.0, run beside today's code so that a speed can be given as a ratio."""

import io
import json
import os
import subprocess
import sys
import tarfile
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

COMMIT = "99cc25d"
TODAY = Path(__file__).parents[1]
MISSING = f"Version 1.1.0 is missing: set BRAESS_RELEASE, or use a clone that has {COMMIT}."


@cache
def _unpacked():
    """The cache keeps the folder until the run ends."""
    archive = subprocess.check_output(["git", "archive", COMMIT, "braess_core"], cwd=TODAY)
    scratch = TemporaryDirectory()
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(scratch.name, filter="data")
    return scratch


def folder():
    """From the setting BRAESS_RELEASE, or else from git's history. None if neither has it."""
    if given := os.environ.get("BRAESS_RELEASE"):
        return Path(given)
    try:
        return Path(_unpacked().name)
    except (OSError, subprocess.CalledProcessError):
        return None


def run(root, script, *arguments):
    """The JSON that `script` prints, in a fresh process that has the braess_core in `root`."""
    command = [sys.executable, "-P", str(script), *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(Path(root).resolve())}
    return json.loads(subprocess.check_output(command, env=environment))
