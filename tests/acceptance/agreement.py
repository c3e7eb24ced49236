"""What it means for a skim to agree with the oracles."""

import random

import numpy as np
from numpy.testing import assert_allclose

from tests.oracles.expanded import PARTS
from tests.oracles.fares import fare_of, rides_of
from tests.oracles.parameters import with_defaults
from tests.oracles.strategies import Strategy

TRANSIT_MATRICES = ("cost", "time", *PARTS)


def in_order(skim, graph, names=("cost",)):
    """A skim's matrices, with the centroids in the graph's order."""
    position = {name: at for at, name in enumerate(skim.ids)}
    assert sorted(position) == sorted(graph.ids)
    order = [position[name] for name in graph.ids]
    return {name: np.asarray(skim[name])[np.ix_(order, order)] for name in names}


def sample(count, size, seed=0):
    return sorted(random.Random(seed).sample(range(size), min(count, size)))


def assert_same_costs(ours, expected):
    """To one part in 100,000, and empty in the same cells."""
    assert_allclose(ours, expected, rtol=1e-5, atol=1e-7, equal_nan=True)


def assert_parts_add_up(matrices, params):
    """The manual's formulas for time and, where no penalty or weight is particular, for cost."""
    m, p = matrices, with_defaults(params)
    assert_same_costs(m["in_vehicle"] + m["walk"] + m["first_wait"] + m["transfer_wait"], m["time"])
    if params is None or any("." in name for name in params):
        return
    cost = m["in_vehicle"] + p["boarding_penalty"] * m["boardings"]
    cost += sum(p[f"{name}_weight"] * m[name] for name in ("walk", "first_wait", "transfer_wait"))
    cost += p["transfer_penalty"] * np.maximum(m["boardings"] - 1, 0)
    assert_allclose(cost, m["cost"], rtol=2e-5, atol=1e-4, equal_nan=True)


def assert_strategies_agree(matrices, graph, columns):
    """Costs everywhere, and the other matrices where no tie leaves them open.

    Returns how many cells had their other matrices compared.
    """
    compared = 0
    for column in columns:
        strategy = Strategy(graph, column)
        assert_same_costs(matrices["cost"][:, column], strategy.costs)
        settled = strategy.unique | np.isnan(strategy.costs)
        for name, expected in strategy.parts.items():
            if name not in (*PARTS, *matrices):
                continue
            ours = matrices[name][:, column]
            message = f"{name} to {graph.ids[column]}"
            assert_allclose(ours[settled], expected[settled], 5e-5, 1e-4, err_msg=message)
        compared += strategy.unique.sum()
    return compared


def assert_on_least_paths(matrices, graph, columns, rows, service=None):
    """Each cell's other matrices, and its fare, are all those of one least-cost path.

    Returns how many cells were compared: those with a way, and not too many equal ones.
    """
    names = [name for name in matrices if name in (*graph.part_names, "fare")]
    compared = 0
    for column, to_go in zip(columns, graph.costs_to(columns), strict=True):
        for row in set(rows) - {column}:
            ours = [matrices[name][row, column] for name in names]
            if np.isinf(to_go[graph.origins[row]]):
                assert np.isnan(ours).all()
            elif paths := graph.least_paths(row, column, to_go):
                options = [graph.parts_of(path) for path in paths]
                if "fare" in names:
                    for option, path in zip(options, paths, strict=True):
                        option["fare"] = fare_of(rides_of(path, graph.part_names), service)
                table = [[option[name] for name in names] for option in options]
                agrees = np.isclose(ours, table, 5e-5, 1e-4, equal_nan=True).all(axis=1)
                assert agrees.any(), (graph.ids[row], graph.ids[column], names, ours, table)
                compared += 1
    return compared
