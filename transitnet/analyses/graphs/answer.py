"""What every question is given, and what it gives back."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from transitnet.algorithms.limits import Deadline
from transitnet.algorithms.solution import Solution
from transitnet.analyses.graphs.items import Items
from transitnet.model.layer import Layer

MOST_LINES = 20
"""Of a ranking in the text. The JSON and the layers hold it all."""


@dataclass(frozen=True)
class Effort:
    """How to search, and how far."""

    deadline: Deadline
    algorithm: str | None = None
    count: bool = False
    limit: int | None = None


@dataclass(frozen=True)
class Answer:
    """A value, its proof, and both in words."""

    value: Any
    headline: str
    witness: Any = None
    """In JSON's types, with ids for vertices."""
    details: Sequence[str] = ()
    """Lines to show under the headline."""
    layers: Callable[[], list[Layer]] = list
    proven: bool = True
    bounds: tuple[Any, Any] | None = None
    """None where both are the value."""
    reason: str | None = None
    """Why there is no value."""
    more: dict[str, Any] = field(default_factory=dict)
    """The question's own JSON keys."""
    notes: Sequence[str] = ()

    @classmethod
    def none(cls, reason: str, *, proven: bool = True, **rest: Any) -> Answer:
        """There is no value, for this reason."""
        return cls(None, reason, reason=reason, proven=proven, **rest)

    @classmethod
    def best(cls, found: Solution, effort: Effort, headline: str, **rest: Any) -> Answer:
        """An optimum. Under ``count``, the value is how many solutions are as good."""
        if not found.proven:
            between = f"from {number(found.lower)} to {number(found.upper)}"
            headline += f" (the best so far, not proven: the true value lies {between})"
        if not effort.count:
            bounds = found.lower, found.upper
            return cls(found.value, headline, proven=found.proven, bounds=bounds, **rest)
        if found.count is None:
            headline += "; not counted"
        else:
            headline += f"; the number of such solutions is {found.count:,}"
        proven = found.count is not None
        bounds = found.count or 1, found.count
        more = {"optimum": found.value} | rest.pop("more", {})
        return cls(found.count, headline, proven=proven, bounds=bounds, more=more, **rest)


@dataclass(frozen=True)
class Listed:
    """A listing. Its answer is known only once the batches have been read."""

    batches: Iterator[Items]
    empty: Items
    answer: Callable[[], Answer]


def number(value: float | None) -> str:
    """A count in full, and a cost or probability to ten digits."""
    return (
        "unknown" if value is None else f"{value:,}" if isinstance(value, int) else f"{value:,.10g}"
    )
