"""Select-link analysis: the trips that use a link, and where else they go."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from transitnet.model.arrays import Floats, Texts
from transitnet.model.layer import Layer
from transitnet.model.zones import Demand
from transitnet.routers.loads import Loads
from transitnet.routers.plan import Work
from transitnet.routers.router import Router
from transitnet.routers.selection import Chosen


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
    return Selection(
        link, {"": demand if loads.users is None else loads.users}, loads.volumes.columns["volume"]
    )


def with_selections(loads: Loads, selections: Sequence[Selection]) -> Loads:
    """With a column of ``volumes`` for each selection, and the table ``select_link``."""
    if not selections:
        return loads

    def make_layers() -> list[Layer]:
        volumes, *others = loads.make_layers()
        columns = volumes.columns | {each.link.column: each.volume for each in selections}
        pairs = _pairs(selections, loads.ends.centroids.ids)
        return [replace(volumes, columns=columns), *others, pairs]

    trips = {each.link: each.summary()["trips"] for each in selections}
    return replace(loads, make_layers=make_layers, selected=trips)


def _pairs(selections: Sequence[Selection], ids: Texts) -> Layer:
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
