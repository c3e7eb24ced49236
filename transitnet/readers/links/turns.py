"""turns.csv: bans and penalties at junctions."""

from __future__ import annotations

import itertools
from dataclasses import replace

import numpy as np

from transitnet.model.arrays import index_of
from transitnet.model.network import Network, Turns
from transitnet.readers.links.link_table import with_blanks
from transitnet.readers.tabular.cells import find_id, words
from transitnet.readers.tabular.columns import FROM, TIME, TO, Columns
from transitnet.readers.tabular.other_columns import note_unused
from transitnet.readers.tabular.table import Table

TURNS = Columns(
    [FROM, "via via_node via_node_id via_nodes at at_node junction node node_id", TO],
    [f"{TIME} penalty delay turn_time", "forbidden banned prohibited ban", "fid"],
    others=True,
)


def with_turns(network: Network, table: Table | None, minutes_a_unit: float = 1.0) -> Network:
    """The network with a table's rules, which outrank any that it has on the same turns."""
    if not table:
        return network
    if network.transit:
        table.note(table.rows > 0, "not applied", "turns, since routes fix their own way")
        return network
    table = with_blanks(table, "time", "forbidden")
    note_unused(table, TURNS)
    if "forbidden" not in table:
        table.need("time", fix="Add time (minutes), or forbidden (yes or no).")
    time = table.numbers("time", 0.0, inf=True) * minutes_a_unit
    forbidden = table.flags("forbidden") | np.isinf(time)
    idle = ~table.filled("time") & ~table.filled("forbidden")
    table.note(idle, "assumed", "turns with no time and no ban to be allowed, at no cost")
    rules: dict[tuple[int, ...], float] = {}
    clash = np.zeros(len(table), bool)
    minutes = np.where(forbidden, np.inf, time).tolist()
    for at, path in enumerate(_paths(table, network)):
        clash[at] = rules.setdefault(path, minutes[at]) != minutes[at]
    table.refuse(clash, "via", "{} has another rule for this turn above", "Keep one of them.")
    table.report.stop_if_problems()
    return replace(network, turns=Turns.of(network.turns.as_rules() | rules))


def _paths(table: Table, network: Network) -> list[tuple[int, ...]]:
    """Each row's nodes. ``via`` is one id, or several with spaces between."""
    index, links = index_of(network.nodes.ids), network.links
    first, last = (table.references(end, index, "the network").tolist() for end in ("from", "to"))
    vias = [
        [find_id(each, index) for each in ([via] if via in index else words(via) or [""])]
        for via in table.texts("via", required=True)
    ]
    unknown = np.array([-1 in via for via in vias]) & table.filled("via")
    table.refuse(unknown, "via", "{} is not in the network", "Correct it, or delete the row.")
    table.report.stop_if_problems()
    paths = [(start, *via, end) for start, via, end in zip(first, vias, last, strict=True)]
    linked, ids = set(zip(links.tail.tolist(), links.head.tolist(), strict=True)), network.nodes.ids
    for row, path in zip(table.rows.tolist(), paths, strict=True):
        if gap := next((step for step in itertools.pairwise(path) if step not in linked), None):
            problem = f"no link runs from {ids[gap[0]]} to {ids[gap[1]]}"
            fix = "Give the nodes just before, at and just after the turn."
            table.report.problem(table.file, row, problem, fix)
    return paths
