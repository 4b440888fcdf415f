"""Tables that could be read in two ways, what the user can say, and the account of it all."""

import pickle

import pytest

import braess_core as bc
from braess_core import network as nw
from braess_core.io._network.account import doubts
from braess_core.io._network.options import typed_options
from braess_core.network import Network, Road

from .samples import TNTP_NETWORK, TNTP_ROADS, TNTP_TRIPS, notes, read, refusal

ROADS = "from,to,t0,capacity\n1,2,4,800\n2,3,5,600\n3,1,6,700\n"
TRIPS = "from,to,trips\n1,2,400\n2,3,70\n"
WANTED = {("1", "2"): 400, ("2", "3"): 70}


def trips(table, **options):
    return dict(read(ROADS, table, **options).network.trips)


@pytest.mark.parametrize("corner", ["destination", "to\\from", "D/O", "Dest \\ Orig"])
def test_a_corner_may_say_that_destinations_run_down_the_side(corner):
    table = f"{corner},1,2,3\n1,0,0,0\n2,400,0,0\n3,0,70,0"
    assert trips(table) == WANTED
    assert "destinations down the side" in read(ROADS, table).read[1]
    assert trips(table, columns={"from": 1}) == {("2", "1"): 400, ("3", "2"): 70}
    assert trips(table.replace(corner, "zone"), columns={"to": 1}) == WANTED


def test_zones_called_a_to_d_are_not_the_columns_of_roads():
    roads = "from,to,a,b\nA,B,1,1\nC,D,1,1"
    square = "origin,A,B,C,D\nA,0,5,0,0\nC,0,0,0,7"
    assert read(roads, square).network.trips == {("A", "B"): 5, ("C", "D"): 7}


def test_a_short_row_of_a_square_table_is_named():
    assert "missing on line 3." in notes(ROADS, "zone,1,2,3\n1,0,400,0\n2,0,70\n3,0,0,0")
    assert notes(ROADS, "zone,1,2,3\n1,,400,\n2,,,70\n3,,,") == ""


def test_a_list_with_no_header_is_not_taken_for_a_square_table():
    table = "3,1,2\n1,2,6\n2,1,8"
    assert "could be a square table, or a list with no header" in refusal(ROADS, table)
    listed = trips(table, columns={"from": 1, "to": 2, "trips": 3})
    assert listed == {("3", "1"): 2, ("1", "2"): 6, ("2", "1"): 8}
    assert trips(table, columns={"from": 1})["1", "2"] == 6
    assert trips("0,1,2\n1,0,6\n2,8,0") == {("1", "2"): 6, ("2", "1"): 8}


def test_a_list_whose_first_heading_suits_a_square_table_can_be_matched():
    table = "Nach,Quell,Ton\n2,1,400\n3,2,70"
    assert "If it is a list, name its columns" in refusal(ROADS, table)
    assert trips(table, columns={"from": 2, "to": 1, "trips": 3}) == WANTED


@pytest.mark.parametrize(
    "files",
    [
        ["from\tto\tt0\tcapacity\n1\t2\t3\t2.400\n2\t1\t3\t600"],
        [ROADS, "from,to,trips\n1,2,2.400\n2,3,950"],
        [ROADS, 'from,to,trips\n1,2,"2,400"\n2,3,950'],
        [ROADS, ",1,2,3\n1,0,2.400,0\n2,0,0,950"],
    ],
)
def test_thousands_beside_hundreds_are_asked_about(files):
    assert "could be 2400" in (message := refusal(*files))
    assert "decimal=comma" in message
    mark = "." if "2,400" in files[-1] else ","
    network = read(*files, decimal=mark).network
    assert 2400 in (network.roads[0].capacity, *network.demand)


@pytest.mark.parametrize(
    "files",
    [
        [ROADS, "from,to,trips\n1,2,2.400"],
        [ROADS, "from,to,trips\n1,2,2.401\n2,3,950"],
        ["from,to,t0,capacity\n1,2,0.5,2.400\n2,1,3,600"],
        ["from,to,t0,capacity,length\n1,2,3,600,2.400\n2,1,3,600,950"],
    ],
)
def test_weaker_signs_of_thousands_get_a_note(files):
    assert "If it is 240" in notes(*files)


@pytest.mark.parametrize("others", ["0.5", "1200", "950.000"])
def test_plain_decimals_get_none(others):
    table = f"from,to,trips\n1,2,2.400\n2,3,{others}\n3,1,0.000"
    assert (trips(table)["1", "2"], notes(ROADS, table)) == (2.4, "")


@pytest.mark.parametrize("blank", ["", "NA", "nan", "-"])
def test_a_blank_is_no_trips(blank):
    assert trips(table := f"{TRIPS}3,1,{blank}") == WANTED
    assert "taken as none, on line 4" in notes(ROADS, table)
    assert trips(f",2,3\n1,400,{blank}\n2,{blank},70") == WANTED


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("O,D,Pkw\n1,2,400\n2,3,70", "trips=Pkw"),
        ("O,D,Pkw\n1,2,400\n2,3,70", "trips=3"),
        ("O,D,2030\n1,2,400\n2,3,70", "trips=2030"),
        ("O,D,2030\n1,2,400\n2,3,70", "trips=3"),
        ("from,to,trips,PM peak\n1,2,1,400\n2,3,1,70", "trips=pm_peak"),
        ("from,to,trips,PM peak\n1,2,1,400\n2,3,1,70", "trips=4"),
        ("from,to,flow,cost\n1,2,400,1\n2,3,70,1", "trips=flow"),
        ('Von,Nach,"Pkw, Lkw"\n1,2,400\n2,3,70', "from=Von,to=Nach,trips=Pkw, Lkw"),
        ("Plan, of, ours\nVon,Nach,Pkw\n1,2,400\n2,3,70", "from=1,to=2,trips=3"),
        ("Plan, of, ours\nVon,Nach,Pkw\n1,2,400\n2,3,70", "B:from=1,B:to=2,B:trips=3"),
        ("1,2,400\n2,3,70", "B:from=1,B:to=2,B:trips=3"),
        ("from,to,flow,cost\n1,2,400,1\n2,3,70,1", "trips=3"),
        ("1,2,400\n2,3,70", "from=1,to=2,trips=3"),
        ("Plan\n1 2 400\n2 3 70", "from=1,to=2,trips=3"),
        ("3,1,NA\n1,2,400\n2,3,70", "from=1,to=2,trips=3"),
        ("400,0;1;2\n70,0;2;3", "from=2,to=3,trips=1"),
        ("from,to,trips\n2,1,400\n3,2,70", "B:from=2,B:to=1"),
    ],
)
def test_the_user_says_which_column_is_which(table, said):
    assert trips(table, columns=typed_options({"column": said}).columns) == WANTED


def test_numbers_for_a_file_with_no_header_leave_the_others_alone():
    roads = "from,to,t0,capacity\n1,2,4,800"
    said = {"id": 1, "x": 2, "y": 3}
    assert read(roads, "1,5,6\n2,7,8", columns=said).network.places[1].x == 7
    said = {"from": 2, "to": 3, "free_flow_time": 4, "capacity": 5, "name": 1}
    network = read("High St,1,2,4,800", "from,to,trips\n1,2,3", columns=said).network
    assert network == Network([Road.bpr(1, 2, 4, 800, name="High St")], {(1, 2): 3})


def test_two_files_with_no_header():
    bare = [text.partition("\n")[2] for text in (ROADS, TRIPS)]
    columns = {"from": 1, "to": 2, "free_flow_time": 3, "capacity": 4, "trips": 3}
    assert read(*bare, columns=columns).network == read(ROADS, TRIPS).network
    square = ",2,3\n1,400,0\n2,0,70"
    del columns["trips"]
    assert read(bare[0], square, columns=columns).network == read(ROADS, TRIPS).network


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"columns": {"trips": "Pkw"}}, "column trips=Pkw fits none of the tables"),
        ({"columns": {"from": 2, "to": 1}}, "name its file"),
        ({"columns": {"tonnes": "trips"}}, "No column can hold 'tonnes'"),
        ({"columns": {"trips": 0}}, "their numbers from 1"),
        ({"columns": ["trips"]}, "columns must be a mapping"),
        ({"decimal": ";"}, "point or comma"),
        ({"length_unit": "league"}, "one of metres, kilometres, feet, miles"),
        *(({"encoding": x}, "an encoding's name") for x in ("klingon", "zlib", "punycode", 7)),
    ],
)
def test_an_option_that_does_not_fit_is_refused(options, words):
    assert words in refusal(ROADS, TRIPS, **options)


@pytest.mark.parametrize(("name", "encoding"), [("Łódź", "cp1250"), ("渋谷", "shift_jis")])
def test_an_encoding_may_be_named(name, encoding):
    table = f"from,to,a,b\n{name},2,1,1"
    for data in (table.encode(encoding), table.encode()):
        assert read(data, encoding=encoding).network.places[0].id == name


@pytest.mark.parametrize(
    ("table", "header", "matched"),
    [
        ("O,D,Pkw\n1,2,400", ["O", "D", "Pkw"], {"from": 1, "to": 2}),
        ("Plan\nVon;Nach;Pkw\n1;2;400", ["Von", "Nach", "Pkw"], {}),
        ("1,2,400", ["column 1", "column 2", "column 3"], {}),
    ],
)
def test_an_unknown_table_comes_back_as_data_to_match(table, header, matched):
    with pytest.raises(bc.InputError, match=r"column (from=1,to=2,)?trips=") as caught:
        read(ROADS, table)
    found = pickle.loads(pickle.dumps(caught.value)).table  # as it comes from a worker
    assert (found["file"], found["header"], found["matched"]) == ("B", header, matched)
    assert found["rows"] == [["1", "2", "400"]]


def test_tntp_tags_in_the_file_of_trips():
    tags = "<DEMAND MULTIPLIER> 2\n<DISTANCE FACTOR> 0.5\n"
    reading = read(TNTP_ROADS, tags + TNTP_TRIPS)
    assert (reading.network, reading.notes) == (
        TNTP_NETWORK.scaled(2).replace(length_weight=0.5),
        (),
    )
    assert "<DEMAND MULTIPLIER> was not used" in notes(tags + TNTP_ROADS, TNTP_TRIPS)


@pytest.mark.parametrize("prose", ["Columns:", "i  j  veh  km  in other words"])
def test_a_tntp_header_may_start_with_prose(prose):
    assert read(TNTP_ROADS.replace("~", f"~ {prose}"), TNTP_TRIPS).network == TNTP_NETWORK


def test_the_account():
    roads = "tail,head,Free-flow time (min),capacity,length (km)\n1,2,4,800,3\n2,1,4,800,3"
    account = read(roads, "from,to,demand\n1,2,5", "id,zone\n1,yes").account
    assert account.lines == (
        "A: Its columns are tail as from, head as to, Free-flow time (min), capacity, length (km).",
        "B: Its columns are from, to, demand as trips.",
        "C: Its columns are id, zone.",
        "Times are in minutes, lengths in kilometres.",
        "Trips start or end at 2 places. Routes may not pass through 1 zone.",
        "Roads that run opposite ways between two places were taken as one two-way street, "
        "in 1 case. To keep them apart, give guess_two_way=no.",
    )
    assert account.tables[1]["columns"][2] == {"column": "demand", "role": "trips"}


def test_absurd_networks_are_named_before_a_solve():
    assert "Every trip ends where it starts" in notes(ROADS, "from,to,trips\n1,1,5\n1,2,0")
    heavy = notes(ROADS, "from,to,trips\n1,2,400000")
    assert "400,000 trips leave 1, which is 500 times the capacity of its roads" in heavy
    blocked = notes(ROADS, "from,to,trips\n1,3,5", "id,zone\n2,yes")
    assert "Their only routes pass through zones" in blocked


def test_an_absurd_equilibrium_is_named():
    chain = [Road.bpr(1, 2, 1, 900), Road.bpr(2, 3, 1, 2), Road.bpr(3, 4, 1, 900)]
    [warning] = doubts(nw.solve(Network(chain, {(1, 4): 600})))
    assert warning.startswith("Road 2, from 2 to 3, carries 300 times its capacity.")
    folded = Road.bpr(1, 2, 1, capacity=1, alpha=0.15 / 900**4)
    assert doubts(nw.solve(Network([folded], {(1, 2): 600}))) == []


def test_a_city_with_no_zones_and_unmarked_connectors():
    streets = "".join(f"{i},{i + 1},1,900,yes\n" for i in range(100))
    city = f"from,to,t0,capacity,two_way\n{streets}in,0,0,900,yes\nout,100,0,900,yes"
    files = city, "from,to,trips\nin,out,5"
    assert "has no zones" in notes(*files)
    assert "4 roads take no time" in notes(*files)
    marked = read(*files, mark_connectors=True)
    assert marked.network.connectors.nonzero()[0].tolist() == [200, 201, 202, 203]
    assert "take no time" not in " ".join(marked.notes)
