"""A stored decomposition, read back from its tables to compare with the one that was saved."""

from dataclasses import replace

import numpy as np
import sqlalchemy as sa

from transitnet.model.arrays import Floats, Ints, group_starts, positions
from transitnet.model.decomposition import Decomposition
from transitnet.model.network import Network
from transitnet.store.contents.decomposition import DECOMPOSITION_TABLES, read_orders
from transitnet.store.tables.project_tables import Tables
from transitnet.store.tables.rows import Rows


def read_decomposition(tables: Tables, graph: Network, mode: str = "") -> Decomposition | None:
    """All of a mode's, numbered by the graph's nodes. Raises StoreError if one of them is gone."""
    order = read_orders(tables).get(mode)
    if order is None:
        return None

    def vertices(rows: Rows, column: str) -> Ints:
        found = positions(graph.nodes.ids, rows[column])
        rows.refuse(found < 0, f"{column} is not in the network", "Run `transitnet decompose`.")
        return found

    def read(table: sa.Table) -> Rows:
        rows = tables.read(table, named="any", shapes="none")
        return rows.taken(rows["mode"] == mode)

    header, ends, branches = map(read, DECOMPOSITION_TABLES[:3])
    simple, edges = (_of_branches(tables, table, branches) for table in DECOMPOSITION_TABLES[3:])
    simple = simple.taken(np.argsort(simple["branch"], kind="stable"))
    costs = [
        name
        for name, own in edges.named.items()
        if name in graph.links.costs or not np.isnan(own).all()  # The rest are other modes'.
    ]
    return Decomposition(
        fingerprint=header["fingerprint"][0],
        order=order,
        vertices=int(header["vertices"][0]),
        edges=int(header["edges"][0]),
        link_vertices=vertices(ends, "node"),
        branch_kinds=branches["kind"],
        branch_from=vertices(branches, "from_node"),
        branch_to=vertices(branches, "to_node"),
        branch_two_way=branches["two_way"],
        branch_forward=_one_way(branches, "forward_", costs),
        branch_backward=_one_way(branches, "backward_", costs),
        branch_starts=group_starts(simple["branch"], len(branches)),
        simple_vertices=vertices(simple, "node"),
        partial_forward=_one_way(simple, "forward_", costs),
        partial_backward=_one_way(simple, "backward_", costs),
        edge_from=vertices(edges, "from_node"),
        edge_to=vertices(edges, "to_node"),
        edge_branch=edges["branch"],
        edge_costs=_one_way(edges, "", costs),
    )


def _of_branches(tables: Tables, table: sa.Table, branches: Rows) -> Rows:
    """The table's rows that belong to these branches, with ``branch`` as a position among them."""
    rows = tables.read(table, named="any", as_ids=["branch"])
    rows = rows.taken(np.isin(rows["branch"], branches["fid"]))
    branch = np.searchsorted(branches["fid"], rows["branch"]).astype(np.int32)
    return replace(rows, columns=rows.columns | {"branch": branch})


def _one_way(rows: Rows, way: str, costs: list[str]) -> dict[str, Floats]:
    return {name: rows.named[way + name] for name in costs if way + name in rows.named}
