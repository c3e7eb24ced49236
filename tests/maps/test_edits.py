import numpy as np
import pytest

from tests.writers.typed import TOWN, tables
from transitnet import read_network
from transitnet.maps.basemap.changes import COLOURS
from transitnet.maps.sheet import Sheet

CROSS = {
    "nodes": "id,name,lon,lat|a,Ash,10,50|b,Birch,10.01,50|c,Cedar,10.02,50|d,Damson,10.01,50.01",
    "links": "from,to,time|a,b,1|b,a,1|b,c,1|c,b,1|b,d,1|d,b,1",
}
ROUTES = "route,stops,headway|1,a b c,10|2,d b,10"


def sheet_of(project, *edits):
    study = project.study(scenario={"edit": list(edits)} if edits else None)
    return Sheet(study._setup, study._router.ends.centroids, {})


def drawn(sheet):
    """By fate: the ends of its lines, and its stops, as ids."""
    nodes, plane = sheet.basemap.network.nodes, sheet.basemap.plane

    def ids(points):
        return "".join(sorted(nodes.ids[np.hypot(*(plane.nodes - it).T).argmin()] for it in points))

    fate = {colour: name for name, colour in COLOURS.items()}
    lines = {fate[it.colour]: sorted(map(ids, it.paths)) for it in sheet.edits.strokes}
    return lines, {fate[it.colour]: ids(it.points) for it in sheet.edits.dots}


@pytest.mark.parametrize(
    ("edit", "key", "lines", "stops"),
    [
        ({"action": "close", "route": "1"}, ["Closed: 1"], {"Closed": ["ab", "bc"]}, "abc"),
        (
            {"action": "change", "route": "2", "headway": 5},
            ["Changed: 2"],
            {"Changed": ["bd"]},
            "bd",
        ),
        (
            {"action": "add", "route": "3", "stops": ["a", "d"], "times": [2], "headway": 5},
            ["Added: 3"],
            {"Added": ["ad"]},
            "ad",
        ),
        ({"action": "close", "stop": "b"}, ["Closed: stop Birch"], {}, "b"),
        ({"action": "close", "link": ["b", "c"]}, ["Closed: 1 link"], {"Closed": ["bc"]}, "bc"),
    ],
)
def test_an_edit_to_transit_is_drawn_as_what_it_is(tmp_path, edit, key, lines, stops):
    sheet = sheet_of(read_network(tables(tmp_path, **CROSS, routes=ROUTES)), edit)
    assert [item.words for item in sheet.edits.key] == [*key, "Other routes"]
    assert drawn(sheet) == (lines, {key[0].partition(":")[0]: stops})


def test_edits_to_roads_are_drawn_as_what_they_are(tmp_path):
    sheet = sheet_of(
        read_network(tables(tmp_path, **CROSS)),
        {"action": "close", "link": ["a", "b"], "two_way": True},
        {"action": "change", "link": ["b", "c"], "speed_factor": 2},
        {"action": "add", "link": ["a", "d"], "time": 1},
    )
    assert drawn(sheet)[0] == {"Closed": ["ab"], "Changed": ["bc"], "Added": ["ad"]}
    assert [stroke.dashed for stroke in sheet.edits.strokes] == [True, False, False]


def test_openstreetmap_is_credited_where_its_streets_are_drawn_and_nowhere_else(tmp_path):
    pytest.importorskip("osmium")
    (tmp_path / "a.osm").write_text(
        '<osm version="0.6"><node id="1" lon="10" lat="50"/><node id="2" lon="10.02" lat="50"/>'
        '<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way></osm>'
    )
    feed = tables(tmp_path / "feed", **CROSS, routes=ROUTES)
    for files in ([tmp_path / "a.osm"], [feed, tmp_path / "a.osm"]):
        assert sheet_of(read_network(*files)).credit == "© OpenStreetMap contributors"
    assert not sheet_of(read_network(TOWN / "gtfs")).credit
