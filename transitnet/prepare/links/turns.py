"""The ways from one link into the next, under a network's turn rules."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.model.arrays import Floats, Ints, expand_ranges, group_starts
from transitnet.model.kept import keep
from transitnet.model.network import Network


@dataclass(frozen=True, eq=False)
class Moves:
    """Turns between *states*.

    A state is a link, with as much of the way to it as a rule needs to know. The first states
    are the links themselves. A rule that runs along whole links adds one for each of those.
    """

    link: Ints
    """By state."""
    before: Ints
    """By move, as are the rest: the state that it leaves, in ascending order."""
    after: Ints
    time: Floats
    """Infinite if it is forbidden."""
    rule: Ints
    """The rule that gives it that time, or -1."""


@keep()
def moves_of(network: Network, u_turn_penalty: float | None) -> Moves:
    """Every turn at a through node. A U-turn is one back to the node that the link came from.

    A closed link still counts as a way on. Were it to make a dead end, where one may turn round,
    closing a road could lower a cost.
    """
    tail, head, turns = network.links.tail, network.links.head, network.turns
    starts, leaving = group_starts(tail, len(network.nodes)), np.argsort(tail, kind="stable")
    ways_on = np.diff(starts)[head] * network.nodes.through[head]
    before, at = expand_ranges(starts[head], ways_on)
    after = leaving[at]
    back = head[after] == tail[before]
    if u_turn_penalty is None:
        dead_end = np.bincount(before[~back], minlength=len(tail)) == 0
        time = np.where(back & ~dead_end[before], np.inf, 0.0)
    else:
        time = back * float(u_turn_penalty)

    minutes = np.where(turns.forbidden, np.inf, np.nan_to_num(turns.time, posinf=np.inf))
    rule = _rule_on(network, minutes, before, after)
    time[rule >= 0] = minutes[rule[rule >= 0]]
    moves = Moves(np.arange(len(tail)), before, after, time, rule)
    return _with_long_rules(network, minutes, moves) if np.any(np.diff(turns.starts) > 3) else moves


def _rule_on(network: Network, minutes: Floats, before: Ints, after: Ints) -> Ints:
    """By turn: the strictest rule on its three nodes, or -1."""
    links, turns, count = network.links, network.turns, len(network.nodes)
    found, short = np.full(len(before), -1), np.flatnonzero(np.diff(turns.starts) == 3)
    if not len(short):
        return found
    start, via, end = (turns.nodes[turns.starts[short] + at].astype(np.int64) for at in range(3))
    approaches, approach = np.unique(start * count + via, return_inverse=True)
    strictest = np.argsort(-minutes[short], kind="stable")
    keys, first = np.unique((approach * count + end)[strictest], return_index=True)
    of_link = _find(approaches, links.tail.astype(np.int64) * count + links.head)
    ruled = np.flatnonzero(of_link[before] >= 0)
    key = _find(keys, of_link[before[ruled]] * count + links.head[after[ruled]])
    found[ruled[key >= 0]] = short[strictest[first]][key[key >= 0]]
    return found


def _find(ascending: Ints, wanted: Ints) -> Ints:
    at = np.searchsorted(ascending, wanted).clip(max=len(ascending) - 1)
    return np.where(ascending[at] == wanted, at, -1)


def _with_long_rules(network: Network, minutes: Floats, plain: Moves) -> Moves:
    """Add states that remember the longest beginning of a rule that the path has just passed."""
    tail, head, turns = network.links.tail, network.links.head, network.turns
    long = np.flatnonzero(np.diff(turns.starts) > 3)
    rules = {
        tuple(turns.nodes[turns.starts[rule] : turns.starts[rule + 1]].tolist()): rule
        for rule in long[np.argsort(minutes[long], kind="stable")]
    }
    beginnings = {nodes[:length] for nodes in rules for length in range(2, len(nodes))}
    first_moves = group_starts(plain.before, len(tail))
    waiting: list[tuple[int, tuple[int, ...], int]] = [
        (link, (int(tail[link]), int(head[link])), link)
        for link in np.flatnonzero(np.isin(tail, [nodes[0] for nodes in rules])).tolist()
        if (tail[link], head[link]) in beginnings
    ]
    same = ~np.isin(plain.before, [link for link, _, _ in waiting])
    states: dict[tuple[tuple[int, ...], int], int] = {}
    rows = []
    for state, passed, link in waiting:
        begun = list(filter(beginnings.__contains__, (passed[at:] for at in range(len(passed)))))
        for move in range(first_moves[link], first_moves[link + 1]):
            after, time, rule = int(plain.after[move]), plain.time[move], plain.rule[move]
            endings = [(*nodes, int(head[after])) for nodes in begun]
            for ending in filter(rules.__contains__, endings):
                rule = rules[ending] if time < np.inf else rule
                time += minutes[rules[ending]]
            if remembered := next(filter(beginnings.__contains__, endings), None):
                if (remembered, after) not in states:
                    states[remembered, after] = len(tail) + len(states)
                    waiting.append((states[remembered, after], remembered, after))
                after = states[remembered, after]
            rows.append((state, after, time, rule))
    columns = zip(
        (plain.before, plain.after, plain.time, plain.rule),
        np.reshape(rows, (-1, 4)).T,
        strict=True,
    )
    joined = [np.append(old[same], new.astype(old.dtype)) for old, new in columns]
    by_state = np.argsort(joined[0], kind="stable")
    remembering = np.array([link for _, link in states], dtype=int)
    return Moves(np.append(plain.link, remembering), *(each[by_state] for each in joined))
