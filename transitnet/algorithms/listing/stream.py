"""A stream of subgraphs, which a resumable kernel makes a batch at a time."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator

import numpy as np

from transitnet.algorithms.graph import Label, Labels
from transitnet.algorithms.limits import SLICE, Deadline, TimeLimit
from transitnet.engine.kernel import kernel
from transitnet.model.arrays import Ints

Fill = Callable[[Ints, Ints, int], tuple[int, int, bool]]
"""``fill(members, ends, budget)`` writes items end to end in ``members``, and where each ends in
``ends``. It returns when either is full or after about ``budget`` steps, with the number of
items, the steps taken, and whether there are no more."""

_BATCH, _MEMBERS = 2048, 60_000
"""The most items in a batch, and about the most members."""


def renumbered(fill: Fill, original: Ints) -> Fill:
    """A kernel on a copy of the graph, made to speak of each vertex's ``original``."""

    def translate(members: Ints, ends: Ints, budget: int) -> tuple[int, int, bool]:
        made, steps, done = fill(members, ends, budget)
        used = ends[made - 1] if made else 0
        members[:used] = original[members[:used]]
        return made, steps, done

    return translate


class Listing:
    """An iterator over tuples, in memory that does not grow with their number.

    ``complete`` turns true when the last has been made; it stays false if the time limit came
    first. ``steps`` counts the vertices and edges looked at so far.
    """

    def __init__(self, fill: Fill, names: Labels, longest: int, time_limit: TimeLimit) -> None:
        """``names`` is what to call each member, and no item has more than ``longest``."""
        self.complete = False
        self.steps = 0
        self._fill = fill
        self._names = names
        self._members = np.empty(longest + _MEMBERS, dtype=np.int64)
        self._deadline = time_limit if isinstance(time_limit, Deadline) else Deadline(time_limit)
        self._unread: Iterator[tuple[Label, ...]] = iter(())
        self._items = itertools.chain.from_iterable(self._named_batches())

    def __iter__(self) -> Iterator[tuple[Label, ...]]:
        return self._items

    def __next__(self) -> tuple[Label, ...]:
        return next(self._items)

    def count(self) -> int:
        """Use up the listing and say how many items were left, without building them."""
        return sum(1 for _ in self._unread) + sum(len(ends) for _, ends in self.batches())

    def batches(self, limit: int | None = None) -> Iterator[tuple[Ints, Ints]]:
        """Members by number, and ends. Batches start small, so the first item comes at once."""
        size = 1
        while not self.complete and limit != 0 and not self._deadline.passed:
            ends = np.empty(size if limit is None else min(size, limit), dtype=np.int64)
            made, steps, self.complete = self._fill(self._members, ends, SLICE)
            self.steps += steps
            if made:
                yield self._members[: ends[made - 1]], ends[:made]
                size = min(2 * size, _BATCH)
                limit = None if limit is None else limit - made

    def _named_batches(self) -> Iterator[Iterator[tuple[Label, ...]]]:
        for members, ends in self.batches():
            shared, fresh = np.empty_like(ends), np.empty_like(members)
            _drop_shared_starts(members, ends, shared, fresh)
            named = self._names[fresh[: ends[-1]]].tolist()
            self._unread = _rebuilt(named, ends.tolist(), shared.tolist())
            yield self._unread


@kernel
def _drop_shared_starts(members: Ints, ends: Ints, shared: Ints, fresh: Ints) -> None:
    """Backtracking changes only the end of an item, and naming members costs more than finding
    them. Count what each item shares with the one before, put the rest in ``fresh``, and make
    ``ends`` point there."""
    before = first = used = 0
    for item in range(len(ends)):
        last, same = ends[item], 0
        most = min(first - before, last - first)
        while same < most and members[before + same] == members[first + same]:
            same += 1
        for at in range(first + same, last):
            fresh[used] = members[at]
            used += 1
        shared[item], ends[item], before, first = same, used, first, last


def _rebuilt(fresh: list[Label], ends: list[int], shared: list[int]) -> Iterator[tuple[Label, ...]]:
    item: list[Label] = []
    for same, first, last in zip(shared, [0, *ends], ends, strict=False):
        item[same:] = fresh[first:last]
        yield tuple(item)
