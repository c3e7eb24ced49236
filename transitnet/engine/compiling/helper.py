"""The second process. It only fills Numba's cache, so nothing is lost if it fails."""

from __future__ import annotations

import atexit
import gc
import importlib
import itertools
import os
import pickle
import re
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core.registry import CPUDispatcher

_MOST_BYTES = 200e6
"""Work with more data than this is not worth copying: it will outlast its compiling."""
_MOST_CALLS = 500
_MOST_COUNTS = 1024
_OBJECTS_BETWEEN_COLLECTIONS = 200_000
_STAND_INS = {"bool": True, "int": 1, "float": 1.0}


class HelperFailed(Exception):
    """It could not be started, or it died."""


def can_help(kernel: Any) -> bool:
    """Whether there is a second core, a cache to meet in, and a Python to start.

    Inside QGIS or a frozen program, ``sys.executable`` is that program.
    """
    is_python = Path(sys.executable or "").name.lower().startswith("python")
    return numba.config.NUMBA_NUM_THREADS > 1 and bool(kernel.stats.cache_path) and is_python


class Helper:
    """A conversation in pickles, over its standard input and output."""

    def __enter__(self) -> Helper:
        paths = os.pathsep.join(str(Path(each).absolute()) for each in sys.path)
        settings = {"PYTHONPATH": paths, "NUMBA_CACHE_DIR": numba.config.CACHE_DIR}
        try:
            self._process: Any = subprocess.Popen(
                [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | settings | {"OPENBLAS_NUM_THREADS": "1"},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise HelperFailed from error
        atexit.register(self._process.kill)
        return self

    def __exit__(self, *_: object) -> None:
        atexit.unregister(self._process.kill)
        self._process.kill()
        with suppress(OSError), self._process:  # which closes the pipes, and waits
            pass

    def rehearse(self, work: Callable[..., object], arguments: tuple[Any, ...]) -> list[Any]:
        """The kernels that the work calls, each with its signature, in order."""
        buffers: list[pickle.PickleBuffer] = []
        try:
            pickle.dumps((work, arguments), 5, buffer_callback=buffers.append)
            if sum(each.raw().nbytes for each in buffers) > _MOST_BYTES:
                return []
            request = pickle.dumps((_rehearse, (work, arguments)), 5)
        except (pickle.PicklingError, TypeError, AttributeError, RuntimeError):
            return []
        return [(_kernel(name), signature) for name, signature in self._ask(request)]

    def compile(self, kernel: Any, signature: Any) -> None:
        """Into the cache."""
        self._ask(pickle.dumps((_compile, (_name(kernel), signature))))

    def _ask(self, request: bytes) -> Any:
        try:
            self._process.stdin.write(request)
            self._process.stdin.flush()
            return pickle.load(self._process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            raise HelperFailed from error


def _name(kernel: Any) -> tuple[str, str]:
    return kernel.py_func.__module__, kernel.py_func.__name__


def _kernel(name: tuple[str, str]) -> Any:
    return getattr(importlib.import_module(name[0]), name[1])


def serve() -> None:
    """Answer requests until the parent goes."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    threading.Thread(target=_end_with, args=[os.getppid()], daemon=True).start()
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    with suppress(EOFError):
        while True:
            function, arguments = pickle.load(sys.stdin.buffer)
            pickle.dump(function(*arguments), answers)
            answers.flush()


def _end_with(parent: int) -> None:
    """A parent that is interrupted leaves at once, without ending its helper."""
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(0)


def _compile(name: tuple[str, str], signature: Any) -> None:
    CPUDispatcher.compile(_kernel(name), signature)


def _rehearse(work: Callable[..., object], arguments: tuple[Any, ...]) -> list[Any]:
    """Run with kernels that do nothing, and zeros for all that they would have filled in.

    A second run has ones, to reach the kernels that are called for each thing that was counted.
    """
    from unittest.mock import patch

    calls: dict[Any, None] = {}

    def stand_in(kernel: Any) -> Callable[..., object]:
        kinds = re.findall("bool|int|float", str(kernel.py_func.__annotations__.get("return")))
        values = tuple(_STAND_INS[kind] for kind in kinds)

        def call(*given: Any) -> object:
            if next(count) > _MOST_CALLS:
                raise RecursionError
            calls[_name(kernel), tuple(map(kernel.typeof_pyval, given))] = None
            return values[0] if len(values) == 1 else values or None

        return call

    ours = [each for name, each in sys.modules.items() if name.startswith("transitnet.")]
    held = [(module, *item) for module in ours for item in vars(module).items()]
    real = [
        each for each in held if isinstance(each[2], CPUDispatcher) and "compile" in vars(each[2])
    ]
    for module, name, kernel in real:
        setattr(module, name, stand_in(kernel))
    for empty in (np.zeros, _ones_if_small):
        count = itertools.count()
        with (
            suppress(Exception),
            patch.multiple(np, empty=empty, empty_like=np.zeros_like),
            np.errstate(all="ignore"),
        ):
            work(*arguments)
    for module, name, kernel in real:
        setattr(module, name, kernel)
    return list(calls)


def _ones_if_small(*shape: Any, **kind: Any) -> Any:
    """Zeros take no memory until they are written."""
    made = np.zeros(*shape, **kind)
    if made.size <= _MOST_COUNTS:
        made[...] = 1
    return made
