"""Moved."""

from transitnet.results.explanation import Explanation as Explanation
