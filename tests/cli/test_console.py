import io
import json
import sys

import pytest

from braess_core.cli import main


@pytest.fixture(params=["ascii", "cp437", "cp1252", "cp932"])
def legacy(request, monkeypatch):
    """Runs a command whose streams have a code page, and returns the bytes of both."""

    def run(*words):
        stream = io.TextIOWrapper(io.BytesIO(), request.param, newline="", write_through=True)
        monkeypatch.setattr(sys, "stdout", stream)
        monkeypatch.setattr(sys, "stderr", stream)
        try:
            main(list(map(str, words)))
        except SystemExit:
            stream.flush()
        return stream.buffer.getvalue()

    run.encoding = request.param
    return run


@pytest.mark.parametrize(
    "line",
    [
        "solve 6 3 --u 4,0 --v 2,3 --b 0.65",
        "solve 6 3 --u 9,9 --v 2,3",
        "atlas --help",
        "network ratio --example textbook",
    ],
)
def test_no_sign_is_lost(legacy, line, braess):
    _, out, err = braess(line)
    assert legacy(*line.split()) == (err + out).encode(legacy.encoding, "backslashreplace")


def test_data_is_always_utf_8(legacy, tmp_path):
    record = {"roads": [{"from": "Łódź", "to": "東京", "b": 1}], "trips": [["Łódź", "東京", 1]]}
    (path := tmp_path / "x.json").write_text(json.dumps(record))
    assert "1,Łódź,東京," in legacy("network", "solve", path, "--csv").decode()
    assert json.loads(legacy("network", "convert", path))["trips"] == record["trips"]
