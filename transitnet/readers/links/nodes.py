"""A table of nodes, and the directed links between them, as several formats have."""

from __future__ import annotations

import re

import numpy as np

from transitnet.model.arrays import Flags, Floats, Ints, index_of, texts
from transitnet.model.network import Nodes
from transitnet.readers.tabular import cells
from transitnet.readers.tabular.cells import find_id, plain_id
from transitnet.readers.tabular.columns import LAT, LON, Columns, X, Y
from transitnet.readers.tabular.table import Table

NODES = Columns(
    ["id node_id node stop_id stop n no"],
    [
        "name stop_name node_name",
        *(LON, LAT, X, Y),
        "through thru",
        "is_centroid centroid",
        "node_type",
        "zone_id",
        "section stage fare_stage",
        "station parent_station",
        "fare_zone",
        "parking park_and_ride park_ride",
    ],
)
NODE_NUMBER = re.compile("0|[1-9][0-9]{0,17}")


def nodes_of(table: Table, x: Floats, y: Floats) -> Nodes:
    """From a table with the columns of ``NODES`` and no id twice."""
    ids = table.texts("id")
    index = index_of(ids)
    parent = table.references("station", index, "the id column", optional=True)
    nested = (parent >= 0) & (parent[parent] >= 0)
    table.refuse(nested, "station", "{} has a station of its own", "Leave a station's blank.")
    return Nodes.of(
        ids=ids,
        names=table.texts("name"),
        x=x,
        y=y,
        through=np.where(table.filled("through"), table.flags("through"), ~is_centroid(table)),
        section=table.flags("section"),
        parent=parent,
        fare_zones=table.texts("fare_zone"),
        parking=table.flags("parking"),
    )


def is_centroid(table: Table) -> Flags:
    """By row of a table of nodes: it is where a zone's trips start, and no junction."""
    typed = np.array([kind.lower() == "centroid" for kind in table.texts("node_type")], bool)
    values, codes = table.distinct("is_centroid")
    # Some programs mark a centroid with its zone's number.
    marked = [
        cells.number(it) > 0 if cells.is_number(it) else cells.FLAG_WORDS.get(it.lower(), 0) > 0
        for it in values
    ]
    return typed | np.array(marked)[codes]


def with_linked(nodes: Nodes | None, links: Table) -> Nodes:
    """The nodes, then those that only links name: by value if integers, else as they come."""
    ends = np.column_stack([links.texts("from"), links.texts("to")])
    listed = index_of(["", *([] if nodes is None else nodes.ids.tolist())])
    named = dict.fromkeys(ends.ravel().tolist())
    # A whole column like 2.0 is one of integers that was saved as reals.
    reals = [all(plain_id(each) != each for each in column) for column in ends.T]
    if reals[0] != reals[1]:
        named = dict.fromkeys(map(plain_id, named))
    ids = [each for each in named if find_id(each, listed) < 0]
    more = Nodes.of(texts(sorted(ids, key=int) if all(map(NODE_NUMBER.fullmatch, ids)) else ids))
    if nodes is None:
        return more
    links.report.note(links.file, "assumed", len(more), "more nodes, which only links name")
    return nodes.extended(more)


def link_ends(links: Table, nodes: Nodes, place: str) -> tuple[Ints, Ints]:
    """The nodes in the ``from`` and ``to`` columns. ``place`` is where they must be listed."""
    index = index_of(nodes.ids)
    return links.references("from", index, place), links.references("to", index, place)
