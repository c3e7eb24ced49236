"""Getting a kernel: from the cache, or by compiling it while the helper compiles later ones."""

from __future__ import annotations

import os
import pickle
import sys
import threading
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import ExitStack, suppress
from pathlib import Path

import numba
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numba.core.runtime import rtsys

from transitnet.engine.compiling import IN_HAND, THREAD, WATCHERS, Work
from transitnet.engine.compiling.helper import (
    REHEARSALS,
    Call,
    Signature,
    helper,
    rehearse,
    stand_in,
)

_MOST_BYTES = 200e6
"""Work with more data than this is not worth copying: it will outlast its compiling."""

_ready: dict[Call, bool] = {}
"""The kernels that were not in the cache, or that a rehearsal called."""
_turns: dict[str, threading.Lock] = defaultdict(threading.Lock)
"""By kernel. Two processes that saved one at once could mix up its signatures."""
_telling, _helping = threading.Lock(), threading.Lock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_turns.clear)


def compiled(kernel: CPUDispatcher, signature: Signature) -> Callable[..., object]:
    """What takes the place of a kernel's ``compile``, which Numba asks for a function to call."""
    if REHEARSALS:
        return stand_in(kernel, signature)
    if not global_compiler_lock.is_locked():  # or else its caller is being compiled
        _wait_for(kernel, signature)
    if signature in kernel.overloads:
        return kernel.overloads[signature].entry_point
    return CPUDispatcher.compile(kernel, signature)


def _wait_for(kernel: CPUDispatcher, signature: Signature) -> None:
    """Another thread does the work, since LLVM does not answer Ctrl-C."""
    done, given_up = threading.Event(), getattr(THREAD, "given_up", None)
    threading.Thread(target=_get, args=(kernel, signature, done), daemon=False).start()
    try:
        while not done.wait(0.1):
            if given_up is not None and given_up.is_set():
                raise CancelledError
            _tell(waiting=True)
    finally:
        _tell(waiting=False)


def _tell(*, waiting: bool) -> None:
    ready = list(_ready.values())
    with _telling:
        for watcher in WATCHERS:
            watcher(sum(ready), len(ready) if waiting else sum(ready))


def _get(kernel: CPUDispatcher, signature: Signature, done: threading.Event) -> None:
    call = Call.of(kernel, signature)
    with suppress(Exception), _turns[kernel.__qualname__]:  # whoever waits then gets the error
        if not _load(kernel, signature):
            foreseen, _ready[call] = call in _ready, False
            if not foreseen and IN_HAND and _can_be_helped(kernel):
                threading.Thread(target=_share, args=[*IN_HAND.values()], daemon=True).start()
            CPUDispatcher.compile(kernel, signature)
    if call in _ready:
        _ready[call] = True
    done.set()


def _load(kernel: CPUDispatcher, signature: Signature) -> bool:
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


def _can_be_helped(kernel: CPUDispatcher) -> bool:
    """Whether there is a second core, a cache to meet in, and a Python to start.

    Inside QGIS or a frozen program, ``sys.executable`` is that program.
    """
    is_python = Path(sys.executable or "").name.lower().startswith("python")
    return numba.config.NUMBA_NUM_THREADS > 1 and bool(kernel.stats.cache_path) and is_python


def _share(work: Work, *_inner: Work) -> None:
    """Have a helper compile the work's kernels from the last, until it meets this process."""
    if not _helping.acquire(blocking=False):  # one at a time, however many threads are at work
        return
    with suppress(Exception), ExitStack() as held:  # it may not start, or take the work, or last
        held.callback(_helping.release)
        buffers: list[pickle.PickleBuffer] = []
        pickle.dumps(work, 5, buffer_callback=buffers.append)
        if sum(each.raw().nbytes for each in buffers) > _MOST_BYTES:
            return
        with helper() as ask:
            calls = ask(rehearse, *work)
            for call in calls:
                _ready.setdefault(call, call.signature in call.kernel.overloads)
            for call in reversed(calls):
                with _turns[call.kernel.__qualname__]:
                    if not _ready[call]:
                        ask(Call.compile, call)
                        _ready[call] = True
