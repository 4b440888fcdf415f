"""`braess prove`, with its two long parts cut down. tests/grid/test_proof.py runs them."""

from fractions import Fraction

from braess_core.grid.worst._proof import run


def test_each_part_is_reported_and_then_the_supremum(braess, monkeypatch):
    monkeypatch.setattr(run, "EXCESS", Fraction("0.05"))
    monkeypatch.setattr(run, "LONGEST_LISTED", 12)
    code, out, err = braess("prove")
    assert code == 0 and "%|" in err
    said = " ".join(out.split())
    assert "BR ≤ 1.05 on every grid with a side of 13 or more" in said
    assert "78 grids up to 12×12" in said and "4. The worst chord" in said
    assert "3056968856/3035389607 = 1.0071092188" in said


def test_a_part_that_fails_ends_the_command_with_no_claim(braess, monkeypatch):
    monkeypatch.setattr(run, "LONGEST_LISTED", 5)
    code, out, err = braess("prove")
    assert code == 1 and "fails at part 2" in err
    assert "3056968856" not in out
