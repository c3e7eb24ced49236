"""The speeds that a planner sets for classes of road."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from transitnet.errors import InputError, did_you_mean
from transitnet.model.kept import keep
from transitnet.model.network import Network


@keep(most=2)
def at_speeds(network: Network, speeds: dict[str, float]) -> Network:
    """With new times on the car network's open links of some classes. Speeds are km/h."""
    if network.way != "car" and "car" in network.others:
        roads = at_speeds(network.others["car"], speeds)
        return replace(network, others=network.others | {"car": roads})
    links, said = network.links, f"speeds.{next(iter(speeds))} is set, but"
    if network.way != "car":
        raise InputError(f"{said} there are no roads for cars", fix="Leave it out.")
    if "class" not in links.labels or "distance" not in links.costs:
        fix = "Import them again with both columns."
        raise InputError(f"{said} the links lack a class or a distance", fix=fix)
    classes, of_link = np.unique(links.labels["class"].astype(str), return_inverse=True)
    known, speed = [each.casefold() for each in classes.tolist()], np.full(len(classes), np.nan)
    for name, value in speeds.items():
        if name.casefold() not in known:
            raise InputError(
                f"speeds.{name} is set, but no link has the class {name!r}",
                fix=f"{did_you_mean(name, known)}The classes: {', '.join(filter(None, known))}.",
            )
        speed[np.isin(known, name.casefold())] = value
    chosen, time = links.open & ~np.isnan(speed[of_link]), links.costs["time"].copy()
    time[chosen] = 60 * links.costs["distance"][chosen] / speed[of_link[chosen]]
    return replace(network, links=replace(links, costs=links.costs | {"time": time}))
