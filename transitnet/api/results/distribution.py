"""Moved."""

from transitnet.results.distribution import Distribution as Distribution
