"""Calls of the API, run off the event loop, with their progress, warnings and cancelling."""

from __future__ import annotations

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import TypeVar

from starlette.requests import Request

from transitnet.errors import LimitError

MOST_AT_ONCE, MOST_WAITING = 4, 32
Answer = TypeVar("Answer")
_THREAD = threading.local()


class Cancelled(Exception):
    """Nobody is waiting for the answer any more."""


@dataclass(eq=False)
class Job:
    """One request's work."""

    done: int = 0
    total: int = 0
    cancelled: bool = False
    warnings: list[str] = field(default_factory=list)

    def progress(self, done: int, total: int) -> None:
        """Hand this to the API. It is where a cancelled job stops."""
        self.done, self.total = done, total
        if self.cancelled:
            raise Cancelled


def note_warning(message: Warning | str, *_: object) -> None:
    """For ``warnings.showwarning``: give a warning to the job that caused it."""
    if (job := getattr(_THREAD, "job", None)) is not None:
        job.warnings.append(message if isinstance(message, str) else str(message.args[0]))


class Jobs:
    """A few run at once, so one tab's long download does not hold up another's clicks."""

    def __init__(self) -> None:
        self._pool = ThreadPoolExecutor(MOST_AT_ONCE, "transitnet-web")
        self._open: dict[Job, str | None] = {}

    def named(self, name: str) -> Job:
        """The job whose request had this ``X-Job``; one with no steps if it is over."""
        return next((job for job, own in self._open.items() if own == name), Job())

    async def run(self, request: Request, work: Callable[[Job], Answer]) -> Answer:
        """The work's answer. It is cancelled if the browser hangs up."""
        if len(self._open) >= MOST_WAITING:
            raise LimitError("the server has too much to do", fix="Try again in a moment.")
        job = Job()

        def in_thread() -> Answer:
            job.progress(0, 0)
            _THREAD.job = job
            return work(job)

        async def watch() -> None:
            while (await request.receive())["type"] != "http.disconnect":
                pass
            job.cancelled = True

        self._open[job] = request.headers.get("x-job")
        watcher = asyncio.create_task(watch())
        try:
            return await asyncio.wrap_future(self._pool.submit(in_thread))
        finally:
            watcher.cancel()
            del self._open[job]

    def cancel_all(self) -> None:
        """Ask every job to stop at its next step."""
        for job in list(self._open):
            job.cancelled = True
