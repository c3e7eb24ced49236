"""Moved."""

from transitnet.prepare.walking.walkways import Walkways

Ground = Walkways
