"""Moved."""

from transitnet.results.nearest import Nearest as Nearest
