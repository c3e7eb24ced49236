"""Links chosen by an area or by a column's value, and columns that a scenario brings."""

import numpy as np
import pytest
import shapely

import transitnet
from tests.prepare.plans import edited, plan
from tests.prepare.towns import cell
from tests.readers.saved import write
from transitnet.errors import InputError, TransitnetWarning
from transitnet.prepare.scenario import apply_and_describe
from transitnet.readers.inputs.scenario import read_scenario
from transitnet.readers.sources import read_network

WEST = [[9.9, 49.9], [10.02, 49.9], [10.02, 50.1], [9.9, 50.1]]


@pytest.fixture
def roads(tmp_path):
    """Four links from west to east, each of 0.01 degrees."""
    nodes = "id,lon,lat / a,10,50 / b,10.01,50 / c,10.02,50 / d,10.03,50 / e,10.04,50"
    rows = "a,b,Ash,residential,1 / b,c,Elm,primary,2 / c,d,Elm,Residential,2 / d,e,Oak,service,1"
    links = f"from,to,name,class,lanes,time,distance / {rows.replace(' /', ',1,1 /')},1,1"
    return write(tmp_path / "roads", nodes=nodes, links=links)


def slowed(roads, **keys):
    network = edited(read_network([roads]).network, {"action": "change", "speed": 20} | keys)
    return np.flatnonzero(network.links.costs["time"] == 3).tolist()


@pytest.mark.parametrize(
    ("keys", "links"),
    [
        ({"within": WEST}, [0, 1]),
        ({"within": shapely.box(9, 49, 11, 51) - shapely.box(10.01, 49.9, 10.03, 50.1)}, [0, 3]),
        ({"within": shapely.MultiPolygon([shapely.Polygon(WEST)] * 2)}, [0, 1]),
        ({"where": {"class": "residential"}}, [0, 2]),
        ({"where": {"class": ["service", "primary"]}}, [1, 3]),
        ({"where": {"class": "residential", "lanes": 2}}, [2]),
        ({"where": {"class": "residential"}, "within": WEST}, [0]),
        ({"street": "Elm", "within": WEST}, [1]),
        ({"links": "from,to\na,b\nd,e\n", "where": {"name": "oak"}}, [3]),
    ],
)
def test_links_are_chosen_by_area_and_by_value(roads, keys, links):
    assert slowed(roads, **keys) == links


def test_a_stored_scenario_holds_the_area_that_its_file_named(roads, tmp_path):
    import geopandas

    geopandas.GeoSeries([shapely.Polygon(WEST)], crs=4326).to_crs(32632).to_file(
        tmp_path / "w.gpkg"
    )
    text = '[[edit]]\naction = "close"\nwithin = "w.gpkg"\nwhere = {class = ["primary"]}\n'
    (tmp_path / "shut.toml").write_text(text)
    project = transitnet.import_network(tmp_path / "p.gpkg", roads)
    assert project.add_scenario("shut", tmp_path / "shut.toml").summary["edits"][0]["within"]
    (tmp_path / "w.gpkg").unlink()
    assert [cell(project, *ends, scenario="shut") for ends in ("ab", "ce")] == [1, 2]
    assert np.isnan(cell(project, "a", "c", scenario="shut"))


def test_a_choice_of_links_describes_itself(roads):
    edit = {"action": "change", "where": {"class": "residential"}, "within": WEST, "speed": 30}
    said = apply_and_describe(read_network([roads]).network, read_scenario(plan(edit)), {})[2]
    assert said == [["Change 1 link whose class is residential in an area: 30 km/h."]]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"where": {"clas": "primary"}}, "no column 'clas'. Did you mean 'class'"),
        ({"where": {"lanes": "two"}}, "lanes holds numbers"),
        ({"where": "primary"}, "like {class = "),
        ({"within": [point[::-1] for point in WEST]}, "chooses no link"),
        ({"within": WEST[:2]}, "three or more points"),
        ({"within": shapely.LineString(WEST)}, "there is no area"),
        ({"within": WEST, "sped": 1}, "Did you mean 'speed'"),
    ],
)
def test_a_choice_that_cannot_be_made_is_refused(roads, keys, message):
    with pytest.raises(InputError, match=message):
        slowed(roads, **keys)


def test_a_value_that_no_link_has_is_a_warning(roads):
    with pytest.warns(
        TransitnetWarning, match="no link's class is 'primry'. Did you mean 'primary'"
    ):
        assert slowed(roads, where={"class": ["primry", "service"]}) == [3]


@pytest.mark.filterwarnings("ignore:.*the links had no")
def test_a_scenario_may_bring_a_column_that_the_links_lack(roads):
    toll = {"action": "change", "link": ["b", "c"], "toll": 2}
    added = {"action": "add", "link": ["e", "a"], "time": 1, "distance": 4, "beta": 2}
    tolled = plan(toll, added) | {"params": {"weights.toll": 3}}
    with pytest.warns(TransitnetWarning, match="no toll, so it is 0 on all the others"):
        assert [cell(roads, "a", "e", it, scenario=tolled) for it in ("cost", "toll")] == [10, 2]
    assert edited(read_network([roads]).network, added).links.costs["beta"].tolist() == [4] * 4 + [
        2
    ]
    today = transitnet.read_network(roads).study()
    assert today.compare(today.replace(scenario=tolled)).summary["max_change"] == 6
