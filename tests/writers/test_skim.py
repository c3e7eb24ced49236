import json
import shutil
import subprocess
import sys
import tracemalloc
from dataclasses import dataclass, replace

import h5py
import numpy as np
import openmatrix
import pyarrow.parquet as pq
import pytest
from openmatrix import validator

from tests.inputs import ROOT
from tests.writers.plans import METADATA, random_plan, read_back, read_pairs
from transitnet import __version__
from transitnet.errors import LimitError, OutputError, UsageError
from transitnet.writers.skim import bands, check_output, write_skim

FORMATS = pytest.mark.parametrize("suffix", [".omx", ".csv", ".parquet"])
ORIENTATIONS = pytest.mark.parametrize("by_rows", [True, False])


@FORMATS
@ORIENTATIONS
@pytest.mark.parametrize("size", [1, 3, 63, 64, 65, 130])
def test_every_cell_reads_back_exactly(tmp_path, suffix, by_rows, size):
    plan, path = random_plan(size, by_rows=by_rows), tmp_path / f"am{suffix}"
    written = write_skim(plan, path)
    np.testing.assert_array_equal(read_back(path, plan.names), plan.engine.values)
    assert sorted(tmp_path.iterdir()) == sorted(written.files)


@FORMATS
@ORIENTATIONS
def test_bands_thinner_than_a_block_give_the_same(tmp_path, monkeypatch, suffix, by_rows):
    monkeypatch.setattr(bands, "_BAND_CELLS", 3000)
    plan, path = random_plan(by_rows=by_rows), tmp_path / f"am{suffix}"
    write_skim(plan, path, threads=3)
    np.testing.assert_array_equal(read_back(path, plan.names), plan.engine.values)


@pytest.mark.parametrize("suffix", [".csv", ".parquet"])
def test_pairs_are_ordered_by_origin_and_ids_stay_text(tmp_path, suffix):
    ids = ["007", "7", "NA", "1e3", 'a "b", c', "東京\n駅", "-5", *map(str, range(100, 170))]
    write_skim(random_plan(ids=ids, by_rows=False), tmp_path / f"am{suffix}")
    frame = read_pairs(tmp_path / f"am{suffix}")
    assert frame["origin"].tolist() == [each for each in ids for _ in ids]
    assert frame["destination"].tolist() == ids * len(ids)
    assert frame["origin"].dtype != "category"


def test_formulas_are_written_to_csv_as_text(tmp_path):
    write_skim(random_plan(ids=["=1+1", "@a", "'=b", "'c"]), tmp_path / "am.csv")
    assert read_pairs(tmp_path / "am.csv")["destination"].tolist()[:4] == [
        "'=1+1",
        "'@a",
        "''=b",
        "'c",
    ]


@ORIENTATIONS
@pytest.mark.parametrize("names", [("cost", "fare"), ("fare", "walk")])
def test_the_counts_leave_out_the_diagonal(tmp_path, by_rows, names):
    plan = random_plan(by_rows=by_rows, names=names)
    written = write_skim(plan, tmp_path / "am.omx")
    fare = plan.engine.values[names.index("fare")]
    reachable = ~np.isnan(plan.engine.values[1 - names.index("fare")]) & ~np.eye(130, dtype=bool)
    assert (written.pairs, written.reachable) == (130 * 129, reachable.sum())
    assert written.reached_from.tolist() == reachable.sum(axis=1).tolist()
    assert written.reached_to.tolist() == reachable.sum(axis=0).tolist()
    assert written.unpriced == (reachable & np.isnan(fare)).sum() > 0


@FORMATS
@pytest.mark.parametrize("value", [0, 9999, np.inf])
def test_an_unpriced_fare_is_not_given_the_unreachable_value(tmp_path, suffix, value):
    plan, path = random_plan(20), tmp_path / f"am{suffix}"
    write_skim(plan, path, matrices=["fare"], unreachable=value)
    cost, _, fare = plan.engine.values
    expected = np.where(np.isnan(cost), value, fare)
    assert np.isnan(expected).any()
    np.testing.assert_array_equal(read_back(path, ["fare"])[0], expected)


def test_each_format_records_how_it_was_made(tmp_path):
    for suffix in (".omx", ".csv", ".parquet"):
        write_skim(random_plan(5), tmp_path / f"am{suffix}", unreachable=-1)
    with h5py.File(tmp_path / "am.omx") as file:
        records = [file.attrs["transitnet"]]
        assert file["data/cost"].attrs["NA"] == -1
    records.append(pq.read_metadata(tmp_path / "am.parquet").metadata[b"transitnet"])
    records.append((tmp_path / "am.csv.json").read_text())
    expected = METADATA | {"matrices": ["cost", "time", "fare"], "unreachable": -1}
    assert list(map(json.loads, records)) == [expected | {"version": __version__}] * 3


def test_openmatrix_reads_and_validates_the_omx(tmp_path, capsys):
    plan = random_plan(by_rows=False)
    write_skim(plan, tmp_path / "am.omx")
    validator.run_checks(str(tmp_path / "am.omx"))
    printed = capsys.readouterr().out
    assert "Overall :  Pass" in printed and "Fail" not in printed
    with openmatrix.open_file(tmp_path / "am.omx") as file:
        assert file.list_mappings() == ["zone"]
        assert file.mapping("zone")[8] == 1
        assert file["time"].chunks[1] == 130
        np.testing.assert_array_equal(file["time"][129], plan.engine.values[1, 129])


@pytest.mark.parametrize(
    ("ids", "numbers"),
    [(["7", "007"], None), (["a", "2"], None), (["2146237932", "36061000100"], "same")],
)
def test_omx_numbers_ids_that_are_not_plain_integers(tmp_path, ids, numbers):
    written = write_skim(random_plan(ids=ids), tmp_path / "am.omx")
    with h5py.File(tmp_path / "am.omx") as file:
        assert file["lookup/zone"][:].tolist() == (list(map(int, ids)) if numbers else [1, 2])
    assert [each.read_text() for each in written.files[1:]] == (
        [] if numbers else [f"zone,id\n1,{ids[0]}\n2,{ids[1]}\n"]
    )


def test_zone_numbers_of_an_older_omx_go_with_it(tmp_path):
    write_skim(random_plan(ids=["a", "b"]), tmp_path / "am.omx")
    assert (tmp_path / "am.zones.csv").exists()
    write_skim(random_plan(ids=["5", "6"]), tmp_path / "am.omx")
    assert not (tmp_path / "am.zones.csv").exists()


def test_a_users_own_zones_file_is_not_overwritten(tmp_path):
    (tmp_path / "am.zones.csv").write_text("id,lon,lat\n")
    write_skim(random_plan(ids=["5", "6"]), tmp_path / "am.omx")
    with pytest.raises(OutputError, match="am.zones.csv"):
        write_skim(random_plan(ids=["a", "b"]), tmp_path / "am.omx")
    assert (tmp_path / "am.zones.csv").read_text() == "id,lon,lat\n"


def test_a_bad_name_is_refused_before_any_work(tmp_path):
    with pytest.raises(UsageError, match=".omx, .csv, .parquet"):
        check_output(tmp_path / "am.xlsx")
    with pytest.raises(OutputError, match="no folder"):
        check_output(tmp_path / "absent" / "am.omx")
    (tmp_path / "am.parquet").mkdir()
    (tmp_path / "am.parquet" / "thesis.txt").touch()
    with pytest.raises(OutputError, match="a folder with files"):
        check_output(tmp_path / "am.parquet")


@dataclass(frozen=True)
class Flat:
    size: int
    names: tuple = ("cost",)
    by_rows: bool = False

    def fill(self, first, out):
        out[:] = first


def flat_plan(size):
    plan = random_plan(2)
    ids = np.arange(size).astype(str).astype(object)
    return replace(plan, ends=plan.ends.between(plan.centroids.of(ids)), engine=Flat(size))


@FORMATS
def test_an_output_too_large_for_the_disk_is_refused_at_once(tmp_path, monkeypatch, suffix):
    usage = shutil.disk_usage(tmp_path)._replace(free=10**9)
    monkeypatch.setattr(shutil, "disk_usage", lambda path: usage)
    with pytest.raises(LimitError, match="1,000 MB are free"):
        write_skim(flat_plan(30_000), tmp_path / f"am{suffix}")
    assert not list(tmp_path.iterdir())


def test_columns_become_rows_without_holding_the_matrix(tmp_path):
    tracemalloc.start()
    write_skim(flat_plan(4000), tmp_path / "am.omx", threads=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4000**2 * 4 / 8


@FORMATS
def test_a_write_that_runs_out_of_room_leaves_the_older_output(tmp_path, suffix):
    path = tmp_path / f"am{suffix}"
    write_skim(random_plan(5), path)
    before = {each: each.read_bytes() for each in tmp_path.iterdir()}
    script = f"""
import resource, sys
from tests.writers.plans import random_plan
from transitnet import __version__
from transitnet.errors import OutputError
from transitnet.writers.skim import write_skim
for limit in (0, 1000, 300_000):
    resource.setrlimit(resource.RLIMIT_FSIZE, (limit, resource.RLIM_INFINITY))
    try:
        write_skim(random_plan(300), {str(path)!r})
    except OutputError as error:
        print(error)
"""
    ran = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert (ran.returncode, ran.stderr) == (0, "")
    assert ran.stdout.count("Free some space") == 3
    assert {each: each.read_bytes() for each in tmp_path.iterdir()} == before
