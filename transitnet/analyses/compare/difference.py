"""The matrices of the change from one study to another, block by block."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from transitnet.errors import UsageError
from transitnet.model.arrays import Floats
from transitnet.routers.plan import HeldMatrices, SkimPlan
from transitnet.routers.router import Router

MONEY = ("fare", "toll")
"""The matrices of what a trip pays."""
_SAME = 1e-5
"""Cells agree with exact arithmetic to this share, so a smaller change is none."""


@dataclass(frozen=True, eq=False)
class Difference:
    """An engine of each matrix's change from one plan to another, with both its values."""

    base: SkimPlan
    other: SkimPlan
    matrices: tuple[str, ...]
    ratio: bool = False
    """The change is other ÷ base, rather than other less base."""

    @classmethod
    def plan(
        cls,
        base: Router,
        other: Router,
        matrices: Sequence[str] | None = None,
        ratio: bool = False,
        threads: int | None = None,
        priced: bool = False,
    ) -> SkimPlan:
        """The difference matrices of two studies of the same places.

        If ``priced``, each side also computes any fare or toll that it has.
        """
        for side in ("origins", "destinations"):
            if not np.array_equal(*(getattr(each.ends, side).ids for each in (base, other))):
                raise UsageError(f"the two studies' {side} differ", fix="Give both the same zones.")
        wanted = tuple(dict.fromkeys(matrices or ["cost"]))
        # Only cost tells what is reachable, and on the timetable served tells at how many minutes.
        held = [*wanted, "cost", *["served"] * all("served" in it.matrices for it in (base, other))]
        before, after = (
            router.plan([*held, *(_money_of(router) if priced else ())], threads)
            for router in (base, other)
        )
        if before.engine.by_rows != after.engine.by_rows:
            before, after = (
                _by_columns(*each, threads) for each in ((base, before), (other, after))
            )
        metadata = {key: value for key, value in before.metadata.items() if key != "scenario"}
        for key in ("date", "period"):
            metadata[key] = metadata[key] or after.metadata[key]
        return SkimPlan(
            before.ends,
            cls(before, after, wanted, ratio),
            metadata | {"other_parameters": after.metadata.get("parameters")},
            notes=tuple(dict.fromkeys(before.notes + after.notes)),
            warnings=tuple(dict.fromkeys(before.warnings + after.warnings)),
            diagonal=_diagonal(before, after, wanted, ratio),
        )

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of origins and of destinations."""
        return self.base.ends.shape

    @property
    def names(self) -> tuple[str, ...]:
        """``cost_change``, ``cost_base``, ``cost_other``, and so on for each matrix."""
        parts = ("ratio" if self.ratio else "change", "base", "other")
        return tuple(f"{matrix}_{part}" for matrix in self.matrices for part in parts)

    @property
    def by_rows(self) -> bool:
        """Both plans agree."""
        return self.base.engine.by_rows

    def fill(self, first: int, out: Floats) -> None:
        """Compute one block. The change is NaN unless both values are known."""
        base, other = self.base.block(first).values, self.other.block(first).values
        for at, name in enumerate(self.matrices):
            before, after = base[self.base.names.index(name)], other[self.other.names.index(name)]
            out[3 * at : 3 * at + 3] = _three(before, after, self.ratio)


@dataclass(frozen=True, eq=False)
class ClassDifference:
    """Several classes' differences as one engine: their mean by trips, and then each class's."""

    classes: dict[str, Difference]
    trips: Floats
    """By class."""

    @classmethod
    def plan(cls, plans: Mapping[str, SkimPlan], trips: Floats) -> SkimPlan:
        """From each class's ``Difference.plan``."""
        first, *others = plans.values()
        if not others:
            return first
        engine = cls({name: cast(Difference, it.engine) for name, it in plans.items()}, trips)
        diagonal = engine._joined(np.array([it.diagonal for it in plans.values()]))
        return replace(first, engine=engine, diagonal=diagonal)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of origins and of destinations."""
        return self._first.shape

    @property
    def names(self) -> tuple[str, ...]:
        """Those of one class, and then such as ``cost_change_truck``."""
        plain = self._first.names
        return (*plain, *(f"{name}_{each}" for each in self.classes for name in plain))

    @property
    def by_rows(self) -> bool:
        """All classes agree."""
        return self._first.by_rows

    def fill(self, first: int, out: Floats) -> None:
        """Compute one block."""
        own = np.empty((len(self.classes), len(self._first.names), *out.shape[1:]), np.float32)
        for each, cells in zip(self.classes.values(), own, strict=True):
            each.fill(first, cells)
        out[:] = self._joined(own)

    @property
    def _first(self) -> Difference:
        return next(iter(self.classes.values()))

    def _joined(self, own: Floats) -> Floats:
        """Each mean is over the classes that have a value."""
        sums, trips = (np.tensordot(self.trips, it, 1) for it in (np.nan_to_num(own), own == own))
        return np.concatenate([sums / np.where(trips > 0, trips, np.nan), *own])


def _money_of(router: Router) -> list[str]:
    return [name for name in MONEY if name in router.matrices][:1]


def _three(before: Floats, after: Floats, ratio: bool) -> list[Floats]:
    if not ratio:
        return [change_in(before, after), before, after]
    return [np.divide(after, before, out=before * np.nan, where=before > 0), before, after]


def _diagonal(base: SkimPlan, other: SkimPlan, names: Sequence[str], ratio: bool) -> Floats:
    def own(plan: SkimPlan, name: str) -> Floats:
        zeros = np.zeros(len(plan.ids), dtype=np.float32)
        return zeros if plan.diagonal is None else plan.diagonal[plan.names.index(name)]

    return np.vstack([_three(own(base, name), own(other, name), ratio) for name in names])


def _by_columns(router: Router, plan: SkimPlan, threads: int | None) -> SkimPlan:
    """The plan in blocks of destinations. One whose engine cannot turn is computed and held."""
    if not plan.engine.by_rows:
        return plan
    engine = router.engine_by_columns(plan.names)
    return replace(plan, engine=engine or HeldMatrices(plan.names, plan.compute(threads), False))


def change_in(before: Floats, after: Floats) -> Floats:
    """After less before, and 0 where rounding could explain it."""
    change = after - before
    change[np.abs(change) <= _SAME * np.maximum(before, after)] = 0
    return change
