"""Moved to ``routers/methods.py``."""

from typing import Any

from transitnet.routers.methods import router_for


def plan_skim(setup: Any, matrices: Any = None, threads: int | None = None) -> Any:
    """Use ``router_for(setup).plan``."""
    return router_for(setup).plan(matrices, threads)
