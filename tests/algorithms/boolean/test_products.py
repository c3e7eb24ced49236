import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from tests.algorithms.samples import freeth_figure_2_1, random_graphs, subsets
from transitnet.algorithms import boolean_product, transitive_closure
from transitnet.algorithms.boolean.products import ALGORITHMS, HEURISTICS
from transitnet.algorithms.boolean.summation import tree_children
from transitnet.errors import InputError, UsageError


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_variant_gives_the_integer_product(algorithm):
    dice = np.random.default_rng(0)
    for heuristics in [*subsets(HEURISTICS)] * 3:
        rows, inner, columns = dice.choice([0, 1, 2, 7, 9, 33, 70], 3)
        density = dice.choice([0.03, 0.2, 0.6])
        a, b = dice.random((rows, inner)) < density, dice.random((inner, columns)) < density
        found = boolean_product(sparse.csr_array(a), b, algorithm=algorithm, heuristics=heuristics)
        assert np.array_equal(found.matrix, a.astype(int) @ b > 0)


def test_the_trees_have_the_sizes_of_freeths_table_b_1():
    def sizes(shape, level):
        return [len(tree_children(n, shape, level)) - 1 for n in (4, 8, 16, 32, 64, 128)]

    assert sizes("binary", False) == [7, 15, 31, 63, 127, 255]
    assert sizes("log", True)[:5] == [7, 12, 21, 42, 78]
    assert sizes("log", False) == [7, 12, 21, 40, 77, 150]
    assert sizes("sqrt", False) == [7, 12, 21, 39, 73, 140]


def test_one_cell_takes_the_calls_of_freeths_example_5_5():
    matrix = nx.to_numpy_array(freeth_figure_2_1())
    for algorithm in "binary-depth", "binary-breadth":
        assert boolean_product(matrix[7:8], matrix[:, :1], algorithm=algorithm).operations == 4


def test_operation_counts_follow_the_analysis():
    full, one = np.ones((16, 16)), np.eye(16)

    def count(a, b, algorithm, *heuristics):
        return boolean_product(a, b, algorithm=algorithm, heuristics=heuristics).operations

    assert count(full, full, "elementary") == count(full, full, "vahb") == 16**3
    assert count(full, full, "elementary", "out-of-loop") == 16**2
    assert count(full, full, "vahb", "summation") == count(full, full, "sqrt-depth") == 16**2
    assert count(full, full, "four-russians") == 4 * (16 * 16 + 16 * 16)
    assert count(full, full, "data-compression") == 16 * 16 + 4 * 16 * 16
    assert (count(one, one, "hahb"), count(one, one, "oneil")) == (16, 16**2)
    assert count(one, one, "havb") == 16**2
    worst = np.tile([1, 0], (16, 8))
    assert count(worst, 1 - worst.T, "binary-depth") == 16**2 * 15


@pytest.mark.parametrize("algorithm", [None, "four-russians", "log-depth"])
@pytest.mark.parametrize("directed", [False, True])
def test_the_closure_matches_breadth_first_search(algorithm, directed):
    for graph in random_graphs(25, 70, directed=directed, most_edges=70):
        for steps in (None, 0, 1, 2, 5):
            found = transitive_closure(graph, steps=steps, algorithm=algorithm)
            near = dict(nx.all_pairs_shortest_path_length(graph, steps))
            expected = [[v != u and v in near[u] for v in graph] for u in graph]
            assert found.to_matrix().tolist() == expected
            assert found.pairs == np.sum(expected)
            assert len(found.to_graph().edges()) * (2 - directed) == found.pairs
            for v in list(graph)[:2]:
                assert set(found.reached(v)) == set(near[v]) - {v}


def test_mistakes_are_refused():
    with pytest.raises(InputError, match="no product"):
        boolean_product(np.ones((2, 3)), np.ones((2, 3)))
    with pytest.raises(UsageError, match="Did you mean 'four-russians'"):
        boolean_product([[1]], [[1]], algorithm="four russians")
    with pytest.raises(UsageError, match="heuristics"):
        boolean_product([[1]], [[1]], heuristics=["luck"])
