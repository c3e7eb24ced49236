"""Moved."""

from transitnet.results.access import Accessibility as Accessibility
