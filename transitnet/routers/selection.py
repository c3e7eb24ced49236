"""The link of a select-link analysis, as the user names it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from transitnet.errors import InputError, UsageError, did_you_mean
from transitnet.model.arrays import Flags, Ints, positions
from transitnet.model.network import Nodes
from transitnet.prepare.trips.service import Service


@dataclass(frozen=True)
class Chosen:
    """A link, or a hop of any route, by the ids of its ends. A station stands for its stops."""

    tail: str
    head: str

    @classmethod
    def several(cls, given: Any, nodes: Nodes) -> list[Chosen]:
        """From a list of links, or one link, or None."""
        listed = [given] if isinstance(given, str | int) else [] if given is None else list(given)
        if isinstance(given, tuple) and all(np.isscalar(it) and "," not in str(it) for it in given):
            listed = [given]
        return list(dict.fromkeys(cls.parse(each, nodes) for each in listed))

    @classmethod
    def parse(cls, given: Any, nodes: Nodes) -> Chosen:
        """From ``FROM,TO`` or a pair. An id may hold commas itself."""
        if isinstance(given, str):
            commas = [at for at, letter in enumerate(given) if letter == ","]
            ways = [[given[:at].strip(), given[at + 1 :].strip()] for at in commas]
        else:
            ways = [list(map(str, given))] if np.shape(given) == (2,) else []
        if not ways:
            raise UsageError(f"{given!r} is not a link", fix="Give its two ends, as FROM,TO.")
        for ends in ways:
            if (positions(nodes.ids, ends) >= 0).all():
                return cls(*ends)
        unknown = ways[0][int(positions(nodes.ids, ways[0]).argmin())]
        fix = f"{did_you_mean(unknown, nodes.ids.tolist())}Give the ids of the link's two ends."
        raise InputError(f"cannot select a link of {unknown!r}: there is no such node", fix=fix)

    @property
    def column(self) -> str:
        """The name of its trips' volumes."""
        return f"select_{self.tail}_{self.head}"

    def among(self, nodes: Nodes, tail: Ints, head: Ints) -> Flags:
        """Which of some links or hops it is. There must be one."""
        starts, ends = (
            (nodes.ids == wanted) | (nodes.ids[nodes.station] == wanted)
            for wanted in (self.tail, self.head)
        )
        if not (found := starts[tail] & ends[head]).any():
            onward = ", ".join(dict.fromkeys(nodes.ids[head[starts[tail]]].tolist()))
            raise InputError(
                f"nothing runs directly from {self.tail!r} to {self.head!r}",
                fix=f"From there, one can go to: {onward}." if onward else "Nothing leaves there.",
            )
        return found

    def passed(self, nodes: Nodes, service: Service) -> Ints:
        """By call: how many of the hops before it are this one."""
        hops, chosen = service.hops, np.zeros(len(service.stop), dtype=np.int32)
        chosen[hops + 1] = self.among(nodes, service.stop[hops], service.stop[hops + 1])
        return np.cumsum(chosen)
