"""A short pass in Firefox."""

import shutil
from functools import partial

import pytest

import braess_core as bc
from tests.support.firefox import firefox_tab

pytestmark = pytest.mark.slow

_PLACE = """(([x, y]) => {
  const plot = document.querySelector("#grid-card[data-state=ready] .js-plotly-plot");
  const {xaxis, yaxis} = plot._fullLayout, box = plot.getBoundingClientRect();
  return [box.left + xaxis._offset + xaxis.d2p(x), box.top + yaxis._offset + yaxis.d2p(y)];
})"""


@pytest.fixture
def start(program, tmp_path):
    """Each start is a new browser, on the same profile."""
    return partial(firefox_tab, shutil.which("firefox-esr") or program("firefox"), tmp_path)


@pytest.fixture
def tab(start):
    with start() as opened:
        yield opened


def test_clicks_a_drag_typing_undo_and_every_page_work(tab, server):
    def expect_ratio(**coefficients):
        ratio = bc.solve(6, 3, (3, 0), (1, 3), **{"b": 0.65} | coefficients).ratio
        tab.wait_for(f"document.getElementById('braess-ratio').textContent === '{ratio:.7f}'")

    tab.open(server.url)
    for vertex in ([3, 0], [1, 3]):
        tab.drag(tab.wait_for(f"{_PLACE}({vertex})"))
    tab.wait_for("location.search.includes('u=3,0&v=1,3')")

    x, y = tab.middle("#slider-q [role=slider]")
    tab.drag((x, y), (x - 10, y), (x - 25, y))
    q = float(tab.wait_for("document.getElementById('input-q').value"))
    assert q < 1
    expect_ratio(q=q)
    tab.click("[data-action=undo]")
    expect_ratio()

    tab.click("#input-b")
    tab.value("document.getElementById('input-b').select()")
    tab.type("0.9")
    pages = tab.value("[...document.querySelectorAll('[data-to]')].map(a => a.dataset.to)")
    for page in reversed(pages):
        tab.click(f"[data-to={page}]")
        tab.wait_for(f"!!document.querySelector('[data-page={page}] [data-state=ready] .main-svg')")
        assert tab.value("document.getElementById('banners').textContent") == ""
    expect_ratio(b=0.9)


def test_a_towns_plan_and_study_outlast_the_browser(start, server):
    def expect_text(name, part):
        tab.wait_for(f"document.getElementById('{name}').textContent.includes('{part}')")

    with start() as tab:
        tab.open(f"{server.url}/network?example=wendleford")
        expect_text("verdict", "Castle Road")
        tab.click("#find")
        expect_text("scan-note", "robust")
        tab.click("#close-road")
        expect_text("plan", "Your plan saves")
        tab.wait_for("location.search.includes('kept=')")
        bookmark = tab.value("location.href")
        tab.click("[data-action=saved]")
        expect_text("saved-list", "Wendleford")

    with start() as tab:
        tab.open(bookmark)
        expect_text("plan", "Your plan saves")
        expect_text("scan-rows", "robust")
