import h5py
import numpy as np
import pandas
import pytest
import scipy.sparse

from tests.inputs import CASES, real
from tests.readers.saved import write
from transitnet.api.opening import open_source
from transitnet.errors import InputError, TransitnetError, TransitnetWarning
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
        "zone,10,20,, / 10,-,1.5,, / 30,4, - ,,",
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
        (
            {"z": [10, 20, 30]},
            {"a": SQUARE, "b": SQUARE},
            "Name the matrix to use with `demand_matrix`: a, b",
        ),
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
        ("origin,destination,am,pm / 10,20,1,2", "`demand_matrix`: am, pm"),
        ("origin,destination,trips", "there are no trips"),
        ("0,1,2 / 1,0,2 / 3,1,0", "there is no header"),
        ("10,20,30 / 20,10,30", "this is not a header"),
        (",10,20,30,Total / 10,0,1,0,5", "the column of totals is not the sum of the rest"),
        (",10,20,31 / 10,0,1,2", "row 1: heading '31' is not in the zones"),
        ("zone,10,,30 / 10,0,10,5 / 20,2,0,1", "row 1: column 3 has trips, but no heading"),
        ("zone,10,20 / 10,0,10 / ,2,0 / 20,1,0", "row 3: origin is blank"),
        (",X10,X20,X30 / 10,0,10,20 / 20,20,0,10", "row 1: the headings are not zones .'X10'"),
        ('origin,destination,trips / 10,20,"1,250"', "may have a thousands separator"),
        ('"10","20" / "10",0,1 / "20",2,0', "row 1: the header has no corner"),
        (",10,20 / 10,0,1 / 10,0,2", "row 3: origin '10' has two rows"),
    ],
)
def test_a_bad_table_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        trips_in(write(tmp_path, d=text) / "d.csv")


def test_a_pair_that_comes_twice_is_added_up_with_a_warning(tmp_path):
    write(tmp_path, d="origin,destination,trips / 10,20,1 / 10,20,2")
    with pytest.warns(TransitnetWarning, match="1 repeated pair,"):
        assert trips_in(tmp_path / "d.csv") == {("10", "20"): 3}


def test_sioux_falls_has_the_same_trips_in_omx_and_tntp():
    ids = [str(number) for number in range(24, 0, -1)]
    trips = trips_in(real("omx/sioux_falls_demand.omx"), ids)
    assert trips == trips_in(real("tntp/SiouxFalls_trips.tntp"), ids)
    assert sum(trips.values()) == 360_600


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("zone,10,20,Total / 10,0,1.5,1.5 / 30,4,0,4 / Total,4,1.5,5.5", "of totals"),
        (",10,20, / 10,0,1.5,1.5 / 30,4,0,4 / ,4,1.5,5.5", "of totals"),
        (",All,10,20 / All,5.5,4,1.5 / 10,1.5,0,1.5 / 30,4,4,0", "of totals"),
        ("origin,destination,trips / 10,20,1.5 / 30,10,4 / Total,,5.5", "row of totals"),
        (",10.0,20.0 / 10.0,0,1.5 / 30.0,4,0", "ids like 12.0"),
        ("origin,destination,trips / 10,20.0,1.5 / 30,10.0,4", "ids like 12.0"),
        ("origin,destination,trips,volume / 10,20,1.5,9 / 30,10,4,9", "values of volume"),
    ],
)
def test_a_table_as_spreadsheets_save_it_is_read_with_a_note(tmp_path, text, note):
    with pytest.warns(TransitnetWarning, match=note):
        assert trips_in(write(tmp_path, d=text) / "d.csv") == TRIPS


@pytest.mark.parametrize(
    "text",
    [
        'o,d,trips / 10,20,120.5 / 10,30,"1,250"',
        ',20,30 / 10,120.5,"1,250"',
        ";20;30 / 10;120,5;1.250",
    ],
)
def test_a_files_own_numbers_settle_what_a_mark_is_for(tmp_path, text):
    with pytest.warns(TransitnetWarning, match="in thousands"):
        assert sum(trips_in(write(tmp_path, d=text) / "d.csv").values()) == 1370.5


def test_frames_and_arrays_are_taken_as_files_are():
    long = pandas.DataFrame({"origin": [10, 30], "destination": [20.0, 10.0], "trips": [1.5, 4]})
    square = pandas.DataFrame(SQUARE, index=[10, 20, 30], columns=[10, 20, 30])
    array = square.loc[[30, 10, 20], [30, 10, 20]].to_numpy()
    for source in (
        long,
        long.iloc[::-1],
        long.set_index(["origin", "destination"])["trips"],
        long.pivot(index="origin", columns="destination", values="trips"),
        square,
        square.reset_index(names="zone"),
        array,
        array.tolist(),
        pandas.DataFrame(array),
        scipy.sparse.csr_array(array),
    ):
        assert trips_in(source) == TRIPS


@pytest.mark.parametrize("source", [np.ones((2, 2)), np.ones(9), -np.ones((3, 3)), {}, [["a"]], 3])
def test_an_array_that_is_not_demand_for_these_zones_is_refused(source):
    with pytest.raises(TransitnetError, match="3 × 3 numbers|trips of 0 or more"):
        trips_in(source)


def test_demand_may_number_the_zones_as_our_omx_does(tmp_path):
    ids, expected = ["north", "3", "east"], {("north", "3"): 1.5, ("east", "north"): 4}
    write(tmp_path, square=",1,2,3 / 1,0,1.5,0 / 3,4,0,0", long="o,d,trips / 1,2,1.5 / 3,1,4")
    omx(tmp_path / "zone.omx", {"zone": [1, 2, 3]}, trips=SQUARE)
    for name in ("square.csv", "long.csv", "zone.omx"):
        with pytest.warns(TransitnetWarning, match="numbered as in our OMX files, where 1 is 'no"):
            assert trips_in(tmp_path / name, ids) == expected


@pytest.mark.parametrize("ids", [["30", "10", "20"], ["north", "1", "east"]])
def test_numbers_that_could_be_ids_are_not_taken_for_positions(tmp_path, ids):
    with pytest.raises(InputError, match="is not in the zones"):
        trips_in(write(tmp_path, d="o,d,trips / 1,2,1.5") / "d.csv", ids)


def test_omx_cells_that_hold_its_na_value_are_empty(tmp_path):
    path = omx(tmp_path / "d.omx", {"z": [10, 20, 30]}, trips=np.float32(SQUARE) + np.eye(3) * 1e20)
    with h5py.File(path, "a") as file:
        file["data/trips"].attrs["NA"] = 1e20
    with pytest.warns(TransitnetWarning, match="3 empty cells"):
        assert trips_in(path) == TRIPS


@pytest.mark.parametrize("rows", [[10, 30], [10, 30, 20]])
def test_omx_rows_and_columns_may_each_have_a_lookup(tmp_path, rows):
    trips = np.array([[1.5, 0, 0], [0, 0, 4], [0, 0, 0]])[: len(rows)]
    path = omx(tmp_path / "d.omx", {"a": rows, "b": [20, 99, 10]}, trips=trips)
    with h5py.File(path, "a") as file:
        file["lookup/a"].attrs["DIM"], file["lookup/b"].attrs["DIM"] = 0, 1
    assert trips_in(path) == trips_in(path, lookup="a,b") == TRIPS


def test_of_two_lookups_that_name_zones_the_one_used_is_named_and_can_be_chosen(tmp_path):
    path = omx(tmp_path / "d.omx", {"index": [1, 2, 3], "taz": [3, 1, 4]}, trips=SQUARE)
    with pytest.warns(TransitnetWarning, match="lookup 'index', and not 'taz'.*`demand_lookup`"):
        trips_in(path, ["1", "2", "3"])
    assert trips_in(path, list("1234"), lookup="taz") == {("3", "1"): 1.5, ("4", "3"): 4}
