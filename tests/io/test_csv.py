import csv
import io
import unicodedata

import pytest

from braess_core.network import Place, Road

from .samples import NETWORK, ROADS, TRIPS, notes, read, refusal


def resaved(text, change=lambda row: row, **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows(map(change, csv.reader(io.StringIO(text))))
    return out.getvalue()


def continental(text):
    return resaved(text, lambda row: [x.replace(".", ",") for x in row], delimiter=";")


def header(text, change):
    first, _, rest = text.partition("\n")
    return f"{change(first)}\n{rest}"


SAVED = {
    "clean": lambda x: x,
    "byte-order mark": lambda x: x.encode("utf-8-sig"),
    "UTF-16": lambda x: resaved(x, delimiter="\t").encode("utf-16"),
    "UTF-16 without a mark": lambda x: x.encode("utf-16-be"),
    "UTF-32 without a mark": lambda x: x.encode("utf-32-le"),
    "UTF-32": lambda x: x.encode("utf-32"),
    "Windows-1252": lambda x: x.encode("cp1252"),
    "separate accents": lambda x: unicodedata.normalize("NFD", x).replace("Main ", "Main\xa0"),
    "old Mac line ends": lambda x: x.replace("\n", "\r"),
    "no last newline": str.rstrip,
    "decimal commas": continental,
    "points between thousands": lambda x: continental(x).replace("1200,", "1.200,"),
    "spaces between thousands": lambda x: continental(x).replace("1200,", "1\u202f200,"),
    "commas between thousands": lambda x: x.replace("4000", '"4,000"'),
    "fractions": lambda x: x.replace("0.01", "1/100"),
    "quotes": lambda x: resaved(x, quoting=csv.QUOTE_ALL),
    "spaces": lambda x: resaved(x, lambda row: [f" {cell} " for cell in row]),
    "spaces alone": lambda x: resaved(x, delimiter=" "),
    "capitals": lambda x: header(x, lambda first: first.upper().replace("_", " ")),
    "synonyms": lambda x: x.replace("from,to", "Source,Target").replace("trips", "Demand (veh/h)"),
    "title": lambda x: f"Trips from origin to destination\nMade, by me\n\n{x}",
    "sep line": lambda x: "sep=;\n" + continental(x),
    "empty rows": lambda x: x.replace("\n", "\n,,,\n  \n"),
    "empty last column": lambda x: x.replace("\n", ",\n"),
    "reversed columns": lambda x: resaved(x, lambda row: row[::-1]),
    "comments": lambda x: x.replace("\n", '\n# a 5" note, "with\n'),
    "code fence": lambda x: f"```csv\n{x}```\n",
    "units": lambda x: x.replace("\n", "\n,,min\n", 1),
    "totals": lambda x: x + "Total,,3\n",
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_a_file_as_people_save_it_reads_like_a_clean_one(save):
    assert read(save(TRIPS), save(ROADS)).network == NETWORK


def test_clean_files_are_described_and_need_no_note():
    reading = read(ROADS, TRIPS)
    assert reading.read == ("A (CSV): 4 roads.", "B (CSV): 4,012.5 trips between 2 pairs.")
    assert reading.notes == ()


@pytest.mark.parametrize(
    ("text", "road"),
    [
        ("from,to,a,b,power,toll,length\n1,2,3,4,5,6,7", Road(1, 2, 3, 4, 5, toll=6, length=7)),
        ("from,to,a,b,capacity,closed\n1,2,3,4,5,TRUE", Road(1, 2, 3, 4, capacity=5, closed=True)),
        ("tail,head,Free-flow time (min),cap\n1,2,1.125,900", Road.bpr(1, 2, 1.125, 900)),
        ("from,to,t0,capacity,alpha,beta\n1,2,3,4,5,6", Road.bpr(1, 2, 3, 4, 5, 6)),
        ("init_node,term_node,capacity,fft,b,power\n1,2,4,3,5,6", Road.bpr(1, 2, 3, 4, 5, 6)),
        ("from,to,a,b,free_flow_time,capacity\n1,2,,,3,4", Road.bpr(1, 2, 3, 4)),
        ("from,to,free_flow_time,capacity,alpha\n1,2,3,0,0", Road(1, 2, 0, 3, 4)),
        ("from;to;t0;capacity\n1;2;0,5;1.800", Road.bpr(1, 2, 0.5, 1800)),
        ("from;to;t0;capacity\n1;2;0,5;1,800", Road.bpr(1, 2, 0.5, 1.8)),
        ("from,to,a,b,name\nOrigin 1,2,3,4,A:1", Road("Origin 1", 2, 3, 4, name="A:1")),
        ("from,to,a,b,oneway\n#1,'s-Gravenhage,1,2,yes", Road("#1", "'s-Gravenhage", 1, 2)),
    ],
)
def test_the_columns_of_a_road(text, road):
    assert read(text).network.roads == (road,)


@pytest.mark.parametrize(
    "square",
    [
        ",Zürich,007,NA\nZürich,0,0,4000\n007,0,0,12.5\nNA,0,0,0",
        "Peak hour\nfrom\\to;NA;007\n007;12,5;-\nZürich;4.000;",
        "Places,007,NA,Zürich\n007,,12.5\nZürich,,4000",
        "NA,007,origin\n4000,0,Zürich\n12.5,0,007",
        ",007,NA,Total\nZürich,0,4000,4000\n007,0,12.5,12.5\nTotal,0,4012.5,4012.5",
    ],
)
def test_a_square_table_is_matched_by_id_and_not_by_position(square):
    assert read(ROADS, square).network == NETWORK


def test_a_square_table_may_have_places_named_like_columns():
    roads = "from,to,a,b\na,b,1,0\nb,a,1,0"
    assert read(roads, "origin,a,b\na,0,2\nb,3,0").network.trips == {("a", "b"): 2, ("b", "a"): 3}


def test_places():
    reading = read(ROADS, TRIPS, "Name,Lat,Lon,zone\nNA,47.5,−8.25,x\n007,,,\nBern,1,2,no")
    assert reading.network.places == (
        Place("NA", -8.25, 47.5, zone=True),
        Place("007"),
        Place("Bern", 2, 1),
        Place("Zürich"),
    )
    assert reading.notes == ("C: No road reaches Bern.", "C: It gives no position for Zürich, 007.")


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (["from,to,a,b,lanes\n1,2,3,4,2"], "A: These columns were not read: lanes."),
        (["from,to,a,b,power\n1,2,3,4,"], "power is empty, and was taken as 1, on line 2."),
        (["My town\n" + ROADS], "A: Line 1 was skipped"),
        ([ROADS + "# NA,007,1,1\n"], "skipped: line 5"),
        (["from;to;a;b\n1;2;0,5;1.800"], "1.800 was read as 1800"),
        ([ROADS.encode("cp1252")], "read as Windows-1252"),
        ([ROADS], "no trips yet"),
        ([ROADS + "zürich,NA,1,1\n"], "different places: 'Zürich' and 'zürich'"),
        (["from,to,a,b\ns,t,1,0", "from,to,trips\nt,s,1"], "trips but no route from t to s."),
        ([ROADS, "From\tTo\tVolume\tCost\nNA\t007\t1\t2"], "B: It was not read"),
    ],
)
def test_what_is_left_out_or_assumed_is_named(files, words):
    assert words in notes(*files)


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (["from;to;a;b\n1;2;3;1.800"], "A, line 2: b is ambiguous: 1.800 could be 1800"),
        (['from,to,a,b\n1,2,3,"1,800"'], "A, line 2: b is ambiguous"),
        (["from,to,a,b\n1,2,0,5,4"], "A, line 2: it has 5 values, but the header names 4."),
        (["from,to,a,b\n\n1,2,-3,4"], "A, line 3: Road 1→2: a must be a number from 0"),
        (["from,to,a,b\n1,2,,4\n1,2,3\n,2,3,4"], "line 2: a is missing. 2 more have faults"),
        (["from,to,a,b\n1,2,NaN,4"], "line 2: a must be a finite number; got 'NaN'"),
        (["from,to,a,b\n1,2,#DIV/0!,4"], "line 2: a must be a number; got '#DIV/0!'"),
        (["from,to,a,b\n1,2,1_0,4"], "line 2: a must be"),
        (["from,to,a,b,two_way\n1,2,3,4,maybe"], "two_way must be yes or no"),
        (["from,to,free_flow_time,capacity\n1,2,3,0"], "capacity must be a number from 1e-50"),
        (["from,to,a,b,t0,capacity\n1,2,3,4,5,6"], "free_flow_time and a are both given"),
        (["from,to,free_flow_time\n1,2,3"], "line 1: the header (from, to, free_flow_time) has no"),
        (["from,to,free_flow_time\n1,2,3"], "no column for capacity."),
        (["from,to,a\n1,2,3"], "no column for b."),
        (["from,too,a,b\n1,2,3,4"], "no column for to."),
        (["source,origin,to,a,b\n1,1,2,3,4"], "'source' and 'origin' could both be from"),
        (["1,2,3,4\n2,3,4,5"], "A: it is not TNTP, JSON or a table with a header"),
        (['from,to,a,b,name\n1,2,3,4,"Main\n2,3,4,5,x\n'], "A, line 2: a value opens with a quote"),
        ([ROADS, "from,to,trips\nNA,007,1\nNA,7,1"], "B, line 3: trips start or end at places"),
        ([ROADS, "from,to,trips\nNA,7,1"], "Is '7' meant to be '007'?"),
        ([ROADS, TRIPS + "007,NA,1"], "B, line 4: the trips from 007 to NA were already given"),
        ([ROADS, "from,to,trips\nNA,007,-1"], "B, line 2: the trips from NA to 007 must be"),
        ([ROADS, ",NA,007\nNA,0,many\n007,1,0"], "B, line 2: trips must be a number"),
        ([ROADS, "id,x,y\nNA,1,2\nNA,1,2"], "B, line 3: the place NA is given twice"),
        ([ROADS, "id,x,y\nNA,1,"], "B, line 2: y is missing"),
        ([ROADS, "id,x,y\n1,1,2"], "B: none of its places (1) is on a road"),
        (["# Braess Grid network format 3\n" + ROADS], "Upgrade Braess Grid"),
        ([ROADS, "from,to,trips\nNA,\x1b[2J,1"], "lack: \\x1b[2J."),
    ],
)
def test_a_fault_names_its_file_line_and_cause(files, words):
    assert words in refusal(*files)


@pytest.mark.parametrize("slip", ["HOMES", "Homes.", "\uff28omes"])
def test_places_that_look_alike_get_a_note(slip):
    assert f"'Homes' and '{slip}'" in notes(f"from,to,a,b\nHomes,B,1,0\nB,{slip},1,0\n")
