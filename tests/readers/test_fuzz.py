"""Any input gives a sound result or a TransitnetError. TRANSITNET_FUZZ multiplies the runs."""

import contextlib
import itertools
import os
import random
import re
import shutil

import h5py
import numpy as np
import pytest

import transitnet
from tests.inputs import CASES, ROOT
from tests.readers.roads.test_gmns import TABLES
from tests.readers.roads.test_osm import JUNCTION, osm
from tests.readers.roads.test_tntp import NET
from tests.readers.saved import write
from transitnet.errors import TransitnetError
from transitnet.model.parameters import Parameters
from transitnet.model.period import Period, clock, parse_date
from transitnet.readers.inputs.classes import read_classes
from transitnet.readers.inputs.demand import read_demand
from transitnet.readers.inputs.toml import read_parameters
from transitnet.readers.inputs.zones import read_zones
from transitnet.readers.sources import read_network
from transitnet.readers.tabular import cells

pytestmark = pytest.mark.filterwarnings(
    "ignore::transitnet.errors.TransitnetWarning", "error::RuntimeWarning"
)
SCALE = int(os.environ.get("TRANSITNET_FUZZ", 1))
ODD = [
    *b'" , ; : ~ < > - -1 0 1 2 4 1.5 1e999 1e308 nan inf 4294967295 99999999999999999999'.split(),
    *b"25:61 999:00:00 00000000 99991231 yes hub {} %s '= \\ POINT(0) Origin".split(),
    *(b"", b" ", b"\n", b"\r", b"\t", b"\0", b"\xff", b"\xef\xbb\xbf", "²٣".encode()),
]


def mutated(content, chance):
    for _ in range(chance.randint(1, 3)):
        parts = re.split(chance.choice([rb"([,;\s])", rb"([,;\s])", rb"(\n)"]), content)
        at, other = chance.randrange(len(parts)), chance.choice(parts)
        parts[at] = chance.choice([chance.choice(ODD), chance.choice(ODD), other, b""])
        content = b"".join(parts[: at + 1] if chance.random() < 0.1 else parts)
    return content


def fuzz(folder, read, runs):
    chance, files, outcomes = random.Random(1), sorted(folder.iterdir()), set()
    for _ in range(runs * SCALE):
        path = chance.choice(files)
        original = path.read_bytes()
        path.write_bytes(mutated(original, chance))
        try:
            read()
            outcomes.add("read")
        except TransitnetError:
            outcomes.add("refused")
        path.write_bytes(original)
    assert outcomes == {"read", "refused"}


def check_network(path, **options):
    network = read_network([path], **options).network
    for each in (network, *network.others.values()):
        check_sound(each)


def check_sound(network):
    nodes, links, transit = network.nodes, network.links, network.transit
    assert len(set(nodes.ids) - {""}) == len(nodes)
    assert (links.tail >= 0).all() and (links.head >= 0).all()
    assert all((values >= 0).all() for values in links.costs.values())
    assert (nodes.parent[nodes.station] < 0).all()
    assert all(len(values) == len(links) for values in links.labels.values())
    linked = set(zip(links.tail.tolist(), links.head.tolist(), strict=True))
    for path, minutes in network.turns.as_rules().items():
        assert len(path) >= 3 and minutes >= 0 and linked >= set(itertools.pairwise(path))
    if transit:
        assert (np.diff(transit.patterns.starts) >= 2).all() and (transit.patterns.stop >= 0).all()
        assert (transit.timetable.timed_departure >= transit.timetable.timed_arrival).all()
        assert (transit.timetable.timed_arrival >= 0).all()


@pytest.mark.parametrize("case", ["night_town", "fare_stages", "four_lines"])
def test_damaged_feeds_and_tables(tmp_path, case):
    shutil.copytree(CASES / case, tmp_path, dirs_exist_ok=True)
    if case == "four_lines":
        nodes = "id,lon,lat,station / A,1,1, / B,1,1.1, / X,1.1,1,A / Y,1.1,1.1,"
        zones = "id,node,lon,lat,jobs / 1,A,,,5 / 2,,1,1.1,6"
        write(tmp_path, nodes=nodes, zones=zones, transfers="from,to,time / X,Y,3")
    fuzz(tmp_path, lambda: check_network(tmp_path), 150)


def test_damaged_tntp(tmp_path):
    write(tmp_path, ".tntp", t_net=NET, t_node="node x y ; / 1 5.5 6 ; / 2 7 8 ; / 3 9 9 ;")
    fuzz(tmp_path, lambda: check_network(tmp_path / "t_net.tntp"), 300)


def test_damaged_gmns(tmp_path):
    movement = "node_id,ib_link_id,ob_link_id,penalty / 2,1,2,5 / 2,2,2, / 3,2,2,"
    fuzz(write(tmp_path, movement=movement, **TABLES), lambda: check_network(tmp_path), 100)


def test_damaged_roads_and_turns(tmp_path):
    write(
        tmp_path,
        links="a,b,dir,time,time_ba,km,capacity_ab,capacity_ba,alpha,delay,class / "
        "1,2,0,1,2,1.2,900,800,0.15,bpr,ramp / 2,3,1,1,,1,,,,, / 4,2,-1,,3,1,,50,1,,",
        nodes="id,lon,lat / 1,0,0 / 2,0,0.01 / 3,0,0.02 / 4,0.01,0.01",
        turns="from,via,to,time,forbidden / 1,2,3,0.5, / 1,2,4,,yes / 2,1 2,3,1,",
    )
    fuzz(tmp_path, lambda: check_network(tmp_path), 150)


def test_damaged_openstreetmap(tmp_path):
    ways = *JUNCTION, "2 3 13 access=destination lanes=2", "1 2 route=ferry duration=0:10"
    relations = ["from:w1 via:w3 to:w6 restriction=only_left_turn"]
    path = osm(tmp_path, *ways, relations=relations)
    # Most damage to XML is merely ill-formed, so this keeps to the values.
    parts, chance, outcomes = re.split('"(.*?)"', path.read_text()), random.Random(3), set()
    odd = [each.decode("latin-1") for each in ODD]
    for _ in range(150 * SCALE):
        changed = list(parts)
        for at in chance.sample(range(len(parts) // 2 | 1, len(parts), 2), 2):
            changed[at] = chance.choice(chance.choice([odd, parts[1::2]]))
        path.write_text('"'.join(changed), encoding="utf-8")
        with contextlib.suppress(TransitnetError):
            check_network(path)
            outcomes.add(path.read_bytes())
    assert 10 < len(outcomes) < 150 * SCALE


def test_damaged_gis_lines(tmp_path):
    feature = (
        '{"type": "Feature", "properties": {"maxspeed": %s , "dir": 0 , "length": 1112 }, '
        '"geometry": {"type": "LineString", "coordinates": [[ %s ], [ %s ]]}}'
    )
    features = [
        feature % ('"30 mph"', "0 , 0", "0 , 0.01"),
        feature % (50, "0 , 0.005", "0.01 , 0"),
    ]
    text = f'{{"type": "FeatureCollection", "features": [{", ".join(features)}]}}'
    write(tmp_path, ".geojson", x=text)
    fuzz(tmp_path, lambda: check_network(tmp_path / "x.geojson", join=2), 80)


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        (".csv", "origin,destination,trips / 1,2,5 / 2,1,1.5"),
        (".csv", ",1,2 / 1,0,5 / 2,1.5,0"),
        (".tntp", "<TOTAL OD FLOW> 6.5 / Origin 1 / 2 : 5; 1 : 0; / Origin 2 / 1 : 1.5;"),
    ],
)
def test_damaged_demand(tmp_path, suffix, text):
    def check():
        demand = read_demand(tmp_path / f"d{suffix}", ["1", "2"])
        assert (demand.trips > 0).all() and {*demand.origin, *demand.destination} <= {0, 1}

    fuzz(write(tmp_path, suffix, d=text), check, 150)


@pytest.fixture(scope="module")
def roads():
    return read_network([ROOT / "sample_networks" / "road_town"]).network


_POINT = '{"type": "Feature", "properties": {"TAZ": %s , "jobs": 5 }, "geometry": %s }'
_POINT %= (1, '{"type": "Polygon", "coordinates": [[ %s ]]}')
_RING = " , ".join(f"[ 172.2{x} , -43.9{y} ]" for x, y in ((6, 1), (7, 1), (7, 2), (6, 1)))


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        (".csv", "id,name,node,lon,lat,jobs / 1,Quay,A3,,,5 / 2,Mill,,172.27,-43.91,6.5"),
        (".geojson", f'{{"type": "FeatureCollection", "features": [ {_POINT % _RING} ]}}'),
    ],
    ids=["table", "polygons"],
)
def test_damaged_zones_and_places(tmp_path, roads, suffix, text):
    def check():
        zones = read_zones(tmp_path / f"z{suffix}", roads)
        assert len(set(zones.ids) - {""}) == len(zones) > 0
        assert ((zones.nodes != "") | (np.abs(zones.x) <= 180) & (np.abs(zones.y) <= 90)).all()

    fuzz(write(tmp_path, suffix, z=text), check, 120)


def test_damaged_classes(tmp_path, roads):
    def check():
        for each in read_classes(tmp_path / "c.toml", roads):
            assert each.name and 0 < each.pce < np.inf and 0 <= each.share < np.inf

    text = (
        '[[class]] / name = "car" / demand = "d.csv" / share = 0.9 / [[class]] / name = "truck" / '
        'pce = 2 / weights = { toll = 0.5 } / banned = [ [ "A3" , "B3" ] ] / '
        'banned_where = { class = [ "residential" ] , capacity = 400 }'
    )
    fuzz(write(tmp_path, ".toml", c=text), check, 300)


def test_damaged_parameters(tmp_path):
    def check():
        parameters = Parameters().updated(read_parameters(tmp_path / "p.toml"))
        assert 0 < parameters.walk_speed < np.inf

    text = 'walk_speed = 4.5 / max_transfers = 2 / delay = "bpr" / [weights] / toll = 0.5'
    fuzz(write(tmp_path, ".toml", p=text), check, 300)


def test_damaged_lines_in_well_known_text(tmp_path):
    write(
        tmp_path,
        links='from,to,time,geometry / 1,2,1,"LINESTRING ( 0 0 , 0.001 0.005 , 0 0.01 )"',
        nodes="id,lon,lat / 1,0,0 / 2,0,0.01",
    )
    fuzz(tmp_path, lambda: check_network(tmp_path), 100)


def test_a_damaged_line_for_a_new_route(tmp_path):
    feed = transitnet.read_network(ROOT / "sample_networks" / "town" / "gtfs")
    route = {"action": "add", "route": "T", "headway": 10, "speed": 25, "stop_spacing": 600}
    edits = {"edit": [route | {"line": str(tmp_path / "line.geojson")}]}
    points = "[ 171.8983 , -43.6935 ], [ 171.9244 , -43.7007 ], [ 171.9505 , -43.7007 ]"
    write(tmp_path, ".geojson", line=f'{{"type": "LineString", "coordinates": [ {points} ]}}')
    fuzz(tmp_path, lambda: check_sound(feed.study(scenario=edits)._setup.network), 60)


def test_omx_files_of_any_shape_and_type(tmp_path):
    chance, outcomes = random.Random(5), set()
    odd = [-1, np.nan, 2.5, "NA", b"1", [0, 1], np.zeros((2, 2, 2)), np.zeros((0, 2)), [[1], [2]]]
    odd += [[b"1", b"\xff"], [1, 1], [2.0, np.inf], np.ones((2, 3)), np.eye(2, dtype=bool)]
    odd += [np.zeros((2, 2), "i4,f4"), np.full((2, 2), b"x"), h5py.Empty("f")]
    for _ in range(200 * SCALE):
        parts = {"data/t": np.ones((2, 2)), "lookup/z": [1, 2], "NA": 0, "DIM": 0}
        parts |= {name: chance.choice(odd) for name in chance.sample(list(parts), 2)}
        with h5py.File(tmp_path / "d.omx", "w") as file:
            file.create_dataset("data/t", data=parts["data/t"]).attrs["NA"] = parts["NA"]
            file.create_dataset("lookup/z", data=parts["lookup/z"]).attrs["DIM"] = parts["DIM"]
        try:
            demand = read_demand(tmp_path / "d.omx", ["1", "2"])
            assert (demand.trips > 0).all() and {*demand.origin, *demand.destination} <= {0, 1}
            outcomes.add("read")
        except TransitnetError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}


def test_any_text_is_a_time_a_date_or_a_period_or_is_refused():
    chance = random.Random(2)
    pieces = [
        *"0123456789" * 2,
        *":::--. h/,e",
        "07",
        "24",
        "59",
        "60",
        "pm",
        "2026",
        "²",
        "٣",
        "\0",
    ]
    for _ in range(5000 * SCALE):
        text = "".join(chance.choices(pieces, k=chance.randint(0, 9)))
        with contextlib.suppress(TransitnetError):
            period = Period.parse(text)
            assert Period.parse(str(period)) == period
        with contextlib.suppress(TransitnetError):
            assert parse_date(text).year >= 1
        for parse in (cells.clock_seconds, cells.day_ordinal, cells.whole_number):
            with contextlib.suppress(ValueError):
                assert 0 <= parse(text) < 2**32
        seconds = chance.randrange(200_000)
        assert cells.clock_seconds(clock(seconds)) == seconds
