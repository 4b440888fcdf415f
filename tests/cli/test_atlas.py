import csv
import io
import os
import stat
from concurrent.futures import ThreadPoolExecutor

import pytest

from braess_core._base import fan_out
from braess_core.grid.worst import _atlas as atlas
from braess_core.io._grid.atlas_file import filling
from braess_core.io._grid.atlas_text import read_sheet
from tests.support.cases import ROOT
from tests.support.servers import posix_only

RELEASED = (ROOT / "tests/data/release-1.0/atlas.csv").read_text()  # --min 2 --max 4
FIVE = "atlas --min 5 --max 5 --out"


@pytest.fixture(autouse=True)
def no_processes(monkeypatch):
    """These tests are about the file. tests/cli/test_workers.py has real workers."""
    monkeypatch.setattr(fan_out, "process_pool", lambda *_: None)


@pytest.fixture
def out(tmp_path):
    (path := tmp_path / "atlas.csv").write_text(RELEASED)
    return path


def cases(data):
    return read_sheet("x", data if isinstance(data, bytes) else data.read_bytes()).cases


def assert_has_the_old_rows_and_the_new(out):
    found = cases(out)
    assert found.pop((5, 5)).excess == pytest.approx(atlas.look_up(5, 5).excess, abs=1e-13)
    assert found == cases(RELEASED.encode())


def test_both_readers_agree_on_the_shipped_atlas():
    assert cases(atlas.SHIPPED) == atlas.shipped()
    assert cases(RELEASED.encode())[2, 4].u == (0, 2)


def test_a_new_file_is_as_released(braess, tmp_path):
    braess("atlas --min 2 --max 4 --out", out := tmp_path / "new.csv")
    starts = [[line[:11] for line in text.splitlines()] for text in (out.read_text(), RELEASED)]
    assert starts[0] == starts[1]


@posix_only
def test_a_second_run_on_one_file_is_refused(braess, out):
    (link := out.with_name("link.csv")).symlink_to(out)
    with filling(out, "braess atlas"):
        for path in (out, link):
            code, _, err = braess(FIVE, path)
            assert (code, "Another run is writing" in err, out.read_text()) == (2, True, RELEASED)
    assert braess(FIVE, out)[0] == 0


@posix_only
@pytest.mark.parametrize("make_link", [os.symlink, os.link])
def test_links_modes_and_neighbours_are_kept(braess, out, make_link):
    out.chmod(0o640)
    make_link(out, link := out.with_name("link.csv"))
    (draft := out.with_name("link.csv.draft")).write_text("mine")
    assert braess(FIVE, link)[0] == 0
    assert (link.samefile(out), stat.S_IMODE(out.stat().st_mode)) == (True, 0o640)
    assert (draft.read_text(), len(list(out.parent.iterdir()))) == ("mine", 3)
    assert_has_the_old_rows_and_the_new(out)


@posix_only
def test_a_pipe_is_written_to_and_stays_a_pipe(braess, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with ThreadPoolExecutor() as reader:
        received = reader.submit(pipe.read_bytes)
        code, printed, err = braess("atlas --max 2 --out", pipe)
    assert (code, printed, "3 grids" in err, pipe.is_fifo()) == (0, "", True, True)
    assert set(cases(received.result())) == {(1, 1), (1, 2), (2, 2)}


def test_comments_and_every_command_are_kept(braess, out):
    mine = RELEASED.replace("\n3,3,", '\n#for the talk,"slide 2\n3,3,') + "# the end\n"
    out.write_text(mine)
    code, _, err = braess("atlas --min 1 --max 2 --seconds 9 --out", out)
    assert code == 0, err
    commands = "--max 4\n# braess atlas --min 1 --max 2 --seconds 9.0\n"
    new = "1,1,,,,,,0.0,1,1.0\n1,2,,,,,,0.0,1,1.0\n2,2,"
    expected = mine.replace("--max 4\n", commands).replace("\n2,2,", f"\n{new}")
    assert out.read_text() == expected
    braess("atlas --min 2 --max 3 --out", out)  # which adds nothing, so is not recorded
    assert out.read_text() == expected


def test_a_last_row_with_no_newline_is_kept(braess, out):
    out.write_text(RELEASED.rstrip())
    braess(FIVE, out)
    assert_has_the_old_rows_and_the_new(out)


@pytest.mark.parametrize("row", ["5,", "5,5,0,4,3,2,0.5,0.004,1,", "5,5,0,4,3,2,0.5,0.004,1,1.0"])
def test_a_row_that_a_kill_cut_short_becomes_a_comment(braess, out, row):
    out.write_text(RELEASED + row)
    assert "is unfinished" in braess(FIVE, out)[2]
    assert f"# unfinished: {row.rstrip(',')}\n" in out.read_text()
    assert_has_the_old_rows_and_the_new(out)


def test_an_unproved_row_is_bettered(braess, out):
    out.write_text(RELEASED + "5,5,,,,,,0.0,0,1.2\n")
    braess(FIVE, out)
    assert out.read_text().count("\n5,5,") == 1
    assert cases(out)[5, 5].proved


def test_an_edit_during_a_run_loses_nothing(out):
    with filling(out, "braess atlas") as (_, add):
        add(atlas.look_up(5, 5))
        out.unlink()
        out.write_text(RELEASED + "# saved from an editor\n")
    assert "# saved from an editor\n" in out.read_text()
    assert_has_the_old_rows_and_the_new(out)


def spreadsheet(change=lambda row: row, **dialect):
    text = io.StringIO()
    rows = (row + [""] * (10 - len(row)) for row in csv.reader(io.StringIO(RELEASED)))
    csv.writer(text, **dialect).writerows(map(change, rows))
    return text.getvalue()


def commas(row):
    return [cell.replace(".", ",") for cell in row]


SAVED = {
    "padded": spreadsheet().encode("utf-8-sig"),
    "quoted": spreadsheet(quoting=csv.QUOTE_ALL).encode(),
    "decimal commas": spreadsheet(commas, delimiter=";").encode(),
    "UTF-16": spreadsheet(delimiter="\t").encode("utf-16"),
    "more columns": spreadsheet(lambda x: x if "#" in x[0] else ["é", *x[::-1]]).encode("cp1252"),
    "no header": RELEASED.replace(",".join(atlas.COLUMNS) + "\n", "").encode(),
}


@pytest.mark.parametrize("how", SAVED)
def test_an_atlas_saved_by_a_spreadsheet_resumes_as_plain_csv(braess, out, how):
    out.write_bytes(SAVED[how])
    assert braess(FIVE, out)[0] == 0
    assert_has_the_old_rows_and_the_new(out)
    old, new = RELEASED.splitlines(), out.read_bytes().decode().split("\n")
    old[2:] = [line + (",é" if how == "more columns" else "") for line in old[2:]]
    assert new[:-2] == [*old[:2], "# braess atlas --min 5 --max 5", *old[2:]]


def test_a_replaced_row_stays_if_it_holds_a_note(braess, out):
    out.write_text(RELEASED + '5,5,,,,,,0.0,0,1.2,"slow, try again"\n')
    braess(FIVE, out)
    assert '0,1.2,"slow, try again"\n5,5,' in out.read_text()
    assert cases(out)[5, 5].proved


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("mine\n", "not an atlas"),
        (RELEASED.replace("format 1", "format 2"), "Upgrade"),
        (RELEASED.replace("excess", "extra"), "line 3: there is no column excess"),
        (RELEASED + "5,5,,,,,,NaN,1,1.0", "line 10: excess must be a finite number"),
        (RELEASED + "5,5,,,,,,0,1,inf\n", "line 10: upper_bound must be a finite number"),
        (RELEASED + "5,5,,,,,,-1,1,1\n", "excess must be 0 or more"),
        (RELEASED + "5,5,0,9,3,2,0.5,0.004,1,1.004\n", "uj must be a whole number from 0 to 5"),
        (RELEASED + "5,5,0,4\n", "line 10: excess is missing"),
    ],
)
def test_any_other_file_is_refused_and_left_alone(braess, out, text, words):
    out.write_text(text)
    code, _, err = braess(FIVE, out)
    assert (code, words in err, out.read_text()) == (2, True, text)


def test_a_ceiling_names_the_grids_above_it_and_resumes(braess, out):
    code, said, _ = braess("atlas --max 6 --workers 1 --ceiling 1.0067 --out", out)
    assert (code, "2×5, 3×6" in said) == (0, True)
    saved = out.read_text()
    assert braess("atlas --max 6 --workers 1 --ceiling 1.0067 --out", out)[0] == 0
    assert out.read_text() == saved
    said = braess("atlas --max 8 --workers 1 --ceiling 1.0071092 --out", out)[1]
    assert ("3×6" in said, "2×5" in said) == (True, False)
    assert braess("atlas --max 2 --ceiling 0.5 --out", out)[0] == 2
