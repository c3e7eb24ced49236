"""Which ways the rows of a table of links run."""

from __future__ import annotations

import re

import numpy as np

from transitnet.model.arrays import Flags, Ints
from transitnet.readers.tabular import cells
from transitnet.readers.tabular.columns import TWO_WAY, column_name
from transitnet.readers.tabular.table import Table

FORWARD, BACKWARD, BOTH = 1, 2, 3
DIRECTIONS = (TWO_WAY, "one_way directed dir direction")
_WAYS = {"ft": 1, "ab": 1, "forward": 1, "tf": 2, "ba": 2, "reverse": 2, "backward": 2}
_WAYS |= {"b": 3, "both": 3}
_LETTERS = {"f": FORWARD, "t": BACKWARD, "n": 0}
_BEARING = re.compile(r"[sew]|[nsew]b|[ns][ew]|(north|south|east|west|in|out) ?(bound)?")


def both_ways(tail: Ints, head: Ints, ways: Ints | int | None) -> tuple[Ints, Flags, Ints, Ints]:
    """Directed links from rows that run either way or both, by the bits of ``ways``; else forward.

    Returns each one's row, whether it runs against the row, and its tail and head.
    """
    ways = FORWARD if ways is None else ways
    ways = np.where((ways == BOTH) & (tail == head), FORWARD, ways)
    row, way = np.nonzero(np.column_stack([ways & FORWARD, ways & BACKWARD]))
    back = way == 1
    return row, back, np.where(back, head[row], tail[row]), np.where(back, tail[row], head[row])


def ways_of(table: Table) -> Ints | None:
    """The bits ``FORWARD`` and ``BACKWARD`` of each row, or None if no column says."""
    if "two_way" in table:
        return np.where(table.flags("two_way"), BOTH, FORWARD)
    if "one_way" not in table:
        return None
    label = table.labels.get("one_way", "one_way")
    words = {word.lower() for word in table.distinct("one_way")[0]}
    if any(map(_BEARING.fullmatch, words)) and column_name(label) in ("dir", "direction"):
        what = f"values of {label}, which give a bearing and not a one-way rule"
        table.note(table.filled("one_way"), "not applied", what)
        return None
    lettered = bool(words & {"b", "ft", "tf"})
    if not lettered and words & {"t", "f"} and column_name(label) != "directed":
        problem = "{} may mean true or false, or a direction"
        unsure = np.isin(table.texts("one_way"), list("tfTF"))
        table.refuse(unsure, "one_way", problem, "Write yes, no or -1 (against the line).")
    known = _WAYS | _LETTERS if lettered else _WAYS

    def way(word: str) -> int:
        if word.lower() in known:
            return known[word.lower()]
        if cells.is_number(word) and cells.number(word) == -1:
            return BACKWARD
        return FORWARD if cells.flag(word) else BOTH

    ways = table.parsed("one_way", way, "yes, no or -1 (against the line)", BOTH)
    table.note(ways == 0, "dropped", "lines that are closed both ways (N)")
    return ways
