"""The second process. It only fills Numba's cache, so nothing is lost if it fails."""

from __future__ import annotations

import atexit
import gc
import importlib
import os
import pickle
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numba
import numpy as np
from numba.core.registry import CPUDispatcher

Signature = tuple[numba.types.Type, ...]
REHEARSALS: list[list[Call]] = []
"""The calls of each run so far, while this process rehearses."""
_MOST_CALLS = 500
_MOST_COUNTS = 1024
_OBJECTS_BETWEEN_COLLECTIONS = 200_000
_RESULTS = {"bool": True, "int": 1, "float": 1.0}


class Call(NamedTuple):
    """A kernel and the types of its arguments, as two processes can tell each other."""

    module: str
    name: str
    signature: Signature

    @classmethod
    def of(cls, kernel: CPUDispatcher, signature: Signature) -> Call:
        """For a kernel at the top of its module."""
        return cls(kernel.py_func.__module__, kernel.py_func.__name__, signature)

    @property
    def kernel(self) -> CPUDispatcher:
        """This process's."""
        return getattr(importlib.import_module(self.module), self.name)

    def compile(self) -> None:
        """Into the cache."""
        CPUDispatcher.compile(self.kernel, self.signature)


@contextmanager
def helper() -> Iterator[Callable[..., Any]]:
    """Start the process, and give a function that makes a call in it."""
    paths = os.pathsep.join(str(Path(each).absolute()) for each in sys.path)
    settings = {"PYTHONPATH": paths, "NUMBA_CACHE_DIR": numba.config.CACHE_DIR}
    with subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | settings | {"OPENBLAS_NUM_THREADS": "1"},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    ) as process:
        pipes: Any = process.stdin, process.stdout
        atexit.register(process.kill)

        def ask(*request: object) -> Any:
            pipes[0].write(pickle.dumps(request, 5))
            pipes[0].flush()
            return pickle.load(pipes[1])

        yield ask


def serve() -> None:
    """Answer requests until the parent hangs up."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    with suppress(EOFError):
        while True:
            function, *arguments = pickle.load(sys.stdin.buffer)
            pickle.dump(function(*arguments), answers)
            answers.flush()


def stand_in(kernel: CPUDispatcher, signature: Signature) -> Callable[..., object]:
    """In a rehearsal, a kernel is noted, and gives a 1 for each number that it should return."""
    if len(REHEARSALS[-1]) == _MOST_CALLS:
        raise RecursionError
    REHEARSALS[-1].append(Call.of(kernel, signature))
    kinds = re.findall("bool|int|float", str(kernel.py_func.__annotations__.get("return")))
    results = tuple(_RESULTS[kind] for kind in kinds)
    return lambda *_: results[0] if len(results) == 1 else results or None


def rehearse(work: Callable[..., object], arguments: tuple[object, ...]) -> list[Call]:
    """The kernels that the work calls, in order. Only for the helper, where nothing else runs.

    No kernel fills its arrays, so they are made with zeros. A second run has ones, to reach the
    kernels that are called for each thing that was counted.
    """
    usual = {"empty": np.empty, "empty_like": np.empty_like}
    for empty in (np.zeros, _ones_if_small):
        REHEARSALS.append([])
        vars(np).update(empty=empty, empty_like=np.zeros_like)
        with suppress(Exception), np.errstate(all="ignore"):
            work(*arguments)
    vars(np).update(usual)
    return list(dict.fromkeys(REHEARSALS.pop(0) + REHEARSALS.pop()))


def _ones_if_small(*shape: Any, **kind: Any) -> np.ndarray:
    """Zeros take no memory until they are written."""
    made = np.zeros(*shape, **kind)
    if made.size <= _MOST_COUNTS:
        made[...] = 1
    return made
