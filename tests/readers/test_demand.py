import h5py
import numpy as np
import pandas
import pytest

from tests.inputs import CASES, real
from tests.readers.saved import write
from transitnet.errors import InputError, TransitnetWarning
from transitnet.project import open_source
from transitnet.readers.inputs.demand import read_demand

IDS = ["30", "10", "20"]
TRIPS = {("10", "20"): 1.5, ("30", "10"): 4}


def trips_in(path, ids=IDS, **options):
    demand = read_demand(path, ids, **options)
    rows = zip(demand.origin, demand.destination, demand.trips, strict=True)
    return {(ids[origin], ids[destination]): trips for origin, destination, trips in rows}


def omx(path, lookups, **matrices):
    with h5py.File(path, "w") as file:
        for name, values in matrices.items():
            file[f"data/{name}"] = values
        for name, values in lookups.items():
            file[f"lookup/{name}"] = values
    return path


SQUARE = [[0, 1.5, 0], [0, 0, 0], [4, 0, 0]]


@pytest.mark.parametrize(
    "text",
    [
        "origin,destination,trips / 10,20,1.5 / 30,10,4 / 99,10,0",
        "AM peak /  / To;From;Work / 20;10;1,5 / 10;30;4",
        ",10,20,30 / 10,0,1.5,0 / 20,,, / 30,4,0,0",
        "Trips in 2020 / zone\t20\t10 / 30\t0\t4 / 10\t1.5\t0",
        "origin/destination,10,20 / 10,0,1.5 / 30,4,0",
    ],
)
def test_long_and_square_tables_are_matched_by_id(tmp_path, text):
    assert trips_in(write(tmp_path, d=text) / "d.csv") == TRIPS


def test_omx_parquet_and_tntp_are_matched_by_id(tmp_path):
    columns = {"origin": [10, 30], "destination": [20.0, 10.0], "am": [1.5, 4], "pm": [1, 1]}
    pandas.DataFrame(columns).to_parquet(tmp_path / "d.parquet")
    write(
        tmp_path, ".tntp", d="<END OF METADATA> / Origin 10 / 20 : 1.5; 30:0; / Origin 30 / 10 : 4"
    )
    omx(tmp_path / "d.omx", {"row": [1, 2, 3], "taz": [10, 20, 30]}, trips=SQUARE)
    assert trips_in(tmp_path / "d.parquet", matrix="AM") == TRIPS
    assert trips_in(tmp_path / "d.tntp") == trips_in(tmp_path / "d.omx") == TRIPS


def test_our_own_omx_is_read_with_the_ids_beside_it(tmp_path):
    skim = open_source(CASES / "ring").skim()
    skim.write(tmp_path / "ring.omx")
    trips = trips_in(tmp_path / "ring.omx", sorted(skim.ids), matrix="cost")
    assert (trips["007", "1e3"], trips["7", "007"]) == (3, 6)


def test_an_omx_with_no_lookup_is_never_matched_in_silence(tmp_path):
    path = omx(tmp_path / "d.omx", {}, trips=SQUARE)
    with pytest.raises(InputError, match="there is no lookup"):
        trips_in(path)
    with pytest.warns(TransitnetWarning, match="zones 1, 2"):
        assert trips_in(path, ["3", "2", "1"]) == {("1", "2"): 1.5, ("3", "1"): 4}


@pytest.mark.parametrize(
    ("lookups", "matrices", "message"),
    [
        ({"z": [10, 20, 30]}, {"a": SQUARE, "b": SQUARE}, "Name the matrix to use: a, b"),
        ({"z": [10, 20, 31]}, {"a": SQUARE}, "'31' has trips, but is not in the zones"),
        ({"z": [10, 20, 30], "y": [30, 20, 10]}, {"a": SQUARE}, "no one lookup"),
        ({"z": [10, 20, 30]}, {"a": -np.array(SQUARE)}, "a has -1.5 from 10 to 20"),
    ],
)
def test_a_bad_omx_is_refused(tmp_path, lookups, matrices, message):
    with pytest.raises(InputError, match=message):
        trips_in(omx(tmp_path / "d.omx", lookups, **matrices))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("origin,destination,trips / 10,21,1", "row 2: destination '21' is not in the zones"),
        ("origin,destination,trips / 10,20,-1", "row 2: trips is negative"),
        ("origin,destination,am,pm / 10,20,1,2", "name the matrix to use: am, pm"),
        ("origin,destination,trips", "there are no trips"),
        ("0,1,2 / 1,0,2 / 3,1,0", "there is no header"),
        ("10,20,30 / 20,10,30", "this is not a header"),
        (",10,20,30,Total / 10,0,1,0,1", "row 1: 'Total' is not in the zones"),
        (",10,20 / 10,0,1 / 10,0,2", "row 3: origin '10' has two rows"),
    ],
)
def test_a_bad_table_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        trips_in(write(tmp_path, d=text) / "d.csv")


def test_a_pair_that_comes_twice_is_added_up_with_a_warning(tmp_path):
    write(tmp_path, d="origin,destination,trips / 10,20,1 / 10,20,2")
    with pytest.warns(TransitnetWarning, match="1 repeated pairs"):
        assert trips_in(tmp_path / "d.csv") == {("10", "20"): 3}


def test_sioux_falls_has_the_same_trips_in_omx_and_tntp():
    ids = [str(number) for number in range(24, 0, -1)]
    trips = trips_in(real("omx/sioux_falls_demand.omx"), ids)
    assert trips == trips_in(real("tntp/SiouxFalls_trips.tntp"), ids)
    assert sum(trips.values()) == 360_600
