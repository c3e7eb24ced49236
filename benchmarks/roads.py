"""Cost matrices of link networks, from a stored project, against other programs."""

import shutil

from benchmarks import cases, peers, synthetic
from benchmarks.bare import road_graph
from benchmarks.contest import against, contest
from benchmarks.pgrouting import PgRouting
from benchmarks.ratios import own_ratios
from benchmarks.skims import AGAIN, FIRST, Skims
from transitnet import import_network

PEERS = peers.SciPy, peers.AequilibraE, peers.RoutingKit
_SLOWER_PEERS = peers.NetworKit, peers.Pandana, PgRouting
_UNORDERED = "first skim, with no decomposition stored"


def chicago(table, folder):
    case, source = "Chicago Regional", cases.real("tntp/ChicagoRegional_net.tntp")
    targets = {FIRST: "≥ 60", AGAIN: "≥ 150"}
    skims = _against_peers(table, folder, case, source, PEERS + _SLOWER_PEERS, targets)
    own_ratios(table, case, skims)


def sydney(table, folder):
    source, targets = cases.real("tntp/Sydney_net.tntp"), {FIRST: "≥ 120", AGAIN: "≥ 300"}
    own_ratios(table, "Sydney", _against_peers(table, folder, "Sydney", source, PEERS, targets))


def berlin(table, folder):
    _against_peers(table, folder, "Berlin Center", cases.real("tntp/berlin-center_net.tntp"), PEERS)


def streets(table, folder):
    _against_peers(table, folder, "Porto Alegre streets", cases.porto_alegre_streets(), PEERS)


def roads_10x(table, folder):
    """Ten times the nodes of Chicago Regional, and ten times its cells."""
    source = synthetic.write_roads(folder, 130_000, 5_660)
    _against_peers(table, folder, "Synthetic roads 10×", source, PEERS)


def roads_100x(table, folder):
    source = synthetic.write_roads(folder, 1_300_000, 17_900)
    _against_peers(table, folder, "Synthetic roads 100×", source, PEERS)


def _against_peers(table, folder, case, source, rivals, targets=None):
    """``targets`` are against the first of the rivals."""
    path, unordered = folder / f"{case}.gpkg", folder / f"{case} unordered.gpkg"
    project = import_network(path, source)
    shutil.copy(path, unordered)
    project.decompose()
    skims, setup = Skims(path, "weights.distance"), project._study()
    nodes, links = len(setup.network.nodes), len(setup.network.links)
    table.say(case, f"**{nodes:,} nodes, {links:,} links, {len(setup.zones):,} zones**")
    tasks = skims.tasks() | {_UNORDERED: Skims(unordered, "weights.distance").first}
    graph = road_graph(setup.network, setup.zones.nodes)
    ours, others = contest(table, case, graph, rivals, skims.first()["cost"], tasks)
    against(table, case, ours, others, targets)
    name, best = min(others.items(), key=lambda peer: peer[1].total)
    what = f"with no decomposition, against the quickest in all ({name})"
    table.ratio(case, what, best.total / ours[_UNORDERED])
    return skims
