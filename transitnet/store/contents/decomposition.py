"""A decomposition into its tables. Of all that, a skim reads back the order alone."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import sqlalchemy as sa

from transitnet.model.arrays import Floats, Ints, group_of, texts
from transitnet.model.decomposition import Decomposition, EliminationOrder
from transitnet.model.network import Network
from transitnet.store import geometry, schema
from transitnet.store.tables.cells import Array
from transitnet.store.tables.project_tables import Tables

DECOMPOSITION_TABLES = (
    schema.decomposition,
    schema.link_vertices,
    schema.branches,
    schema.simple_vertices,
    schema.compressed_links,
)
_Piece = tuple[dict[str, Array], dict[str, Floats]]
"""One mode's rows of a table: its fixed columns, and its costs."""
Decomposed = Mapping[str, tuple[Decomposition, Network]]
"""By mode, with ``""`` for the main network: a decomposition, and the link network it is of."""


def write_decompositions(tables: Tables, decomposed: Decomposed, geographic: bool) -> None:
    """Fill the decomposition's empty tables, with one mode's rows after another's."""
    pieces: dict[sa.Table, list[_Piece]] = {table: [] for table in DECOMPOSITION_TABLES}
    first_branch, tables.geographic = 0, geographic
    for mode, (parts, graph) in decomposed.items():
        for table, (columns, named) in _pieces(parts, graph, first_branch).items():
            count = len(next(iter(columns.values())))
            pieces[table].append((columns | {"mode": np.full(count, mode, dtype=object)}, named))
        first_branch += len(parts.branch_kinds)
    for table, some in pieces.items():
        if some:
            columns = {name: np.concatenate([own[name] for own, _ in some]) for name in some[0][0]}
            costs = {  # blank in the rows of a mode that lacks one
                name: np.concatenate(
                    [it.get(name, np.full(len(own["mode"]), np.nan)) for own, it in some]
                )
                for _, named in some
                for name in named
            }
            tables.write(table, columns, named=costs or None)
        elif "geom" in table.columns:
            tables.write(table, {"geom": texts([])})


def _pieces(parts: Decomposition, graph: Network, first_branch: int) -> dict[sa.Table, _Piece]:
    nodes, at = graph.nodes, parts.link_vertices
    along, starts = _walks(parts)
    header = {
        "fingerprint": texts([parts.fingerprint]),
        "topology": texts([parts.order.topology]),
        "vertices": np.array([parts.vertices]),
        "edges": np.array([parts.edges]),
        "elimination_order": np.array([parts.order.vertices.astype("<i4").tobytes()], object),
    }
    ends = {"node": nodes.ids[at], "geom": geometry.points(nodes.x[at], nodes.y[at])}
    branches = {
        "kind": parts.branch_kinds,
        "from_node": nodes.ids[parts.branch_from],
        "to_node": nodes.ids[parts.branch_to],
        "two_way": parts.branch_two_way,
        "geom": geometry.lines(nodes.x[along], nodes.y[along], starts),
    }
    simple = {
        "branch": first_branch + group_of(parts.branch_starts),
        "node": nodes.ids[parts.simple_vertices],
    }
    edges = {
        "branch": first_branch + parts.edge_branch,
        "from_node": nodes.ids[parts.edge_from],
        "to_node": nodes.ids[parts.edge_to],
    }
    return {
        schema.decomposition: (header, {}),
        schema.link_vertices: (ends, {}),
        schema.branches: (branches, _both_ways(parts.branch_forward, parts.branch_backward)),
        schema.simple_vertices: (simple, _both_ways(parts.partial_forward, parts.partial_backward)),
        schema.compressed_links: (edges, parts.edge_costs),
    }


def read_orders(tables: Tables) -> dict[str, EliminationOrder]:
    """By mode, the elimination orders that are not plainly damaged. Never an error."""
    table = schema.decomposition
    names = ["topology", "elimination_order", "mode" if tables.has(table.c.mode) else "NULL"]
    if not set(names) <= {"NULL", *tables.catalogue.get(table.name, ())}:
        return {}
    rows = tables.database.execute(f"SELECT {', '.join(names)} FROM {table.name}")
    return {
        mode or "": EliminationOrder(topology, np.frombuffer(packed, "<i4").astype(np.int32))
        for topology, packed, mode in rows
        if isinstance(topology, str) and isinstance(packed, bytes) and not len(packed) % 4
    }


def read_fingerprints(tables: Tables) -> dict[str, str]:
    """By mode, of the network that each decomposition was made from."""
    rows = tables.read(schema.decomposition)
    return dict(zip(rows["mode"], rows["fingerprint"], strict=True))


def copy_decompositions(source: Tables, target: Tables) -> None:
    """Every mode's, row for row. The target's network must have been written."""
    read = {table: source.read(table, named="any") for table in DECOMPOSITION_TABLES}
    with target.refilling(*read):
        for table, rows in read.items():
            columns = {name: values for name, values in rows.columns.items() if name != "fid"}
            if table is schema.link_vertices:
                columns["geom"] = geometry.points(*rows["geom"].T)
            target.write(table, columns, named=rows.named or None)


def _walks(parts: Decomposition) -> tuple[Ints, Ints]:
    """The vertices along each branch from end to end, and where each branch's start."""
    starts, ends = parts.branch_starts, np.column_stack([parts.branch_from, parts.branch_to])
    along = np.insert(parts.simple_vertices, np.repeat(starts, 2)[1:-1], ends.ravel())
    return along, starts + 2 * np.arange(len(starts))


def _both_ways(forward: Mapping[str, Floats], backward: Mapping[str, Floats]) -> dict[str, Floats]:
    ways = {"forward_": forward, "backward_": backward}
    return {way + name: costs[name] for name in forward for way, costs in ways.items()}
