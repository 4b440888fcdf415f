import pytest

from braess_core.io._text.lines import decode

UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]


@pytest.mark.parametrize("encoding", [*UNICODE, "cp1252"])
@pytest.mark.parametrize(
    "text", ["o,d,n\nÄÖÜ,007,1", "id\tx\ty\n²\t0\t0\n1\t1\t1", "a,b\nÉÉ,Mühle"]
)
def test_short_tables_that_mislead_statistical_detectors(text, encoding):
    assert decode("x", text.encode(encoding)).text == text


@pytest.mark.parametrize("encoding", UNICODE)
def test_a_title_in_another_script_and_stray_control_codes(encoding):
    text = "一番町\nfrom,to,a,b\nMill\1\2\3\4\5,Bridge,1,0\n"
    assert decode("x", text.encode(encoding)).text == text
