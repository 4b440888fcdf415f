import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from braess_core.figures._common.style import THEMES
from tests.support.page import PHONE, place, plot, settle
from tests.support.servers import wait_until

PAGES = ["/", "/prevalence", "/bounds", "/learn"]


def unfold(page):
    for summary in page.locator(".fold > summary").all():
        summary.click()
    settle(page)


@pytest.mark.slow
@pytest.mark.parametrize("path", PAGES)
def test_axe_finds_nothing_serious_in_either_theme(visit, path):
    page = visit(path, latency=0)
    unfold(page)
    page.evaluate("document.querySelectorAll('.menu').forEach(menu => (menu.open = true))")
    assert not serious_faults(page)
    assert all(page.locator("[id$=-figure-alt]").all_text_contents())
    page.emulate_media(color_scheme="dark")
    page.wait_for_function(
        """dark => [...document.querySelectorAll('.card[data-state=ready] .js-plotly-plot')]
          .every(plot => !plot.checkVisibility() || plot.layout.paper_bgcolor === dark)""",
        arg=THEMES["dark"].surface,
    )
    assert not serious_faults(page, runOnly=["color-contrast", "link-in-text-block"])


def serious_faults(page, **options):
    results = Axe().run(page, options={"resultTypes": ["violations"], **options})
    return [
        (found["id"], [node["target"] for node in found["nodes"]])
        for found in results.response["violations"]
        if found["impact"] in ("serious", "critical")
    ]


def test_taps_pick_vertices_and_the_slider_is_beside_the_grid(visit):
    page = visit(**PHONE)
    for name in ("braess-ratio", "grid-figure", "slider-b"):
        expect(page.locator(f"#{name}")).to_be_in_viewport(ratio=1)
    page.touchscreen.tap(*place(page, "grid", 1, 1))
    expect(page.locator("#prompt")).to_contain_text("u is (1, 1)")
    page.touchscreen.tap(*place(page, "grid", 5, 2))
    expect(page).to_have_url(re.compile("u=1,1&v=5,2&"))


def test_a_projector_shows_the_whole_first_screen(visit):
    page = visit("/?m=100&n=100", size=(1280, 720))
    for name in ("grid-figure", "bound-figure", "slider-d", "finish"):
        expect(page.locator(f"#{name}")).to_be_in_viewport(ratio=1)


def test_the_keyboard_picks_a_chord_and_the_verdict_is_announced(visit):
    page = visit()
    wait_until(lambda: page.keyboard.press("Tab") or page.locator("#grid-plot:focus").count())
    for key in ["ArrowRight"] * 2 + ["Enter"] + ["ArrowUp"] * 4 + ["Enter"]:
        page.keyboard.press(key)
    expect(page.locator(".cursor")).to_be_visible()
    expect(page).to_have_url(re.compile("u=1,0&v=1,2&"))
    expect(page.locator("#announce")).to_contain_text("No paradox")


def test_the_theme_switches_figures_too_and_is_remembered(visit):
    page = visit(color_scheme="dark")

    def backgrounds():
        return {
            plot(page, x, "plot.layout.paper_bgcolor")
            for x in ("grid", "voltage", "bound", "curve")
        }

    dark = backgrounds()
    assert len(dark) == 1
    page.click("[data-action=theme]")
    wait_until(lambda: not backgrounds() & dark)
    page.reload()
    settle(page)
    assert backgrounds() == {"#ffffff"}
