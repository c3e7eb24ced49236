"""The questions on published instances and on real networks."""

import itertools
import math
from collections import defaultdict
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from tests.inputs import real
from transitnet import algorithms, import_network
from transitnet.analyses.graphs.subject import subject_of
from transitnet.api.opening import open_project, open_source

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.errors.TransitnetWarning")


def published(path):
    lines = (line.split() for line in path.read_text().splitlines())
    return nx.Graph(words[-2:] for words in lines if words and words[0] not in "cp")


@pytest.mark.parametrize(
    ("name", "size"),
    {
        "brock200_2": 12,
        "brock200_4": 17,
        "keller4": 11,
        "hamming8-4": 16,
        "MANN_a9": 16,
        "C125.9": 34,
    }.items(),
)
def test_the_dimacs_cliques(cli, name, size):
    path = real(f"graphs/{name}.clq")
    found, graph = cli("analyse", "clique", path, "--json").json, published(path)
    assert (found["value"], len(set(found["witness"])), found["proven"]) == (size, size, True)
    assert all(graph.has_edge(*pair) for pair in itertools.combinations(found["witness"], 2))


@pytest.mark.parametrize(
    ("name", "width"), {"ex081": 6, "ex033": 7, "ex070": 8, "ex075": 8}.items()
)
def test_the_pace_widths(cli, name, width):
    path = real(f"graphs/pace_{name}.gr")
    found = cli("analyse", "width", path, "--json").json
    assert (found["value"], found["proven"]) == (width, True)
    assert algorithms.eliminate(published(path), found["witness"]).width == width


@pytest.fixture(scope="module")
def subway(tmp_path_factory):
    path = tmp_path_factory.mktemp("subway") / "subway.gpkg"
    import_network(path, real("gtfs/nyc_subway.zip"))
    return path


def test_declared_transfers_join_the_subways_five_parts(subway):
    from transitnet.prepare.links.stop_graph import stop_graph

    setup = open_project(subway)._study()
    rides = stop_graph(setup.network).links
    assert nx.number_connected_components(nx.Graph(zip(rides.tail, rides.head, strict=True))) == 5
    assert len(subject_of(setup).parts) == 1


@pytest.mark.parametrize(
    ("question", "value"),
    [
        ("reach --max-transfers 1", 140_741),
        ("independent --radius 300 --maximum", 336),
        ("clique --max-transfers 0", 61),
        ("paths --from 127 --to 635 --limit 50", 50),
        ("cycles --max-cost 8", 20),
        ("width", 8),
        ("atoms", 118),
        ("cover", 209),
        ("dominate", 126),
        ("colour", 6),
        ("tour", None),
    ],
)
def test_questions_on_the_subway(cli, subway, question, value):
    name, *options = question.split()
    found = cli("analyse", name, subway, *options, "--json").json
    assert (found["value"], found["proven"]) == (value, name != "paths")


def test_the_subways_optima_agree_with_integer_programming_and_a_determinant(cli, subway):
    from scipy.optimize import LinearConstraint, milp

    subject = subject_of(open_project(subway)._study())
    graph = subject.graph.to_networkx()
    closed = nx.to_numpy_array(graph, weight=None) + np.eye(len(graph))
    for name, rows in ("dominate", closed), ("cover", nx.incidence_matrix(graph).T):
        ones = np.ones(len(graph))
        least = milp(ones, constraints=LinearConstraint(rows, 1), integrality=ones).fun
        assert cli("analyse", name, subway, "--json").json["value"] == round(least)
    trees = cli("analyse", "trees", subway, "--count", "--json").json["value"]
    laplacian = nx.laplacian_matrix(graph, weight=None).toarray()
    assert float(trees) == pytest.approx(np.linalg.det(laplacian[1:, 1:]), rel=1e-9)
    ends = range(0, len(graph), 50)
    by_tables = algorithms.steiner_tree(graph, ends, algorithm="elimination")
    ids = ",".join(subject.nodes.ids[ends])
    found = cli("analyse", "steiner", subway, "--terminals", ids, "--json").json
    assert found["value"] == pytest.approx(by_tables.value)


def test_the_subways_reliability_agrees_with_simulation(cli, subway):
    found = cli("analyse", "reliability", subway, "--survival", "0.98", "--json").json
    graph, runs = subject_of(open_project(subway)._study()).graph, 10_000
    run, edge = np.nonzero(np.random.default_rng(0).random((runs, len(graph.tail))) < 0.98)
    ends = (run * graph.size + end[edge] for end in (graph.tail, graph.head))
    copies = coo_array((np.ones(len(run), bool), tuple(ends)), shape=(runs * graph.size,) * 2)
    part = connected_components(copies, directed=False)[1].reshape(runs, -1)
    share = (part == part[:, :1]).all(axis=1).mean()
    assert found["proven"]
    assert abs(found["value"] - share) < 4 * np.sqrt(share * (1 - share) / runs)
    assert found["witness"][0]["importance"] == pytest.approx(found["value"] / 0.98)


def reliability_by_potts(graph, survival):
    """Another method, in fractions: the Potts model's partition function over q, as q goes to 0.

    A factor maps each pattern of equal spins on its vertices to a weight.
    """

    def pattern(spins):
        return tuple(list(dict.fromkeys(spins)).index(spin) for spin in spins)

    factors = [(edge, {(0, 0): 1, (0, 1): 1 - survival}) for edge in graph.edges]
    for v in algorithms.eliminate(graph).order[:-1]:
        mine = [factor for factor in factors if v in factor[0]]
        scope = list({u for vertices, _ in mine for u in vertices} - {v})
        table = defaultdict(int)
        for spins in {pattern(s) for s in itertools.product(*map(range, range(1, len(scope) + 1)))}:
            used = max(spins) + 1
            for own in range(used + 1):
                spin = dict(zip(scope, spins, strict=True)) | {v: own}
                weight = math.prod(each[pattern([spin[u] for u in on])] for on, each in mine)
                table[spins] += weight if own < used else -used * weight
        factors = [factor for factor in factors if v not in factor[0]] + [(scope, table)]
    return math.prod(table[0,] for _, table in factors)


def test_the_reliability_of_cairns_is_exact(cli):
    feed = real("gtfs/cairns.zip")
    found = cli(
        "analyse", "reliability", feed, "--survival", "0.9", "--largest-part", "--json"
    ).json
    graph = subject_of(open_source(feed)._study()).largest_part().graph.to_networkx()
    assert found["value"] == pytest.approx(
        float(reliability_by_potts(graph, Fraction(9, 10))), rel=1e-12
    )
