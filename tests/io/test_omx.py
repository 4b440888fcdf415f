"""OMX matrices, written here with h5py as the specification lays them out."""

import io
import os
import zlib
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import braess_core as bc
from braess_core.io._network.part import Limits

from .samples import notes, read, refusal

h5py = pytest.importorskip("h5py", reason="h5py has no wheel for this Python")

ROADS = "from,to,a,b,two_way\n1,2,1,0,yes\n2,3,1,0,yes\n"
CELLS = [[0, 10, 0], [20, 0, 0], [0, 30.5, 0]]
TRIPS = {("3", "1"): 10, ("1", "3"): 20, ("2", "1"): 30.5}


def omx(change=None, matrices=None, lookups=None, **storage):
    data = io.BytesIO()
    with h5py.File(data, "w") as file:
        file.attrs["OMX_VERSION"] = np.bytes_("0.2")
        for name, cells in ({"cars": CELLS} if matrices is None else matrices).items():
            file.create_dataset(f"data/{name}", data=cells, **storage)
        for name, ids in ({"zone": [3, 1, 2]} if lookups is None else lookups).items():
            file[f"lookup/{name}"] = ids
        if change:
            change(file)
    return data.getvalue()


def trips(data, **options):
    return dict(read(ROADS, data, **options).network.trips)


@pytest.mark.parametrize(
    "ids", [[3, 1, 2], [3.0, 1.0, 2.0], np.array([b"3 ", b"1", b"2"]), [*"312"]]
)
def test_places_come_from_the_lookup_and_not_the_position(ids):
    data = omx(lookups={"zone": ids}, compression="gzip", shuffle=True, fletcher32=True)
    assert trips(data) == TRIPS
    assert (
        "matrix cars, with origins as rows, and places by the lookup zone"
        in read(ROADS, data).read[1]
    )


def test_without_a_lookup_it_is_refused():
    assert "never matched by position" in refusal(ROADS, omx(lookups={}))
    assert "never matched by position" in refusal(ROADS, omx(lookups={"zone": [1, 2]}))


def test_one_of_several_matrices_must_be_named():
    data = omx(matrices={"am": np.eye(3), "pm": CELLS})
    assert "Say with matrix= which holds the trips: am, pm" in refusal(ROADS, data)
    assert "no matrix noon" in refusal(ROADS, data, matrix="noon")
    assert trips(data, matrix="pm") == TRIPS


def test_one_of_several_lookups_must_be_named_unless_the_others_repeat():
    assert trips(omx(lookups={"district": [1, 1, 2], "zone": [3, 1, 2]})) == TRIPS
    data = omx(lookups={"district": [1, 1, 2], "index": [1, 2, 3], "zone": [3, 1, 2], "few": [1]})
    assert "index and zone could each name its places. Say which with lookup=" in refusal(
        ROADS, data
    )
    assert trips(data, lookup="zone") == TRIPS
    assert "an id of its own" in refusal(ROADS, data, lookup="district")
    assert "not as long" in refusal(ROADS, data, lookup="few")
    assert "no lookup taz" in refusal(ROADS, data, lookup="taz")


def test_rows_and_columns_may_have_a_lookup_each():
    def sides(file):
        file["lookup/o"].attrs["DIM"], file["lookup/d"].attrs["DIM"] = 0, 1

    data = omx(sides, {"cars": [[1, 0], [0, 2]]}, {"o": [1, 2], "d": [3, 1]})
    assert trips(data) == trips(data, lookup="o") == {("1", "3"): 1, ("2", "1"): 2}


def test_the_value_for_none_is_no_trips_and_no_id():
    def mark(file):
        file["data/cars"].attrs["NA"] = file["lookup/zone"].attrs["NA"] = -1

    data = omx(mark, {"cars": [[np.nan, 5, 0], [-1, 0, 0], [0, 0, 0]]}, {"zone": [1, 2, -1]})
    assert trips(data) == {("1", "2"): 5}
    assert "taken as no trips: 2 in all" in notes(ROADS, data)
    assert "row 3: cars has trips, but" in refusal(ROADS, omx(mark, lookups={"zone": [1, 2, -1]}))
    assert "from 1 to 1 must be" in refusal(ROADS, omx(None, {"cars": [[-1]]}, {"zone": [1]}))


def test_a_skim_is_not_taken_for_trips():
    data = omx(lambda file: file["data/cars"].attrs.create("MATRIXTYPE", "MATRIXTYPE_SKIM"))
    assert "skim" in refusal(ROADS, data)
    assert "skim" in notes(ROADS, data, matrix="cars")


@pytest.mark.slow
def test_a_matrix_that_visum_exported():
    if not (path := Path(os.environ.get("BRAESS_TOWNS") or "/nowhere", "skims.omx")).exists():
        pytest.skip("BRAESS_TOWNS does not name a folder with skims.omx")
    with h5py.File(path) as file:
        ids, cells = file["lookup/NO"][()], file["data/FARE"][()]
    roads = "from,to,a,b\n" + "".join(f"{x},{ids[0]},1,1\n" for x in ids)
    assert "8 matrices" in refusal(roads, path.read_bytes())
    found = read(roads, path.read_bytes(), matrix="FARE").network.trips
    assert dict(found) == {(str(ids[i]), str(ids[j])): cells[i, j] for i, j in np.argwhere(cells)}


@pytest.mark.parametrize("way", ["link", "group link", "soft link", "storage", "virtual"])
def test_no_other_file_is_opened(way, tmp_path):
    (other := tmp_path / "other.omx").write_bytes(omx())
    (raw := tmp_path / "raw").write_bytes(np.array(CELLS).tobytes())

    def point(file):
        if way == "link":
            file["data/cars"] = h5py.ExternalLink(str(other), "data/cars")
        elif way == "group link":
            file["data"] = h5py.ExternalLink(str(other), "data")
        elif way == "soft link":
            file["there"] = h5py.ExternalLink(str(other), "data")
            file["data/cars"] = h5py.SoftLink("/there/cars")
        elif way == "storage":
            file.create_dataset("data/cars", (3, 3), float, external=[(str(raw), 0, 72)])
        else:
            layout = h5py.VirtualLayout((3, 3), float)
            layout[:] = h5py.VirtualSource(str(other), "data/cars", (3, 3))
            file.create_virtual_dataset("data/cars", layout)

    assert refusal(ROADS, omx(point, {})).endswith(("is not followed.", "are not opened."))


def test_a_small_file_cannot_stand_for_a_large_matrix():
    def sparse(side, **how):
        return omx(lambda file: file.create_dataset("data/cars", (side, side), float, **how), {})

    def swollen(file):
        file["data/cars"].id.write_direct_chunk((0, 0), zlib.compress(bytes(10 << 20)))

    assert "more than 10,000 places" in refusal(ROADS, sparse(10**6, chunks=(100, 100)))
    assert "more than 8 pairs" in refusal(ROADS, sparse(3, fillvalue=1), limits=Limits(pairs=8))
    assert "chunks" in refusal(ROADS, sparse(3, chunks=(3000, 3000), maxshape=(None, None)))
    assert "damaged" in refusal(ROADS, omx(swollen, compression="gzip"))
    assert "zlib" in refusal(ROADS, omx(compression="lzf"))


@settings(max_examples=40)
@given(
    st.permutations([1, 2, 3]),
    st.lists(st.integers(0, 100), min_size=9, max_size=9),
    st.sampled_from(["u1", ">i4", "f4", "f8"]),
    st.none() | st.tuples(st.integers(1, 3), st.integers(1, 3)),
)
def test_the_order_and_the_storage_change_nothing(ids, amounts, kind, chunks):
    by_id = np.reshape(amounts, (3, 3))
    order = np.array(ids) - 1
    data = omx(None, {"cars": by_id[order][:, order].astype(kind)}, {"zone": ids}, chunks=chunks)
    assert trips(data) == {(str(i + 1), str(j + 1)): by_id[i, j] for i, j in np.argwhere(by_id)}


@settings(max_examples=100)
@given(st.data())
def test_a_damaged_file_is_read_or_refused(data):
    content = bytearray(omx(compression="gzip"))
    used = np.flatnonzero(content).tolist()
    content[data.draw(st.sampled_from(used))] = data.draw(st.integers(0, 255))
    with suppress(bc.InputError):
        assert read(ROADS, bytes(content)).network.roads
