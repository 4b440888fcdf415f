"""The figures and words that set a grid beside the ceiling."""

import pytest
from pytest import approx

import braess_core as bc
from braess_core.figures._charts.bounds import standing
from braess_core.figures._charts.size import size_figure
from braess_core.figures._common.style import THEMES


def test_the_figure_of_size_draws_the_loosest_bound_of_each_long_side():
    paper, ours, ceiling, truth = size_figure(bc.atlas(), THEMES["light"])["data"]
    for long, *drawn in list(zip(ours["x"], paper["y"], ours["y"], strict=True))[:30]:
        for bound, percent in zip((bc.ratio_bound, bc.size_bound), drawn, strict=True):
            assert 1 + percent / 100 == approx(max(bound(m, long) for m in range(1, long + 1)))
    assert max(truth["y"]) == approx(ceiling["y"][0]) == approx(0.710922)
    assert min(truth["y"]) > 0.09  # the foot of the axis


@pytest.mark.parametrize(
    ("grid", "words"),
    [
        ((6, 3), "this one can reach it"),
        ((5, 10), "here the worst is 1.00509"),
        ((4, 4), "here no chord harms"),
        ((1, 300), "here no chord harms"),
        ((300, 3), "this one is at most 1.0023"),
        ((52, 100), "this one is at most 1.0071"),
    ],
)
def test_one_sentence_says_how_a_grid_stands(grid, words):
    assert standing(*grid).startswith(f"No grid beats 1.0071092; {words}")
