"""No text is cut off or lies under other text: on each page, view and size, on paper, in files."""

import re
import subprocess

import pytest
from playwright.sync_api import expect

from braess_core.figures._grid.views import VIEWS
from tests.support.page import PHONE, plot, settle
from tests.support.servers import wait_until
from tests.support.text import expect_legible, text_faults

pytestmark = pytest.mark.slow

SCREENS = {"laptop": {"size": (1280, 800)}, "phone": PHONE | {"size": (360, 740)}}
OTHER_SIZES = {"laptop": [(1120, 700), (768, 1024)], "phone": []}
LARGE = "/?m=100&n=100&u=3,40&v=24,24&b=0.0429563"
THIN = "/?m=200&n=3&u=3,0&v=1,3&b=0.6091844&toll=0.001"
TALL = "/?m=4&n=10&u=0,6&v=4,4&b=0.383626"


def unfold(page):
    page.evaluate("document.querySelectorAll('.fold').forEach(fold => (fold.open = true))")
    settle(page)


def show(page, view):
    page.locator(f"[data-edit='view={view}']").dispatch_event("click")
    page.wait_for_function(
        "view => document.querySelector('#grid-figure .js-plotly-plot').layout.meta?.name === view",
        arg=view,
    )


@pytest.mark.parametrize("screen", SCREENS)
@pytest.mark.parametrize("path", ["/", "/network", "/prevalence", "/bounds", "/learn"])
def test_every_page_at_every_size(visit, path, screen):
    page = visit(path, latency=0, **SCREENS[screen])
    unfold(page)
    expect_legible(page)
    assert page.evaluate("document.documentElement.scrollWidth") == page.viewport_size["width"]
    for width, height in OTHER_SIZES[screen]:
        page.set_viewport_size({"width": width, "height": height})
        expect_legible(page, f"{width}×{height}")


@pytest.mark.parametrize(
    ("link", "screen"),
    [(LARGE, "laptop"), (THIN, "phone"), (TALL, "phone")],
    ids=["large", "thin", "tall"],
)
def test_every_view(visit, link, screen):
    page = visit(link, latency=0, **SCREENS[screen])
    for view in VIEWS:
        show(page, view)
        expect_legible(page, view)


def test_a_legend_stays_off_a_plot_that_comes_late(visit):
    held = []

    def hold_the_atlas(page):
        def sort(route):
            held.append(route) if "atlas-request" in route.request.post_data else route.continue_()

        page.route("**/_dash-update-component*", sort)

    page = visit("/bounds", (1280, 800), prepare=hold_the_atlas, wait=False)
    expect(page.locator("#gap-figure .main-svg")).not_to_have_count(0)
    wait_until(lambda: page.evaluate("true") and held)  # routes are heard only during a call
    held[0].continue_()
    settle(page)
    expect_legible(page)


def test_the_check_finds_each_kind_of_fault(visit):
    page = visit(size=(1280, 800))
    expect_legible(page)
    page.add_style_tag(
        content="""#verdict { width: 90px; overflow: hidden; white-space: nowrap }
        #advice { margin-top: -19px } #voltage-plot .colorbar { translate: -120px }"""
    )
    faults = "\n".join(text_faults(page))
    for part in ("is cut off by verdict", "overlap in prompt", "lies on the plot of voltage"):
        assert part in faults


@pytest.mark.parametrize(
    ("link", "buttons"),
    [
        (f"{LARGE}&view=change", ["#grid-card .saves", "#voltage-card", "#energy-card"]),
        (THIN, ["#grid-card .saves", "#voltage-card", "#curve-card", "#bound-card"]),
        (TALL, ["#with-values"]),
    ],
    ids=["large", "thin", "values"],
)
def test_a_file_from_a_phone_stands_alone(visit, browser, link, buttons):
    page = visit(link, latency=0, **PHONE)
    if "#energy-card" in buttons:
        page.evaluate("document.querySelector('#energy-card').closest('.fold').open = true")
        settle(page)
    viewer = browser.new_page(viewport={"width": 1000, "height": 1200})
    for button in buttons:
        with page.expect_download() as download:
            page.locator(f"{button} [data-save=svg]").dispatch_event("click")
        viewer.set_content(download.value.path().read_text())
        expect_legible(viewer, button)
        words = viewer.text_content("svg")
        assert page.inner_text("#braess-ratio") in words
        assert "u = (" in words
        assert float(viewer.get_attribute("svg", "width")) >= 540
    viewer.close()


def test_a_printed_page_has_the_whole_grid_and_no_buttons(visit, program, tmp_path):
    page = visit(size=(1920, 1080), latency=0)

    def printed():
        """The first sheet's words, each with its place."""
        pdf = tmp_path / "page.pdf"
        page.pdf(path=pdf, format="A4")
        command = [program("pdftotext"), "-bbox", "-l", "1", pdf, "-"]
        listing = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
        return {word: place for place, word in re.findall("<word (.*?)>(.*?)</word>", listing)}

    words = printed()
    assert {"s", "t", "u", "v", "1.0071050", "0.65"} <= set(words)
    assert not {"Find", "SVG", "Undo"} & set(words)
    assert plot(page, "grid", "plot.querySelector('.main-svg').getAttribute('viewBox')") is None
    unfold(page)
    # The browser shrinks every sheet if anything is wider than the paper.
    assert printed()["1.0071050"] == words["1.0071050"]
