"""Link skims and decompositions against SciPy and the definitions."""

import random
from dataclasses import replace

import numpy as np
import pytest

import transitnet
from tests.acceptance import random_cases
from tests.acceptance.agreement import assert_on_least_paths, assert_same_costs, in_order, sample
from tests.acceptance.random_tables import write_rows, yes
from tests.inputs import real
from tests.oracles.decomposition import count_branches, simple_vertices
from tests.oracles.links import link_graph, read_link_tables, read_tntp
from tests.oracles.places import Zone
from transitnet.api.opening import open_source

TNTP = "SiouxFalls Anaheim ChicagoSketch munich berlin-center ChicagoRegional Sydney".split()  # noqa: SIM905


@pytest.mark.parametrize("name", TNTP)
def test_tntp_skims_equal_dijkstra(name):
    path = real(f"tntp/{name}_net.tntp")
    graph = link_graph(read_tntp(path))
    matrices = in_order(open_source(path).skim(), graph, ["cost", "distance"])
    size = len(graph.ids)
    columns = sample(size if size < 800 else 40, size)
    assert_same_costs(matrices["cost"][:, columns], graph.least_costs(columns))
    assert assert_on_least_paths(matrices, graph, sample(5, size), sample(20, size, seed=1)) > 20


def test_weights_on_a_real_network_change_the_paths():
    path, params = real("tntp/ChicagoSketch_net.tntp"), {"weights.distance": 0.8}
    graph = link_graph(read_tntp(path), params)
    matrices = in_order(open_source(path).skim(params=params), graph, ["cost", "time", "distance"])
    assert_same_costs(matrices["cost"], graph.least_costs())
    assert_same_costs(matrices["time"] + 0.8 * matrices["distance"], matrices["cost"])


@pytest.mark.parametrize("seed", random_cases.seeds(48))
def test_random_networks_equal_dijkstra(tmp_path, seed):
    case = random_cases.roads(tmp_path, seed)
    graph = case.graph()
    matrices = in_order(case.skim(), graph, ["cost", *graph.part_names])
    assert_same_costs(matrices["cost"], graph.least_costs())
    assert_same_costs(in_order(case.skim(matrices=["cost"]), graph)["cost"], graph.least_costs())
    size = len(graph.ids)
    assert_on_least_paths(matrices, graph, sample(8, size, seed), sample(20, size))


@pytest.mark.parametrize("seed", random_cases.seeds(12))
def test_paths_do_not_go_round_free_cycles(tmp_path, seed):
    rng = random.Random(seed)
    rows = [
        {"from": a, "to": b, "time": rng.choice([0, 0, 0.1, 0.7, 1300.3]), "distance": 1}
        | {"two_way": yes(rng, 0.8)}
        for a, b in (rng.sample(range(12), 2) for _ in range(15))
    ]
    write_rows(tmp_path / "links.csv", rows)
    graph = link_graph(read_link_tables(tmp_path))
    matrices = in_order(open_source(tmp_path).skim(), graph, ["cost", "distance"])
    assert_same_costs(matrices["cost"], graph.least_costs())
    everyone = range(len(graph.ids))
    assert assert_on_least_paths(matrices, graph, everyone, everyone)


@pytest.mark.parametrize(("free", "precision"), [((1, 2), np.float32), ((0, 1), np.float64)])
def test_only_a_free_cycle_at_a_junction_needs_float64(tmp_path, free, precision):
    pairs = [(0, 1), (1, 2), (2, 3), (0, 3), (0, 4), (3, 5)]
    rows = [
        {"from": a, "to": b, "time": 0.1 * ((a, b) != free), "distance": 1, "two_way": 1}
        for a, b in pairs
    ]
    write_rows(tmp_path / "links.csv", rows)
    study, graph = open_source(tmp_path).study(), link_graph(read_link_tables(tmp_path))
    matrices, everyone = in_order(study.skim(), graph, ["cost", "distance"]), range(6)
    assert assert_on_least_paths(matrices, graph, everyone, everyone)
    assert study._router.plan().engine.paths.costs.up.dtype == precision


@pytest.mark.parametrize("between", ["nodes", "link-vertices"])
@pytest.mark.parametrize("seed", random_cases.seeds(8))
def test_skims_between_nodes_and_link_vertices_equal_dijkstra(tmp_path, seed, between):
    case = random_cases.roads(tmp_path, seed)
    skim, network = case.skim(between=between), case.network
    if between == "nodes":
        assert set(skim.ids) == set(network.nodes)
    else:
        assert set(skim.ids) >= set(network.nodes) - simple_vertices(network)
        assert len(skim.ids) == count_branches(network)["link_vertices"]
    case.network = replace(network, zones=[Zone(node, node) for node in skim.ids])
    assert_same_costs(skim["cost"], case.graph().least_costs())


@pytest.mark.parametrize("seed", random_cases.seeds(6))
def test_a_stored_decomposition_has_the_defined_branches_and_the_same_costs(cli, tmp_path, seed):
    (tmp_path / "tables").mkdir()
    case, project = random_cases.roads(tmp_path / "tables", seed), tmp_path / "roads.gpkg"
    transitnet.import_network(project, case.source)
    report, expected = cli("decompose", project, "--json").json, count_branches(case.network)
    assert report["link_vertices"] == expected["link_vertices"]
    for kind in ("connecting", "polygon"):
        assert report["branches"][kind] == expected[kind]
    graph, skim = case.graph(), transitnet.open_project(project).skim(**case.options)
    assert_same_costs(in_order(skim, graph)["cost"], graph.least_costs())


def test_half_nearest_fills_the_diagonal_alone():
    path = real("tntp/Anaheim_net.tntp")
    graph = link_graph(read_tntp(path))
    expected = graph.least_costs()
    np.fill_diagonal(expected, np.nan)
    np.fill_diagonal(expected, np.nanmin(expected, axis=1) / 2)
    skim = open_source(path).skim(intrazonal="half-nearest")
    assert_same_costs(in_order(skim, graph)["cost"], expected)
