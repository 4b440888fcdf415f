"""The package as shipped, and the docs as written."""

import doctest
import json
import re
import runpy
import shlex
import shutil
import subprocess
import sys
import urllib.error
import zipfile

import pytest
from packaging.requirements import Requirement

from braess_core import __version__, export, solve
from braess_core.cli import main
from braess_core.io._formats import FORMATS
from braess_core.web import create_app
from tests.support.cases import ROOT
from tests.support.servers import GUNICORN, get, posix_only, serving

DOCS = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(path, language):
    return re.findall(rf"^```{language}\n(.*?)^```", path.read_text(encoding="utf-8"), re.M | re.S)


def test_the_library_and_its_figures_load_no_web_library():
    code = """
import sys, braess_core, braess_core.cli, braess_core.network
assert not {"dash", "flask", "redis", "plotly"} & set(sys.modules)
from braess_core import figures
figures.flow_figure(braess_core.solve(6, 3, (4, 0), (2, 3))).to_json()
assert not {"dash", "flask", "redis"} & set(sys.modules)"""
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)


def test_a_wheel_serves_from_any_folder_with_its_assets(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(
        ROOT, source, ignore=shutil.ignore_patterns(".*", "*.egg-info", "build", "node_modules")
    )
    subprocess.run([sys.executable, "-m", "build", "--no-isolation"], cwd=source, check=True)
    zipfile.ZipFile(next(source.glob("dist/*.whl"))).extractall(site)

    def files(folder):
        found = (x for x in folder.rglob("*") if x.is_file() and "__pycache__" not in x.parts)
        return {x.relative_to(folder).as_posix() for x in found}

    assets = {f"web/assets/{name}" for name in files(ROOT / "assets")}
    assert files(site / "braess_core") == files(ROOT / "braess_core") | assets
    (site / "braess_core/web/assets/main.js").write_text("// from the wheel")
    with serving(cwd=tmp_path, PYTHONPATH=str(site)) as server:
        assert get(f"{server.url}/_scripts/any/main.js") == b"// from the wheel"
        assert b"style_pages.css" in get(server.url)


@pytest.mark.parametrize(("libc", "has_them"), [("glibc", True), ("musl", False), ("", False)])
def test_linux_without_glibc_is_spared_what_has_no_wheel_there(libc, has_them, monkeypatch):
    given = {}
    monkeypatch.chdir(ROOT)
    monkeypatch.setattr("setuptools.setup", given.update)
    monkeypatch.setattr("sys.platform", "linux")
    monkeypatch.setattr("platform.libc_ver", lambda: (libc, ""))
    runpy.run_path("setup.py")
    names = {Requirement(line).name for line in given["install_requires"]}
    assert "numpy" in names
    assert ("numba" in names, "osmium" in names) == (has_them, has_them)


def test_python_app_py_serves():
    with serving([sys.executable, "app.py"]) as server:
        assert get(f"{server.url}/healthz") == b"OK"


@posix_only
def test_gunicorn_logs_to_stdout_and_stops_cleanly():
    with serving(GUNICORN) as server:
        server.process.terminate()
        assert server.process.wait(30) == 0
        assert "Shutting down" in server.log.read_text()


@posix_only
def test_the_largest_requests_fit_under_a_cap_on_memory_and_time():
    code = """
import resource, runpy
for kind, cap in (resource.RLIMIT_DATA, 1 << 30), (resource.RLIMIT_CPU, 60):
    resource.setrlimit(kind, (cap, cap))
runpy.run_module("braess_core", run_name="__main__")"""
    with serving([sys.executable, "-c", code, "serve"], OPENBLAS_NUM_THREADS="1") as server:
        assert b"saturated" in get(f"{server.url}/api/solve?m=300&n=300&u=70,90&v=220,200&b=1e50")
        with pytest.raises(urllib.error.HTTPError, match="400"):
            get(f"{server.url}/api/solve?m=1e9&n=1e9")


def doc_case(path):
    scans_a_town = path.name == "guide-city.md"
    return pytest.param(path, id=path.name, marks=[pytest.mark.slow] if scans_a_town else [])


@pytest.mark.parametrize("path", [doc_case(path) for path in DOCS])
def test_the_docs_examples_run_and_their_links_lead_somewhere(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    session = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(path, "pycon")), {}, path.name, None, 0
    )
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(session).failed == 0
    for line in "".join(blocks(path, "sh")).splitlines():
        words = shlex.split(line.partition(" > ")[0], comments=True)
        if words[:1] == ["braess"] and words[1] != "serve":
            assert main(words[1:]) == 0
        elif words[:1] == ["curl"]:
            assert create_app().server.test_client().get(words[-1]).status_code == 200
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)", path.read_text("utf-8")):
        target = path.parent / (name or path.name)
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def anchors(path):
    titles = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
    return [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]


def test_the_notebook_runs():
    cells, names = json.loads((ROOT / "docs/research.ipynb").read_bytes())["cells"], {}
    for cell in cells:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert names["result"].ratio == pytest.approx(names["table"].ratio.max())


def test_the_citation_names_this_version():
    assert f"\nversion: {__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")


def test_every_csv_column_of_a_grid_is_documented():
    text, result = (ROOT / "docs/formats.md").read_text("utf-8"), solve(6, 3, (4, 0), (2, 3))
    for name in FORMATS:
        header = export(result, name).partition("\n")[0] if name.endswith(".csv") else name
        assert [column for column in header.split(",") if f"`{column}`" not in text] == []
