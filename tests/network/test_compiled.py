"""When the solver is compiled, and that it works the same where it cannot be."""

import os
import re
import subprocess
import sys

import pytest

from braess_core import network as nw
from tests.support.cases import ROOT

SOLVE = "from braess_core import network as nw; town = nw.examples.load('three_chords')\n"


def run(code, **settings):
    command, environment = [sys.executable, "-c", code], os.environ | settings
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


def test_the_grids_pages_and_the_textbook_never_load_numba():
    run("""
import sys, braess_core as bc
from app import server
from braess_core import network as nw
for path in ("/", "/prevalence", "/bounds", "/learn", "/_dash-layout", "/api/solve?m=6&n=3"):
    assert server.test_client().get(path).status_code == 200, path
bc.worst_case(6, 3), bc.export(bc.solve(6, 3, (4, 0), (2, 3)), "page.html")
nw.scan(nw.examples.textbook())
assert "numba" not in sys.modules""")


def test_without_numba_the_answer_is_the_same_and_the_user_is_told():
    done = run(f"import sys; sys.modules['numba'] = None\n{SOLVE}print(nw.solve(town).total_time)")
    expected = nw.solve(nw.examples.load("three_chords")).total_time
    assert float(done.stdout) == pytest.approx(expected, rel=1e-12)
    assert done.stderr.count("numba is not installed") == 1


@pytest.mark.slow
def test_no_question_needs_code_that_the_first_use_did_not_compile():
    """Each new set of argument types would make a visitor to the image wait."""
    done = run(f"""{SOLVE}
import pickle
from numba.core import event
first = nw.solve(town)
with event.install_recorder("numba:compile") as compiles:
    first, city = pickle.loads(pickle.dumps(first)), nw.examples.load("wendleford")
    nw.scan(first.network, start=first, quick=True), nw.optimum(town), nw.ratio_curve(town, [0])
    nw.solve(town.without_roads(0).scaled(2), start=first), nw.scan(city, range(9), by="two_way")
assert not compiles.buffer""")
    assert "Compiling" not in done.stderr


@pytest.mark.slow
def test_a_first_use_says_that_it_compiles(tmp_path):
    code = f"""{SOLVE}
import logging, sys
class Leave(logging.Handler):
    def emit(self, record):
        sys.exit(print(record.getMessage()))
from braess_core._base.errors import notices
notices.addHandler(Leave())
nw.solve(town)"""
    assert "Compiling the network solver" in run(code, NUMBA_CACHE_DIR=str(tmp_path)).stdout


@pytest.mark.slow
def test_the_image_finds_its_code_in_a_folder_that_it_cannot_write():
    setting = re.search(r"LOCATOR_CLASSES=(\S+)", (ROOT / "Dockerfile").read_text())[1]
    code = f"""{SOLVE}
import tempfile
def refuse(*_, **__):
    raise PermissionError
tempfile.TemporaryFile = refuse  # numba's test of a folder
nw.solve(town)"""
    assert not run(code, NUMBA_CACHE_LOCATOR_CLASSES=setting).stderr
