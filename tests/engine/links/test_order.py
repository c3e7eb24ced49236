import sys

import numpy as np
import pytest

from transitnet.engine.links.branches import trace_runs
from transitnet.engine.links.order import dissect, eliminated


def test_the_order_without_metis_fills_in_little_more(monkeypatch):
    pytest.importorskip("pymetis")
    node = np.arange(60 * 60).reshape(60, 60)
    one, other = np.append(node[1:], node[:, 1:]), np.append(node[:-1], node[:, :-1])
    graph = np.append(one, other), np.append(other, one), np.ones(node.size, dtype=bool)
    with_metis = dissect(trace_runs(*graph), graph[2])
    monkeypatch.setitem(sys.modules, "pymetis", None)
    without = dissect(trace_runs(*graph), graph[2])
    assert sorted(without) == sorted(with_metis)
    assert without.tolist() != with_metis.tolist()
    fill = [len(eliminated(*graph, order)[1].upper) for order in (with_metis, without)]
    assert fill[1] < 1.3 * fill[0]
