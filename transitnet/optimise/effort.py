"""How long a search may take, and the record of how it went."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Integral, Real

from transitnet.algorithms.limits import Deadline, searching
from transitnet.errors import UsageError
from transitnet.routers.plan import Progress

TIME_LIMIT = 60.0
"""Seconds."""

OnBest = Callable[[float, float], None]
"""Is told the seconds so far and the best value, whenever that improves."""
_TICKS = 1000


@dataclass(frozen=True)
class Limits:
    """What a user asks of any search."""

    time_limit: float | None = None
    steps: int | None = None
    seed: int = 0
    threads: int | None = None
    progress: Progress | None = None
    """To end the search with its best so far, this may raise ``KeyboardInterrupt``."""
    on_best: OnBest | None = None

    def __post_init__(self) -> None:
        if self.time_limit is not None and self.steps is not None:
            raise UsageError("--time-limit and --steps each end the search", fix="Give one.")
        if self.time_limit is not None and not (
            isinstance(self.time_limit, Real) and 0 < self.time_limit < math.inf
        ):
            raise UsageError(f"--time-limit cannot be {self.time_limit}", fix="Give seconds.")
        require_count("--steps", 1 if self.steps is None else self.steps, 1)
        require_count("--seed", self.seed, 0)

    @contextmanager
    def running(self) -> Iterator[Run]:
        """Start the clock, which stands still while kernels compile. Ctrl-C ends the run early."""
        with searching(None if self.steps else self.time_limit or TIME_LIMIT) as deadline:
            yield Run(self, deadline)


def require_count(flag: str, value: object, least: int) -> None:
    """Refuse all but a whole number."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise UsageError(f"{flag} cannot be {value!r}", fix=f"Give a whole number from {least}.")


@dataclass(frozen=True)
class History:
    """How a search went."""

    steps: int
    seconds: float
    stopped_by: str
    """``time_limit``, ``steps`` or ``interrupt``; or blank if it had nothing more to try."""
    seed: int
    bests: tuple[tuple[float, int, float], ...]
    """Each new best, by the search's own score: its seconds, its step and its value."""


class Run:
    """A search under way. A step is whatever the search says: one plan tried, as a rule."""

    def __init__(self, limits: Limits, deadline: Deadline) -> None:
        self.limits, self.deadline, self.steps = limits, deadline, 0
        self.seconds = limits.time_limit or TIME_LIMIT
        self._bests: list[tuple[float, int, float]] = []

    @property
    def spent(self) -> float:
        """The share of the time, or of the steps, that has gone: 1 once it must stop."""
        if self.deadline.passed:
            return 1.0
        if self.limits.steps:
            return min(self.steps / self.limits.steps, 1.0)
        return self.deadline.elapsed / self.seconds

    def note(self, steps: int, best: float, done: float = 0.0) -> None:
        """Count some steps, and tell whoever watches. ``done`` is for one that may end early."""
        self.steps += steps
        try:
            if math.isfinite(best) and (not self._bests or best != self._bests[-1][2]):
                self._bests.append((self.deadline.elapsed, self.steps, float(best)))
                if self.limits.on_best:
                    self.limits.on_best(self.deadline.elapsed, float(best))
            if self.limits.progress:
                self.limits.progress(round(_TICKS * max(self.spent, min(done, 1))), _TICKS)
        except KeyboardInterrupt:
            self.deadline.interrupted = True

    def history(self) -> History:
        """So far."""
        limit = "steps" if self.limits.steps else "time_limit"
        why = "interrupt" if self.deadline.interrupted else limit * (self.spent >= 1)
        return History(self.steps, self.deadline.elapsed, why, self.limits.seed, tuple(self._bests))
