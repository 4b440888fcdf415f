import html
from urllib.parse import parse_qsl, quote, urlencode

import pytest
from hypothesis import given, strategies as st

from braess_core.io._grid.link import State, read_link
from braess_core.io._text.query import read_query, whole_query

SENT = {"m": "10", "n": "20", "u": "0,12", "v": "10,7", "b": "0.3", "q": "13/20"}
ESCAPES = [
    html.escape,
    lambda text: quote(text, safe=""),
    lambda text: quote(text, safe="&="),
    lambda text: quote(text, safe="=,%"),
    lambda text: text.replace("&", "&#38;"),
    lambda text: text.replace("&", "&#x26;").replace("=", "&#61;"),
]


@given(st.lists(st.sampled_from(ESCAPES), max_size=4))
def test_a_link_reads_the_same_however_it_was_escaped(escapes):
    text = "&".join(f"{key}={value}" for key, value in SENT.items())
    for escape in escapes:
        text = escape(text)
    search, mark, fragment = f"?{text}".partition("#")
    assert read_query(whole_query(search, mark + fragment)) == SENT


@pytest.mark.parametrize("escape", ESCAPES[:3])
def test_however_often(escape):
    text = urlencode(SENT)
    for _ in range(200):
        text = escape(text)
    assert read_query(text) == SENT


@pytest.mark.parametrize(
    "query",
    [
        "u=(0,+6)&v=4;4&b=1e%2B5&d=",
        "m=7&m=8&&n",
        "b=0.5&next=%2F%3Fm%3D9%26b%3D3&utm_content=a%26amp%3Bq%3D2",
        "c=%3Cimg+src%3Dx%3E&%C3%A9=1",
    ],
)
def test_links_that_were_read_before_keep_their_meaning(query):
    assert read_query(query) == dict(parse_qsl(query, keep_blank_values=True))


def test_an_anchor_is_no_part_of_the_query():
    assert whole_query("?m=3", "#find") == "?m=3"
    assert read_query(whole_query("?m=3&", "#38;n=6#find")) == {"m": "3", "n": "6"}


@given(st.text("mnb=&%;#amp26 3D+?", max_size=40))
def test_any_text_is_read(text):
    assert all(isinstance(x, str) for pair in read_query(text).items() for x in pair)


def test_the_zoom_and_the_pin_round_trip_and_never_spoil_a_scenario():
    link = "m=9&n=9&u=&v=&a=1&b=0.5&c=0&d=0&q=1&zoom=1,4,0,9&pin=6_3_4,0_2,3_1_1e-07_0_0_1"
    assert read_link(link, 300).link == link
    assert read_link("zoom=2&pin=1234", 300) == State()


@pytest.mark.parametrize(
    "damage", [" ", "+", "%20", "%0D%0A", "%09", "%C2%A0", "%E2%80%8B", "%C2%AD", "%EF%BB%BF"]
)
@pytest.mark.parametrize("part", ["_toll=0.3", "to_ll=0.3", "toll_=0.3", "toll=_0.3", "toll=0.3_"])
def test_a_stray_character_beside_a_key_changes_nothing(part, damage):
    assert read_query(f"m=9&{part.replace('_', damage)}&{damage}") == {"m": "9", "toll": "0.3"}


@pytest.mark.parametrize(
    "query", ["M=9&VIEW=Change", "??m=9&view=change", "\uff4d=9&view=change", "+M=9%26view=change"]
)
def test_capitals_and_the_like_are_read(query):
    assert read_link(query, 300) == read_link("m=9&view=change", 300)


def test_a_damaged_key_never_overrules_a_whole_one():
    assert read_query("b=1&B=2") == {"b": "1", "B": "2"}


def test_keys_after_the_anchor_are_read():
    assert read_query(whole_query("?m=3", "#watch&b=2")) == {"m": "3", "b": "2"}
    assert read_query(whole_query("", "#watch?b=2")) == {"b": "2"}
