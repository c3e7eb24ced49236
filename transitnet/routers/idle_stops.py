"""Moved."""

from transitnet.routers.transit.idle_stops import why_idle  # noqa: F401
