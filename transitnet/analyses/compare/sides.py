"""The two sides of a comparison: their names, their places, and how else they differ."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.analyses.access import Access
from transitnet.assignment.equilibrium import Equilibrium
from transitnet.errors import counted
from transitnet.model.arrays import positions, texts
from transitnet.model.scenario import BASE
from transitnet.model.setup import Setup
from transitnet.model.zones import Zones
from transitnet.prepare.links.congestion import has_capacities
from transitnet.routers.places import centroids_of
from transitnet.routers.router import Router

SIDES = ("base", "other")


@dataclass(frozen=True, eq=False)
class Side:
    """One study, as it is compared."""

    setup: Setup
    """As it was given, and so before any equilibrium."""
    router: Router
    """With the congested costs, if there is an equilibrium."""
    equilibrium: Equilibrium | None = None
    access: Access | None = None


def names_of(*setups: Setup) -> dict[str, str]:
    """What to call the two sides: by scenario, and by the first other option that differs."""
    names = [setup.scenario or BASE for setup in setups]
    ways = [it.by or ("transit" if it.network.transit else it.network.mode) for it in setups]
    options = ("method", "date", "period", "access_by")
    differing = ([getattr(it, name) for it in setups] for name in options)
    if told := next((each for each in (ways, *differing) if each[0] != each[1]), None):
        told = [str(each or "default") for each in told]
        names = [
            it if name == BASE else f"{it}:{name}" for it, name in zip(told, names, strict=True)
        ]
    return dict(zip(SIDES, names, strict=True))


def left_out(base: Side, other: Side) -> list[str]:
    """Notes of what a comparison of roads leaves out that its reader may expect."""
    settled = [side.equilibrium for side in (base, other) if side.equilibrium]
    if any(it.name for each in settled for it in each.classes):
        return [
            "Pairs are compared by the study's own cost, without the classes' weights and bans. "
            "Each class's mean cost has them."
        ]
    networks = [side.setup.network for side in (base, other)]
    if settled or base.setup.by != other.setup.by or not all(map(has_capacities, networks)):
        return []
    same = np.array_equal(networks[0].links.costs["capacity"], networks[1].links.costs["capacity"])
    return [] if same else ["The capacities differ, but they count only with --equilibrium."]


def shared_centroids(base: Setup, other: Setup) -> tuple[Zones | None, tuple[str, ...]]:
    """Without zones, an added stop or route adds centroids. Keep all that both networks have.

    None if the two agree as they are.
    """
    if base.zones is not None or base.by != other.by or base.between == "link-vertices":
        return None, ()
    before, after = centroids_of(base).ids, centroids_of(other).ids
    if np.array_equal(before, after):
        return None, ()
    ids = texts(dict.fromkeys([*before, *after]))
    shared = np.logical_and(*(positions(s.network.nodes.ids, ids) >= 0 for s in (base, other)))
    zones, alone = Zones.of(ids[shared], nodes=ids[shared]), ids[~shared].tolist()
    note = (
        f"Left out, since only one of the two has them: {counted(len(alone), 'added stop')} "
        f"({', '.join(alone[:5])}{', ...' if len(alone) > 5 else ''}). Zones would count them in."
    )
    return zones, (note,) if alone else ()
