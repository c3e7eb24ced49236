"""Exact origin-destination cost matrices for transit and road networks.

>>> project = transitnet.import_network("city.gpkg", "feed.zip")  # doctest: +SKIP
>>> project.study(period="07:00-09:00").skim()["cost"]  # doctest: +SKIP
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

from transitnet.errors import TransitnetError, TransitnetWarning
from transitnet.model.version import __version__

if TYPE_CHECKING:
    from transitnet.api.opening import (
        copy_project,
        import_network,
        open_project,
        read_network,
        upgrade_project,
    )
    from transitnet.api.project import Project
    from transitnet.api.results.result import Result
    from transitnet.api.results.skim import Skim
    from transitnet.api.study import Study

__all__ = [
    "Project",
    "Result",
    "Skim",
    "Study",
    "TransitnetError",
    "TransitnetWarning",
    "__version__",
    "copy_project",
    "import_network",
    "open_project",
    "read_network",
    "upgrade_project",
]
_HOMES = {
    "Project": "project",
    "Study": "study",
    "Result": "results.result",
    "Skim": "results.skim",
}


def __getattr__(name: str) -> object:
    """Load NumPy, Numba and SQLAlchemy on first use, so that ``--help`` need not."""
    if name not in __all__:
        raise AttributeError(f"module 'transitnet' has no attribute {name!r}")
    return getattr(importlib.import_module(f"transitnet.api.{_HOMES.get(name, 'opening')}"), name)


def __dir__() -> list[str]:
    return __all__
