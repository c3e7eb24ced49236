"""Exact origin-destination cost matrices for transit and road networks.

>>> project = transitnet.import_network("city.gpkg", "feed.zip")  # doctest: +SKIP
>>> project.study(period="07:00-09:00").skim()["cost"]  # doctest: +SKIP
"""

import importlib
from typing import TYPE_CHECKING

from transitnet.errors import TransitnetError, TransitnetWarning
from transitnet.keywords import StudyOptions
from transitnet.model.version import __version__

__all__ = [
    "Accessibility", "Adjustment", "Assignment", "Change", "Distribution", "Explanation",
    "Findings", "GraphAnswer", "HeadwayPlan", "Isochrones", "Nearest", "Project", "Result",
    "RoutePlan", "ServiceFigures", "Sites", "Skim", "Study", "StudyMap", "StudyOptions",
    "TransitnetError", "TransitnetWarning", "__version__", "copy_project", "import_network",
    "open_project", "read_network", "upgrade_project",
]  # fmt: skip
_HOMES = {
    "Accessibility": "results.access",
    "Adjustment": "results.adjustment",
    "Assignment": "results.assignment",
    "Change": "results.comparison",
    "Distribution": "results.distribution",
    "Explanation": "results.explanation",
    "Findings": "results.findings",
    "GraphAnswer": "results.answer",
    "HeadwayPlan": "results.plans",
    "Isochrones": "results.isochrones",
    "Nearest": "results.nearest",
    "Result": "results.result",
    "RoutePlan": "results.plans",
    "Sites": "results.sites",
    "ServiceFigures": "results.service",
    "Skim": "results.skim",
    "Project": "api.project",
    "Study": "api.study",
    "StudyMap": "api.map",
}

if TYPE_CHECKING:
    from transitnet.api.map import StudyMap
    from transitnet.api.opening import (
        copy_project,
        import_network,
        open_project,
        read_network,
        upgrade_project,
    )
    from transitnet.api.project import Project
    from transitnet.api.study import Study
    from transitnet.results.access import Accessibility
    from transitnet.results.adjustment import Adjustment
    from transitnet.results.answer import GraphAnswer
    from transitnet.results.assignment import Assignment
    from transitnet.results.comparison import Change
    from transitnet.results.distribution import Distribution
    from transitnet.results.explanation import Explanation
    from transitnet.results.findings import Findings
    from transitnet.results.isochrones import Isochrones
    from transitnet.results.nearest import Nearest
    from transitnet.results.plans import HeadwayPlan, RoutePlan
    from transitnet.results.result import Result
    from transitnet.results.service import ServiceFigures
    from transitnet.results.sites import Sites
    from transitnet.results.skim import Skim
else:  # a type checker that saw this would accept any name

    def __getattr__(name: str) -> object:
        """Load NumPy, Numba and SQLAlchemy on first use, so that ``--help`` need not."""
        if name not in __all__:
            raise AttributeError(f"module 'transitnet' has no attribute {name!r}")
        return getattr(
            importlib.import_module(f"transitnet.{_HOMES.get(name, 'api.opening')}"), name
        )


def __dir__() -> list[str]:
    return __all__
