"""Directions, units, delay columns and turns, which mean the same in every table of links."""

import geopandas
import numpy as np
import pytest
import shapely

from tests.readers.roads.test_layers import FIRST, lines, rounded
from tests.readers.saved import links_of, noted, refusal, write
from transitnet.readers.sources import read_network

NORTH = "LINESTRING (10 45, 10 45.01)"
"""1.112 km long."""
NODES = "node_id,x_coord,y_coord / 1,10,45 / 2,10,45.01 / 3,10,45.02"


def in_format(format, folder, **columns):
    """Links 1-2 and 2-3, with these columns."""
    columns = {"from_node_id": [1, 2], "to_node_id": [2, 3]} | columns
    if format == "gis":
        shapes = shapely.from_wkt([NORTH, "LINESTRING (10 45.01, 10 45.02)"])
        return geopandas.GeoDataFrame(columns, geometry=shapes, crs=4326)
    rows = [columns, *zip(*columns.values(), strict=True)]
    text = " / ".join(",".join("" if it is None else str(it) for it in row) for row in rows)
    return write(folder, **({"link": text, "node": NODES} if format == "gmns" else {"links": text}))


@pytest.mark.parametrize("format", ["tables", "gis", "gmns"])
@pytest.mark.parametrize(
    "names", ["dir time time_ba", "direction ab_time ba_time", "Dir FT_Minutes TF_Minutes"]
)
def test_each_direction_has_its_own_values_and_a_closed_one_needs_none(tmp_path, format, names):
    columns = dict(zip(names.split(), [[0, -1], [3, None], [8, 4]], strict=True))
    source = in_format(format, tmp_path, capacity_ab=[900, None], capacity_ba=[500, 70], **columns)
    network = read_network([source]).network
    assert links_of(network) == [("1", "2", 3), ("2", "1", 8), ("3", "2", 4)]
    assert network.links.costs["capacity"].tolist() == [900, 500, 70]


def test_a_bad_value_for_the_way_back_is_blamed_on_its_own_column_once(tmp_path):
    message = refusal(in_format("tables", tmp_path, dir=[0, 0], time=[1, 1], time_ba=[1, "x"]))
    assert "row 3: time_ba cannot be 'x'" in message and "rows have" not in message


def test_words_for_no_value_are_blanks_and_any_minus_is_one(tmp_path):
    columns = {"dir": [0, "−1"], "time": [1, 2], "time_ba": ["NA", 3], "capacity": ["NULL", 9]}
    network = read_network([in_format("tables", tmp_path, **columns)]).network
    assert links_of(network) == [("1", "2", 1), ("2", "1", 1), ("3", "2", 3)]
    assert network.links.costs["capacity"].tolist() == [0, 0, 9]


def test_any_named_cost_may_differ_by_direction(tmp_path):
    source = in_format("tables", tmp_path, dir=[0, 1], time=[1, 1], co2_ab=[1, 2], co2_ba=[3, 9])
    costs = read_network([source]).network.links.costs
    assert list(costs) == ["time", "co2"] and costs["co2"].tolist() == [1, 3, 2]


def test_a_direction_of_the_compass_is_no_one_way_rule(tmp_path):
    imported = read_network([in_format("tables", tmp_path, time=[1, 1], direction=["N", "S"])])
    assert len(imported.network.links) == 2
    assert noted(imported, "bearing") == ("not applied", 2)


def test_the_way_back_may_be_named():
    frame = lines(FIRST, Out=[1], Home=[2], Oneway=[""])
    network = read_network([frame], fields={"time": "out", "time_ba": "home"}).network
    assert links_of(network) == [("1", "2", 1), ("2", "1", 2)]


@pytest.mark.parametrize("format", ["tables", "gis", "gmns"])
def test_delay_columns_and_labels_are_kept(tmp_path, format):
    columns = {"capacity": [900, None], "b": [None, 1], "power": [2, 3], "preload": [5, None]}
    columns |= {"delay": ["Conical", None], "name": ["High St", None]}
    source = in_format(format, tmp_path, time=[1, 1], facility_type=["On-ramp", "x"], **columns)
    imported = read_network([source])
    links = imported.network.links
    kept = [links.costs[name].tolist() for name in ("capacity", "alpha", "beta", "preload")]
    assert kept == [[900, 0], [0.15, 1], [2, 3], [5, 0]]
    assert {name: values[0] for name, values in links.labels.items()} == {
        "name": "High St",
        "class": "motorway_link",
        "delay": "conical",
    }
    assert noted(imported, "blanks in alpha") == ("assumed", 1)


def test_a_delay_of_numbers_is_a_cost_and_one_of_unknown_words_is_refused(tmp_path):
    network = read_network([in_format("tables", tmp_path, time=[1, 1], delay=[2, 3])]).network
    assert network.links.costs["delay"].tolist() == [2, 3] and not network.links.labels
    source = in_format("tables", tmp_path, time=[1, 1], delay=["bpr", "cone"])
    assert "row 3: delay cannot be 'cone'" in refusal(source)


def test_gmns_gives_capacity_by_lane_and_an_endless_one_closes_nothing(tmp_path):
    source = in_format("gmns", tmp_path, time=[1, 1], capacity=[900, "inf"], lanes=[3, None])
    links = read_network([source]).network.links
    assert links.costs["capacity"].tolist() == [2700, 0] and links.open.all()


def test_the_parts_of_a_line_share_its_time_but_not_its_capacity():
    frame = lines("MULTILINESTRING ((0 0, 1000 0), (1000 0, 4000 0))", time=[8], capacity=[900])
    assert set(read_network([frame]).network.links.costs["capacity"]) == {900}


def test_distances_that_are_drawn_as_metres_are_read_as_metres(tmp_path):
    imported = read_network([in_format("gis", tmp_path, distance=[1112] * 2, speed=[60, 60])])
    assert imported.network.links.costs["distance"].tolist() == [1.112] * 2
    assert noted(imported, "read as m") == ("repaired", 2)


def test_a_typed_table_keeps_its_units_but_names_the_flags_that_its_nodes_suggest(tmp_path):
    in_format("tables", tmp_path, travel_time=[66.7] * 2, length=[1112] * 2)
    write(tmp_path, nodes="id,lon,lat / 1,10,45 / 2,10,45.01 / 3,10,45.02")
    imported = read_network([tmp_path])
    assert noted(imported, "--time-unit second") == noted(imported, "--length-unit m")
    assert not read_network([tmp_path], time_unit="second", length_unit="m").notes


@pytest.mark.parametrize("crs", [3857, 4326])
def test_lengths_from_a_web_map_are_shrunk_to_the_ground(crs):
    line = shapely.linestrings([(1113195, 4163881), (1113195, 4165881)])
    frame = geopandas.GeoDataFrame({"kph": [60], "length": [2000]}, geometry=[line], crs=3857)
    imported = read_network([frame.to_crs(crs)])
    assert imported.network.links.costs["distance"][0] == pytest.approx(1.638, abs=0.0005)
    assert noted(imported, "Mercator") == ("repaired", 1)


@pytest.mark.parametrize(("bent", "minutes"), [(False, 2.2), (True, 2.2 / 1.609344)])
def test_a_declared_unit_stands_unless_a_traced_line_rules_it_out(tmp_path, bent, minutes):
    line = '"LINESTRING (10 45, 10.0001 45.005, 10 45.01)"' if bent else ""
    link = f"from_node_id,to_node_id,length,free_speed,geometry / 1,2,1.1,30,{line}"
    write(tmp_path, config="long_length,speed,crs / mile,mph,4326", node=NODES, link=link)
    imported = read_network([tmp_path])
    assert imported.network.links.costs["time"][0] == pytest.approx(minutes)
    assert noted(imported, "--length-unit") == ("repaired" if bent else "assumed", 1)


def test_gmns_own_columns_outrank_extra_ones(tmp_path):
    columns = {"length": [1.2, 1.2], "distance": [1, 1], "travel_time": [9, 9], "speed": [9, None]}
    in_format("gmns", tmp_path, free_speed=[36, None], **columns)
    imported = read_network([write(tmp_path, config="long_length,speed / km,kph")])
    assert imported.network.links.costs["time"].tolist() == [2, 9]
    assert noted(imported, "values of travel_time") == ("not applied", 1)


def test_a_name_that_a_shapefile_cut_short_is_read_and_a_near_one_is_named(tmp_path):
    source = in_format("gmns", tmp_path, time=[1, 1], allowed_us=["walk", "auto"], capacty=[1, 1])
    imported = read_network([source])
    assert links_of(imported.network) == [("2", "3", 1)]
    assert noted(imported, "capacty, which may be the capacity") == ("not applied", 1)


def test_speeds_may_name_their_unit_and_a_blank_is_filled_with_a_note(tmp_path):
    frame = in_format("gis", tmp_path, maxspeed=["30 mph", None])
    imported = read_network([frame])
    np.testing.assert_allclose(imported.network.links.costs["time"], [1.382] * 2, atol=1e-3)
    assert noted(imported, "--default-speed") == ("assumed", 1)
    told = read_network([frame], default_speed=20).network
    np.testing.assert_allclose(told.links.costs["time"], [1.382, 3.336], atol=1e-3)


@pytest.mark.parametrize(
    ("others", "links"),
    [
        (["LINESTRING (1001.5 0, 2000 0)"], 2),
        (["LINESTRING (500 1.5, 500 500)"], 3),
        (["LINESTRING (500 0, 500 500)", "LINESTRING (500 -500, 500 0)"], 4),
        (["LINESTRING (250 -500, 250 0, 250 500)"], 4),
    ],
)
def test_lines_that_nearly_meet_or_meet_midway_are_named_and_may_be_joined(others, links):
    shapes = ["LINESTRING (0 0, 250 0, 1000 0)", *others]
    frame = lines(*shapes, kph=[60] * len(shapes), oneway=[0] * len(shapes))
    apart, joined = read_network([frame]), read_network([frame], join=2)
    assert noted(apart, "--join")[0] == "assumed" and not joined.notes
    assert (len(joined.network.links), len(joined.network.nodes)) == (2 * links, links + 1)
    minutes = [each.network.links.costs["time"].sum() for each in (apart, joined)]
    assert minutes[1] == pytest.approx(minutes[0])


def test_a_bridge_and_a_line_drawn_again_are_no_junctions():
    there, back = "LINESTRING (0 0, 250 9, 1000 0)", "LINESTRING (1000 0, 250 9, 0 0)"
    frame = lines(there, back, "LINESTRING (500 -500, 500 500)", kph=[60] * 3, oneway=[1] * 3)
    assert not read_network([frame]).notes
    assert rounded(read_network([frame], join=2).network) == rounded(read_network([frame]).network)


CROSS = "from,to,time,two_way / s,x,1,yes / x,w,1,yes / x,e,1,yes / e,far,1,"


def rules_of(network):
    ids = network.nodes.ids
    return {" ".join(ids[list(path)]): time for path, time in network.turns.as_rules().items()}


def test_turns_are_bans_and_times_at_a_node_or_along_links(tmp_path):
    turns = "from,via,to,time,forbidden / s,x,w,,yes / s,x,e,30, / w,x e,far,inf, / s,x,w,NA,yes"
    network = read_network([write(tmp_path, links=CROSS, turns=turns)], time_unit="s").network
    assert rules_of(network) == {"s x w": np.inf, "s x e": 0.5, "w x e far": np.inf}


@pytest.mark.parametrize(
    ("turns", "message"),
    [
        ("from,via,to,time / far,e,x,1", "turns.csv, row 2: no link runs from far to e"),
        ("from,via,to,time / s,y,w,1", "row 2: via 'y' is not in the network"),
        ("from,via,to,time / s,x,w,-1", "row 2: time is negative"),
        ("from,via,to,time / s,x,w,1 / s,x,w,2", "row 3: via 'x' has another rule"),
        ("from,via,to / s,x,w", "Add time (minutes), or forbidden"),
    ],
)
def test_bad_turns_are_refused(tmp_path, turns, message):
    assert message in refusal(write(tmp_path, links=CROSS, turns=turns))


def test_turns_and_movements_find_ids_that_were_saved_as_reals(tmp_path):
    links = "link_id,from_node_id,to_node_id,directed,time / 1,1,2,1,1 / 2,2,3,1,1"
    movement = "node_id,ib_link_id,ob_link_id,penalty / 2.0,1.0,2.0,30"
    gmns = write(tmp_path / "gmns", node=NODES, link=links, movement=movement)
    typed = write(tmp_path / "typed", links=links, turns="from,via,to,time / 1.0,2.0,3.0,0.5")
    for source in (gmns, typed):
        imported = read_network([source])
        assert rules_of(imported.network) == {"1 2 3": 0.5}
        assert noted(imported, "ids like 12.0")[0] == "repaired"


def test_a_field_of_speeds_may_hold_what_openstreetmap_does(tmp_path):
    for speeds in (["DE:zone30", "50;60"], ["['50', '30']", "50 km/h"]):
        costs = read_network([in_format("gis", tmp_path, maxspeed=speeds)]).network.links.costs
        assert 60 * costs["distance"] / costs["time"] == pytest.approx([30, 50])


def test_many_speeds_of_0_and_cars_on_footways_are_warned_of(tmp_path):
    source = in_format("gis", tmp_path, maxspeed=[50, 0], fclass=["primary", "footway"])
    for options, words in (({}, "50% of the network"), ({"default_speed": 30}, "open to cars")):
        (doubt,) = (note for note in read_network([source], **options).notes if note.doubtful)
        assert words in doubt.what and doubt.count == 1


@pytest.mark.parametrize("field", ["time_s", "Drive Time", "reverse_cost"])
def test_a_field_that_may_be_the_time_is_named(tmp_path, field):
    imported = read_network([in_format("gis", tmp_path, speed_kph=[50, 50], **{field: [9, 9]})])
    assert noted(imported, f"column {field}, which may be the time") == ("not applied", 1)


def test_a_row_that_is_read_twice_is_one_problem(tmp_path):
    source = in_format("gis", tmp_path, dir=[0, 0], FT_Minutes=[2, 2], TF_Minutes=[-1, 2])
    assert "TF_Minutes is negative" in refusal(source) and "rows have" not in refusal(source)


def test_gmns_forbids_the_movements_that_a_node_does_not_list(tmp_path):
    write(
        tmp_path,
        node="node_id,x_coord,y_coord / s,10,45 / x,10,45.01 / w,9.99,45.01 / park,10,45.02",
        config="crs / 4326",
        link="link_id,from_node_id,to_node_id,directed,free_speed,allowed_uses / "
        "1,s,x,0,50, / 2,x,w,0,50, / 3,x,park,0,20,bike",
        movement="node_id,ib_link_id,ob_link_id,penalty,allowed_uses / x,1,2,30, / x,1,2,45, / "
        "x,1,1,, / x,2,1,,bike / w,1,2,,",
    )
    imported = read_network([tmp_path])
    both = {"s x w": 0.5, "s x s": 0, "w x w": np.inf}
    assert rules_of(imported.network) == both | {"w x s": np.inf}
    assert rules_of(imported.network.others["bicycle"]) == both
    assert not imported.network.others["walk"].turns
    assert noted(imported, "do not meet") == ("dropped", 1)
