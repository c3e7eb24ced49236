"""How the engines' kernels are compiled, and the scratch memory that they run in."""

from __future__ import annotations

import functools
import hashlib
import re
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, Generic, TypeVar

from numba import njit

from transitnet.engine.compiling.jobs import compiled

Held = TypeVar("Held")


_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
"""Kernels allocate nothing, so they do without Numba's reference counting. With it, handing a
tuple of arrays to a function costs an atomic operation an array: many times the work itself."""
_IMPORTED = re.compile(
    rb"^from (transitnet\.(?!errors|engine\.compiling)[\w.]+) import (\w*)", re.MULTILINE
)


@functools.cache
def _source(module: str, name: str = "") -> bytes:
    """The file that ``from module import name`` reads."""
    path = Path(__file__).parents[2].joinpath(*module.split("."))
    files = (path.with_suffix(".py"), path / f"{name}.py", path / "__init__.py")
    return next((file.read_bytes() for file in files if file.is_file()), b"")


@functools.cache
def _source_digest(module: str) -> str:
    """Of all that a module's kernels can be made from: it, and what it imports, however far."""
    sources = [_source(module)]
    for source in sources:
        imported = (_source(*map(bytes.decode, each)) for each in _IMPORTED.findall(source))
        sources += [each for each in dict.fromkeys(imported) if each not in sources]
    return hashlib.sha256(b"".join(sources)).hexdigest()[:10]


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first use, cache on disk, and run without the interpreter's lock."""
    # Numba would watch this function's file alone, and so run stale code after a change to what
    # it calls. The cache's files are named after the function, so the name is given the rest.
    function.__qualname__ += f"_{_source_digest(function.__module__)}"
    try:
        made = njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:  # there is no folder that a cache could be written to
        made = njit(nogil=True, **_OPTIONS)(function)
    made.compile = functools.partial(compiled, made)
    return made


def inner(function: Callable[..., Any]) -> Any:
    """A part of a kernel, which Python never calls: it compiles faster without an entry."""
    return njit(no_cpython_wrapper=True, **_OPTIONS)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """A part of an innermost loop, where a call would cost more than the work."""
    return njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)


class Scratch(Generic[Held]):
    """Working memory that each thread makes once and reuses for all its blocks."""

    def __init__(self) -> None:
        self._local = threading.local()

    def get(self, make: Callable[[], Held]) -> Held:
        """This thread's memory."""
        if not hasattr(self._local, "held"):
            self._local.held = make()
        return self._local.held

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return Scratch, ()

    def __repr__(self) -> str:
        """The same for all, so that it leaves an engine's fingerprint alone."""
        return "Scratch()"
