"""How `make bench` keeps its tables in docs/performance.md."""

import pytest

from benchmarks import report
from benchmarks.__main__ import PARTS

OLD = "".join(f"Text.\n<!-- bench {x} -->\nold\n<!-- /bench -->\n" for x in ("a", "a.b", "c"))


@pytest.fixture
def page(tmp_path, monkeypatch):
    monkeypatch.setattr(report, "PAGE", tmp_path / "performance.md")
    report.PAGE.write_text(OLD)
    return report.PAGE


def two_blocks():
    report.header("x", "y")
    report.row(1, r"\2")
    report.block("b")
    report.note("Peak.")


def test_a_part_replaces_its_own_blocks_and_nothing_else(page):
    for _ in range(2):
        report.record("a", two_blocks)
    table = "\n| x | y |\n|---|---|\n| 1 | \\2 |\n"
    assert page.read_text() == OLD.replace("old", table, 1).replace("old", "\nPeak.\n", 1)


def test_a_part_that_did_not_run_whole_changes_nothing(page):
    report.record("a", lambda: (two_blocks(), report.leave_out("There is no city.")))
    with pytest.raises(ZeroDivisionError):
        report.record("a", lambda: (two_blocks(), 1 / 0))
    with pytest.raises(SystemExit, match=r"no block <!-- bench c\.b -->"):
        report.record("c", two_blocks)
    assert page.read_text() == OLD


def test_the_page_has_blocks_for_exactly_the_parts():
    names = report.marked(report.PAGE.read_text(encoding="utf-8"))
    assert {name.partition(".")[0] for name in names} == set(PARTS) - report.PRINTED_ONLY
    assert len(names) == len(set(names))
