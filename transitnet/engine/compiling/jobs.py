"""The kernels that are waiting to be compiled, and the two threads that see to them."""

from __future__ import annotations

import atexit
import os
import threading
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numba.core.runtime import rtsys

from transitnet.engine.compiling import IN_HAND, THREAD, WATCHERS
from transitnet.engine.compiling.helper import Helper, HelperFailed, can_help

_IDLE_SECONDS = 20.0


def compiled(kernel: Any, signature: Any) -> Any:
    """What takes the place of a kernel's ``compile``."""
    if not global_compiler_lock.is_locked():  # or else its caller is being compiled
        if _board.idle and _load(kernel, signature):
            return kernel.overloads[signature].entry_point
        _board.wait_for(kernel, signature)
    if signature in kernel.overloads:
        return kernel.overloads[signature].entry_point
    return CPUDispatcher.compile(kernel, signature)


def _load(kernel: Any, signature: Any) -> bool:
    """From the cache. Numba would first import all that it can compile, which is slow."""
    with global_compiler_lock:
        if signature in kernel.overloads:
            return True
        if (load := getattr(kernel._cache, "_load_overload", None)) is None:
            return False
        context = kernel.targetctx
        rtsys.initialize(context)
        try:
            found = load(signature, context)
        except OSError:
            return False
        except Exception:  # a damaged cache file fails to unpickle in any number of ways
            kernel._cache.flush()
            return False
        if found is None:
            return False
        if tuple(found.signature.args) != signature:  # two programs saved it at the same moment
            kernel._cache.flush()
            return False
        context.insert_user_function(found.entry_point, found.fndesc, [found.library])
        kernel.add_overload(found)
        return True


@dataclass(eq=False)
class _Job:
    kernel: Any
    signature: Any
    waiters: int = 0
    helped: bool = False
    """The helper has had its turn."""
    done: threading.Event = field(default_factory=threading.Event)


class _Board:
    """A thread here takes jobs from the front, and the helper takes them from the back."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._jobs: list[_Job] = []
        self._busy: set[Any] = set()
        """Two processes that saved one kernel at once could mix up its signatures."""
        self._ready = 0
        self._here: threading.Thread | None = None
        self._helping = False

    @property
    def idle(self) -> bool:
        return self._here is None

    def wait_for(self, kernel: Any, signature: Any) -> None:
        """Until it is compiled or has failed to be, unless this thread is interrupted first."""
        with self._changed:
            job = self._job(kernel, signature)
            job.waiters += 1
            if self._here is None:
                self._here = threading.Thread(target=self._work_here, daemon=True)
                self._here.start()
            if not self._helping and IN_HAND and can_help(kernel):
                self._helping = True
                threading.Thread(target=self._work_there, daemon=True).start()
            self._changed.notify_all()
        given_up = getattr(THREAD, "given_up", None)
        try:
            while not job.done.wait(0.1):
                if given_up is not None and given_up.is_set():
                    raise CancelledError
                self._tell()
        finally:
            with self._changed:
                job.waiters -= 1
                self._changed.notify_all()
            self._tell()

    def finish(self) -> None:
        """Python must not exit while LLVM is at work."""
        if (here := self._here) is not None:
            here.join()

    def _job(self, kernel: Any, signature: Any) -> _Job:
        for job in self._jobs:
            if job.kernel is kernel and job.signature == signature:
                return job
        self._jobs.append(_Job(kernel, signature))
        return self._jobs[-1]

    def _work_here(self) -> None:
        """Only while someone waits: Numba's compiler upsets other threads' warnings."""
        while job := self._next_here():
            with suppress(Exception):  # whoever waits tries again, and so gets the error
                if not _load(job.kernel, job.signature):
                    CPUDispatcher.compile(job.kernel, job.signature)
            with self._changed:
                self._busy.discard(job.kernel)
                self._jobs.remove(job)
                self._ready += not job.helped
                self._changed.notify_all()
            job.done.set()

    def _next_here(self) -> _Job | None:
        with self._changed:
            while any(job.waiters for job in self._jobs):
                free = [job for job in self._jobs if job.kernel not in self._busy]
                if wanted := [it for it in free if it.waiters] or [
                    it for it in free if not it.helped
                ]:
                    self._busy.add(wanted[0].kernel)
                    return wanted[0]
                self._changed.wait()
            self._here = None
            return None

    def _work_there(self) -> None:
        try:
            with Helper() as helper:
                while step := self._next_there():
                    if isinstance(step, _Job):
                        self._hand_over(step, helper)
                        continue
                    for kernel, signature in helper.rehearse(*step):
                        with self._changed:
                            if signature not in kernel.overloads:
                                self._job(kernel, signature)
                                self._changed.notify_all()
        except HelperFailed:
            return  # and no other is started
        self._helping = False

    def _next_there(self) -> Any:
        """Work to rehearse, or else a job, or else None after a while with neither."""
        with self._changed:
            while True:
                if not self.idle:
                    for key in list(IN_HAND):
                        if work := IN_HAND.pop(key, None):
                            return work
                for job in reversed(self._jobs):
                    if not (job.helped or job.waiters or job.kernel in self._busy):
                        self._busy.add(job.kernel)
                        return job
                if not self._changed.wait(_IDLE_SECONDS):
                    return None

    def _hand_over(self, job: _Job, helper: Helper) -> None:
        try:
            helper.compile(job.kernel, job.signature)
        finally:
            with self._changed:
                job.helped = True
                self._ready += 1
                self._busy.discard(job.kernel)
                self._changed.notify_all()

    def _tell(self) -> None:
        with self._changed:
            left = sum(not job.helped for job in self._jobs) or 1
            left *= any(job.waiters for job in self._jobs)
            for watcher in WATCHERS:
                watcher(self._ready, self._ready + left)


def _renew() -> None:
    """A forked process has none of its parent's threads."""
    global _board
    _board = _Board()


_board = _Board()
atexit.register(lambda: _board.finish())
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew)
