"""What the results of all searches for a plan say alike."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from transitnet.errors import counted
from transitnet.optimise.effort import History
from transitnet.results.text import table

MOST_SHOWN = 12
_ENDINGS = {
    "interrupt": "It was interrupted, so this is the best so far.",
    "time_limit": "More time may find a better one.",
    "steps": "More steps may find a better one.",
    "": "",
}


def search_record(history: History) -> dict[str, Any]:
    """The key ``search`` of ``--json``."""
    bests = [dict(zip(("seconds", "step", "value"), it, strict=True)) for it in history.bests]
    return {"search": vars(history) | {"bests": bests, "stopped_by": history.stopped_by or None}}


def search_line(history: History) -> str:
    """How long it went on, and why it ended."""
    took = f"The search took {counted(history.steps, 'step')} in {history.seconds:.3g} s."
    return f"{took} {_ENDINGS[history.stopped_by]}".strip()


def first_rows(rows: Sequence[Sequence[object]]) -> list[str]:
    """A heading and the first rows."""
    more = len(rows) - 1 - MOST_SHOWN
    return table(rows[: MOST_SHOWN + 1]) + [f"  and {more:,} more, which -o lists"] * (more > 0)
