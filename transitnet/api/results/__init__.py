"""Moved to ``transitnet.results``."""
