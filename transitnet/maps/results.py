"""Moved to ``plots``."""

from transitnet.maps.plots import HERE  # noqa: F401
