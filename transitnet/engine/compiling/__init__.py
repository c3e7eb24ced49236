"""A first run's compiling: only what it needs, on two cores, and open to Ctrl-C.

Numba compiles a kernel when it is first called, one at a time in a process. So a helper process
*rehearses* the work in hand with kernels that do nothing, to learn which it will call. It then
compiles those from the last, into Numba's cache on disk, while this process goes from the first.

An engine has only to mark its work with :func:`ahead`. This module needs no Numba.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Work = tuple[Callable[..., object], tuple[object, ...]]
IN_HAND: dict[Callable[..., object], Work] = {}
"""The work that is running in any thread, and has not been rehearsed."""
WATCHERS: list[Callable[[int, int], None]] = []
"""Each is told how many kernels are ready and how many are wanted: the same, once none waits."""
THREAD = threading.local()
"""``given_up`` is an event which, once set, ends this thread's wait for a kernel."""


@contextmanager
def ahead(work: Callable[..., object], *arguments: object) -> Iterator[None]:
    """Say that the block calls the kernels that ``work(*arguments)`` does.

    It costs nothing unless one must be compiled. The call must be picklable, and write no file.
    A rehearsal that fails partway is harmless: the kernels that it missed compile as they come.
    """
    IN_HAND[work] = work, arguments
    try:
        yield
    finally:
        IN_HAND.pop(work, None)


@contextmanager
def until(given_up: threading.Event) -> Iterator[None]:
    """For a worker thread, which Ctrl-C does not reach."""
    outer, THREAD.given_up = getattr(THREAD, "given_up", None), given_up
    try:
        yield
    finally:
        THREAD.given_up = outer
