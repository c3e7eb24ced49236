"""A demand model's whole set of skims: which matrices, under which options and names."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class NamedMatrix:
    """One matrix of the file."""

    name: str
    matrix: str
    """The skim's own name for it."""
    scale: float = 1.0
    unreachable: float | None = None
    """For a pair with no journey. It is not scaled."""


@dataclass(frozen=True, eq=False)
class WantedSkim:
    """One ``[[skim]]`` table in one period."""

    title: str
    """What a message calls it."""
    row: int | None
    table: int
    period: str | None
    layers: tuple[Mapping[str, object], ...]
    """Study options: the file's, the period's and the table's own. The last prevails."""
    matrices: tuple[NamedMatrix, ...]
