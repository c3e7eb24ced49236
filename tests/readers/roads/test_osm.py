import pytest

from tests.inputs import CASES, real
from tests.readers.saved import digest, links_of, noted, refusal, write
from transitnet.readers.links.other_modes import on_foot
from transitnet.readers.roads.osm.profiles import blocks, speeds
from transitnet.readers.sources import read_network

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


def osm(tmp_path, *ways, relations=(), change=str):
    """Node ``n`` lies at column ``n % 10`` and row ``n // 10`` of a grid, 0.01° apart.

    A way is its nodes and tags, like ``1 2 3 highway=road``. A relation has ``from:w1`` for nodes.
    """

    def tags(words):
        pairs = (word.split("=") for word in words if "=" in word)
        return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in pairs)

    text = [f'<node id="{n}" lon="{n % 10 / 100}" lat="{n // 10 / 100}"/>' for n in range(1, 40)]
    for at, words in enumerate(map(str.split, ways), 1):
        points = "".join(f'<nd ref="{word}"/>' for word in words if "=" not in word)
        text.append(f'<way id="{at}">{points}{tags(["highway=road", *words])}</way>')
    for at, words in enumerate(map(str.split, relations), 1):
        members = "".join(
            f'<member role="{role}" type="{"way" if ref[0] == "w" else "node"}" ref="{ref[1:]}"/>'
            for role, ref in (word.split(":") for word in words if "=" not in word)
        )
        text.append(f'<relation id="{at}">{members}{tags(words)}</relation>')
    (tmp_path / "x.osm").write_text(change(f'<osm version="0.6">{"".join(text)}</osm>'))
    return tmp_path / "x.osm"


def bans(network):
    return {" ".join(network.nodes.ids[list(path)]) for path in network.turns.as_rules()}


@pytest.mark.parametrize(
    ("tag", "kmh"),
    [
        *(("maxspeed=" + text, 30) for text in ("DE:zone30", "DE:zone:30", "30|30", "50;30")),
        ("maxspeed=RO:urban", 50),
        ("maxspeed=RO:rural", 90),
        ("maxspeed=GB:nsl_single", 96.56064),
        ("maxspeed=GB:zone20", 32.18688),
        ("maxspeed=walk", 7),
        ("maxspeed=10knots", 18.52),
        ("maxspeed:type=FR:rural", 80),
        ("source:maxspeed=sign", 60),
    ],
)
def test_limits_may_be_implied(tag, kmh):
    assert speeds(dict([("highway", "primary"), tag.split("=")]), "car") == pytest.approx([kmh] * 2)


@pytest.mark.parametrize(
    ("tags", "stopped"),
    [
        ("barrier=wall", "car bicycle walk"),
        ("barrier=gate locked=yes", "car bicycle walk"),
        ("barrier=gate locked=yes foot=yes", "car bicycle"),
        ("barrier=planter", "car"),
        ("barrier=stile", "car bicycle"),
        ("barrier=bollard motor_vehicle=yes", ""),
        ("barrier=toll_booth", ""),
        ("barrier=moat", "car"),
    ],
)
def test_each_kind_of_barrier(tags, stopped):
    tags = dict(tag.split("=") for tag in tags.split())
    assert [it for it in ("car", "bicycle", "walk") if blocks(tags, it)] == stopped.split()


@pytest.mark.parametrize("tag", ["oneway:motor_vehicle=yes", "motor_vehicle:backward=no"])
def test_a_street_may_be_one_way_for_cars_alone(tmp_path, tag):
    network = read_network([osm(tmp_path, f"1 2 {tag}")]).network
    assert [len(each.links) for each in (network, *network.others.values())] == [1, 2, 2]


def test_what_is_not_understood_is_counted_once(tmp_path):
    ways = "1 2 maxspeed=fast", "2 3 maxspeed=XX:rural oneway=maybe", "3 4 oneway:conditional=yes"
    imported = read_network([osm(tmp_path, *ways)])
    assert noted(imported, "like maxspeed=") == ("not applied", 2)
    assert noted(imported, "oneway='maybe'") == noted(imported, "conditional") == ("not applied", 1)


def test_capacity_follows_class_and_lanes(tmp_path):
    ways = "1 2 highway=motorway", "2 3 highway=primary lanes=3 lanes:backward=1 name=High", "3 4"
    links = read_network([osm(tmp_path, *ways)]).network.links
    assert links.costs["capacity"].tolist() == [4000, 2400, 1200, 600, 600]
    assert links.labels["name"].tolist() == ["", "High", "High", "", ""]
    assert links.labels["class"][0] == "motorway"


@pytest.mark.parametrize("duration", ["00:30", "30", "0:30:00", "PT30M", "30min", "0h30mins"])
def test_a_ferry_takes_its_duration_and_is_no_street_to_walk_on(tmp_path, duration):
    path = osm(tmp_path, "1 2", f"2 3 5 route=ferry motor_vehicle=yes duration={duration}")
    links = read_network([path]).network.links
    assert links.costs["time"][2::2] == pytest.approx([10, 20])
    assert on_foot(read_network([path], profile="walk").network).links.open.sum() == 2


JUNCTION = "2 12", "12 11", "12 13", "12 22", "13 14", "13 23"


@pytest.mark.parametrize(
    ("relation", "by_car", "by_bicycle"),
    [
        ("from:w1 via:n12 to:w2 restriction=no_left_turn", "2 12 11", True),
        ("from:w1 via:n12 to:w2 restriction=no_left_turn except=psv;bicycle", "2 12 11", False),
        ("from:w1 via:n12 to:w2 restriction:motorcar=no_left_turn", "2 12 11", False),
        ("from:w1 via:n12 to:w2 restriction:hgv=no_left_turn", "", False),
        ("from:w1 via:n12 to:w2 type=restriction:bus restriction=no_left_turn", "", False),
        ("from:w1 via:n12 to:w2 restriction=no_right_turn_on_red", "", False),
        ("from:w1 via:n12 to:w1 restriction=no_u_turn", "2 12 2", True),
        ("from:w1 from:w4 via:n12 to:w2 restriction=no_entry", "2 12 11,22 12 11", True),
        ("from:w1 via:n12 to:w4 restriction=only_straight_on", "2 12 2,2 12 11,2 12 13", True),
        ("from:w1 via:w3 to:w6 restriction=no_left_turn", "2 12 13 23", True),
        ("from:w6 via:w3 to:w1 restriction=no_left_turn", "23 13 12 2", True),
        (
            "from:w1 via:w3 to:w6 restriction=only_left_turn",
            "2 12 2,2 12 11,2 12 22,2 12 13 12,2 12 13 14",
            True,
        ),
    ],
)
def test_restrictions_become_bans(tmp_path, relation, by_car, by_bicycle):
    network = read_network([osm(tmp_path, *JUNCTION, relations=[relation])]).network
    assert bans(network) == set(filter(None, by_car.split(",")))
    assert bans(network.others["bicycle"]) == (bans(network) if by_bicycle else set())
    assert not network.others["walk"].turns


@pytest.mark.parametrize(
    ("relation", "words"),
    [
        ("from:w1 via:n12 to:w99 restriction=only_left_turn", "do not meet"),
        ("from:w1 via:n13 to:w5 restriction=no_left_turn", "do not meet"),
        ("from:w1 via:n12 to:w7 restriction=only_left_turn", "is closed"),
        ("from:w1 via:n12 to:w2 restriction:conditional=no_left_turn", "a condition"),
    ],
)
def test_a_restriction_that_cannot_apply_is_counted(tmp_path, relation, words):
    imported = read_network([osm(tmp_path, *JUNCTION, "12 21 access=no", relations=[relation])])
    assert not imported.network.turns
    assert noted(imported, f"{words} (by car)") == ("not applied", 1)


def test_a_local_street_is_no_way_through_unless_there_is_no_other(tmp_path):
    local = "1 2 3 motor_vehicle=destination"
    network = read_network([osm(tmp_path, local, "1 12 3")]).network
    assert bans(network) == {"1 2 3", "3 2 1"} and not network.others["bicycle"].turns
    assert not read_network([osm(tmp_path, local, "1 11", "3 13")]).network.turns
    one_way = read_network([osm(tmp_path, f"{local} oneway=yes", "1 12 3")]).network
    assert bans(one_way) == {"12 1 2 3 12"}


def ways_first(text):
    start, middle, end = text.index("<node"), text.index("<way"), text.index("</osm>")
    return text[:start] + text[middle:end] + text[start:middle] + text[end:]


@pytest.mark.parametrize("packing", ["osm", "osm.gz", "osm.bz2", "osm.pbf"])
@pytest.mark.parametrize("change", [ways_first, lambda text: text.replace('"2"', '"-2"')])
def test_files_from_overpass_and_editors_keep_their_roads(tmp_path, change, packing):
    import osmium

    path = osm(tmp_path, "1 2 3", change=change)
    with osmium.SimpleWriter(tmp_path / f"y.{packing}") as writer:
        for item in osmium.FileProcessor(path):
            writer.add(item)
    times = read_network([tmp_path / f"y.{packing}"]).network.links.costs["time"]
    assert times == pytest.approx([2.2239] * 4, abs=1e-3)


def test_what_an_editor_deleted_is_gone(tmp_path):
    mark = lambda text: text.replace('<way id="1"', "<way action='delete' id='1'")  # noqa: E731
    imported = read_network([osm(tmp_path, "1 2", "2 3", change=mark)])
    assert imported.network.nodes.ids.tolist() == ["2", "3"]
    assert noted(imported, "deleted") == ("dropped", 1)


def test_an_answer_that_overpass_cut_short_is_refused(tmp_path):
    remark = "<remark> runtime error: Query timed out </remark></osm>"
    path = osm(tmp_path, "1 2", change=lambda text: text.replace("</osm>", remark))
    assert "Query timed out" in refusal(path)


def test_helsinki_as_xml_reads_as_its_pbf(tmp_path):
    import osmium

    with osmium.SimpleWriter(tmp_path / "h.osm") as writer:
        for item in osmium.FileProcessor(real("osm/helsinki.osm.pbf")):
            writer.add(item)
    assert digest(tmp_path / "h.osm") == digest(real("osm/helsinki.osm.pbf"))
