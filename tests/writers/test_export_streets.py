"""Delay columns, labels, turns and the other modes' networks come back from every export."""

from dataclasses import replace

import numpy as np
import pytest

from tests.inputs import CASES, real
from tests.readers.saved import write
from transitnet.model.period import Period
from transitnet.model.setup import Setup
from transitnet.readers.sources import read_network
from transitnet.writers.export import export

TARGETS = {"tables": "out", "gmns": "out", "gis": "out.gpkg", "shp": "out.shp"}
STREETS = """<osm version="0.6">
<node id="1" lat="0" lon="10"/><node id="2" lat="0" lon="10.01"/><node id="3" lat="0" lon="10.02"/>
<node id="4" lat="0.01" lon="10.01"><tag k="barrier" v="bollard"/></node>
<node id="5" lat="0.01" lon="10.02"/>
<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/><tag k="name" v="Öst"/></way>
<way id="2"><nd ref="2"/><nd ref="3"/><tag k="highway" v="primary"/></way>
<way id="3"><nd ref="2"/><nd ref="4"/><tag k="highway" v="service"/><tag k="oneway" v="yes"/></way>
<way id="4"><nd ref="4"/><nd ref="5"/><tag k="highway" v="footway"/></way>
<relation id="1"><member type="way" ref="1" role="from"/><member type="node" ref="2" role="via"/>
<member type="way" ref="3" role="to"/><tag k="restriction" v="no_left_turn"/></relation></osm>"""


def exported(imported, tmp_path, target):
    path = tmp_path / TARGETS[target]
    setup = Setup(
        imported.network,
        imported.zones,
        period=Period.parse("00:00-01:00"),
        sources=imported.sources,
    )
    return path, export(setup, path, "gis" if "." in path.name else target)


def allowed_turns(network):
    """Every turn that may be made, with its minutes; and the rules on longer ones."""
    rules, steps = network.turns.as_rules(), {}
    for tail, head in zip(network.links.tail.tolist(), network.links.head.tolist(), strict=True):
        steps.setdefault(tail, set()).add(head)
    turns = {path: time for path, time in rules.items() if len(path) > 3}
    for start, via, end in ((a, b, c) for a in steps for b in steps[a] for c in steps.get(b, ())):
        usual = np.inf if rules and start == end and len(steps[via]) > 1 else 0
        turns[start, via, end] = round(rules.get((start, via, end), usual), 9)
    return turns


def check_same(before, after):
    assert (after.mode, list(after.others)) == (before.mode, list(before.others))
    assert after.nodes.ids.tolist() == before.nodes.ids.tolist()
    assert after.nodes.parking.tolist() == before.nodes.parking.tolist()
    assert after.nodes.through.tolist() == before.nodes.through.tolist()
    assert (after.links.tail == before.links.tail).all()
    assert (after.links.head == before.links.head).all()
    assert after.links.costs.keys() == before.links.costs.keys()
    for name, values in before.links.costs.items():
        np.testing.assert_allclose(after.links.costs[name], values, rtol=1e-9)
    labels = dict(after.links.labels)
    if "link_id" in labels.keys() - before.links.labels.keys():  # GMNS needs one
        assert labels.pop("link_id").tolist() == [str(at + 1) for at in range(len(after.links))]
    np.testing.assert_equal(labels, before.links.labels)
    assert allowed_turns(after) == allowed_turns(before)
    for mode in before.others:
        check_same(before.others[mode], after.others[mode])


@pytest.mark.parametrize("target", TARGETS)
def test_typed_turns_and_delay_columns_come_back(tmp_path, target):
    source = write(
        tmp_path / "in",
        links="from,to,time,two_way,capacity,alpha,beta,preload,delay,name / "
        "a,b 1,1,yes,900,1,2,50,conical,High Street / b 1,c,1,yes,,,,,, / c,d,1,,500,0.2,4,,, / "
        "b 1,e,2,yes,,,,,, / d,e,1,,,,,,,",
        nodes="id,parking / a,yes / b 1, / c, / d, / e,",
        turns="from,via,to,time,forbidden / a,b 1,e,,yes / c,b 1,a,0.5, / a,b 1,a,2, / "
        'a,"""b 1"" c",d,3, / c,d,e,,yes',
    )
    imported = read_network([source])
    back = read_network([exported(imported, tmp_path, target)[0]])
    check_same(imported.network, replace(back.network, mode=""))
    assert len(back.network.turns) >= 5 and not back.notes


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("profile", ["car", "walk"])
def test_every_mode_comes_back(tmp_path, target, profile):
    (tmp_path / "x.osm").write_text(STREETS, encoding="utf-8")
    imported = read_network([tmp_path / "x.osm"], profile=profile)
    back = read_network([exported(imported, tmp_path, target)[0]])
    check_same(imported.network, back.network)
    assert len(back.network.others) == 2 and not back.notes


@pytest.mark.parametrize("target", ["tables", "gmns", "gis"])
def test_a_feeds_streets_come_back_for_every_mode(tmp_path, target):
    (tmp_path / "x.osm").write_text(STREETS, encoding="utf-8")
    imported = read_network([CASES / "night_town", tmp_path / "x.osm"])
    before = imported.network
    after = read_network([exported(imported, tmp_path, target)[0]]).network
    check_same(before.streets, after.streets)
    for mode in ("car", "bicycle"):
        check_same(before.others[mode], after.others[mode])


@pytest.mark.parametrize("source", ["osm/helsinki.osm.pbf", "gmns/lima"])
def test_real_turns_come_back_as_movements(tmp_path, source):
    imported = read_network([real(source)])
    check_same(imported.network, read_network([exported(imported, tmp_path, "gmns")[0]]).network)


def test_gmns_declares_no_unit_that_is_not_known(tmp_path):
    write(tmp_path, ".tntp", a_net="<NUMBER OF ZONES> 2 / 1 2 9000 7 1 0.15 4 60 0 1 ;")
    path, result = exported(read_network([tmp_path / "a_net.tntp"]), tmp_path, "gmns")
    assert "unit of the distances is unknown" in result.warnings[0]
    assert "km" not in (path / "config.csv").read_text()
    costs = read_network([path]).network.links.costs
    assert [costs[name][0] for name in ("time", "distance", "capacity")] == [1, 7, 9000]
