import random

import numpy as np
import pytest

from tests.acceptance.random_tables import write_roads
from tests.inputs import ROOT, real
from transitnet.prepare.links.stop_graph import stop_graph
from transitnet.readers.sources import read_network
from transitnet.routers.decomposition import decompose


def links_of(parts, name):
    """The network again, from its branches and partial costs alone."""
    links = []
    for branch in range(len(parts.branch_kinds)):
        inside = slice(*parts.branch_starts[branch : branch + 2])
        nodes = [parts.branch_from[branch], *parts.simple_vertices[inside], parts.branch_to[branch]]
        sums = [0, *parts.partial_forward[name][inside], parts.branch_forward[name][branch]]
        links += zip(nodes, nodes[1:], np.diff(sums), strict=False)
        if parts.branch_two_way[branch]:
            sums = [
                0,
                *parts.partial_backward[name][inside][::-1],
                parts.branch_backward[name][branch],
            ]
            links += zip(nodes[::-1], nodes[-2::-1], np.diff(sums), strict=False)
    return np.array(sorted(links)).reshape(-1, 3)


def assert_rebuilt(network):
    parts, links = decompose(network), network.links
    for name, costs in links.costs.items():
        if np.isfinite(costs).all():
            expected = np.array(sorted(zip(links.tail, links.head, costs, strict=True))).reshape(
                -1, 3
            )
            np.testing.assert_allclose(links_of(parts, name), expected, atol=1e-9)
    assert len(links_of(parts, "time")) == len(links)
    assert sorted([*parts.link_vertices, *parts.simple_vertices]) == list(range(len(network.nodes)))


@pytest.mark.parametrize("seed", range(40))
def test_a_random_network_is_rebuilt_from_its_branches(tmp_path, seed):
    write_roads(tmp_path, random.Random(seed), 10)
    assert_rebuilt(read_network([tmp_path]).network)


@pytest.mark.parametrize("name", ["tntp/berlin-center_net.tntp", "gtfs/cairns.zip"])
def test_a_real_network_is_rebuilt_from_its_branches(name):
    assert_rebuilt(stop_graph(read_network([real(name)]).network))


def test_the_christchurch_sized_sample_compresses_as_freeths_did():
    network = read_network([ROOT / "sample_networks" / "christchurch_synthetic"]).network
    counts = decompose(network).summary()
    assert (counts["vertices"], counts["link_vertices"]) == (951, 100)
