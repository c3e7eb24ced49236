"""The turns that OpenStreetMap forbids: by restriction relations, and through local streets."""

from __future__ import annotations

import itertools
from collections import Counter, deque
from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from transitnet.model.arrays import Flags, Ints
from transitnet.model.network import Network
from transitnet.readers.roads.osm.extract import Extract, Relation
from transitnet.readers.roads.osm.profiles import USERS

Path = tuple[int, ...]
_MOST_STEPS = 2_000
"""In the search for the ways through from one entrance of a local area."""
_MOST_WAYS_THROUGH = 20
_HOURS = ("hour_on", "day_on", "time")


class Junctions:
    """Each node's neighbours, along some of the links."""

    def __init__(self, network: Network, among: Flags | slice = slice(None)) -> None:
        ends = network.links.tail[among], network.links.head[among]
        self.out = csr_array((np.ones(len(ends[0])), ends), shape=(len(network.nodes),) * 2)
        self._in = self.out.T.tocsr()

    def after(self, node: int) -> list[int]:
        """Where its links lead."""
        return _row(self.out, node)

    def before(self, node: int) -> list[int]:
        """Where the links to it come from."""
        return _row(self._in, node)

    def join(self, path: Path) -> bool:
        """Whether links run along these nodes."""
        return -1 not in path and all(b in self.after(a) for a, b in itertools.pairwise(path))


def _row(matrix: csr_array, row: int) -> list[int]:
    return matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]].tolist()


def restricted(
    extract: Extract, network: Network, node_at: Ints
) -> tuple[dict[Path, float], Counter[str]]:
    """The rules on turns, and how many relations had each outcome other than the plain one.

    ``node_at`` is the network's node at each point of the extract, or -1.
    """
    junctions, outcomes = Junctions(network), Counter[str]()
    wanted = {ref for each in extract.restrictions for _, kind, ref in each.members if kind == "w"}
    ways: dict[int, list[int]] = {}
    node_of: dict[int, int] = {}
    for way in np.flatnonzero(np.isin(extract.way_ids, list(wanted))):
        points = slice(extract.starts[way], extract.starts[way + 1])
        ids = extract.ids[points].tolist()
        ways[int(extract.way_ids[way])] = [node for node, _ in itertools.groupby(ids)]
        node_of.update(zip(ids, node_at[points].tolist(), strict=True))
    banned: list[Path] = []
    demanded: list[Path] = []
    for each in extract.restrictions:
        users, tags = USERS[network.mode], each.tags
        keys = [f"restriction:{user}" for user in users]
        if tags.get("type", "restriction").removeprefix("restriction").lstrip(":") in ("", *users):
            keys.append("restriction")
        rule = next((tags[key] for key in keys if key in tags), None)
        if {word.strip() for word in tags.get("except", "").split(";")} & set(users):
            continue
        outcomes["conditional"] += any(f"{key}:conditional" in tags for key in (*keys, "except"))
        if rule is None or rule.endswith("_on_red") or rule in ("give_way", "stop", "none"):
            continue
        described = list(_paths(each, ways))
        meant = dict.fromkeys(tuple(node_of[node] for node in path) for path in described)
        paths = list(filter(junctions.join, meant))
        several = sum(role in ("from", "to") for role, _, _ in each.members) > 2
        unclear = len(paths) > 1 and not several
        if not described or unclear or not rule.startswith(("no_", "only_")):
            outcomes["broken"] += 1
        elif rule.startswith("no_"):
            banned += paths
        elif paths:
            banned += _departures(paths, junctions)
            demanded += [path for path in paths if len(path) == 3 and path[0] == path[2]]
        else:
            outcomes["closed"] += any(junctions.join(path[:2]) for path in meant)
        outcomes["always"] += bool(paths) and any(key in tags for key in _HOURS)
    # A U-turn is forbidden wherever no rule allows it.
    return dict.fromkeys(demanded, 0.0) | dict.fromkeys(banned, np.inf), outcomes


def _paths(restriction: Relation, ways: dict[int, list[int]]) -> Iterator[Path]:
    """Each run of nodes that the members may mean: one before the via, the via, one after."""

    def members(role: str, kind: str) -> list[int]:
        return [ref for said, its, ref in restriction.members if (said, its) == (role, kind)]

    def beside(role: str, node: int) -> list[int]:
        steps = (
            step for way in members(role, "w") for step in itertools.pairwise(ways.get(way, []))
        )
        return [a + b - node for a, b in steps if node in (a, b)]

    vias: list[Path] = [(node,) for node in members("via", "n")[:1]]
    if lines := [ways.get(way, []) for way in members("via", "w")]:
        ends = {end for line in lines for end in line[:1] + line[-1:]}
        vias = [via for end in sorted(ends) if (via := _chained(end, lines))]
    for via in vias:
        for start, end in itertools.product(beside("from", via[0]), beside("to", via[-1])):
            yield (start, *via, end)


def _chained(start: int, lines: list[list[int]]) -> tuple[int, ...]:
    """The lines end to end from ``start``, in whatever order they are listed; or nothing."""
    chain, left = [start], list(lines)
    while left:
        line = next((each for each in left if each and chain[-1] in (each[0], each[-1])), None)
        if line is None:
            return ()
        left.remove(line)
        chain += (line if line[0] == chain[-1] else line[::-1])[1:]
    return tuple(chain)


def _departures(only: list[Path], junctions: Junctions) -> list[Path]:
    """Every way of leaving the paths once they are begun."""
    begun = dict.fromkeys(path[:size] for path in only for size in range(2, len(path)))
    steps = ((*start, node) for start in begun for node in junctions.after(start[-1]))
    return [step for step in steps if step not in begun and step not in only]


def ways_through(network: Network, local: Flags) -> tuple[list[Path], int]:
    """The runs of ``local`` links between two nodes that the other links join anyway, and the
    number of entrances from which there were too many to list."""
    inside, public = Junctions(network, local), Junctions(network, ~local)
    links, through = network.links, network.nodes.through
    passable = Junctions(network, ~local & through[links.tail] & through[links.head])
    part = connected_components(passable.out, connection="strong")[1]
    size, banned, unfinished = np.bincount(part), [], 0
    for entrance in np.unique(links.tail[local & (size[part[links.tail]] > 1)]).tolist():
        found: list[Path] = []
        queue: deque[Path] = deque([(entrance,)])
        for _ in range(_MOST_STEPS):
            if not queue or len(found) >= _MOST_WAYS_THROUGH:
                break
            path = queue.popleft()
            for node in inside.after(path[-1]):
                if node not in path and through[node]:
                    (found if part[node] == part[entrance] else queue).append((*path, node))
        unfinished += bool(queue)
        for path in found:
            if len(path) > 2 and inside.join(path[::-1]):
                banned.append(path)
            else:  # one must drive its whole length to reach a place on its last link
                ends = itertools.product(public.before(path[0]), public.after(path[-1]))
                banned += [(start, *path, end) for start, end in ends]
    return banned, unfinished
