"""The TikZ picture, as pdflatex sets it."""

import re
import subprocess

import numpy as np
import pytest

import braess_core as bc
from braess_core.io._grid.tikz import to_tikz

# Two pictures in a narrow column. TeX reports the corners of every node of the first.
PAPER = r"""\documentclass[twocolumn]{article}
\usepackage{tikz}
\newcount\nodes
\def\corner#1{\pgfpointanchor{n\k}{#1}\pgfgetlastxy\x\y\typeout{corner \x,\y}}
\begin{document}
{\tikzset{
  every node/.style={/utils/exec={\global\advance\nodes1}, alias=n\the\nodes},
  every picture/.style={execute at end picture={\ifnum\nodes>0
    \foreach \k in {1,...,\the\nodes} {\corner{south west}\corner{north east}}\global\nodes0 \fi}}}
\input{grid}}
\begin{figure}\def\BraessNoValues{}\def\BraessNoTitle{}\input{grid}\caption{Again}\end{figure}
\typeout{the paper goes on}
\end{document}
"""


@pytest.fixture
def latex(program, tmp_path):
    def run(result, name):
        (tmp_path / "grid.tex").write_text(to_tikz(result), encoding="ascii")
        (tmp_path / "paper.tex").write_text(PAPER)
        command = [program("pdflatex"), "-halt-on-error", "-interaction=nonstopmode", name]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stdout
        assert "Overfull" not in done.stdout
        return done.stdout

    return run


@pytest.mark.parametrize(
    "result",
    [bc.solve(1, 1, None, None), bc.solve(3, 20, (0, 0), (3, 20), b=1e-7, d=2, toll=0.5)],
)
def test_it_compiles_alone_to_one_page(latex, result):
    assert "Output written on grid.pdf (1 page" in latex(result, "grid.tex")


def test_a_paper_can_input_it_and_no_label_overprints(latex):
    r = bc.solve(20, 20, (0, 14), (9, 9), b=1e-5, q=1e-3)
    log = latex(r, "paper.tex")
    assert "the paper goes on" in log
    corners = np.array(re.findall(r"corner (\S+)pt,(\S+)pt", log), dtype=float).reshape(-1, 2, 2)
    assert len(corners) == np.count_nonzero(r.flows) + 2 * 21 + 4
    low, high = corners.min(axis=1), corners.max(axis=1)
    meets = ((low[:, None] < high) & (high[:, None] > low)).all(axis=2)
    assert meets.sum() == len(corners)  # each with itself


def test_it_has_the_scenario_the_ratio_and_a_key():
    text = to_tikz(bc.solve(6, 3, (4, 0), (2, 3), b=0.65))
    shown = "\n".join(line for line in text.splitlines() if not line.startswith("%"))
    for part in ("$u=(4, 0)$", "$b=0.65$", "1.0071050", "empty road", "with flow $0.2237$"):
        assert part in shown
