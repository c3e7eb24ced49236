"""Edits that no traveller can notice, since the cost gives their column no weight."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np

from transitnet.model.congestion import VehicleClass
from transitnet.model.network import DELAY_COLUMNS
from transitnet.model.scenario import the_scenario
from transitnet.model.setup import Setup


def unweighed_edits(
    setup: Setup, classes: Sequence[VehicleClass] = (), shown: Collection[str] = ()
) -> list[str]:
    """A warning for each such column, unless it is among the matrices that are ``shown``."""
    if setup.base is None or setup.network.has_routes or setup.quickest:
        return []
    links, before = setup.network.links, setup.base.links
    users = [setup.parameters.updated(each.weights) for each in classes] or [setup.parameters]
    weighed = {name for each in users for name, it in each.family("weights.").items() if it}
    warnings = []
    for name in links.costs.keys() - {"time", *DELAY_COLUMNS, *weighed, *shown}:
        # A new link must have some length, and a change of length may come with a new time.
        old = np.array(links.costs[name] if name == "distance" else np.zeros(len(links)))
        old[: len(before)] = before.costs.get(name, 0.0)
        edited = links.open & (links.costs[name] != old)
        if name == "distance":
            edited[: len(before)] &= links.costs["time"][: len(before)] == before.costs["time"]
        if edited.any():
            warnings.append(
                f"{the_scenario(setup.scenario)} changes {name}, but the cost gives that no "
                f"weight, so nobody changes route. Add --set weights.{name}=3, say, if a unit of "
                "it is worth 3 minutes."
            )
    return sorted(warnings)
