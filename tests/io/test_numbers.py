"""The cases of tests/data/typed.json, which tests/scripts/numbers.test.js runs too."""

import json

import pytest

from braess_core import InputError
from braess_core._base.numbers import amount_text, counted
from braess_core.io._text import parse
from braess_core.io._text.lines import Source
from braess_core.io._text.numbers import flag
from braess_core.io._text.table import Numbers, Table
from tests.support.cases import ROOT

CASES = json.loads((ROOT / "tests/data/typed.json").read_text(encoding="utf-8"))


def in_table(name, text, neighbour="1"):
    table = Table(Source("x", f"a\tb\n{text}\t{neighbour}\n"), "\t", 1, ["a", "b"])
    return Numbers(table, [0, 1])(name, text)


def exactly(name, text):
    return float(parse.fraction(name, text))


def outcome(read, text):
    try:
        return read("a", text)
    except InputError:
        return None


@pytest.mark.parametrize(("text", "value"), CASES["numbers"])
def test_boxes_and_tables_read_a_number_alike(text, value):
    assert [outcome(read, text) for read in (parse.number, exactly, in_table)] == [value] * 3


@pytest.mark.parametrize(("text", "value"), CASES["ambiguous"])
def test_only_a_neighbour_says_what_a_lone_comma_marks(text, value):
    assert in_table("a", text, "0.5") == value
    assert in_table("a", text, "0,5") == pytest.approx(value / 1000)
    for read in (parse.number, in_table):
        with pytest.raises(InputError, match="ambiguous"):
            read("a", text)


@pytest.mark.parametrize(("text", "value"), CASES["flags"])
def test_links_and_tables_read_yes_and_no_alike(text, value):
    assert outcome(flag, text) is value
    assert outcome(parse.switch, text) is (value if text else None)


def test_numbers_print_as_in_the_browser():
    assert [[x, n, amount_text(x, n)] for x, n, _ in CASES["amounts"]] == CASES["amounts"]
    assert [[x, counted(x, "trip")] for x, _ in CASES["counts"]] == CASES["counts"]
