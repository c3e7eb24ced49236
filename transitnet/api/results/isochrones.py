"""Moved."""

from transitnet.results.isochrones import Isochrones as Isochrones
