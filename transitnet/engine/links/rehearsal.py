"""A skim of a link network from start to end, for a first run to compile ahead."""

from __future__ import annotations

import numpy as np

from transitnet.engine.blocks import BLOCK
from transitnet.engine.links.branches import Runs
from transitnet.engine.links.engine import LinkEngine
from transitnet.engine.links.hierarchy import Hierarchy
from transitnet.engine.links.order import eliminated
from transitnet.model.graph import LinkGraph


def in_any_order(graph: LinkGraph) -> tuple[Runs, Hierarchy]:
    """Finding a good order is slow, and makes no difference to which kernels are called."""
    return eliminated(graph.arcs.tail, graph.arcs.head, graph.arcs.through, np.zeros(0, np.int32))


def rehearsal(graph: LinkGraph, names: tuple[str, ...], by_rows: bool | None) -> None:
    """Call the kernels that these matrices need."""
    engine = LinkEngine.build(graph, *in_any_order(graph), names, by_rows)
    rows, columns = engine.shape
    shape = (min(rows, BLOCK), columns) if engine.by_rows else (rows, min(columns, BLOCK))
    engine.fill(0, np.empty((len(names), *shape), np.float32))
