"""Accessibility: the opportunities that each zone can reach."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import numpy as np

from transitnet.analyses.zone_layer import zone_layer
from transitnet.engine.cluster import map_blocks
from transitnet.errors import InputError, UsageError, check_choice, did_you_mean
from transitnet.model.arrays import Floats
from transitnet.model.layer import Layer
from transitnet.model.setup import Setup
from transitnet.model.zones import Zones
from transitnet.prepare.travel import quickest, set_aside
from transitnet.routers.choice import plan_skim
from transitnet.routers.plan import Progress, SkimPlan

_ROUNDING = 3e-6
"""A float32 sum that should equal a cut-off, such as 0.1 + 0.2, may pass it by this share."""

DECAYS: dict[str, Callable[[Floats], Any]] = {
    "step": lambda share: share <= 1 + _ROUNDING,
    "linear": lambda share: np.maximum(1 - share / 2, 0),
    "exponential": lambda share: np.exp2(-share),
    "gaussian": lambda share: np.exp2(-(share**2)),
}
"""What an opportunity counts for, by its cost as a share of the cut-off."""


@dataclass(frozen=True)
class AccessQuestion:
    """Which opportunities, and within what."""

    to: tuple[str, ...]
    """Numeric columns of the zones."""
    within: tuple[float, ...]
    """The cut-offs. Under a decay, the costs at which an opportunity counts for half."""
    decay: str = "step"
    matrix: str | None = None
    """A matrix of the skim; None for the least plain time."""
    weight: str | None = None
    """The column that weights the summary; None for ``population`` if there is one."""

    def __post_init__(self) -> None:
        check_choice("decay", self.decay, DECAYS)
        if not self.to or not self.within:
            raise UsageError(
                "accessibility needs both --to and --within", fix="Give --to jobs --within 30,45."
            )
        for limit in self.within:
            if not 0 <= limit < math.inf or limit == 0 and self.decay != "step":
                raise UsageError(f"--within cannot be {limit:g}", fix="Give a number above 0.")

    @classmethod
    def parse(cls, to: list[str] | None, within: list[str] | None, **more: Any) -> AccessQuestion:
        """From the words of a command line."""
        to, within = to or [], within or []
        try:
            limits = [float(word) for word in within]
        except ValueError:
            raise UsageError(
                f"--within cannot be {','.join(within)!r}", fix="Give minutes, like 30,45."
            ) from None
        return cls(tuple(dict.fromkeys(to)), tuple(dict.fromkeys(limits)), **more)


@dataclass(frozen=True, eq=False)
class Measure:
    """One kind of opportunity at one cut-off."""

    name: str
    """Its column, such as ``jobs_45``."""
    to: str
    within: float
    values: Floats
    """By zone."""
    total: float
    """All that there are."""

    def summary(self, weights: Floats) -> dict[str, float]:
        """The figures for the typical resident, or with equal weights the typical zone."""
        mean = float(np.average(self.values, weights=weights))
        tenth, median, ninetieth = np.quantile(
            self.values, [0.1, 0.5, 0.9], weights=weights, method="inverted_cdf"
        ).tolist()
        return {
            "total": self.total,
            "mean": mean,
            "share": mean / self.total if self.total else math.nan,
            "p10": tenth,
            "median": median,
            "p90": ninetieth,
        }


@dataclass(frozen=True, eq=False)
class Access:
    """The answer to an :class:`AccessQuestion`."""

    question: AccessQuestion
    centroids: Zones
    measures: list[Measure]
    weight: str | None
    weights: Floats
    metadata: dict[str, Any]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    def layer(self, geographic: bool) -> Layer:
        """A row a zone, and a column a measure."""
        columns = {each.name: each.values for each in self.measures}
        return zone_layer("access", self.centroids, columns, geographic)

    def describe(self, measure: Measure) -> str:
        """A measure in words: ``jobs within 45 minutes``."""
        matrix, decay = self.question.matrix, self.question.decay
        limit = f"a {matrix} of {measure.within:g}" if matrix else f"{measure.within:g} minutes"
        if decay == "step":
            return f"{measure.to} within {limit}"
        return f"{measure.to} in reach, counted half at {limit} ({decay} decay)"


def access(
    setup: Setup,
    question: AccessQuestion,
    *,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Access:
    """Sum each zone's opportunities, its own among them, one block of the skim at a time."""
    zones = setup.zones
    if zones is None:
        raise InputError(
            f"there are no zones, so there is no {question.to[0]!r} to reach",
            file=setup.source,
            fix="Give --zones FILE, or store some with `transitnet zones`.",
        )
    columns = [_column(zones, name) for name in question.to]
    opportunities = np.nan_to_num(np.column_stack([zones.attributes[name] for name in columns]))
    weight, weights = _weights(zones, question.weight)
    measured = setup if question.matrix else quickest(setup)
    plan = plan_skim(measured, matrices=[question.matrix or "cost"], threads=threads)

    sums = np.zeros((len(question.within), len(zones), len(columns)))
    shared = (plan, question, opportunities)
    blocks = map_blocks(_reduce, shared, plan.firsts, threads=threads, scheduler=scheduler)
    with closing(blocks):
        for done, (origins, part) in enumerate(blocks, 1):
            sums[:, origins] += part
            if progress:
                progress(done, len(plan.firsts))

    decay = "" if question.decay == "step" else f"{question.decay}_"
    measures = [
        Measure(f"{name}_{decay}{limit:.12g}", name, limit, sums[at, :, kind], float(total))
        for kind, (name, total) in enumerate(zip(columns, opportunities.sum(axis=0), strict=True))
        for at, limit in enumerate(question.within)
    ]
    blanks = [
        f"{name} is blank in {count:,} of {len(zones):,} zones, which counts as 0."
        for name in dict.fromkeys([*columns, *filter(None, [weight])])
        if (count := np.isnan(zones.attributes[name]).sum())
    ]
    metadata = plan.metadata | {"access": vars(question) | {"weight": weight}}
    notes = (*plan.notes, *_set_aside(setup, question), *blanks)
    return Access(
        question, plan.centroids, measures, weight, weights, metadata, notes, plan.warnings
    )


def _set_aside(setup: Setup, question: AccessQuestion) -> list[str]:
    names = [] if question.matrix else set_aside(setup.parameters)
    note = f"The least time is measured, so these play no part: {', '.join(names)}."
    return [f"{note} Give --matrix cost to use them."] if names else []


def _reduce(shared: tuple[SkimPlan, AccessQuestion, Floats], first: int) -> tuple[slice, Floats]:
    """One block's origins, and what it adds to them: ``(cut-offs, origins, columns)``."""
    plan, question, opportunities = shared
    block = plan.block(first)
    costs = block.values[0].astype(np.float64)
    costs[np.isnan(costs)] = np.inf
    reached = opportunities[block.destinations]
    worth = (
        DECAYS[question.decay](costs / limit) if limit else costs == 0 for limit in question.within
    )
    return block.origins, np.array([np.einsum("od,dc->oc", each, reached) for each in worth])


def _column(zones: Zones, name: str) -> str:
    """The zones' own spelling of a column."""
    known = zones.attributes
    found = (
        name if name in known else {each.casefold(): each for each in known}.get(name.casefold())
    )
    if found is None:
        raise InputError(
            f"the zones have no numeric column {name!r}",
            fix=f"{did_you_mean(name, known)}They have {', '.join(known) or 'none'}.",
        )
    if np.isinf(known[found]).any():
        zone = zones.ids[np.isinf(known[found]).argmax()]
        raise InputError(f"{found} is infinite in zone {zone}", fix="Correct the zones' file.")
    return found


def _weights(zones: Zones, asked: str | None) -> tuple[str | None, Floats]:
    usual = (name for name in zones.attributes if name.casefold() in ("population", "pop"))
    name = _column(zones, asked) if asked else next(usual, None)
    if name is not None:
        weights = np.nan_to_num(zones.attributes[name])
        if weights.min() >= 0 and weights.any():
            return name, weights
        if asked:
            raise InputError(
                f"{name} cannot weight the summary",
                fix="Choose a column that is never negative, and not 0 in every zone.",
            )
    return None, np.ones(len(zones))
