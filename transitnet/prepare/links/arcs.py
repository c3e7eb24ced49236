"""The graph that is searched: a network's links, cut where places join them, and its turns."""

from __future__ import annotations

import numpy as np

from transitnet.model.arrays import Ints, expand_ranges, group_starts
from transitnet.model.graph import Arcs
from transitnet.model.network import Network
from transitnet.prepare.links.joins import Joins
from transitnet.prepare.links.turns import Moves, moves_of


def arcs_of(network: Network, joins: Joins, u_turn_penalty: float | None = None) -> Arcs:
    """The arcs between places. They are turns only if some turn has a rule or a time."""
    pieces = cut(network, joins)
    if not len(network.turns) and u_turn_penalty is None:
        return pieces
    moves = moves_of(network, u_turn_penalty)
    return line_graph(pieces, moves, np.flatnonzero(moves.time < np.inf))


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
        centroids=np.where(joins.node >= 0, joins.node, len(nodes) + joins.point).astype(np.int32),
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
