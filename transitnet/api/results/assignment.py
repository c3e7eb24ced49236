"""Moved."""

from transitnet.results.assignment import Assignment as Assignment
