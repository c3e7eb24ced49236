"""Who may use a GMNS link, and which turns its movements allow."""

from __future__ import annotations

import itertools
import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from transitnet.model.arrays import Flags, Texts, index_of
from transitnet.model.network import Network, Turns
from transitnet.readers.tabular.columns import Columns
from transitnet.readers.tabular.table import Table

MOVEMENTS = Columns(["node_id", "ib_link_id", "ob_link_id"], ["penalty", "allowed_uses"])
_USES = {
    "car": {"all", "auto", "car", "sov", "drive", "passenger"},
    "bicycle": {"all", "bike", "bicycle"},
    "walk": {"all", "walk", "ped", "pedestrian", "foot"},
}


@dataclass(frozen=True)
class Uses:
    """By mode: the words in ``allowed_uses`` that cover it."""

    words: dict[str, set[str]]

    @classmethod
    def of(cls, groups: Table | None, links: Table) -> Uses:
        """The usual words, and the groups of use_group.csv that hold one, at any depth."""
        members = (
            zip(groups.texts("use_group"), groups.texts("uses"), strict=True) if groups else ()
        )
        uses_of = {name.lower(): _uses_in(uses) for name, uses in members}
        words = {mode: set(usual) for mode, usual in _USES.items()}
        uses_of = _spelt_in_letters(links, set(uses_of).union(*words.values())) | uses_of
        for wanted in words.values():
            while more := {name for name, uses in uses_of.items() if uses & wanted} - wanted:
                wanted |= more
        return cls(words)

    def admit(self, table: Table, mode: str) -> Flags:
        """By row: ``allowed_uses`` is blank, or covers the mode."""
        values, codes = table.distinct("allowed_uses")
        return np.array([not it or bool(_uses_in(it) & self.words[mode]) for it in values])[codes]


def _uses_in(text: str) -> set[str]:
    return {word.strip() for word in re.split("[,;|]", text.lower())} - {""}


def _spelt_in_letters(links: Table, known: set[str]) -> dict[str, set[str]]:
    """What words like ``cpb`` stand for. ``p`` is a passenger car where ``w`` is a walker."""
    words = set().union(*map(_uses_in, links.distinct("allowed_uses")[0])) - known
    spelt = {it for it in words if set(it) <= set("cpbtw") and len(set(it)) == len(it)}
    used = set("".join(spelt))
    if "c" not in used and "w" not in used:
        return {}
    letters = {"c": "car", "w": "walk", "b": "bike", "p": "walk" if "c" in used else "car"}
    meant = ", ".join(f"{it} for {letters[it]}" for it in letters if it in used)
    links.report.note(links.file, "assumed", 1, f"column allowed_uses to be letters: {meant}")
    return {word: {letters[it] for it in word if it in letters} for word in spelt}


def movement_turns(
    movements: Table, network: Network, links: Table, all_ids: Texts, uses: Uses
) -> Turns:
    """At a node that lists any movement, the rest are forbidden. ``links`` has a row a link.

    Movements describe the carriageway, so a turn to or from a cycle path is never forbidden.
    """
    tail, head = network.links.tail.tolist(), network.links.head.tolist()
    ids, road = links.texts("link_id").tolist(), uses.admit(links, "car").tolist()
    come_from = {(name, end): start for name, start, end in zip(ids, tail, head, strict=True)}
    lead_to = {(name, start): end for name, start, end in zip(ids, tail, head, strict=True)}
    via = movements.lookup("node_id", index_of(network.nodes.ids)).tolist()
    index, named = index_of(all_ids), np.append(all_ids, "")
    inward, outward = (named[movements.lookup(f"{way}_link_id", index)] for way in ("ib", "ob"))
    paths = [
        (come_from.get((first, node), -1), node, lead_to.get((second, node), -1))
        for first, node, second in zip(inward, via, outward, strict=True)
    ]
    fits = np.array([-1 not in path for path in paths]) & (inward != "") & (outward != "")
    barred = set(all_ids.tolist()) - set(ids)
    elsewhere = np.array([a in barred or b in barred for a, b in zip(inward, outward, strict=True)])
    movements.note(~fits & ~elsewhere, "dropped", "movements whose links do not meet at their node")
    minutes = np.where(
        uses.admit(movements, network.mode), movements.numbers("penalty", 0.0) / 60, np.inf
    )
    listed: dict[tuple[int, ...], float] = {}
    for path, time in itertools.compress(zip(paths, minutes.tolist(), strict=True), fits):
        listed[path] = min(time, listed.get(path, np.inf))
    before, after = defaultdict(set), defaultdict(set)
    for start, end in itertools.compress(zip(tail, head, strict=True), road):
        before[end].add(start)
        after[start].add(end)
    rules: dict[tuple[int, ...], float] = {
        (start, node, end): np.inf
        for node in sorted({path[1] for path in listed})
        for start, end in itertools.product(sorted(before[node]), sorted(after[node]))
    } | listed
    # A free turn needs no rule, but a U-turn is forbidden unless one allows it.
    return Turns.of({path: time for path, time in rules.items() if time or path[0] == path[2]})
