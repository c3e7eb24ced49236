"""Moved."""

from transitnet.results.comparison import Change as Change
