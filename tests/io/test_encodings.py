import pytest

from braess_core import InputError
from braess_core.io._text.lines import decode

UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]


@pytest.mark.parametrize("encoding", [*UNICODE, "cp1252"])
@pytest.mark.parametrize(
    "text", ["o,d,n\nÄÖÜ,007,1", "id\tx\ty\n²\t0\t0\n1\t1\t1", "a,b\nÉÉ,Mühle"]
)
def test_short_tables_that_mislead_statistical_detectors(text, encoding):
    assert decode("x", text.encode(encoding)).text == text


def test_utf_16_that_its_first_bytes_do_not_show_is_refused():
    with pytest.raises(InputError, match="Save it as UTF-8"):
        decode("x", "東京\nfrom,to,a,b\nMill,Bridge,1,0\n".encode("utf-16-le"))
