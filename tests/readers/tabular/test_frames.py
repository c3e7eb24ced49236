import geopandas
import pandas
import pytest
import shapely

from tests.inputs import CASES
from tests.readers.saved import digest, links_of, noted, refusal, write
from transitnet.readers.sources import read_network


@pytest.mark.parametrize("case", ["four_lines", "fare_stages", "mandl", "night_town"])
def test_tables_by_name_are_the_folder_that_they_were_read_from(case):
    files = [each for each in (CASES / case).iterdir() if each.suffix in (".csv", ".txt")]
    assert digest({each.stem: pandas.read_csv(each) for each in files}) == digest(CASES / case)


def test_geodataframes_by_name_are_layers():
    line = shapely.LineString([(10, 45), (10, 45.01)])
    links = geopandas.GeoDataFrame({"from": [1], "to": [2], "time": [3]}, geometry=[line], crs=4326)
    imported = read_network({"links": links, "zones": pandas.DataFrame({"id": ["a"], "node": [2]})})
    assert ("1", "2", 3) in links_of(imported.network)
    assert imported.zones.nodes.tolist() == ["2"]


def test_a_problem_names_the_frame_and_its_row():
    links = pandas.DataFrame({"from": [1, 2], "to": [2, 3], "time": [1, -1]})
    assert "the links data frame, row 2: time is negative" in refusal({"links": links})


def test_a_column_of_ids_that_was_saved_as_reals_joins_the_other(tmp_path):
    imported = read_network(write(tmp_path, links="from,to,time / 1,2.0,3 / 2,3.0,4"))
    assert links_of(imported.network) == [("1", "2", 3), ("2", "3", 4)]
    assert noted(imported, "ids like 12.0") == ("repaired", 2)
