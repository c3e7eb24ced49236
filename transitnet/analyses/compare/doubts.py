"""Why a comparison may not say what its reader takes it to."""

from __future__ import annotations

import numpy as np

from transitnet.analyses.compare.sides import Side, parameters_that_differ
from transitnet.assignment.settle import is_congested
from transitnet.prepare.links.congestion import has_capacities
from transitnet.routers.places import has_rides

_ALIKE = (
    "method",
    "period",
    "modes",
    "access_by",
    "egress_by",
    "must_use",
    "quickest",
    "arrive_by",
    "intrazonal",
)
"""The keys of a router's metadata that a plan does not set."""


def doubts(base: Side, other: Side, names: list[str]) -> tuple[list[str], list[str]]:
    """Notes and warnings. Two ways to travel are meant to differ, and so get none."""
    if base.setup.network.way != other.setup.network.way:
        return [], []
    notes = [*_idle_capacities(base, other), *_dates(base, other, names)]
    return notes, [*_one_congested(base, other, names), *_unlike(base, other), *_idle(base, other)]


def _idle(*sides: Side) -> list[str]:
    """A warning of a side with nothing to ride, which a wrong date or period could also cause."""
    warnings = []
    for side, which, fate in zip(sides, ("first", "second"), ("gained", "lost"), strict=True):
        if side.setup.may_idle and not has_rides(side.setup):
            what = " or ".join(side.setup.must_use or side.setup.modes or ["service"])
            when = " ".join(filter(None, (side.router.metadata[it] for it in ("date", "period"))))
            warnings.append(
                f"The {which} side runs no {what}{f' in {when}' * bool(when)}, so journeys that "
                f"need it count as {fate}."
            )
    return warnings


def _idle_capacities(base: Side, other: Side) -> list[str]:
    networks = [side.setup.network for side in (base, other)]
    if base.equilibrium:
        return []
    unlike = parameters_that_differ(base.setup.parameters, other.setup.parameters)
    if any(name.endswith("vehicle_capacity") for name in unlike):
        return ["The vehicles' capacities differ, but they count only with --equilibrium."]
    if not all(map(has_capacities, networks)):
        return []
    same = np.array_equal(networks[0].links.costs["capacity"], networks[1].links.costs["capacity"])
    return [] if same else ["The capacities differ, but they count only with --equilibrium."]


def _one_congested(base: Side, other: Side, names: list[str]) -> list[str]:
    slowed = [bool(side.equilibrium) or is_congested(side.setup) for side in (base, other)]
    if slowed[0] == slowed[1]:
        return []
    full, empty = names if slowed[0] else names[::-1]
    return [
        f"{full!r} is congested and {empty!r} is at free flow, so the change is that of the "
        "traffic as well as of any plan. To judge a plan, compare two free-flow sides with "
        "--equilibrium."
    ]


def _dates(base: Side, other: Side, names: list[str]) -> list[str]:
    dates = [side.router.metadata["date"] for side in (base, other)]
    if base.setup.source == other.setup.source or dates[0] == dates[1] or None in dates:
        return []
    return [f"{names[0]} is taken on {dates[0]}, and {names[1]} on {dates[1]}."]


def _unlike(base: Side, other: Side) -> list[str]:
    """A warning of options that differ beside a plan. Without one, they are the question."""
    setups = base.setup, other.setup
    if len({(each.scenario, each.source) for each in setups}) == 1:
        return []
    before, after = base.router.metadata, other.router.metadata
    unlike = [key for key in _ALIKE if before.get(key) != after.get(key)]
    if before["date"] and after["date"] and before["date"] != after["date"]:
        weekdays = [
            min(max(np.datetime64(it["date"]).item().weekday(), 4), 6) for it in (before, after)
        ]
        unlike += ["date"] * (setups[0].source == setups[1].source or weekdays[0] != weekdays[1])
    said = [
        f"{key} ({before.get(key) or 'none'} against {after.get(key) or 'none'})" for key in unlike
    ]
    return [
        f"The two differ in {' and '.join(said)} as well as in the plan, so the change is not the "
        "plan's alone. Give both the same."
    ] * bool(said)
