"""Workbooks, matrices, graphs and lines reach the readers whole from the command and the API."""

import io
import json

import pytest

import braess_core as bc
from braess_core import network as nw
from braess_core.cli import main
from braess_core.web import create_app
from tests.io import test_geojson_in as lines, test_graphs as graphs, test_workbooks as books
from tests.io.samples import NETWORK


def samples():
    """The files, the options, and the total time."""
    from tests.io import test_omx as matrices

    total = nw.solve(NETWORK).total_time
    book = books.xlsx(Roads=books.ROADS, AM=books.TRIPS[:2], PM=books.TRIPS)
    yield {"town.xlsx": book}, {"sheet": "Roads,PM"}, total
    yield {"town.graphml": graphs.graphml(bc.to_networkx(NETWORK))}, {}, total
    layer = lines.collection(lines.line(lines.S, lines.T)).encode()
    yield {"lines.geojson": layer, "trips.csv": b"from,to,trips\nj1,j2,3"}, {}, 3 * (3 + 2)
    matrix = matrices.omx(matrices={"am": [[0] * 3] * 3, "pm": matrices.CELLS})
    files = {"roads.csv": matrices.ROADS.encode(), "trips.omx": matrix}
    yield files, {"matrix": "pm", "lookup": "zone"}, 10**2 + 40.5**2 + 2 * 20**2


@pytest.mark.slow
def test_the_command_and_the_api_solve_each(tmp_path, capsys):
    api = create_app().server.test_client()
    for files, options, total in samples():
        for name, data in files.items():
            (tmp_path / name).write_bytes(data)
        flags = [f"--{name}={value}" for name, value in options.items()]
        assert (
            main(["network", "solve", *(str(tmp_path / x) for x in files), *flags, "--json"]) == 0
        )
        assert json.loads(capsys.readouterr().out)["total_time"] == pytest.approx(total)
        sent = [(io.BytesIO(data), name) for name, data in files.items()]
        reply = api.post("/api/network/solve", data={"file": sent, **options})
        assert reply.json["total_time"] == pytest.approx(total)
