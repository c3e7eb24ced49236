"""Short searches of a street network from many points."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import njit

from transitnet.model.arrays import Floats, Ints

_RINGS = 128
"""A search settles nodes in so many rings of equal width, and within one in any order."""


def _compiled(function: Callable[..., Any]) -> Any:
    try:
        return njit(cache=True, nogil=True)(function)
    except RuntimeError:  # there is no folder that a cache could be written to
        return njit(nogil=True)(function)


@_compiled
def search(
    adjacency: tuple[Ints, Ints, Floats],
    links: tuple[Ints, Ints, Floats],
    sources: tuple[Ints, Floats, Ints],
    targets: tuple[Ints, Floats],
    limit: float,
    reached: Floats,
    out: Floats,
) -> None:
    """A search from each source, as far as the limit, read off at its own targets.

    Sources and targets are a link and a distance along it; a source also has the start of its
    range of targets. ``reached``, by node, is all infinite before and after.
    """
    tail, head, length = links
    source_link, source_along, target_starts = sources
    target_link, target_along = targets
    offers, offered_km = np.empty((8, 2), np.uint32), np.empty(8)
    for source in range(len(source_link)):
        if target_starts[source] == target_starts[source + 1]:
            continue
        link, along = source_link[source], source_along[source]
        seeds = (tail[link], along), (head[link], length[link] - along)
        count = _spread(adjacency, seeds, limit, reached, offers, offered_km)
        while not count:
            reached[:] = np.inf
            offers, offered_km = (
                np.empty((2 * len(offers), 2), np.uint32),
                np.empty(2 * len(offers)),
            )
            count = _spread(adjacency, seeds, limit, reached, offers, offered_km)
        for target in range(target_starts[source], target_starts[source + 1]):
            last, there = target_link[target], target_along[target]
            km = min(reached[tail[last]] + there, reached[head[last]] + length[last] - there)
            out[target] = min(km, abs(there - along)) if last == link else km
        for offer in range(1, count):
            reached[offers[offer, 0]] = np.inf


@_compiled
def _spread(
    adjacency: tuple[Ints, Ints, Floats],
    seeds: tuple[tuple[int, float], ...],
    limit: float,
    reached: Floats,
    offers: Ints,
    offered_km: Floats,
) -> int:
    """Lower ``reached`` from some nodes. Return the end of the offers made; 0 if they do not fit.

    An offer, from 1, is a node and the offer made before it in the same ring. That does without
    a heap, and without a branch on whether a step improves anything, which no processor foresees.
    """
    starts, following, step = adjacency
    newest, scale, count = np.zeros(_RINGS + 1, np.uint32), _RINGS / max(limit, 1e-9), np.uint32(1)
    for node, km in seeds:
        reached[node] = min(reached[node], km)
        offers[count, 0], offers[count, 1], offered_km[count] = node, newest[0], km
        newest[0], count = count, np.uint32(count + 1)
    for ring in range(_RINGS + 1):
        while newest[ring]:
            offer = newest[ring]
            here, newest[ring], km = offers[offer, 0], offers[offer, 1], offered_km[offer]
            if km > reached[here]:
                continue
            first, end = np.uint32(starts[here]), np.uint32(starts[here + 1])
            if count + end - first > len(offers):
                return 0
            for at in range(first, end):
                there, far = np.uint32(following[at]), km + step[at]
                held, own = reached[there], np.uint32(min(far * scale, _RINGS))
                better, before = (far < held) & (far <= limit), newest[own]
                offers[count, 0], offers[count, 1], offered_km[count] = there, before, far
                reached[there] = min(held, far if far <= limit else np.inf)
                newest[own] = before + better * (count - before)
                count = np.uint32(count + better)
    return int(count)
