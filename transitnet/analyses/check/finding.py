"""What a check finds."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Literal

from transitnet.model.arrays import Ints, empty

Severity = Literal["error", "warning", "note"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "note")
_MOST_EXAMPLES = 5


@dataclass(frozen=True, eq=False)
class Finding:
    """One kind of trouble.

    An error stops a skim or makes its numbers wrong. A warning leaves cells empty or in doubt.
    A note may well be as meant.
    """

    kind: str
    severity: Severity
    count: int
    message: str
    fix: str = ""
    examples: tuple[str, ...] = ()
    origins: Ints = empty()
    """The centroids whose rows it empties, wholly or mostly."""
    destinations: Ints = empty()
    """Likewise for columns."""

    def as_json(self) -> dict[str, object]:
        """The finding as ``check --json`` gives it."""
        names = ("kind", "severity", "count", "message", "fix", "examples")
        return {name: getattr(self, name) for name in names}


def examples(describe: Callable[[int], str], worst_first: Iterable[int]) -> tuple[str, ...]:
    """The first few cases in words."""
    return tuple(describe(int(case)) for case in islice(worst_first, _MOST_EXAMPLES))


def found(
    kind: str,
    severity: Severity,
    cases: Collection[int],
    describe: Callable[[int], str],
    message: str,
    fix: str = "",
    **emptied: Ints,
) -> Iterator[Finding]:
    """A finding if there are any cases, which come worst first."""
    if len(cases):
        yield Finding(
            kind, severity, len(cases), message, fix, examples(describe, cases), **emptied
        )
