"""The choices between paths, each stated once however many pairs face it.

Flow may move between a pair's cheapest path and each of its others. Only the links that the two
do not share matter, and a great many pairs choose between the same two stretches of road. Such a
choice is a *swap*. Moving flow *forwards* takes it off the path with the higher key.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.engine.equilibrium.growth import Prices
from transitnet.engine.equilibrium.path_trees import PathTrees
from transitnet.engine.kernel import inlined, kernel
from transitnet.model.arrays import Flags, Floats, Indices, Ints


class Swaps(NamedTuple):
    """By swap, but for the last two."""

    key: Ints
    saving: Floats
    """What a trip saves by moving forwards, at the costs of the sweep."""
    room: Floats
    """``(swaps, 2)``: the trips that can move forwards, and backwards."""
    starts: Ints
    """Swap ``s`` has the rows ``[starts[s], starts[s + 1])`` of ``link`` and ``change``."""
    link: Indices
    change: Floats
    """What a trip that moves forwards adds to the link's volume: mostly 1 or -1, in float32."""


class Members(NamedTuple):
    """By choice between two paths of one pair."""

    swap: Indices
    paths: Indices
    """``(members, 2)``: the path that loses by a move forwards, and the one that gains."""
    room: Floats
    """``(members, 2)``, as for swaps."""


class Roads(NamedTuple):
    """By arc: the link whose delay it suffers and adds to, and the share of that link."""

    link: Indices
    share: Floats
    """0 if the arc is never delayed."""


def swaps_in(trees: PathTrees, by_twig: Prices, roads: Roads, links: int) -> tuple[Swaps, Members]:
    """The swaps of one block, and the paths that each stands for."""
    most = len(trees.tip) - int(np.count_nonzero(np.diff(trees.starts)))
    members = Members(
        np.empty(most, np.uint32), np.empty((most, 2), np.uint32), np.empty((most, 2))
    )
    key, saving, room = np.empty(most, np.int64), np.empty(most), np.zeros((most, 2))
    tips = np.empty((most, 2), np.uint32)
    count = _enrol(trees, by_twig, _table(most), members, key, saving, room, tips)
    starts, done = np.zeros(count + 1, np.int64), 0
    link, change = np.empty(0, np.uint32), np.empty(0, np.float32)
    swaps = Swaps(key[:count], saving[:count], room[:count], starts, link, change)
    while done < count:
        used, spare = starts[done], 128 * (count - done) + 2 * len(roads.link)
        link, change = np.empty(used + spare, np.uint32), np.empty(used + spare, np.float32)
        link[:used], change[:used] = swaps.link[:used], swaps.change[:used]
        swaps = swaps._replace(link=link, change=change)
        done = _list_links(trees, roads, tips, np.zeros(links), done, swaps)
    return swaps, members


def _table(keys: int) -> Ints:
    """An empty hash table with room to spare."""
    return np.full(2 << int(keys).bit_length(), -1, np.int32)


@inlined
def _find(table: Ints, keys: Ints, key: int, count: int) -> int:
    """The position of a key in ``keys``. One that is new is put at ``count``."""
    at = key & (len(table) - 1)
    while table[at] >= 0 and keys[table[at]] != key:
        at = (at + 1) & (len(table) - 1)
    if table[at] < 0:
        table[at], keys[count] = count, key
    return table[at]


@kernel
def _enrol(
    trees: PathTrees,
    by_twig: Prices,
    table: Ints,
    members: Members,
    keys: Ints,
    saving: Floats,
    room: Floats,
    tips: Indices,
) -> int:
    """Fill the members, and count the swaps. ``tips`` receives each one's first member's twigs."""
    cost, key, tip, flow = by_twig.cost, by_twig.key, trees.tip, trees.flow
    count = member = 0
    for pair in range(len(trees.starts) - 1):
        first, last = int(np.int64(trees.starts[pair])), int(np.int64(trees.starts[pair + 1]))
        best = first
        for path in range(first + 1, last):
            best = path if cost[tip[path]] < cost[tip[best]] else best
        for path in range(first, last):
            if path == best:
                continue
            # The cheapest path lends an equal part of its flow to each, so none is lent twice.
            one, other, ahead, back = path, best, flow[path], flow[best] / (last - first - 1)
            if key[tip[one]] < key[tip[other]]:
                one, other, ahead, back = other, one, back, ahead
            swap = _find(table, keys, key[tip[one]] - key[tip[other]], count)
            if swap == count:
                saving[swap] = cost[tip[one]] - cost[tip[other]]
                tips[swap, 0], tips[swap, 1] = tip[one], tip[other]
                count += 1
            room[swap, 0] += ahead
            room[swap, 1] += back
            members.swap[member] = swap
            members.paths[member, 0], members.paths[member, 1] = one, other
            members.room[member, 0], members.room[member, 1] = ahead, back
            member += 1
    return count


@kernel
def _list_links(
    trees: PathTrees, roads: Roads, tips: Indices, net: Floats, first: int, swaps: Swaps
) -> int:
    """List the links of the swaps from ``first`` while there is room, and give the next swap.

    ``net``, by link, is scratch and all 0.
    """
    stem, arc, link = trees.stem, trees.arc, swaps.link
    for swap in range(first, len(swaps.key)):
        start = end = swaps.starts[swap]
        if start + 2 * len(roads.link) > len(link):
            return swap
        one, other = tips[swap, 0], tips[swap, 1]
        while one and other and arc[one] == arc[other]:
            one, other = stem[one], stem[other]
        while one != other:
            twig, sign = (one, -1.0) if one > other else (other, 1.0)
            one, other = (stem[twig], other) if one > other else (one, stem[twig])
            link[end] = roads.link[arc[twig]]
            net[link[end]] += sign * roads.share[arc[twig]]
            end += 1
        for row in range(start, end):
            link[start], swaps.change[start] = link[row], net[link[row]]
            start += net[link[row]] != 0
            net[link[row]] = 0.0
        swaps.starts[swap + 1] = start
    return len(swaps.key)


def pooled(blocks: list[Swaps]) -> tuple[Swaps, list[Ints]]:
    """One of each swap in all the blocks, and for each block the places of its own among them."""
    most, rows = sum(len(each.key) for each in blocks), sum(each.starts[-1] for each in blocks)
    by_swap = np.empty(most, np.int64), np.empty(most), np.zeros((most, 2))
    by_row = np.empty(rows, np.uint32), np.empty(rows, np.float32)
    pool, table, count = Swaps(*by_swap, np.zeros(most + 1, np.int64), *by_row), _table(most), 0
    places: list[Ints] = [np.empty(len(each.key), np.int32) for each in blocks]
    for block, place in zip(blocks, places, strict=True):
        count = _pool(block, table, count, pool, place)
    key, saving, room = pool.key[:count], pool.saving[:count], pool.room[:count]
    return Swaps(key, saving, room, pool.starts[: count + 1], *by_row), places


@kernel
def _pool(block: Swaps, table: Ints, count: int, pool: Swaps, place: Ints) -> int:
    for swap in range(len(place)):
        at = place[swap] = _find(table, pool.key, block.key[swap], count)
        pool.room[at, 0] += block.room[swap, 0]
        pool.room[at, 1] += block.room[swap, 1]
        if at == count:
            end = pool.starts[at]
            for row in range(block.starts[swap], block.starts[swap + 1]):
                pool.link[end], pool.change[end] = block.link[row], block.change[row]
                end += 1
            count += 1
            pool.saving[at], pool.starts[count] = block.saving[swap], end
    return count


@kernel
def share_out(
    members: Members, place: Ints, moved: Floats, balanced: Flags, flow: Floats, spared: Flags
) -> None:
    """Move the members' flows, taking from what each pooled swap has ``moved``.

    Each member moves all that it can before the next moves any. So few pairs are left split
    between two paths, and the trees stay small. But both paths of a ``balanced`` swap are
    ``spared``, since the next change of costs may favour either.
    """
    for member in range(len(members.swap)):
        swap = place[members.swap[member]]
        trips = min(max(moved[swap], -members.room[member, 1]), members.room[member, 0])
        moved[swap] -= trips
        flow[members.paths[member, 0]] -= trips
        flow[members.paths[member, 1]] += trips
        if balanced[swap]:
            spared[members.paths[member, 0]] = spared[members.paths[member, 1]] = True
