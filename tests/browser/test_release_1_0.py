"""The element ids and links of version 1.0.0. Add to these tests but never change them."""

from playwright.sync_api import expect

import braess_core as bc


def test_a_link_with_every_key_fills_the_elements_that_programs_read(visit):
    values = {"m": "7", "n": "4", "u": "5,0", "v": "3,4"}
    values |= {"a": "2", "b": "0.9", "c": "0.1", "d": "0.2", "q": "1.1"}
    link = "&".join(f"{key}={text}" for key, text in values.items())
    page = visit(f"/?{link}&on=1&view=change&sweep=q&lens=0")
    ratio = bc.solve(7, 4, (5, 0), (3, 4), a=2, b=0.9, c=0.1, d=0.2, q=1.1).ratio
    expect(page.locator("#braess-ratio")).to_have_text(f"{ratio:.7f}")
    for key, text in values.items():
        expect(page.locator(f"#input-{key}")).to_have_value(text)
    for name in [
        "grid-figure",
        "voltage-figure",
        "bound-figure",
        *(f"slider-{x}" for x in "abcdq"),
    ]:
        expect(page.locator(f"#{name}")).to_be_visible()
    for name in ("Change", "Against Demand q"):
        expect(page.get_by_role("button", name=name)).to_have_attribute("aria-pressed", "true")
    expect(page.get_by_role("button", name="Lens")).to_have_attribute("aria-pressed", "false")


def test_links_without_a_chord_with_a_pending_u_and_with_find(visit):
    expect(visit("/?u=&v=").locator("#braess-ratio")).to_have_text("1.0000000")
    expect(visit("/?on=0").locator("#braess-ratio")).to_have_text("1.0000000")
    expect(visit("/?pick=1,2").locator("#input-u")).to_have_value("1,2")
    expect(visit("/?m=3&n=6#find").locator("#braess-ratio")).to_have_text("1.0071092")
    expect(visit("/bounds?m=80&n=150").locator("#input-n")).to_have_value("150")
