"""How the quickest time varies from minute to minute of the period."""

from __future__ import annotations

import numpy as np

from transitnet.engine.blocks import BLOCK
from transitnet.engine.kernel import Scratch
from transitnet.engine.timetable.clock import Clock
from transitnet.engine.timetable.search import Search
from transitnet.model.arrays import Floats, Ints
from transitnet.model.window import Window
from transitnet.routers.plan import Work
from transitnet.routers.timetable.prepared import PreparedTimetable


def over_the_period(router: PreparedTimetable, work: Work, to: Ints) -> Window:
    """Reduce every pair's time at every minute to a few figures by origin. Keep those ``to``."""
    graph, backwards, (rows, columns) = router.graph, router.setup.arrive_by, router.ends.shape
    shared = router.times, backwards, router.ends.own_column, to, Scratch[Clock]()
    sums, kept = (
        np.zeros((rows, 2 * graph.minutes + 3)),
        np.full((rows, len(to), graph.minutes), -1, np.int16),
    )
    for own, part, its in work.map(_sums, shared, range(0, rows if backwards else columns, BLOCK)):
        sums[own] += part
        np.maximum(kept[own], its, out=kept[own])
    way = slice(None, None, -1 if backwards else 1)
    seconds, reached = (each[:, way] for each in np.hsplit(sums[:, 3:], 2))
    (pairs, ranges, varying), times = sums[:, :3].T, graph.start + 60 * np.arange(graph.minutes)
    with np.errstate(invalid="ignore"):
        means = seconds / 60 / pairs[:, None], ranges / 60 / pairs
    return Window(times, pairs, *means, reached, varying, to, kept[..., way])


def _sums(
    shared: tuple[Search, bool, Ints, Ints, Scratch[Clock]], first: int
) -> tuple[slice, Floats, Ints]:
    """By origin: its steady pairs, their ranges, those that vary, their seconds by minute, and all
    reached then. Last, the minutes of the pairs that are kept."""
    search, backwards, own_column, to, clocks = shared
    starts, ends = (len(ways.starts) - 1 for ways in (search.graph.access, search.graph.egress))
    lanes = np.arange(first, min(first + BLOCK, ends))
    sums = np.zeros((len(lanes) if backwards else starts, 2 * search.graph.minutes + 3))
    kept = np.full((len(sums), len(to), search.graph.minutes), -1, np.int16)
    clock = clocks.get(lambda: Clock(search))
    for some, times in clock.minutes(first, len(lanes), range(starts)):
        times = times[..., : len(lanes)]
        if backwards:
            times, apart = times.swapaxes(1, 3), own_column[lanes, None] != some
        else:
            apart = own_column[some, None] != lanes
        least, most = times.min(axis=(0, 2)), times.max(axis=(0, 2))
        steady = apart & (most <= search.graph.longest)
        capped = np.minimum(times, search.graph.longest).mean(axis=0, dtype=np.float32)
        reached = (times <= search.graph.longest).mean(axis=0, dtype=np.float32)
        sums[slice(None) if backwards else some] += np.column_stack(
            [
                steady.sum(axis=1),
                np.subtract(most, least, out=np.zeros(most.shape), where=steady).sum(axis=1),
                (steady & (most > least)).sum(axis=1),
                (capped @ steady[..., None].astype(np.float32))[..., 0],
                (reached @ apart[..., None].astype(np.float32))[..., 0],
            ]
        )
        _, column, slot = np.intersect1d(some if backwards else lanes, to, return_indices=True)
        minutes = np.where(reached[..., column] == 1, np.rint(capped[..., column] / 60), -1)
        kept[np.ix_(lanes - first if backwards else some, slot)] = minutes.swapaxes(1, 2)
    return slice(first, first + len(lanes)) if backwards else slice(None), sums, kept
