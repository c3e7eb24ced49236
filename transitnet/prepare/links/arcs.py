"""The graph that is searched: a network's links, cut where places join them, and its turns."""

from __future__ import annotations

import numpy as np

from transitnet.model.arrays import Ints, expand_ranges, group_starts
from transitnet.model.graph import Arcs
from transitnet.model.layer import Column
from transitnet.model.network import Network
from transitnet.prepare.links.joins import Joins
from transitnet.prepare.links.turns import Moves, moves_of


def arcs_of(network: Network, joins: Joins, u_turn_penalty: float | None = None) -> Arcs:
    """The arcs between places. They are turns only if some turn has a rule or a time."""
    arcs = cut(network, joins)
    if len(network.turns) or u_turn_penalty is not None:
        moves = moves_of(network, u_turn_penalty)
        arcs = line_graph(arcs, moves, np.flatnonzero(moves.time < np.inf))
    return _with_connectors(arcs, joins) if joins.has_several else arcs


def _with_connectors(arcs: Arcs, joins: Joins) -> Arcs:
    """Give each place a vertex that no path passes through, and arcs to all that it joins.

    A vertex that is joined gets one twin to start from and one to end at, each with copies of its
    arcs. So a path cannot get round a turn rule by ending there and starting again.
    """
    old, places = len(arcs.through), len(joins.on_island)
    joined, row = np.unique(arcs.centroids, return_inverse=True)
    start, end = np.full((2, old), -1)
    start[joined], end[joined] = old + np.arange(2 * len(joined)).reshape(2, -1)
    place = old + 2 * len(joined) + joins.place
    leaves, enters = start[arcs.tail] >= 0, end[arcs.head] >= 0
    sides = (
        (np.arange(len(arcs.tail)), arcs.tail, arcs.head),
        (np.flatnonzero(leaves), start[arcs.tail], arcs.head),
        (np.flatnonzero(enters), arcs.tail, end[arcs.head]),
        (np.flatnonzero(leaves & enters), start[arcs.tail], end[arcs.head]),
    )
    copied = np.concatenate([chosen for chosen, _, _ in sides])
    tails = [*(tail[chosen] for chosen, tail, _ in sides), start[joined], place, end[joined][row]]
    heads = [*(head[chosen] for chosen, _, head in sides), end[joined], start[joined][row], place]
    unwalked, added = len(copied) + len(joined), 2 * len(joined) + places

    def column(values: Column, otherwise: int) -> Column:
        return np.pad(values[copied], (0, len(joined) + 2 * len(row)), constant_values=otherwise)

    return Arcs(
        tail=np.concatenate(tails, dtype=np.int32),
        head=np.concatenate(heads, dtype=np.int32),
        through=np.append(arcs.through, np.arange(added) < 2 * len(joined)),
        centroids=place[:places].astype(np.int32),
        links=arcs.links,
        link=column(arcs.link, -1),
        start=column(arcs.start, 0),
        share=column(arcs.share, 0),
        before=column(arcs.before, -1),
        turn_time=column(arcs.turn_time, 0),
        end_of=None if arcs.end_of is None else np.pad(arcs.end_of, (0, added), constant_values=-1),
        walk_km=np.append(np.zeros(unwalked), np.tile(joins.km, 2)),
        walk_to=np.append(np.full(unwalked, -1), np.tile(arcs.centroids, 2)),
    )


def cut(network: Network, joins: Joins) -> Arcs:
    """The links in pieces, link by link and in order along each, with a vertex at each cut."""
    links, nodes, cuts = network.links, network.nodes, joins.cuts
    count = len(links) + len(cuts.link)
    link, tail, head = np.arange(len(links), dtype=np.int32), links.tail, links.head
    start, share = np.zeros(count), np.ones(count)
    if len(cuts.link):
        link = np.repeat(link, 1 + np.bincount(cuts.link, minlength=len(links)))
        tail, head, end = tail[link], head[link], share
        ending = cuts.link + np.arange(len(cuts.link))
        head[ending] = tail[ending + 1] = len(nodes) + cuts.point
        end[ending] = start[ending + 1] = cuts.share
        share = end - start
    return Arcs(
        tail=tail,
        head=head,
        through=np.append(nodes.through, np.ones(cuts.point.max(initial=-1) + 1, dtype=bool)),
        centroids=joins.vertices(len(nodes)),
        links=len(links),
        link=link,
        start=start,
        share=share,
        before=np.full(count, -1, dtype=np.int32),
        turn_time=np.zeros(count),
    )


def line_graph(pieces: Arcs, moves: Moves, chosen: Ints) -> Arcs:
    """A vertex at the end of each piece of each state. The first arcs are the chosen moves.

    The old vertices stay, as the places where paths start and end.
    """
    first_piece, old = group_starts(pieces.link, pieces.links), len(pieces.through)
    length = np.diff(first_piece)[moves.link]
    state, piece = expand_ranges(first_piece[moves.link], length)
    first = np.cumsum(length) - length
    is_place = np.zeros(old, dtype=bool)
    is_place[pieces.centroids] = True

    before, after = moves.before[chosen], moves.after[chosen]
    onward = np.flatnonzero(state[1:] == state[:-1])
    starting, ending = (np.flatnonzero(is_place[end]) for end in (pieces.tail, pieces.head[piece]))
    entered = np.concatenate([first[after], onward + 1, starting])
    left = np.concatenate([first[before] + length[before] - 1, onward])
    along, none = piece[entered], np.zeros(len(ending))
    others = len(entered) + len(ending) - len(chosen)
    end_of = np.full(old + len(piece), -1, dtype=np.int32)
    end_of[old + first + length - 1] = moves.link
    return Arcs(
        tail=np.concatenate([old + left, pieces.tail[starting], old + ending], dtype=np.int32),
        head=np.concatenate([old + entered, pieces.head[piece[ending]]], dtype=np.int32),
        through=np.arange(old + len(piece)) >= old,
        centroids=pieces.centroids,
        links=pieces.links,
        link=np.concatenate([pieces.link[along], np.full(len(ending), -1)], dtype=np.int32),
        start=np.append(pieces.start[along], none),
        share=np.append(pieces.share[along], none),
        before=np.concatenate([moves.link[before], np.full(others, -1)], dtype=np.int32),
        turn_time=np.append(moves.time[chosen], np.zeros(others)),
        end_of=end_of,
    )
