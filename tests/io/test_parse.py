import pytest
from hypothesis import given, strategies as st

from braess_core import InputError
from braess_core.grid._model.scenario import Scenario
from braess_core.io._text import parse
from braess_core.io._text.query import read_query


@pytest.mark.parametrize("text", ["4,0", "(4, 0)", "4 0", "4;0", " [4 ,0] ", "4\u00a00"])
def test_ways_to_write_a_vertex(text):
    assert parse.vertex("u", text) == (4, 0)


@pytest.mark.parametrize("text", ["", "nan", "1e999", "1e-999", "1e-200/1e200", "1/0", "-1"])
def test_nothing_is_misread(text):
    with pytest.raises(InputError, match=r"^b must"):
        parse.coefficient("b", text)


@pytest.mark.parametrize("text", ["4", "4.0", "4,0,1", "(4,0", "1,000", "4,5.5", "a,b"])
def test_bad_vertices(text):
    with pytest.raises(InputError, match=r"^u must"):
        parse.vertex("u", text)


@pytest.mark.parametrize(("read", "text"), [(parse.number, "1,000"), (parse.side, "1.000")])
def test_ambiguity_is_named(read, text):
    with pytest.raises(InputError, match=r"ambiguous.*three decimals\. Write 1000 or 1.0000"):
        read("m", text)


@given(st.floats(0, 1e50))
def test_a_decimal_comma_reads_as_a_point_or_is_refused_as_ambiguous(value):
    try:
        assert parse.number("b", repr(value).replace(".", ",")) == value
    except InputError as error:
        assert "ambiguous" in str(error)


@given(st.tuples(*(st.floats(low, 1e50) for low in (1e-50, 0, 0, 0, 1e-50))), st.integers(4, 1000))
def test_a_link_round_trips_exactly(coefficients, m):
    s = Scenario(m, 200, (1, 200), (m, 100), *coefficients)
    assert parse.read_scenario(read_query(parse.write_query(s)), parse.OPENING) == s


@given(
    st.dictionaries(
        st.sampled_from(parse.KEYS), st.text() | st.text("0123456789.,;/eE+-( )", max_size=7)
    )
)
def test_any_text_gives_a_value_or_an_error_and_spoils_nothing_else(texts):
    s, errors = parse.read_fields(texts, parse.OPENING)
    failed = {error.field for error in errors}
    assert all(error.message.startswith(error.field) for error in errors)
    for key in "mnabcdq":
        kept = key not in texts or key in failed
        assert getattr(s, key) == (
            getattr(parse.OPENING, key) if kept else parse.number(key, texts[key])
        )
