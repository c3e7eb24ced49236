"""Moved."""

from transitnet.results.result import Result as Result
