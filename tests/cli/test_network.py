import csv
import io
import json
import sys

import pytest

import braess_core as bc
from braess_core.io._network.samples import samples
from braess_core.network import examples
from braess_core.network._studies import closing

ROADS = "from,to,a,b\ns,a,10,0\na,t,1,50\ns,=b,1,50\n=b,t,10,0\na,=b,1,10\n"  # Braess, 1968


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "r.csv").write_text(ROADS)
    (tmp_path / "t.csv").write_text("from,to,trips,purpose\ns,t,6,work\n")


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_solve(braess):
    code, out, err = braess("network solve t.csv r.csv --json")
    record = json.loads(out)
    assert (code, record["format_version"], record["total_time"]) == (0, 1, pytest.approx(6 * 92))
    assert record["notes"] == ["t.csv: These columns were not read: purpose."]
    assert err == f"braess: note: {record['notes'][0]}\n"
    table = rows(braess("network solve r.csv t.csv --csv")[1])
    assert [float(row["flow"]) for row in table] == pytest.approx([4, 2, 2, 4, 2])
    assert (table[4]["road"], table[4]["to"]) == ("5", "'=b")
    assert float(rows(braess("network solve r.csv t.csv --pairs")[1])[0]["time"]) == pytest.approx(
        92
    )
    assert "time per trip  92\n" in braess("network solve r.csv t.csv")[1]


@pytest.mark.parametrize(
    ("line", "key", "value"),
    [
        ("solve r.csv t.csv --close 5", "mean_time", 83),
        ("solve r.csv t.csv --close a->=b", "mean_time", 83),
        ("solve r.csv t.csv --scale 1/6", "mean_time", 31),
        ("solve --example Textbook", "mean_time", 80),
        ("optimum --example textbook", "mean_time", 64.6875),
        ("optimum --example pigou", "price_of_anarchy", 4 / 3),
        ("ratio r.csv t.csv --roads 5", "ratio", 92 / 83),
        ("ratio --example textbook", "ratio", 80 / 65),
        ("ratio --example three-chords --roads (0,3)->(3,1),47", "roads", [46, 47]),
        ("closures r.csv t.csv", "saving", 6 * 9),
        ("scan r.csv t.csv", "total_time", 6 * 92),
    ],
)
def test_each_question_in_each_form(braess, line, key, value):
    assert json.loads(braess(f"network {line} --json")[1])[key] == pytest.approx(value)
    assert rows(braess(f"network {line} --csv")[1])
    assert braess(f"network {line}")[0] == 0


def test_the_curve_has_the_harmful_range(braess):
    record = json.loads(braess("network curve r.csv t.csv --roads 5 --json")[1])
    assert [6 * x for x in record["harmful"][0]] == pytest.approx([80 / 31, 80 / 9], rel=1e-4)
    assert len(rows(braess("network curve --example braess --csv")[1])) == len(record["points"])


def test_scan(braess):
    out = braess("network scan r.csv t.csv --csv")[1]
    assert out.startswith("road,from,to,verdict,change,")
    assert [row["verdict"] for row in rows(out)] == ["helps"] * 4 + ["harms"]
    assert float(rows(out)[4]["change"]) == pytest.approx(6 * (83 - 92))
    assert [x["road"] for x in rows(braess("network scan r.csv t.csv --csv --roads 5,1-2")[1])] == [
        *"125"
    ]
    assert "5  a     =b     54  9.78%" in braess("network scan r.csv t.csv")[1]
    assert "No road does harm." in braess("network scan r.csv t.csv --close 5")[1]
    assert "No harm was found." in braess("network scan r.csv t.csv --roads 1")[1]


def test_a_scan_that_ends_early_keeps_its_rows(braess, monkeypatch):
    def two_then_stop(function, roads, *_):
        yield from ((road, function(road)) for road in sorted(roads)[:2])
        raise KeyboardInterrupt

    monkeypatch.setattr(closing, "fan_out", two_then_stop)
    status, out, err = braess("network scan r.csv t.csv --csv")
    assert (status, [row["road"] for row in rows(out)]) == (130, ["1", "2"])
    assert err.endswith("Stopped with 2 of 5 roads scanned. To scan the rest, add --roads 3-5\n")
    record = json.loads(braess("network scan r.csv t.csv --json")[1])
    assert (record["complete"], record["pending"]) == (False, [3, 4, 5])
    assert "with 3 roads still to close" in braess("network scan r.csv t.csv")[1]
    placed = json.loads(braess("network scan --example textbook --geojson")[1])
    assert len(placed["features"]) == 4  # the unused roads need no solve
    assert placed["notes"] == ["The scan stopped with 1 closure untried."]


def test_convert_replaces_nothing_unless_forced(braess):
    original = bc.read_network(io.StringIO(braess("network convert r.csv t.csv")[1]))
    assert len(original.roads) == 5
    code, out, _ = braess("network convert r.csv t.csv --out x.tntp")
    assert (code, out.split()) == (0, ["x_net.tntp", "x_trips.tntp"])
    code, _, err = braess("network convert --example pigou --out x.tntp")
    assert (code, "--force" in err, bc.read_network(*out.split())) == (2, True, original)
    out = braess("network convert --example pigou --out x.tntp --force")[1]
    assert bc.read_network(*out.split()) == examples.pigou()


def test_check_examples_and_standard_input(braess, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(ROADS.encode())))
    out = braess("network check t.csv -")[1]
    assert "(CSV): 5 roads.\nNote: t.csv: These columns were not read: purpose.\n" in out
    listed = [line.split()[0] for line in braess("network examples")[1].splitlines()]
    assert listed == list(examples.NAMES)


def test_results_given_back_as_files_are_not_taken_for_roads_or_trips(braess, tmp_path):
    for question in ("solve", "optimum", "scan"):
        for form in ("json", "csv"):
            (tmp_path / "out").write_text(braess(f"network {question} r.csv t.csv --{form}")[1])
            assert "out: It was not read" in braess("network check r.csv t.csv out")[1]


@pytest.mark.parametrize("stem", ["village", "numbered", "textbook"])
def test_the_templates_solve_without_a_note(braess, tmp_path, stem):
    names = [name for name in samples() if name.startswith(stem)]
    for name in names:
        (tmp_path / name).write_text(samples()[name])
    assert braess("network solve", *names)[::2] == (0, "")


@pytest.mark.parametrize(
    ("line", "code", "words"),
    [
        ("solve", 2, "--example textbook"),
        ("solve r.csv", 2, "Give the file of trips too"),
        ("solve t.csv", 2, "Give the file of roads too"),
        ("solve nowhere.csv", 2, "nowhere.csv: it cannot be read"),
        ("solve --example oz", 2, "example must be one of"),
        ("solve r.csv t.csv --close 1,3", 2, "no route from s to t"),
        ("solve r.csv t.csv --close 1 --close 3", 2, "no route from s to t"),
        ("solve r.csv t.csv --example pigou", 2, "an example or a file of roads, not both"),
        ("solve r.csv t.csv --close 0", 2, "close must be roads from 1 to 5"),
        ("solve r.csv t.csv --close t->s", 2, "no road from t to s"),
        ("solve r.csv t.csv --scale -1", 2, "scale must be"),
        ("solve r.csv t.csv --gap 5", 2, "gap must be"),
        ("solve r.csv t.csv --seconds 0", 1, "no answer within"),
        ("ratio r.csv t.csv", 2, "roads must say which"),
        ("convert r.csv t.csv --out x.xlsx", 2, "ends in .json"),
        ("convert r.csv t.csv --out nowhere/x.json", 2, "x.json: No such file or directory."),
        ("", 2, "required: command"),
    ],
)
def test_errors(braess, line, code, words):
    status, out, err = braess(f"network {line}")
    assert (status, out) == (code, "")
    assert words in err.splitlines()[-1]


def test_a_refusal_names_the_flag_that_settles_it_and_solve_gives_an_account(braess, tmp_path):
    (tmp_path / "od.csv").write_text("O,D,Pkw\ns,t,6\n")
    code, _, err = braess("network solve r.csv od.csv")
    assert (code, "--column trips=Pkw" in err) == (2, True)
    line = "network solve r.csv od.csv --column trips=Pkw --guess-two-way no --mark-connectors"
    assert "od.csv: Its columns are O as from, D as to, Pkw as trips." in braess(line)[1]
    account = json.loads(braess(f"{line} --json")[1])["account"]
    assert account["tables"][1]["columns"][2] == {"column": "Pkw", "role": "trips"}


def test_an_absurd_result_gets_a_warning(braess, tmp_path):
    (tmp_path / "thin.csv").write_text("from,to,t0,cap\ns,a,1,9\na,b,1,0.02\nb,t,1,9\n")
    assert "carries 300 times its capacity" in braess("network solve thin.csv t.csv --csv")[2]
