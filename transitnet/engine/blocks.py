"""Blocks of a matrix, and the runner that maps work over them on threads."""

from __future__ import annotations

import functools
import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from numbers import Integral
from typing import Protocol, TypeVar

from transitnet.engine.compiling import until
from transitnet.errors import UsageError
from transitnet.model.arrays import Floats

BLOCK = 64
"""Centroids in a block: one a SIMD lane."""

Item = TypeVar("Item")
Result = TypeVar("Result")


class Engine(Protocol):
    """A pure, picklable function from a block of centroids to that block of each matrix."""

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of origins and of destinations."""

    @property
    def names(self) -> tuple[str, ...]:
        """The matrices that it fills."""

    @property
    def by_rows(self) -> bool:
        """Whether a block is some origins by all destinations, or else the reverse."""

    def fill(self, first: int, out: Floats) -> None:
        """Compute the block that starts at row or column ``first``, with NaN where unreachable.

        ``out`` is float32 ``(matrices, origins, destinations)``, contiguous along its last
        axis. It may be a view of whole matrices.
        """


def thread_count(threads: int | None) -> int:
    """The threads to use: as asked, or one for each processor that this process may run on."""
    if threads is None:
        affinity = getattr(os, "sched_getaffinity", None)
        return len(affinity(0)) if affinity else os.cpu_count() or 1
    if not isinstance(threads, Integral) or threads < 1:
        raise UsageError(f"threads cannot be {threads!r}", fix="Give 1 or more.")
    return threads


def run_on_threads(task: Callable[[int], object], items: range, threads: int | None = None) -> None:
    """Do short tasks in any order, with none of the hand-offs that returning results takes."""
    waiting, spare = iter(items), min(thread_count(threads), len(items)) - 1
    given_up = threading.Event()

    def work() -> None:
        try:
            with until(given_up):
                for item in waiting:
                    task(item)
        finally:
            deque(waiting, maxlen=0)  # after an error or Ctrl-C, the other threads stop too

    others = [_pool(spare).submit(work) for _ in range(spare)]
    try:
        work()
    except BaseException:
        given_up.set()
        raise
    finally:
        started = [other for other in others if not other.cancel()]
        wait(started)
    for other in started:
        other.result()


@functools.cache
def _pool(threads: int) -> ThreadPoolExecutor:
    """Kept, since starting a thread can take as long as a small city's skim."""
    return ThreadPoolExecutor(threads)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)


def map_on_threads(
    task: Callable[[Item], Result], items: Iterable[Item], threads: int | None = None
) -> Iterator[Result]:
    """``map``, in order, with only a few results held at a time."""
    workers = thread_count(threads)
    if workers == 1:
        yield from map(task, items)
        return
    pending: deque[Future[Result]] = deque()
    pool, given_up = ThreadPoolExecutor(workers), threading.Event()

    def work(item: Item) -> Result:
        with until(given_up):
            return task(item)

    try:
        for item in items:
            pending.append(pool.submit(work, item))
            if len(pending) > 2 * workers:
                yield _result(pending.popleft())
        while pending:
            yield _result(pending.popleft())
    finally:
        given_up.set()
        pool.shutdown(cancel_futures=True)


def _result(future: Future[Result]) -> Result:
    while not future.done():
        wait([future], 0.1)  # on Windows, Ctrl-C does not end a wait without a limit
    return future.result()
