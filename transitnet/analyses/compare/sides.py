"""The two sides of a comparison: who travels, their names, and the places that they share."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import PurePath

import numpy as np

from transitnet.analyses.access import Access
from transitnet.assignment.equilibrium import Equilibrium
from transitnet.demand.travel import Travel
from transitnet.errors import counted
from transitnet.model.arrays import positions, texts
from transitnet.model.parameters import Parameters
from transitnet.model.scenario import BASE
from transitnet.model.setup import Setup
from transitnet.model.zones import Zones
from transitnet.routers.places import centroids_of
from transitnet.routers.router import Router

SIDES = ("base", "other")
_OPTIONS = (
    "method",
    "date",
    "period",
    "access_by",
    "egress_by",
    "must_use",
    "modes",
    "quickest",
    "arrive_by",
)


@dataclass(frozen=True, eq=False)
class Side:
    """One study, as it is compared."""

    setup: Setup
    """As it was given, and so before any equilibrium."""
    travel: Travel
    access: Access | None = None
    lent: bool = False
    """It is another feed or project, under the first one's zones and parameters."""

    @property
    def router(self) -> Router:
        """The first class's. All have the same places, date and service."""
        return self.travel.router()

    @property
    def equilibrium(self) -> Equilibrium | None:
        """If it was brought to one."""
        return self.travel.equilibrium


def names_of(*sides: Side) -> dict[str, str]:
    """What to call the two: by scenario or source, and by the first other option that differs."""
    setups = [side.setup for side in sides]
    names = [setup.scenario or BASE for setup in setups]
    strangers = setups[0].source != setups[1].source and not any(side.lent for side in sides)
    sources = [PurePath(setup.source).name for setup in setups]
    if len(set(sources)) == 1:
        sources = [setup.source for setup in setups]
    for at in (at for at, side in enumerate(sides) if side.lent or strangers):
        names[at] = _under(sources[at], names[at])
    ways = [it.by or ("transit" if it.network.has_routes else it.network.mode) for it in setups]
    differing = ([_said(it, name) for it in setups] for name in _OPTIONS)
    if told := next((each for each in (ways, *differing) if each[0] != each[1]), None):
        names = [_under(it or "default", name) for it, name in zip(told, names, strict=True)]
    elif names[0] == names[1] and (
        unlike := parameters_that_differ(*(it.parameters for it in setups))
    ):
        values = (it.parameters.as_settings().get(unlike[0]) for it in setups)
        names = [_under(f"{unlike[0]}={it}", names[0]) for it in values]
    return dict(zip(SIDES, names, strict=True))


def _under(what: str, scenario: str) -> str:
    return what if scenario == BASE else f"{what}:{scenario}"


def _said(setup: Setup, option: str) -> str:
    value = getattr(setup, option)
    if isinstance(value, tuple):
        return ",".join(value)
    return option if value is True else str(value or "")


def parameters_that_differ(*both: Parameters) -> list[str]:
    """Their names."""
    first, second = (each.as_settings().items() for each in both)
    return sorted({name for name, _ in first ^ second})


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
    what = "added stop" if base.source == other.source else base.network.node_word
    note = (
        f"Left out, since only one of the two has them: {counted(len(alone), what)} "
        f"({', '.join(alone[:5])}{', ...' if len(alone) > 5 else ''}). Zones would count them in."
    )
    return zones, (note,) if alone else ()
