"""Accessibility: the opportunities that each zone can reach."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from transitnet.analyses.people import percentiles, weights_of
from transitnet.analyses.zone_layer import zone_layer
from transitnet.errors import InputError, UsageError, check_choice, counted
from transitnet.model.arrays import Flags, Floats
from transitnet.model.layer import Layer
from transitnet.model.setup import Setup
from transitnet.model.zones import Zones, column_of
from transitnet.routers.plan import SkimPlan, Work
from transitnet.routers.router import Router

Words = Sequence[str] | None
_ROUNDING = 3e-6
"""A float32 sum that should equal a cut-off, such as 0.1 + 0.2, may pass it by this share."""

DECAYS: dict[str, Callable[[Floats], Floats | Flags]] = {
    "step": lambda share: share <= 1 + _ROUNDING,
    "linear": lambda share: np.maximum(1 - share / 2, 0),
    "exponential": lambda share: np.exp2(-share),
    "gaussian": lambda share: np.exp2(-(share**2)),
}
"""What an opportunity counts for, by its cost as a share of the cut-off."""
_REACH = {"step": 1, "linear": 2, "exponential": 4, "gaussian": 2}
"""The share of the cut-off beyond which an opportunity counts for a sixteenth or less."""


def limits_in(within: Words) -> tuple[float, ...]:
    """The numbers of ``--within``, each once."""
    try:
        return tuple(dict.fromkeys(map(float, within or ())))
    except ValueError:
        raise UsageError(
            f"--within cannot be {','.join(within or ())!r}", fix="Give minutes, like 30,45."
        ) from None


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
    weights: tuple[str, ...] = ()
    """Columns that count people. The first weights the summary, and by default ``population``."""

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
    def if_asked(
        cls, to: Words, within: Words, decay: str, weights: tuple[str, ...]
    ) -> AccessQuestion | None:
        """From the words of a command line, where accessibility is optional."""
        if to is None and within is None and decay == "step":
            return None
        return cls(tuple(dict.fromkeys(to or ())), limits_in(within), decay, None, weights)

    def require_zones(self, setup: Setup) -> None:
        """Refuse a study whose destinations can hold no opportunities."""
        if setup.destinations is None and (setup.zones is None or setup.between != "zones"):
            raise InputError(
                f"there are no zones, so there is no {self.to[0]!r} to reach",
                file=setup.source,
                fix="Give --zones FILE, or store some with `transitnet zones`.",
            )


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
        figures = percentiles(self.values, weights)
        share = figures["mean"] / self.total if self.total else math.nan
        return {"total": self.total, "share": share} | figures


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
    groups: dict[str, Floats] = field(default_factory=dict)
    """By column, if several were asked for: each zone's people."""

    def by_group(self) -> dict[str, Any]:
        """By measure: each group's figures, and how far the best placed is ahead of the worst."""
        spreads = {}
        for measure in self.measures if self.groups else ():
            figures = {name: measure.summary(people) for name, people in self.groups.items()}
            least, *_, most = sorted(figures, key=lambda name: figures[name]["mean"])
            low, high = figures[least]["mean"], figures[most]["mean"]
            spread = {"most": most, "least": least, "ratio": high / low if low else math.nan}
            spreads[measure.name] = {"by_group": figures} | spread
        return spreads

    def layer(self, geographic: bool) -> Layer:
        """A row a zone, and a column a measure."""
        columns = {each.name: each.values for each in self.measures}
        return zone_layer("access", self.centroids, columns, geographic)

    def describe(self, measure: Measure) -> str:
        """A measure in words: ``jobs within 45 minutes``."""
        matrix, decay = self.question.matrix, self.question.decay
        limit = f"a {matrix} of {measure.within:g}" if matrix else counted(measure.within, "minute")
        if decay == "step":
            return f"{measure.to} within {limit}"
        return f"{measure.to} in reach, counted half at {limit} ({decay} decay)"


def access(
    router: Router, matrix: str, question: AccessQuestion, work: Work, notes: Sequence[str] = ()
) -> Access:
    """Sum each origin's opportunities, its own among them, one block of the matrix at a time."""
    origins, zones = router.ends.origins, router.ends.destinations
    columns = [column_of(zones, name) for name in question.to]
    opportunities = np.nan_to_num(np.column_stack([zones.attributes[name] for name in columns]))
    groups = [weights_of(origins, name) for name in question.weights] or [weights_of(origins, None)]
    router.hold(matrix, work)
    plan = router.plan([matrix], work.threads)

    sums = np.zeros((len(question.within), len(origins), len(columns)))
    for rows, part in work.map(_reduce, (plan, question, opportunities), plan.firsts):
        sums[:, rows] += part

    decay = "" if question.decay == "step" else f"{question.decay}_"
    measures = [
        Measure(f"{name}_{decay}{limit:.12g}", name, limit, sums[at, :, kind], float(total))
        for kind, (name, total) in enumerate(zip(columns, opportunities.sum(axis=0), strict=True))
        for at, limit in enumerate(question.within)
    ]
    named = {name: people for name, people in groups if name}
    blanks = [
        f"{name} is blank in {count:,} of {counted(len(side), 'zone')}, which counts as 0."
        for side, names in ((zones, columns), (origins, named))
        for name in names
        if (count := np.isnan(side.attributes[name]).sum())
    ]
    asked = {key: getattr(question, key) for key in ("to", "within", "decay", "matrix")}
    return Access(
        question,
        origins,
        measures,
        *groups[0],
        plan.metadata | {"access": asked | {"weight": groups[0][0]}},
        tuple(dict.fromkeys((*plan.notes, *notes, *blanks))),
        (*plan.warnings, *router.cut_short(matrix, max(question.within) * _REACH[question.decay])),
        named if len(named) > 1 else {},
    )


def _reduce(shared: tuple[SkimPlan, AccessQuestion, Floats], first: int) -> tuple[slice, Floats]:
    """One block's origins, and what it adds to them: ``(cut-offs, origins, columns)``."""
    plan, question, opportunities = shared
    block = plan.block(first)
    costs, reached = block.values[0], opportunities[block.destinations]
    if question.decay == "step":  # NaN is within no limit
        worth = (costs <= limit * (1 + _ROUNDING) for limit in question.within)
    else:
        costs = np.where(np.isnan(costs), np.inf, costs).astype(np.float64)
        worth = (DECAYS[question.decay](costs / limit) for limit in question.within)
    return block.origins, np.array([np.einsum("od,dc->oc", each, reached) for each in worth])
