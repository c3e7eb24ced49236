"""What a report is given to show."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from transitnet.analyses.check.finding import Finding
from transitnet.maps.plots import Drawable
from transitnet.maps.words import in_plain_words
from transitnet.model.arrays import Ints
from transitnet.model.setup import Setup
from transitnet.model.window import Window
from transitnet.routers.plan import SkimPlan

Kind = TypeVar("Kind")


@dataclass(frozen=True, eq=False)
class Report:
    """The results to draw. All are of one study, and have its centroids."""

    setup: Setup
    plan: SkimPlan
    """Square. A page holds all its matrices."""
    found: Sequence[Drawable] = ()
    """The report opens with the first view of the first, unless that is of timing."""
    findings: Sequence[Finding] = ()
    before: Setup | None = None
    """What the study is compared with. Routes that differ from it are drawn as such."""
    plan_before: SkimPlan | None = None
    """One of the plan's matrices, on that side, so that a pair's journey can be compared."""
    window_before: Window | None = None
    sentences: Sequence[str] = ()
    """What the scenario changes."""
    warnings: Sequence[str] = ()
    link_vertices: Ints | None = None
    origin: int | None = None
    """The centroid whose costs show first; None for a central one."""
    title: str | None = None
    matrices: Sequence[str] = ()
    """Others that could have been asked for in place of the plan's."""

    def the(self, kind: type[Kind]) -> Kind | None:
        """What was found of a kind, if anything was."""
        return next((each for each in self.found if isinstance(each, kind)), None)

    def plain(self, message: str) -> str:
        """A message for the report's reader."""
        return in_plain_words(message, (self.setup.source, *self.setup.sources))

    @property
    def plain_warnings(self) -> list[str]:
        """Each once. That an equilibrium was not reached comes first."""
        said = dict.fromkeys(map(self.plain, self.warnings))
        return sorted(said, key=lambda it: "equilibrium was not reached" not in it.lower())
