"""What ends a search early: the clock, Ctrl-C, and the size of memory."""

from __future__ import annotations

import functools
import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from numba.core import event

from transitnet.errors import LimitError, UsageError
from transitnet.model.memory import memory_bytes

SLICE = 1 << 21
"""The steps that a kernel takes between two looks at the clock: some milliseconds' worth."""

_compiling = event.TimingListener()
event.register("numba:compiler_lock", _compiling)


def _clock() -> float:
    """Seconds that stand still while Numba compiles, so a first run gets its full time."""
    return time.monotonic() - (_compiling.duration if _compiling.done else 0.0)


class Deadline:
    """The moment at which a search gives its best so far."""

    def __init__(self, seconds: float | None = None) -> None:
        if seconds is not None and not seconds >= 0:
            raise UsageError(f"the time limit cannot be {seconds}", fix="Give seconds, from 0.")
        self.timed = seconds is not None
        self.settles = self.timed
        """Tables that would not fit give a best answer and bounds, and not an error."""
        self.too_wide = ""
        """Why they would not, if that happened."""
        self.interrupted = False
        self._start = _clock()
        self._end = math.inf if seconds is None else self._start + seconds

    @property
    def elapsed(self) -> float:
        """Seconds since it was set."""
        return _clock() - self._start

    @property
    def passed(self) -> bool:
        """The time is up, or Ctrl-C was pressed."""
        return self.interrupted or _clock() >= self._end

    def check(self) -> None:
        """Leave a search that has nothing to give half-way."""
        if self.passed:
            raise OutOfTime


class OutOfTime(Exception):
    """Caught by the function that set the deadline; callers never see it."""


TimeLimit = float | Deadline | None
"""Seconds. Within the package, also the deadline of a search that this one is part of."""


@contextmanager
def searching(time_limit: TimeLimit) -> Iterator[Deadline]:
    """A deadline that the first Ctrl-C brings forward. A second one interrupts as usual."""
    if isinstance(time_limit, Deadline):
        yield time_limit
        return
    deadline = Deadline(time_limit)
    in_main = threading.current_thread() is threading.main_thread()
    if not in_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield deadline
        return

    def interrupt(*_: object) -> None:
        deadline.interrupted = True
        signal.signal(signal.SIGINT, signal.default_int_handler)

    signal.signal(signal.SIGINT, interrupt)
    try:
        yield deadline
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


@functools.cache
def memory_budget() -> int:
    """The bytes that one table or matrix may take: a third of the memory, and at most 4 GiB."""
    return int(min(memory_bytes() / 3, 4 << 30))


def require_memory(size: float, what: str) -> None:
    """Refuse work that needs more bytes than the budget."""
    if size > memory_budget():
        raise LimitError(
            f"{what} would take {size / 2**30:,.1f} GiB, "
            f"and the limit is {memory_budget() / 2**30:.1f} GiB",
            fix="Ask about a smaller part of the graph.",
        )
