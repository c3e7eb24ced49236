import numpy as np
import pytest

from tests.inputs import real
from tests.readers.saved import digest, links_of, noted, refusal
from transitnet.readers.sources import read_network

NET = """<NUMBER OF ZONES> 2
<NUMBER OF NODES> 4
<FIRST THRU NODE> 2
<NUMBER OF LINKS> 3
<END OF METADATA>

~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\tpower\tspeed\ttoll\tlink_type\t;
\t1\t3\t900\t5\t1.5\t0.15\t4\t0\t7\t1\t;
\t3\t2\t900\t6\tinf\t0.15\t4\t0\t0\t1\t;
\t2\t1\t900\t7\t0\t0.15\t4\t0\t0\t1\t;
"""


def saved(tmp_path, text=NET, name="t_net.tntp"):
    (tmp_path / name).write_text(text)
    return tmp_path / name


def test_links_zones_and_the_through_rule(tmp_path):
    imported = read_network([saved(tmp_path)])
    network = imported.network
    assert links_of(network) == [("1", "3", 1.5), ("3", "2", np.inf), ("2", "1", 0)]
    assert network.links.costs["distance"].tolist() == [5, 6, 7]
    assert network.links.costs["toll"].tolist() == [7, 0, 0]
    assert network.nodes.through.tolist() == [False, True, True, True]
    assert imported.zones.nodes.tolist() == ["1", "2"]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("\t;", ""),
        ("\t", "  "),
        ("\n", "\r\n"),
        ("1.5", "1,5"),
        ("init_node\tterm_node", "Init node \tTerm node"),
        ("free_flow_time", "Free Flow Time (min)"),
        ("~\tinit_node\tterm_node", "~ a remark"),
        ("NUMBER OF ZONES", "Number of zones"),
    ],
)
def test_other_layouts_read_the_same(tmp_path, old, new):
    other = saved(tmp_path, NET.replace(old, new), "u_net.tntp")
    assert digest(other) == digest(saved(tmp_path))


def test_a_column_is_a_toll_only_if_it_is_called_one(tmp_path):
    path = saved(tmp_path, NET.replace("toll", "critical_speed"))
    assert "toll" not in read_network([path]).network.links.costs


def test_units_change_only_when_told(tmp_path):
    costs = read_network(
        [saved(tmp_path)], length_unit="miles", time_unit="hour"
    ).network.links.costs
    assert (costs["time"][0], costs["distance"][0]) == (90, 5 * 1.609344)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\t1.5\t", "\t-1.5\t", "row 8: free_flow_time is negative"),
        ("\t1.5\t", "\t\t", "row 8: free_flow_time is blank"),
        ("\t1.5\t", "\t", "row 8: the row has 9 values"),
        ("\t3\t2\t", "\t3\tx\t", "row 9: term_node cannot be 'x'"),
        ("LINKS> 3", "LINKS> 4", "row 4: <NUMBER OF LINKS> is 4, but there are 3"),
        ("ZONES> 2", "ZONES> 5", "more zones than nodes"),
        ("NODES> 4", "NODES> 4000000000", "more nodes than the limit"),
    ],
)
def test_a_bad_file_is_refused(tmp_path, old, new, message):
    assert message in refusal(saved(tmp_path, NET.replace(old, new)))


@pytest.mark.parametrize(
    ("name", "nodes", "links", "zones", "geographic"),
    [
        ("SiouxFalls", 24, 76, 24, True),
        ("ChicagoSketch", 933, 2950, 387, False),
        ("berlin-center", 12981, 28376, 865, False),
        ("munich", 742, 1872, 742, False),
    ],
)
def test_real_networks_are_geographic_only_in_true_degrees(name, nodes, links, zones, geographic):
    imported = read_network([real(f"tntp/{name}_net.tntp")])
    network = imported.network
    assert (len(network.nodes), len(network.links), len(imported.zones)) == (nodes, links, zones)
    assert network.geographic == geographic


def test_munichs_blank_time_closes_its_link():
    imported = read_network([real("tntp/munich_net.tntp")])
    assert ("1000036", "113707", np.inf) in links_of(imported.network)
    assert noted(imported, "no capacity") == ("assumed", 1)


def test_a_reference_system_puts_chicago_in_illinois():
    nodes = read_network([real("tntp/ChicagoSketch_net.tntp")], crs="EPSG:26771").network.nodes
    assert (np.median(nodes.x), np.median(nodes.y)) == pytest.approx((-87.9, 41.85), abs=0.3)
