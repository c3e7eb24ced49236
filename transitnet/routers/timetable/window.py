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


def over_the_period(router: PreparedTimetable, work: Work) -> Window:
    """Reduce every pair's time at every minute to a few figures by origin."""
    graph, backwards, (rows, columns) = router.graph, router.setup.arrive_by, router.ends.shape
    shared = router.times, backwards, router.ends.own_column, Scratch[Clock]()
    sums = np.zeros((rows, 2 * graph.minutes + 2))
    for own, part in work.map(_sums, shared, range(0, rows if backwards else columns, BLOCK)):
        sums[own] += part
    seconds, reached = (each[:, :: -1 if backwards else 1] for each in np.hsplit(sums[:, 2:], 2))
    pairs, times = sums[:, 0], graph.start + 60 * np.arange(graph.minutes)
    with np.errstate(invalid="ignore"):
        return Window(times, pairs, seconds / 60 / pairs[:, None], sums[:, 1] / 60 / pairs, reached)


def _sums(shared: tuple[Search, bool, Ints, Scratch[Clock]], first: int) -> tuple[slice, Floats]:
    """By origin: its steady pairs, their ranges, their seconds by minute, and all reached then."""
    search, backwards, own_column, clocks = shared
    starts, ends = (len(ways.starts) - 1 for ways in (search.graph.access, search.graph.egress))
    lanes = np.arange(first, min(first + BLOCK, ends))
    sums = np.zeros((len(lanes) if backwards else starts, 2 * search.graph.minutes + 2))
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
                (capped @ steady[..., None].astype(np.float32))[..., 0],
                (reached @ apart[..., None].astype(np.float32))[..., 0],
            ]
        )
    return slice(first, first + len(lanes)) if backwards else slice(None), sums
