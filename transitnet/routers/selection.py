"""Select-link analysis: the trips that use a link, and where else they go."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from transitnet.errors import InputError, UsageError, did_you_mean
from transitnet.model.arrays import Flags, Floats, Ints, positions
from transitnet.model.layer import Layer
from transitnet.model.network import Nodes
from transitnet.model.zones import Demand
from transitnet.prepare.trips.service import Service
from transitnet.routers.loads import Loads
from transitnet.routers.plan import Work

if TYPE_CHECKING:
    from transitnet.routers.router import Router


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


@dataclass(frozen=True, eq=False)
class Selection:
    """The trips that use a chosen link."""

    link: Chosen
    trips: dict[str, Demand]
    """By class, whose name is blank if there are none."""
    volume: Floats
    """Of those trips, by row of ``volumes``."""

    def summary(self) -> dict[str, Any]:
        """The figures of ``--json``."""
        total = sum(float(each.trips.sum()) for each in self.trips.values())
        link = self.link
        return {"from": link.tail, "to": link.head, "trips": total, "column": link.column}


def selected(router: Router, demand: Demand, link: Chosen, work: Work) -> Selection:
    """With no congestion, on any router."""
    loads = router.load(demand, work, link)
    return Selection(link, {"": loads.users or demand}, loads.volumes.columns["volume"])


def with_selections(loads: Loads, selections: Sequence[Selection]) -> Loads:
    """With a column of ``volumes`` for each selection, and the table ``select_link``."""
    if not selections:
        return loads

    def make_layers() -> list[Layer]:
        volumes, *others = loads.make_layers()
        columns = volumes.columns | {each.link.column: each.volume for each in selections}
        pairs = _pairs(selections, loads.router.ends.centroids.ids)
        return [replace(volumes, columns=columns), *others, pairs]

    return replace(loads, make_layers=make_layers, selections=tuple(selections))


def _pairs(selections: Sequence[Selection], ids: Any) -> Layer:
    parts = []
    for each in selections:
        for name, demand in each.trips.items():
            demand = demand[demand.trips > 0]
            named = {"from": each.link.tail, "to": each.link.head}
            named |= {"class": name} if name else {}
            part = {key: np.full(len(demand.trips), it, object) for key, it in named.items()}
            ends = {"origin": ids[demand.origin], "destination": ids[demand.destination]}
            parts.append(part | ends | {"trips": demand.trips})
    return Layer(
        "select_link", {key: np.concatenate([it[key] for it in parts]) for key in parts[0]}
    )
