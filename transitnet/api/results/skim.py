"""Moved."""

from transitnet.results.skim import Skim as Skim
