"""What holds for every format: round trips, limits, and no fault but an InputError."""

import csv
import io
import json
import re
import sys
import unicodedata
import zipfile
from contextlib import suppress
from dataclasses import replace

import networkx as nx
import pytest
from hypothesis import given, settings, strategies as st

import braess_core as bc
from braess_core.io._network.csv import csv_files
from braess_core.io._network.json import network_json
from braess_core.io._network.part import Limits
from braess_core.io._network.tntp import tntp_files
from braess_core.io._network.write import archive
from braess_core.io._text.lines import tidy
from braess_core.network import Estimate, MapFeature, Network, Place, Road, examples
from braess_core.network._model.road import turned
from tests.support.servers import posix_only

from .samples import NETWORK, ROADS, TNTP_ROADS, TNTP_TRIPS, TRIPS, notes, read, refusal

WRITERS = {"json": lambda x: {"x.json": network_json(x)}, "csv": csv_files, "tntp": tntp_files}
AWKWARD = [
    *("007", "7", "1", "2", "NA", "=1+1", "'=x", "'s", "-1", "# x", "#", "a,b", "a;b", '"', "from"),
    *("to", "Total", "x\ny", "~", "Origin 1", "<END OF METADATA>", "```", "é", "1,234", "-"),
]
texts = st.sampled_from(AWKWARD) | st.text(max_size=5).map(tidy).filter(lambda x: "\r" not in x)
sizes = st.sampled_from([0, 1, 0.15, 1.125, 1800]) | st.floats(0, 1e50)


@st.composite
def networks(draw):
    ids = draw(st.lists(texts.filter(bool), min_size=1, max_size=4, unique=True))
    place, flag = st.sampled_from(ids), st.booleans()
    road = st.builds(
        Road,
        *(place, place, sizes, sizes, st.sampled_from([0, 1, 4, 16.83])),
        capacity=st.none() | st.floats(1e-50, 1e50),
        name=st.just("") | texts,
        toll=sizes,
        length=sizes,
        closed=flag,
    )
    position = st.just((None, None)) | st.tuples(st.floats(-1e50, 1e50), sizes)
    return Network(
        draw(st.lists(road, max_size=3)),
        draw(st.dictionaries(st.tuples(place, place), sizes.filter(bool), max_size=3)),
        [Place(x, *draw(position), draw(flag)) for x in ids],
        toll_weight=draw(sizes),
        length_weight=draw(sizes),
        name=draw(texts),
    )


@st.composite
def towns(draw):
    """Each of the fields that need no more than format 1, or format 2, is there or not."""
    plain, label = draw(networks()), st.just("") | texts
    shapes = st.lists(st.tuples(st.floats(-1e50, 1e50), sizes), min_size=2, max_size=3)

    def some_of(**fields):
        return draw(st.fixed_dictionaries({}, optional=fields))

    roads = []
    for road in plain.roads:
        fields = some_of(shape=shapes, road_class=label, street=label, connector=st.booleans())
        roads.append(replace(road, id="", reverse=None, **fields))
        if draw(st.booleans()):
            roads.append(replace(turned(roads[-1]), **some_of(reverse=st.just(""), name=label)))
    ids = draw(st.lists(texts.filter(bool), max_size=len(roads), unique=True))
    roads[: len(ids)] = [replace(road, id=x) for road, x in zip(roads, ids, strict=False)]
    network = plain.replace(
        roads=roads,
        places=[replace(p, **some_of(homes=sizes, jobs=sizes, gate=sizes)) for p in plain.places],
        **some_of(
            crs=st.sampled_from(["", "EPSG:4326", 'PROJCS["a, b"]']),
            **dict.fromkeys(("time_unit", "length_unit", "credit"), label),
            backdrop=st.lists(st.builds(MapFeature, st.just("water"), shapes, label), max_size=2),
            estimate=st.builds(Estimate, st.lists(texts), st.dictionaries(texts, sizes | texts)),
        ),
    )
    turns = [(x.id, y.id) for x in network.roads for y in network.roads if x.end == y.start]
    return network.replace(banned_turns=[turn for turn in turns if draw(st.booleans())])


def whole(network):
    """The network, with all that == leaves out."""
    labels = ("name", "crs", "time_unit", "length_unit", "credit", "backdrop", "estimate")
    roads = [(road.id, road.reverse or None) for road in network.roads]
    return network, roads, {label: getattr(network, label) for label in labels}


@pytest.mark.slow
@settings(max_examples=200)
@given(networks() | towns())
def test_any_network_reads_back_the_same(network):
    for form, write in WRITERS.items():
        assert (form, whole(read(*write(network).values()).network)) == (form, whole(network))
    assert whole(bc.from_networkx(bc.to_networkx(network))) == whole(network)


@pytest.mark.parametrize("ending", ["json", "csv", "TNTP", "zip", "tntp.zip"])
@pytest.mark.filterwarnings("error::braess_core.ReadWarning")
def test_every_example_reads_back_from_the_disk(ending, tmp_path):
    for network in [NETWORK, *map(examples.load, examples.NAMES)]:
        back = bc.read_network(*bc.write_network(network, tmp_path / f"x.{ending}")[::-1])
        assert (back, back.description) == (network, network.description)


def test_tntp_gives_other_programs_the_same_times_without_our_comments():
    files = tntp_files(examples.textbook().with_roads(Road("A", "End", closed=True)))
    plain = read(*(re.sub("~ braess-grid.*", "", text) for text in files.values())).network
    assert len(plain.roads) == 5
    assert bc.network.solve(plain).mean_time == pytest.approx(80, abs=1e-9)


def test_an_edited_tntp_row_overrules_our_comment():
    roads = tntp_files(NETWORK)["net.tntp"].replace("\t45\t", "\t90\t")
    assert read(roads).network.roads[2].b == 90
    assert "no longer match" in notes(roads)


def test_no_cell_starts_a_formula():
    name = "=SUM(1);=2\t=3"
    network = Network([Road("=a", "@b", name=name)], {("=a", "@b"): 1}, name="x,=1")
    for text in csv_files(network).values():
        assert not any(
            cell[:1] in "=@" for row in csv.reader(io.StringIO(text)) for cell in row if cell
        )
    assert read(*csv_files(network).values()).network.roads[0].name == name


def test_ids_that_csv_would_merge_are_refused():
    with pytest.raises(bc.InputError, match="write JSON"):
        csv_files(Network([Road("a", "a ")]))


@posix_only
def test_writing_keeps_links_and_modes_and_can_refuse_to_overwrite(tmp_path):
    (target := tmp_path / "town.json").touch(0o640)
    (link := tmp_path / "link.json").symlink_to(target)
    with pytest.raises(FileExistsError):
        bc.write_network(NETWORK, link, overwrite=False)
    bc.write_network(NETWORK, link)
    assert (link.is_symlink(), target.stat().st_mode & 0o777) == (True, 0o640)
    assert bc.read_network(target) == NETWORK
    assert sorted(tmp_path.iterdir()) == [link, target]


def test_json_as_written_by_hand():
    record = {
        "roads": [{"from": 1, "to": "é", "free_flow_time": 2, "capacity": 3, "two_way": True}],
        "trips": [{"from": 1, "to": unicodedata.normalize("NFD", "é"), "trips": 5, "why": 0}],
        "author": "me",
    }
    reading = read(json.dumps(record))
    roads = [Road.bpr("1", "é", 2, 3), Road.bpr("é", "1", 2, 3)]
    assert reading.network == Network(roads, {("1", "é"): 5})
    assert reading.notes == ("A: These keys were not read: author, why.",)


def test_files_come_one_after_another():
    roads = read(ROADS).network
    whole = read(TRIPS, onto=roads).network
    assert whole == NETWORK
    placed = read("id,x,y\nNA,1,2", onto=whole).network
    assert (placed.trips, placed.places[2]) == (NETWORK.trips, Place("NA", 1, 2))
    assert read("from,to,trips\nNA,007,1", onto=placed).network.places == placed.places
    assert read(ROADS, onto=placed).network == roads
    assert "replace those in A" in notes(network_json(NETWORK), "from,to,trips\nNA,007,1")


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as target:
        for name, text in files.items():
            target.writestr(name, text)
    return packed.getvalue()


def test_an_archive_stands_for_its_files():
    reading = read(zipped({"t/r.csv": ROADS, "t/t.csv": TRIPS, "t/._r.csv": "", "README.md": "x"}))
    assert reading.network == NETWORK
    assert reading.notes == ("A/README.md was not read: it is a document, not a network.",)


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ([], "There is no file"),
        ([" \n"], "A: it is empty."),
        ([TRIPS], "There are no roads in A."),
        ([ROADS, TNTP_ROADS], "A and B both hold roads."),
        ([ROADS, TRIPS, TRIPS], "B and C both hold trips."),
        ([zipped({"[Content_Types].xml": ""})], "spreadsheet workbook"),
        ([zipped({"r.csv": ROADS})[:-30]], "zip archive is damaged"),
        ([bytes(range(256))], "not text"),
        (["<!DOCTYPE html>"], "web page"),
        (['{\n"roads": [,]}'], "A: this is not valid JSON: expected value at line 2 column 11"),
        (['// mine\n{"roads": []}'], "JSON allows no comments"),
        (["[" * 5000 + "]"], "not valid JSON"),
        (['{"ratio": 1}'], "not a network"),
        (['{"format_version": 3, "roads": []}'], "Upgrade Braess Grid"),
        (['{"roads": [{"from": 1, "to": 2}]}'], "A, road 1: the road has no time"),
        (['{"roads": [{"from": 1, "to": 2, "a": null}]}'], "a must be a number"),
        (['{"roads": [], "trips": [[1, 2, 3]]}'], "A, pair 1: trips start or end at places"),
        (["from,to,a,b\n" + "x" * (2 << 20)], "A, line 2: it is longer than"),
    ],
)
def test_a_fault_names_its_file_and_cause(files, words):
    assert words in refusal(*files)


@pytest.mark.parametrize("form", WRITERS)
@pytest.mark.parametrize(
    ("limit", "words"),
    [({"roads": 3}, "3 roads"), ({"zones": 2}, "2 places where"), ({"pairs": 1}, "1 pairs")],
)
def test_limits_hold_in_every_format(form, limit, words):
    files = WRITERS[form](NETWORK).values()
    assert f"more than {words}" in refusal(*files, limits=Limits(**limit))
    assert read(*files, limits=Limits(roads=4, zones=3, pairs=2)).network == NETWORK


@pytest.mark.parametrize(("start", "row"), [(ROADS, "1,2,x,3\n"), (TNTP_ROADS, "1 2 x\n")])
def test_far_too_many_rows_are_refused_unread(start, row):
    assert "more than 9 roads" in refusal(start + row * 2000, limits=Limits(roads=9))


def test_limits_on_bytes_and_files(tmp_path):
    blank = "\n" * 600_000
    assert "more than 1 MB" in refusal(ROADS + blank, TRIPS + blank, limits=Limits(megabytes=1))
    assert "more than 1 MB" in refusal(zipped({"r.csv": blank * 9}), limits=Limits(megabytes=1))
    assert "more than 1 files" in refusal(ROADS, TRIPS, limits=Limits(files=1))
    with (huge := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(101 << 20)
    with pytest.raises(bc.InputError, match="more than 100 MB"):
        bc.read_network(huge)


def test_read_network_warns_and_names_a_bad_path(tmp_path):
    with pytest.warns(bc.ReadWarning, match="no trips yet"):
        bc.read_network(io.BytesIO(ROADS.encode()))
    for file, words in [(tmp_path, "folder"), (tmp_path / "x", "No such file"), ([], "paths or")]:
        with pytest.raises(bc.InputError, match=words):
            bc.read_network(file)


CLEAN = [
    (ROADS, TRIPS, "id,x,y,zone\nNA,1,2,no\n007,3,4,no\n"),
    (ROADS, ",007,NA,Total\nZürich,0,4000,4000\n007,0,12.5,12.5\n"),
    (TNTP_ROADS, TNTP_TRIPS, "Node X Y ;\n1 2 3 ;\n2 3 4 ;\n"),
    (network_json(NETWORK),),
    tuple(tntp_files(NETWORK.with_closed(1)).values()),
]
JUNK = [
    *AWKWARD,
    *",;:\t\n\0{}[]",
    "",
    "null",
    "true",
    "[]",
    "{}",
    "1e999",
    "nan",
    "-5",
    "9" * 5000,
]


@settings(max_examples=600)
@given(st.sampled_from(CLEAN), st.randoms(use_true_random=False))
def test_a_damaged_file_is_read_or_refused_in_one_line(files, random):
    files = [re.findall(r'"[^"\n]*"|[\w.]+|\W', text) for text in files]
    words = random.choice(files)
    for _ in range(random.randint(1, 3)):
        at = random.randrange(len(words))
        words[at : at + random.choice([0, 1, 1, 1, 9])] = [random.choice(JUNK)]
    try:
        said = read(*map("".join, files)).notes
    except bc.InputError as error:
        said = [str(error)]
        assert re.search(r"\b[ABC]\b", said[0])
    assert all("\n" not in line and len(line) <= 1000 for line in said)


@given(st.binary(max_size=60), st.integers(0, 600))
def test_stray_bytes_raise_nothing_but_an_input_error(junk, at):
    packed = archive("x", csv_files(NETWORK))
    for data in (junk, packed[:at] + junk + packed[at + len(junk) :]):
        with suppress(bc.InputError):
            assert isinstance(read(data).network, Network)


@pytest.mark.parametrize("item", ["[]", "{}", "[0]", '{"a":0}'])
def test_json_of_empty_items_is_refused_before_it_is_parsed(item):
    assert "next to nothing in them" in refusal('{"roads":[' + f"{item}," * 10**6 + "cut short")


def test_networkx_graphs_of_other_people():
    graph = nx.grid_2d_graph(1, 2)
    nx.set_edge_attributes(graph, 3, "weight")
    nx.set_edge_attributes(graph, "red", "colour")
    graph.nodes[0, 0]["pos"] = (5, 6)
    with pytest.warns(bc.ReadWarning, match="not read: colour"):
        network = bc.from_networkx(graph, {((0, 1), (0, 0)): 2}, attributes={"b": "weight"})
    ends = "(0, 0)", "(0, 1)"
    roads = [Road(*ends, b=3), Road(*ends[::-1], b=3)]
    assert network == Network(roads, {ends[::-1]: 2}, [Place(ends[0], 5, 6)])
    with pytest.raises(bc.InputError, match=r"edge from \(0, 0\) to \(0, 1\): the road has no"):
        bc.from_networkx(graph)


def test_without_networkx_the_message_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "networkx", None)
    with pytest.raises(ImportError, match=r"\[networkx\]"):
        bc.to_networkx(NETWORK)
