"""What version 1.1.0 added. Programs rely on it, so add to these tests but never change them.

New optional arguments, fields, keys and columns may join, and a format's version may rise.
"""

import csv
import inspect
import io
import json
import re
import warnings
from collections.abc import Mapping
from fractions import Fraction

import plotly.graph_objects as go
import pytest
from pytest import approx

import braess_core as bc
from braess_core import figures, network as nw
from braess_core.cli import main
from braess_core.web import create_app
from braess_core.web._settings import read_settings

from .stored import AWKWARD, STORED, released_fields

ANSWERS = json.loads((STORED / "answers.json").read_text(encoding="utf-8"))
NAMES = {"bc": bc, "nw": nw, "figures": figures, "net": AWKWARD, "Fraction": Fraction}
# These must be there, but wording and the solver's own rounding may change.
FREE = {"certificate", "error", "note", "notes", "read", "description"}
# Corrected results: these names listed a chord or a b that their files ignore.
CORRECTED_NAMES = {
    "braess_6x3_u4-0_v2-3_b0.65_voltages.csv": "braess_6x3_voltages.csv",
    "braess_6x3_u4-0_v2-3_b0.65_bound-curve.csv": "braess_6x3_bound-curve.csv",
    "braess_6x3_u4-0_v2-3_b0.65_chords.csv": "braess_6x3_chords.csv",
    "braess_6x3_u4-0_v2-3_b0.65_energy-curve.csv": "braess_6x3_u4-0_v2-3_energy-curve.csv",
    "braess_6x3_u4-0_v2-3_b0.65_bench.cir": "braess_6x3_u4-0_v2-3_bench.cir",
}


def assert_holds(new, old, where="answer"):
    """Everything in `old` is in `new`, as a key or an attribute, to the solver's precision."""
    if isinstance(old, dict):
        for key, value in old.items():
            found = new[key] if isinstance(new, Mapping) else getattr(new, key)
            if key == "format_version":
                assert found >= value
            elif key not in FREE:
                assert_holds(found, value, f"{where}.{key}")
            elif isinstance(value, dict):
                assert all(hasattr(found, name) or name in found for name in value)
    elif isinstance(old, list):
        items = new.items() if isinstance(new, Mapping) else new
        for at, pair in enumerate(zip(items, old, strict=True)):
            assert_holds(*pair, f"{where}[{at}]")
    elif isinstance(old, float):
        assert new == approx(old, rel=1e-6, abs=1e-6, nan_ok=True), where
    else:
        assert (str(new) if isinstance(new, Fraction) else new) == old, where


def assert_text_holds(new, old):
    """JSON keeps its keys. CSV keeps its rows, and its columns in their places."""
    if old.startswith("{"):
        return assert_holds(json.loads(new), json.loads(old))
    (new_header, new_rows), (header, rows) = table(new), table(old)
    assert new_header[: len(header)] == header
    return assert_holds(new_rows, rows)


def table(text):
    def cell(value):
        return float(value) if re.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?(e[+-]\d+)?", value) else value

    header, *rows = csv.reader(io.StringIO(text.removeprefix("\ufeff")))
    return header, [dict(zip(header, map(cell, row), strict=True)) for row in rows]


def read(*files):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", bc.ReadWarning)
        return released_fields(bc.read_network(*files))


@pytest.fixture(scope="module")
def client():
    return create_app().server.test_client()


@pytest.mark.parametrize("name", ANSWERS["signatures"])
def test_arguments_keep_their_names_order_and_defaults(name):
    found = dict(inspect.signature(eval(name, NAMES)).parameters)
    order = list(found)
    for at, (argument, kind, default) in enumerate(ANSWERS["signatures"][name]):
        new = found.pop(argument)
        assert default is None or repr(new.default) == default
        if kind == "KEYWORD_ONLY":
            assert new.kind in (new.KEYWORD_ONLY, new.POSITIONAL_OR_KEYWORD)
        else:
            assert new.kind.name == kind
            assert kind == "VAR_KEYWORD" or order[at] == argument
    assert all(x.default is not x.empty or "VAR" in x.kind.name for x in found.values())


def test_every_public_name_is_still_exported():
    for module, names in ANSWERS["exports"].items():
        assert set(names) <= set(eval(module, NAMES).__all__)
    assert set(ANSWERS["verdicts"]) <= set(nw.VERDICTS)
    assert set(ANSWERS["examples"]) <= set(nw.examples.NAMES)


@pytest.mark.parametrize("call", ANSWERS["calls"])
def test_calls_return_what_they_did(call):
    assert_holds(eval(call, NAMES), ANSWERS["calls"][call])


def test_errors_keep_their_kinds():
    with pytest.raises(nw.NoRouteError) as caught:
        nw.solve(AWKWARD.with_closed(0))
    assert isinstance(caught.value, bc.InputError)
    with pytest.raises(bc.InputError) as caught:
        nw.Road("s", "t", a=-1)
    assert caught.value.field == "a"
    with pytest.raises(nw.StoppedError):
        nw.solve(nw.examples.river_town(), stop=lambda: True)
    assert issubclass(nw.StoppedError, TimeoutError)
    assert issubclass(bc.ReadWarning, UserWarning)


def test_networks_and_their_results_are_drawn():
    for subject in (AWKWARD, nw.solve(AWKWARD), nw.optimum(AWKWARD), nw.scan(AWKWARD)):
        assert isinstance(figures.network_figure(subject, theme="dark"), go.Figure)
    for view in ANSWERS["views"]:
        assert isinstance(figures.network_figure(AWKWARD, view), go.Figure)


@pytest.mark.parametrize("pattern", ["*.json", "*.csv", "*.tntp", "*.csv.zip", "*.tntp.zip"])
def test_stored_networks_open_whole(pattern):
    assert read(*STORED.glob(f"awkward{pattern}")) == released_fields(AWKWARD)


@pytest.mark.parametrize("ending", ["json", "csv", "tntp", "csv.zip", "tntp.zip"])
def test_written_networks_keep_their_file_names_and_read_back(ending, tmp_path):
    paths = bc.write_network(AWKWARD, tmp_path / f"awkward.{ending}")
    assert {x.name for x in STORED.glob(f"awkward*.{ending}")} <= {x.name for x in paths}
    assert read(*paths) == released_fields(AWKWARD)


@pytest.mark.parametrize("command", ANSWERS["commands"])
def test_commands_print_what_they_did(command, capsys, monkeypatch):
    monkeypatch.chdir(STORED)
    assert main(command.split()) == 0
    assert_text_holds(capsys.readouterr().out, ANSWERS["commands"][command])


@pytest.mark.parametrize("command", ANSWERS["flags"])
def test_commands_keep_their_flags(command, capsys):
    with pytest.raises(SystemExit):
        main([*command.split(), "--help"])
    assert set(ANSWERS["flags"][command]) <= set(re.findall(r"--[\w-]+", capsys.readouterr().out))


@pytest.mark.parametrize("route", ANSWERS["routes"])
def test_routes_answer_as_they_did(route, client):
    old, (method, path) = ANSWERS["routes"][route], route.split()
    body = (STORED / "awkward.json").read_bytes() if method == "POST" else None
    new = client.open(path, method=method, data=None if "example=" in path else body)
    assert (new.status_code, new.mimetype) == (old["status"], old["type"])
    for name, value in old["headers"].items():
        for wrong, right in CORRECTED_NAMES.items():
            value = value.replace(wrong, right)
        assert new.headers[name] == value
    if "body" in old:
        assert_text_holds(new.text, old["body"])


def test_a_form_takes_files_and_options_and_a_network_comes_back(client):
    files = [(io.BytesIO(path.read_bytes()), path.name) for path in STORED.glob("awkward*.csv")]
    answer = client.post("/api/network/convert", data={"any": files, "scale": "1/2"})
    assert answer.json["format"] == "braess-network"
    assert read(io.BytesIO(answer.data)) == released_fields(AWKWARD.scaled(0.5))


@pytest.mark.parametrize(
    ("variable", "default"),
    [
        ("MAX_NETWORK_MB", 20),
        ("MAX_NETWORK_ROADS", 10_000),
        ("MAX_NETWORK_JOBS", 2),
        ("NETWORK_SECONDS", 30),
        ("NETWORK_STORE_MB", 64),
    ],
)
def test_settings_keep_their_names_and_no_limit_falls(variable, default):
    field = variable.lower()
    assert getattr(read_settings({}), field) >= default
    assert getattr(read_settings({f"BRAESS_{variable}": str(default + 1)}), field) == default + 1
