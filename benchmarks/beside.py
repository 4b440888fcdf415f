"""Runs `network_work` in today's code and in version 1.1.0, each in a fresh process."""

import json
from pathlib import Path

from tests.support import networks as peers, osm

from . import release
from .report import leave_out

_SCRIPT = Path(__file__).with_name("network_work.py")


def ours(name, **how):
    return release.run(release.TODAY, _SCRIPT, json.dumps({"name": name, **how}))


def released(name, **how):
    return release.run(release.folder(), _SCRIPT, json.dumps({"name": name, **how}))


def has_inputs():
    """Whether the real networks, the towns and the release are all there. If not, it says so."""
    inputs = {
        peers.NO_FOLDER: peers.folder(),
        osm.NO_TOWNS: osm.towns(),
        release.MISSING: release.folder(),
    }
    for reason, found in inputs.items():
        if found is None:
            leave_out(reason)
    return all(inputs.values())


def apart(total, *others):
    """The largest relative difference, as text. Over 1e-9, the answers do not agree."""
    worst = max(abs(other / total - 1) for other in others)
    assert worst < 1e-9, (total, others)
    return f"{worst:.0e}"
