"""Workbooks as programs write them, and as LibreOffice saves them in English and in German."""

import csv
import datetime
import io
import os
import subprocess
import zipfile
from contextlib import suppress

import openpyxl
import pytest
from hypothesis import given, settings, strategies as st

import braess_core as bc
from braess_core import network as nw
from braess_core.io._formats import NETWORK_FORMATS
from braess_core.io._network.part import Limits

from .samples import NETWORK, notes, read, refusal

ROADS = [
    ["from", "to", "a", "b", "name", "two_way"],
    ["Zürich", "007", 0.01, 1200.5, "Main St", True],
    ["007", "NA", 2.5, 45, "High, Road", False],
    ["NA", "Zürich", 1, 0, "Ring road", "no"],
]
TRIPS = [["from", "to", "trips"], ["Zürich", "NA", 4000], ["007", "NA", 12.5]]
SQUARE = [[None, "NA", "007"], ["Zürich", 4000, 0], ["007", 12.5, 0]]
SHEET = "xl/worksheets/sheet1.xml"


def xlsx(change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        tab = book.create_sheet(name)
        for row in rows:
            tab.append(row)
    if change:
        change(book)
    book.save(data := io.BytesIO())
    return data.getvalue()


def edited(data, member, old, new):
    with zipfile.ZipFile(io.BytesIO(data)) as source:
        members = {name: source.read(name) for name in source.namelist()}
    assert old in members[member]
    return zipped(members | {member: members[member].replace(old, new, 1)})


def zipped(members):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as target:
        for name, content in members.items():
            target.writestr(name, content, zipfile.ZIP_STORED if name == "mimetype" else None)
    return data.getvalue()


def ods(rows, prolog=""):
    content = f'{prolog}<document><table:table table:name="S">{rows}</table:table></document>'
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "content.xml": content})


def one_road(*cells):
    return xlsx(Roads=[["from", "to", "a", "b"], list(cells)])


def test_each_sheet_is_a_table_and_others_are_noted():
    def hide(book):
        book["Old"].sheet_state = "hidden"

    title = [["Roads of the town"], []]
    data = xlsx(hide, About=[["By the council"]], R=title + ROADS, T=SQUARE, Old=TRIPS, Empty=[])
    reading = read(data)
    assert reading.network == NETWORK
    assert reading.read[0].startswith("A, sheet R (workbook): 4 roads")
    assert "sheet About was not read" in notes(data) and "Hidden sheets" in notes(data)
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as folder:
        folder.writestr("town/all.xlsx", data)
    assert read(packed.getvalue()).network == NETWORK


def test_rival_sheets_are_settled_by_the_option():
    data = xlsx(Roads=ROADS, AM=TRIPS[:2], PM=TRIPS)
    assert "AM, PM each hold trips. Name those to read, such as sheet=Roads,AM" in refusal(data)
    assert read(data, sheet="roads, PM").network == NETWORK
    assert "no sheet Noon, only Roads, AM, PM" in refusal(data, sheet="Noon")
    assert read(xlsx(Sheet1=ROADS), xlsx(AM=TRIPS[:2], PM=TRIPS), sheet="PM").network == NETWORK


def test_a_number_is_never_in_doubt_but_text_may_be():
    assert read(one_road(7.0, 8, 1.125, "2,5")).network.roads[0] == nw.Road("7", "8", 1.125, 2.5)
    assert "1.800" in refusal(one_road(7, 8, 1.125, "1.800"))


@pytest.mark.parametrize("cell", ["#N/A", datetime.date(2026, 5, 1), datetime.time(0, 4), True])
def test_what_is_not_a_number_is_refused_with_its_sheet_and_row(cell):
    assert refusal(one_road(7, 8, 1, cell)).startswith("A, sheet Roads, line 2: b must be a number")


def test_a_formula_that_was_never_worked_out_is_refused():
    data = one_road(7, 8, 1, "=2*3")
    with zipfile.ZipFile(io.BytesIO(data)) as source:
        blank = b"<v />" if b"<v />" in source.read(SHEET) else b"<v></v>"
    for each in (data, edited(data, SHEET, blank, b"<v>0</v>")):  # XlsxWriter saves 0
        assert "line 2: a formula has no saved value" in refusal(each)
    assert read(edited(data, SHEET, blank, b"<v>6</v>")).network.roads[0].b == 6


def test_a_small_file_cannot_stand_for_a_large_sheet():
    def corner(book):
        book["Roads"]["XFD1048576"] = 1

    small = {"limits": Limits(megabytes=1)}
    assert "more than 1 MB" in refusal(xlsx(corner, Roads=ROADS), **small)
    data = xlsx(Roads=ROADS)
    assert "more than 1 MB" in refusal(
        edited(data, SHEET, b"<row", b" " * 2**20 + b"<row"), **small
    )
    assert "far larger" in refusal(edited(data, SHEET, b"<c ", b"<c/>" * 3_000_000 + b"<c "))
    row = '<table-row number-rows-repeated="{}">'
    row += '<table-cell number-columns-repeated="{}" {}/></table-row>'
    assert "more than 100 MB" in refusal(ods(row.format(10**9, 1, 'value="1"')))
    assert "more than 100 MB" in refusal(ods(row.format(1, 10**9, 'value="1"')))
    assert "it is empty" in refusal(ods(row.format(10**9, 10**9, "")))


def test_no_other_file_is_opened(tmp_path):
    (other := tmp_path / "other").write_text("5")
    entity = f'<!DOCTYPE x [<!ENTITY e SYSTEM "{other.as_uri()}">]>'
    data = edited(xlsx(Roads=ROADS), SHEET, b"<worksheet", entity.encode() + b"<worksheet")
    assert "document type" in refusal(data)
    assert "entities" in refusal(ods("&e;", entity))
    linked = edited(one_road(7, 8, 1, 6), SHEET, b"<v>6", f"<f>'[{other}]S'!A1</f><v>6".encode())
    assert read(linked).network.roads[0].b == 6


def test_a_locked_or_cut_workbook_says_so():
    assert "password" in refusal(b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"))
    assert "damaged" in refusal(edited(xlsx(Roads=ROADS), SHEET, b"</sheetData>", b""))


@settings(max_examples=30)
@given(st.lists(st.integers(0, 10**9).map(lambda x: x / 1000), min_size=2, max_size=2), st.data())
def test_any_numbers_read_the_same_anywhere_on_the_sheet(numbers, data):
    above, left = data.draw(st.integers(0, 5)), [None] * data.draw(st.integers(0, 5))
    rows = [[]] * above + [[*left, "from", "to", "a", "b"], [*left, 1, "t", *numbers]]
    assert read(xlsx(S=rows)).network.roads[0] == nw.Road("1", "t", *numbers)


@settings(max_examples=60)
@given(st.sampled_from([SHEET, "xl/workbook.xml", "xl/styles.xml"]), st.data())
def test_a_damaged_workbook_is_read_or_refused(member, data):
    old = data.draw(st.sampled_from([b"<", b'="', b">", b"1", b"/"]))
    with suppress(bc.InputError):
        assert read(edited(WHOLE, member, old, data.draw(st.binary(max_size=3)))).network.places


WHOLE = xlsx(Roads=ROADS, Trips=TRIPS)
_LOCALE = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Setup/L10N">
<prop oor:name="ooSetupSystemLocale"><value>{}</value></prop></item></oor:items>"""


@pytest.fixture
def libreoffice(program, tmp_path, tmp_path_factory):
    def save(files, form, locale, *arguments):
        """The files as LibreOffice saves them, by name."""
        (profile := tmp_path_factory.getbasetemp() / locale / "user").mkdir(
            parents=True, exist_ok=True
        )
        (profile / "registrymodifications.xcu").write_text(_LOCALE.format(locale))
        for name, data in files.items():
            (tmp_path / name).write_bytes(data)
        out = tmp_path / f"{locale}-{form.partition(':')[0]}"
        command = [program("soffice"), f"-env:UserInstallation={profile.parent.as_uri()}"]
        command += ["--headless", *arguments, "--convert-to", form, "--outdir", out, *files]
        quiet = {"capture_output": True, "env": os.environ | {"SAL_USE_VCLPLUGIN": "svp"}}
        subprocess.run(command, cwd=tmp_path, check=True, timeout=120, **quiet)
        return {path.stem: path.read_bytes() for path in out.iterdir()}

    return save


@pytest.mark.slow
@pytest.mark.parametrize(
    ("form", "locale"), [("xlsx", "de-DE"), ("ods", "de-DE"), ("xls", "de-DE")]
)
def test_what_libreoffice_saves(form, locale, libreoffice):
    def dress(book):
        book["Roads"]["D2"] = "=2401/2"
        book["Roads"]["C2"].number_format = "0%"
        book["Roads"]["D2"].number_format = book["Trips"]["C2"].number_format = "#,##0"
        book["Roads"]["A2"].comment = openpyxl.comments.Comment("Check this", "")
        book["Old"].sheet_state = "hidden"

    files = {
        "town.xlsx": xlsx(dress, Roads=ROADS, Trips=TRIPS, Old=TRIPS),
        "error.xlsx": one_road(7, 8, 1, "=1/0"),
        "date.xlsx": one_road(7, 8, 1, datetime.date(2026, 5, 1)),
    }
    saved = libreoffice(files, form, locale)
    assert read(saved["town"]).network == NETWORK
    assert "line 2: b must be a number; got '#DIV/0!'" in refusal(saved["error"])
    assert "line 2: b must be a number; got '2026-05-01" in refusal(saved["date"])
    if form == "xls":  # the chain of its first short sectors, turned into a loop
        table = 512 + 512 * int.from_bytes(saved["date"][60:64], "little")
        assert "damaged" in refusal(
            saved["date"][: table + 4] + bytes(4) + saved["date"][table + 8 :]
        )
    if form == "ods":
        assert b">4.000<" in zipfile.ZipFile(io.BytesIO(saved["town"])).read("content.xml")


@pytest.mark.slow
@pytest.mark.parametrize("locale", ["en-US", "de-DE"])
def test_libreoffice_opens_our_downloads(locale, libreoffice):
    roads = [
        nw.Road("Zürich", "=1+1", 0.0125, 1200.5, name="a;b"),
        nw.Road("=1+1", "t", 1.125, 1e-7),
    ]
    network = nw.Network(roads, {("Zürich", "t"): 4000.25}, name="Town, west")
    answers = {"convert": network, "solve": nw.solve(network), "scan": nw.scan(network, workers=1)}
    names = ("roads.csv", "trips.csv", "places.csv", "flows.csv", "scan.csv")
    files = {x: NETWORK_FORMATS[x].download(answers[NETWORK_FORMATS[x].question]) for x in names}
    # The dialog's choices: commas, quotes and UTF-8, with numbers in the locale's own form.
    saved = libreoffice(files, "xlsx", locale, "--infilter=CSV:44,34,76")
    assert read(saved["roads"], saved["trips"], saved["places"]).network == network
    for name, data in files.items():
        rows = list(csv.reader(io.StringIO(data.decode("utf-8-sig"))))
        tab = openpyxl.load_workbook(io.BytesIO(saved[name[:-4]])).active
        for written, cells in zip(rows, tab.iter_rows(), strict=True):
            for text, cell in zip(written, cells, strict=False):
                assert cell.data_type != "f"
                if cell.data_type == "n" and text:
                    assert cell.value == pytest.approx(float(text), rel=1e-14)
                else:
                    assert (cell.value or "") == text
