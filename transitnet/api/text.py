"""Words in and out of the fronts. It needs no library, so ``--help`` can use it."""

from __future__ import annotations

from collections.abc import Iterable

from transitnet.results.text import phases, plain, table

__all__ = ["names_in", "phases", "plain", "table"]


def names_in(given: object) -> tuple[str, ...] | None:
    """A list of names, or one name, or one string of them with commas between."""
    if given is None:
        return None
    if isinstance(given, str):
        return tuple(name.strip() for name in given.split(",") if name.strip())
    return tuple(str(name).strip() for name in (given if isinstance(given, Iterable) else [given]))
