"""Which router each method has."""

from __future__ import annotations

import pkgutil
import time
from collections.abc import Callable

from transitnet.model.setup import Setup
from transitnet.routers.router import Router

_ON_LINKS = "links.router:LinkRouter"
_ON_TRANSIT = {
    "strategies": "frequency.router:FrequencyRouter",
    "path": "frequency.router:FrequencyRouter",
    "network": "frequency.stop_graph:StopGraphRouter",
    "timetable": "timetable.router:TimetableRouter",
}
"""By name, so that no run spends time on loading another method's kernels."""


def router_for(setup: Setup) -> Router:
    """Prepare a study."""
    started, router = time.perf_counter(), _kind(setup)(setup)
    router.seconds["prepare"] = time.perf_counter() - started
    return router


def _kind(setup: Setup) -> Callable[[Setup], Router]:
    name = _ON_TRANSIT[setup.method] if setup.network.has_routes else _ON_LINKS
    return pkgutil.resolve_name(f"transitnet.routers.{name}")
