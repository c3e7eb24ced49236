import csv
import shutil

import numpy as np
import openpyxl
import pytest

from tests.inputs import CASES
from tests.readers.saved import digest, links_of, noted, refusal, write
from transitnet.readers.sources import read_network

LINKS = "from,to,time,two_way / a,b,1,yes / b,c,2,no"


def test_ids_stay_as_typed():
    network = read_network([CASES / "ring" / "links.csv"]).network
    assert links_of(network) == [
        ("007", "7", 1),
        ("7", "NA", 2),
        ("NA", "1e3", 0),
        ("1e3", "007", 4),
    ]


def test_plain_integer_ids_are_ordered_by_value(tmp_path):
    write(tmp_path, links="from,to,time / 10,9,1 / 2,10,1")
    assert read_network([tmp_path]).network.nodes.ids.tolist() == ["2", "9", "10"]


def test_other_numeric_columns_are_named_costs(tmp_path):
    write(tmp_path, links="id,from,to,Toll,time,road,cost / 1,a,b,2,1,A1,5 / 2,b,c,,1,B2,6")
    imported = read_network([tmp_path])
    costs = {name: values.tolist() for name, values in imported.network.links.costs.items()}
    assert costs == {"time": [1, 1], "toll": [2, 0], "link_cost": [5, 6]}
    assert noted(imported, "blanks in toll") == ("assumed", 1)


def test_a_misspelt_column_is_not_ignored_in_silence(tmp_path):
    transfers = "from,to,penality / a,b,3"
    write(
        tmp_path,
        links=LINKS.replace("two_way", "2way"),
        routes="route,stops / x,a b",
        transfers=transfers,
    )
    imported = read_network([tmp_path])
    assert noted(imported, "unknown column 2way") == ("not applied", 2)
    assert noted(imported, "unknown column penality") == ("not applied", 1)


def test_a_two_way_route_is_two_patterns_with_its_times_turned_round(tmp_path):
    routes = "route,stops,headway,two_way,times,mode / x,a b c,,yes,3 4,Rail / y,b c,10,,,"
    transit = read_network([write(tmp_path, links=LINKS, routes=routes)]).network.transit
    patterns = transit.patterns
    assert transit.routes.modes.tolist() == ["rail", "bus"]
    assert patterns.stop.tolist() == [0, 1, 2, 2, 1, 0, 1, 2]
    assert patterns.headway.tolist() == [0, 0, 10]
    assert patterns.direction.tolist() == [0, 1, -1]
    np.testing.assert_array_equal(patterns.ride, [3, 4, np.nan, 4, 3, np.nan, np.nan, np.nan])


@pytest.mark.parametrize("stops", ['"""Main St"" Park"', '"Main St, Park"', "Main St-Park"])
def test_a_route_may_call_at_an_id_with_a_space(tmp_path, stops):
    write(tmp_path, links="from,to,time / Main St,Park,1", routes=f"route,stops / x,{stops}")
    assert read_network([tmp_path]).network.transit.patterns.stop.tolist() == [0, 1]


def test_a_transfer_rule_is_directed(tmp_path):
    transfers = "from,to,time,penalty,forbidden / a,c,3,, / b,b,,9, / c,a,,,yes"
    write(tmp_path, links=LINKS, routes="route,stops / x,a b", transfers=transfers)
    rules = read_network([tmp_path]).network.transit.transfers
    assert (rules.from_node.tolist(), rules.to_node.tolist()) == ([0, 1, 2], [2, 1, 0])
    np.testing.assert_array_equal(
        [rules.time, rules.penalty], [[3, np.nan, np.nan], [np.nan, 9, np.nan]]
    )
    assert rules.forbidden.tolist() == [False, False, True]


def test_plane_coordinates_become_degrees_only_with_a_reference_system(tmp_path):
    nodes = "id,x,y,through / a,500000,0,no / b,500100,0, / c,500200,0,"
    write(tmp_path, links=LINKS, nodes=nodes)
    assert not read_network([tmp_path]).network.geographic
    network = read_network([tmp_path], crs="EPSG:32631").network
    assert network.geographic
    assert (network.nodes.x[0], network.nodes.y[0]) == pytest.approx((3, 0))
    assert network.nodes.through.tolist() == [False, True, True]


def test_a_workbook_a_zip_and_loose_files_read_as_the_folder(tmp_path):
    case, book = CASES / "fare_stages", openpyxl.Workbook()
    for path in case.iterdir():
        sheet = book.create_sheet(path.stem.title())
        for row in csv.reader(path.read_text().splitlines()):
            sheet.append([float(cell) if cell[:1].isdigit() else cell for cell in row])
    book.save(tmp_path / "n.xlsx")
    zipped = shutil.make_archive(tmp_path / "n", "zip", CASES, "fare_stages")
    assert digest(tmp_path / "n.xlsx") == digest(zipped) == digest(*case.iterdir()) == digest(case)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"links": "from,to,time / a,b,-1"}, "links.csv, row 2: time is negative"),
        ({"links": "from,to,time,grade / a,b,1,-2"}, "row 2: grade is negative"),
        ({"links": "from,to,time,distance / a,b,1,1 / b,c,1,"}, "row 3: distance is blank"),
        ({"links": "from,to,time / a,b,1 / Total,,1"}, "row 3: to is blank"),
        ({"links": "from,to,time"}, "there are no links"),
        ({"links": "from,to,time,two_way / a,b,1,maybe"}, "two_way cannot be 'maybe'"),
        ({"links": None, "nodes": "id / a"}, "there is no links.csv"),
        ({"nodes": "id,lon,lat / a,1,1 / b,1,2"}, "links.csv, row 3: to 'c' is not in nodes.csv"),
        ({"nodes": "id,name / a,x / a,y"}, "nodes.csv, row 3: id 'a' is also at row 2"),
        ({"nodes": "id,lon,lat / a,-43,172"}, "lon and lat are swapped"),
        ({"routes": "route,stops / x,a q"}, "routes.csv, row 2: route x calls at 'q'"),
        ({"routes": "route,stops / x,a"}, "fewer than two stops"),
        ({"routes": "route,stops,two_way / x,b c,yes"}, "Make the link two_way"),
        ({"routes": "route,stops,times / x,a b c,3"}, "has 3 stops and 1 value in times"),
        ({"routes": "route,stops,times / x,a b,-3"}, "has '-3' in times"),
        ({"routes": "route,stops,frequency / x,a b,4"}, "Call it headway"),
        ({"routes": "route,stops / x,a b", "fares": "sections,fare / 1,1 / 3,2"}, "with no gap"),
        ({"zones": "id,node / 1,a / 2,q"}, "zones.csv, row 3: node 'q' is not in the network"),
    ],
)
def test_bad_tables_are_refused_with_the_file_and_the_row(tmp_path, tables, message):
    assert message in refusal(write(write(tmp_path, links=LINKS), **tables))


def test_a_table_that_is_not_read_is_noted_with_the_name_that_it_may_mean(tmp_path):
    write(tmp_path, links="from,to,time / a,b,1", route="route,stops / 1,a b", demand="a", zzz="a")
    notes = [str(note) for note in read_network([tmp_path]).notes]
    assert len(notes) == 2
    assert "route.csv: not applied" in notes[0] and notes[0].endswith("Did you mean 'routes'?")
    assert "zzz.csv: not applied" in notes[1] and notes[1].endswith("an unknown name")


def test_slips_in_headings_and_in_the_case_of_ids_are_noted(tmp_path):
    write(tmp_path, links="from,to,time,two_wya,distnace,toll / a,Park,1,1,2,0 / park,b,1,1,2,0")
    imported = read_network([tmp_path])
    assert len(imported.notes) == 3
    assert noted(imported, "two_wya to be a cost. Did you mean 'two_way'?") == ("assumed", 2)
    assert noted(imported, "distnace to be a cost. Did you mean 'distance'?") == ("assumed", 2)
    assert noted(imported, "like 'Park' and 'park'") == ("assumed", 1)
