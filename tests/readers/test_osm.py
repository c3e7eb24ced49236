import pytest

from tests.inputs import CASES, real
from tests.readers.saved import links_of, noted, refusal, write
from transitnet.readers.roads.osm.profiles import blocks, speeds
from transitnet.readers.sources import read_network

pytest.importorskip("osmium")

EXTRACT = """<?xml version="1.0"?><osm version="0.6">
<node id="1" lat="0" lon="10.00"/>
<node id="2" lat="0" lon="10.01"><tag k="barrier" v="bollard"/></node>
<node id="3" lat="0" lon="10.02"/>
<node id="4" lat="0.01" lon="10.02"/>
<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="99"/>
  <tag k="highway" v="primary"/><tag k="oneway" v="yes"/><tag k="maxspeed" v="30"/></way>
<way id="2"><nd ref="3"/><nd ref="4"/><tag k="highway" v="footway"/></way>
<way id="3"><nd ref="1"/><nd ref="4"/><tag k="waterway" v="river"/></way>
<relation id="1"><tag k="restriction" v="no_u_turn"/></relation>
</osm>"""


@pytest.fixture
def extract(tmp_path):
    (tmp_path / "x.osm").write_text(EXTRACT)
    return tmp_path / "x.osm"


@pytest.mark.parametrize(
    ("tags", "car", "bicycle", "walk"),
    [
        ("highway=residential", (30, 30), (15, 15), (4.5, 4.5)),
        ("highway=motorway", (100, 0), (0, 0), (0, 0)),
        ("highway=trunk motorroad=yes maxspeed=none", (80, 80), (0, 0), (0, 0)),
        ("highway=primary oneway=-1 maxspeed=50mph", (0, 80.4672), (0, 15), (4.5, 4.5)),
        ("highway=primary maxspeed=70 maxspeed:backward=40", (70, 40), (15, 15), (4.5, 4.5)),
        ("highway=tertiary junction=roundabout", (40, 0), (15, 0), (4.5, 4.5)),
        ("highway=road oneway=yes oneway:bicycle=no", (30, 0), (15, 15), (4.5, 4.5)),
        ("highway=service access=private", (0, 0), (0, 0), (0, 0)),
        ("highway=service access=no foot=yes", (0, 0), (0, 0), (4.5, 4.5)),
        ("highway=service vehicle=no motorcar=destination", (15, 15), (0, 0), (4.5, 4.5)),
        ("highway=footway access=yes", (0, 0), (0, 0), (4.5, 4.5)),
        ("highway=footway bicycle=dismount", (0, 0), (4.5, 4.5), (4.5, 4.5)),
        ("highway=construction foot=yes", (0, 0), (0, 0), (0, 0)),
    ],
)
def test_tags_give_each_profile_its_speed_each_way(tags, car, bicycle, walk):
    tags = dict(tag.split("=") for tag in tags.split())
    assert [speeds(tags, each) for each in ("car", "bicycle", "walk")] == [car, bicycle, walk]


def test_a_barrier_stops_only_those_it_is_meant_to():
    assert blocks({"barrier": "bollard"}, "car") and not blocks({"barrier": "bollard"}, "walk")
    assert blocks({"barrier": "gate", "access": "private"}, "bicycle")
    assert not blocks({"barrier": "gate"}, "car")


def test_every_point_of_a_way_is_a_node(extract):
    imported = read_network([extract])
    minutes = pytest.approx(2 * 1.11195, rel=1e-5)
    assert links_of(imported.network) == [("1", "2", minutes), ("2", "3", minutes)]
    assert imported.network.nodes.through.tolist() == [True, False, True]
    assert noted(imported, "not in the file") == ("dropped", 1)
    assert noted(imported, "do not meet (by car)") == ("not applied", 1)


def test_an_extract_given_with_a_feed_is_its_streets(extract):
    network = read_network([CASES / "night_town", extract]).network
    assert (len(network.transit.routes), len(network.streets.links)) == (3, 6)
    assert "are for walking" in refusal(CASES / "night_town", extract, profile="car")


def test_a_damaged_extract_is_refused(tmp_path):
    (tmp_path / "x.osm.pbf").write_bytes(real("osm/porto_alegre.osm.pbf").read_bytes()[:50_000])
    assert "cut short or damaged" in refusal(tmp_path / "x.osm.pbf")


def test_units_given_with_an_extract_are_those_of_the_tables(extract, tmp_path):
    streets = read_network([extract], profile="walk").network
    x, y = streets.nodes.x[0], streets.nodes.y[0]
    tables = write(
        tmp_path / "tables",
        links="from,to,time,distance / 1,2,120,500",
        nodes=f"id,lon,lat / 1,{x},{y} / 2,{x + 0.004},{y}",
        routes="route,stops,headway / r,1 2,10",
    )
    options = {"time_unit": "second", "length_unit": "m", "first_through_node": 2}
    network = read_network([tables, extract], **options).network
    assert [network.links.costs[name].tolist() for name in ("time", "distance")] == [[2], [0.5]]
    assert network.nodes.through.tolist() == [False, True]
    assert network.streets.nodes.through.tolist() == streets.nodes.through.tolist()
