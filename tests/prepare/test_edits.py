"""Scenarios as planners state them: lines, speeds, fares, new stops, streets and turns."""

import json
import math
import random
from dataclasses import replace

import numpy as np
import pytest
import shapely

from tests.prepare.towns import KM, cell, feed, trips
from tests.readers.saved import links_of, write
from tests.store.projects import grid
from transitnet.api.opening import import_network, open_source
from transitnet.errors import InputError
from transitnet.model.arrays import texts
from transitnet.prepare.scenario import apply_scenario
from transitnet.readers.inputs.scenario import parse_scenario, read_scenario
from transitnet.readers.sources import read_network

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.errors.TransitnetWarning")
approx = pytest.approx
BENT = [[10.1, 50.0], [10.1, 50.02], [10.1, 50.01]]
BRT = {"action": "add", "route": "X", "speed": 30, "headway": 6, "line": BENT, "stop_spacing": 1100}
TICKETS = "fare_id,price,transfers / one,2,"


def plan(*edits):
    return {"edit": list(edits)}


def edited(network, *edits):
    return apply_scenario(network, read_scenario(plan(*edits)), {})[0]


@pytest.mark.parametrize("method", ["strategies", "timetable"])
def test_a_line_gets_even_stops_and_its_times_follow_it(tmp_path, method):
    scenario = plan(BRT | {"dwell": 0.5, "fare": 3.5, "two_way": True})
    asked = {"scenario": scenario, "method": method, "params": {"transfer_radius": 0}}
    project = open_source(feed(tmp_path, fare_attributes=TICKETS))
    for ends in (("X-1", "X-4"), ("X-4", "X-1")):
        assert cell(project, *ends, "in_vehicle", **asked) == approx(3 * KM * 2 + 1, abs=0.01)
        assert cell(project, *ends, "distance", **asked) == approx(3 * KM, rel=1e-4)
        assert cell(project, *ends, "fare", **asked) == 3.5
    assert cell(project, "A", "C", "fare", **asked) == 2


def test_listed_stops_are_measured_along_the_line_whichever_way_it_was_drawn(tmp_path):
    line = [[10, 50.02], [10, 50.04], [10, 50.02], [10, 50.0]]
    edit = {"action": "add", "route": "X", "speed": 60, "headway": 0, "line": line}
    scenario = plan(edit | {"stops": ["A", "E", [10, 50.03]]})
    assert cell(feed(tmp_path), "A", "X-3", scenario=scenario) == approx(5 * KM, rel=1e-4)
    with pytest.raises(InputError, match="does not pass 'X-2'"):
        cell(tmp_path, "A", "E", scenario=plan(edit | {"stops": ["A", [10.1, 50.03]]}))


def test_a_stored_scenario_holds_the_line_that_its_file_named(tmp_path):
    import geopandas

    pieces = [shapely.LineString([(10.1, 50), (10.1, 50.01)]), shapely.LineString(BENT[1:])]
    geopandas.GeoSeries(pieces, crs=4326).to_crs(32632).to_file(tmp_path / "x.gpkg")
    keys = BRT | {"line": "x.gpkg"}
    text = "# ours\n[[edit]]\n" + "".join(f"{k} = {json.dumps(v)}\n" for k, v in keys.items())
    (tmp_path / "x.toml").write_text(text)
    project = import_network(tmp_path / "town.gpkg", feed(tmp_path / "feed"))
    project.add_scenario("x", tmp_path / "x.toml")
    (tmp_path / "x.gpkg").unlink()
    assert str(project.show_scenario("x")).startswith("# ours")
    assert cell(project, "X-1", "X-3", "in_vehicle", scenario="x") == approx(4 * KM, rel=1e-4)


def test_a_dict_reads_as_its_toml_does_whatever_its_text():
    name = "a'''\"\\\n\x7f\té"
    given = plan({"action": "add", "stop": "s", "name": name, "x": np.float32(2), "y": 1e-7})
    scenario = read_scenario(given | {"params": {"max_transfers": None, "weights.toll": 2}})
    assert scenario.edits[0].values == {"name": name, "x": 2, "y": 1e-7}
    assert parse_scenario(scenario.text, "").settings == {"max_transfers": None, "weights.toll": 2}


def test_an_added_route_may_take_the_tickets_of_another(tmp_path):
    project = open_source(
        feed(tmp_path, fare_attributes=TICKETS, fare_rules="fare_id,route_id / one,1")
    )
    onward = {"action": "add", "route": "X", "stops": ["C", "E"], "speed": 20, "headway": 5}
    assert math.isnan(cell(project, "A", "E", "fare", scenario=plan(onward)))
    assert cell(project, "A", "E", "fare", scenario=plan(onward | {"fare_like": "1"})) == 2
    assert cell(project, "A", "E", "fare", scenario=plan(onward), params={"unpriced_fare": 7}) == 9


@pytest.mark.parametrize("method", ["strategies", "timetable"])
def test_a_route_given_new_stops_keeps_its_departures_and_its_pace(tmp_path, method):
    starts = range(300, 700, 30)
    project = open_source(feed(tmp_path, trips("1", "BCD", starts) + trips("1", "DCB", starts, 8)))
    scenario = plan({"action": "change", "route": "1", "stops": ["A", "B", "D", "E"]})
    asked = {"scenario": scenario, "method": method}
    assert cell(project, "A", "E", "in_vehicle", **asked) == approx(20)
    assert cell(project, "E", "A", "in_vehicle", **asked) == approx(32)
    plain = {"method": method, "quickest": True}  # or else riding to A and back beats waiting
    assert cell(project, "B", "D", scenario=scenario, **plain) == cell(project, "B", "D", **plain)
    assert math.isnan(cell(project, "B", "C", **asked))


def test_new_stops_one_way_leave_the_other_way_alone(tmp_path):
    project = open_source(feed(tmp_path, trips("1", "ABC") + trips("1", "CBA")))
    edit = {"action": "change", "route": "1", "stops": ["A", "C"], "times": [4], "two_way": False}
    assert (
        cell(project, "A", "C", scenario=plan(edit | {"headway": 10}), period="07:00-08:30") == 14
    )
    assert cell(project, "C", "B", scenario=plan(edit)) == 35


def test_a_typed_route_given_new_stops_follows_the_links(tmp_path):
    links = "from,to,time,two_way / a,b,2,1 / b,c,3,1 / b,d,7,1"
    write(tmp_path, links=links, routes="route,stops,headway,two_way / r,a b c,10,1")
    moved = {"action": "change", "route": "r", "stops": ["a", "b", "d"]}
    slower = {"action": "change", "link": ["b", "a"], "time": 4}
    assert cell(tmp_path, "d", "a", scenario=plan(moved, slower)) == 21


@pytest.fixture
def town(tmp_path):
    """A feed, with streets to walk and to drive on."""
    streets = grid(4).network
    names = texts("High Street" if at < 3 else "" for at in range(len(streets.links)))
    costs = streets.links.costs | {"distance": np.ones(len(names)), "capacity": np.ones(len(names))}
    streets = replace(streets, links=replace(streets.links, costs=costs, labels={"name": names}))
    network = read_network([feed(tmp_path)]).network
    return replace(network, streets=streets, others={"car": replace(streets, mode="car")})


def test_what_a_scenario_leaves_alone_is_the_very_same_object(town):
    after = edited(town, {"action": "change", "route": "1", "headway": 5})
    for part in ("nodes", "links", "streets", "turns", "others"):
        assert getattr(after, part) is getattr(town, part)
    assert after.transit.timetable.timed_arrival is town.transit.timetable.timed_arrival
    assert after.transit.transfers is town.transit.transfers
    assert after.transit.patterns.stop is town.transit.patterns.stop
    after = edited(town, {"action": "close", "link": ["0", "1"], "by": "car"})
    assert after.transit is town.transit and after.streets is town.streets
    car, before = after.others["car"], town.others["car"]
    assert car.nodes is before.nodes and car.links.tail is before.links.tail
    assert before.links.open.all() and not car.links.open[0]


def test_the_streets_of_any_mode_can_be_edited(town):
    after = edited(
        town,
        {
            "action": "change",
            "street": "high street",
            "speed": 30,
            "capacity_factor": 2,
            "by": "car",
        },
        {"action": "close", "link": ["4", "5"], "by": ["walk", "car"]},
        {"action": "add", "link": ["0", "5"], "name": "Footbridge", "by": "walk"},
    )
    car, walk = after.others["car"].links, after.streets.links
    assert car.costs["time"][:3].tolist() == car.costs["capacity"][:3].tolist() == [2] * 3
    assert ((~car.open).sum(), (~walk.open).sum()) == (1, 2)
    assert walk.labels["name"][-1] == "Footbridge"
    assert walk.costs["distance"][-1] == approx(KM / 10 * 2**0.5, rel=1e-3)
    with pytest.raises(InputError, match="by bicycle: the project has no such network"):
        edited(town, {"action": "close", "street": "High Street", "by": "bicycle"})


def test_turns_can_be_banned_timed_and_opened(tmp_path):
    write(tmp_path, links="from,to,time / a,b,1 / b,c,1 / b,d,3 / d,c,3")
    ban, turn = {"action": "close", "turn": list("abc")}, {"action": "change", "turn": list("abc")}
    assert cell(tmp_path, "a", "c", scenario=plan(ban)) == 7
    assert cell(tmp_path, "a", "c", scenario=plan(ban, turn | {"time": 0.5})) == 2.5
    with pytest.raises(InputError, match="no link from 'c' to 'b'"):
        cell(tmp_path, "a", "c", scenario=plan(ban | {"turn": list("cba")}))


def test_a_table_of_links_is_the_same_as_an_edit_for_each(tmp_path):
    network, chance = grid(6).network, random.Random(3)
    rows = [(a, b, chance.random()) for a, b, _ in chance.sample(links_of(network), 50)]
    each = [{"action": "change", "link": [a, b], "time": time} for a, b, time in rows]
    write(tmp_path, t=" / ".join(["From;To;Time", *(f"{a};{b};{t}" for a, b, t in rows)]))
    columns = dict(zip(("from", "to", "time"), zip(*rows, strict=True), strict=True))
    for table in (columns, tmp_path / "t.csv"):
        together = edited(network, {"action": "change", "links": table})
        assert links_of(together) == links_of(edited(network, *each)) != links_of(network)


def test_parallel_links_take_a_row_each_or_share_one(tmp_path):
    network = read_network([write(tmp_path, links="from,to,time / a,b,1 / b,a,1 / a,b,2")]).network

    def times(rows):
        edit = {"action": "change", "links": f"from,to,time\n{rows}"}
        return edited(network, edit).links.costs["time"].tolist()

    assert (times("a,b,7\na,b,8"), times("a,b,7")) == ([7, 1, 8], [7, 1, 7])
    with pytest.raises(InputError, match="2 of its rows and 1 of the links run from 'b' to 'a'"):
        times("b,a,7\nb,a,8")


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_any_edit_is_made_or_clearly_refused(town):
    sound = [
        BRT | {"dwell": 0.3, "two_way": True, "fare_like": "1"},
        {"action": "change", "route": "1", "stops": ["C", "A", [10, 50.1]], "fare": 1},
        {"action": "change", "route": "X", "stops": ["A", "E"], "line": [[10, 50], [10, 50.1]]},
        {"action": "change", "links": "from,to,time\n0,1,2\n", "by": "car"},
        {"action": "change", "street": "High Street", "speed": 9, "by": "car"},
        {"action": "change", "stop": "A", "parking": True},
        {"action": "add", "turn": ["0", "1", "2"], "time": 1, "by": "car"},
        {"action": "close", "link": ["A", "C"]},
    ]
    odd = [0, -1, math.nan, math.inf, True, "", "A", "walk", [], [[]], {}, ["A", "A"], [[0, 0]] * 2]
    odd += ["\n", "from,to\nA,B\n", b"x", *(value for edit in sound for value in edit.values())]
    chance, keys, made = random.Random(5), sorted({key for edit in sound for key in edit}), 0
    for _ in range(600):
        edits = [dict(edit) for edit in sound if chance.random() < 0.5] or [dict(BRT)]
        edit = chance.choice(edits)
        edit[chance.choice([*edit, *edit, *keys])] = chance.choice([*odd, *[None] * 9])
        try:
            patterns = edited(town, *edits).transit.patterns
        except InputError:
            continue
        assert patterns.starts[-1] == len(patterns.stop) and not (patterns.ride < 0).any()
        made += 1
    assert 20 < made < 300
