"""What was worked out from a frozen value, kept for as long as that value lives.

This is how studies of one network share their walks, connectors and elimination order. A kept
step is told apart by all its arguments, so it cannot give the answer to another question.
"""

from __future__ import annotations

import functools
import threading
import weakref
from collections.abc import Callable, Hashable, Mapping
from dataclasses import fields, is_dataclass
from typing import Any, ParamSpec, TypeVar

import numpy as np

from transitnet.model.arrays import Floats, Ints

Made = TypeVar("Made")
Given = ParamSpec("Given")
_LOCK = threading.Lock()
_MOST_POINTS = 100_000


class _Shelf(dict[object, dict[Hashable, Any]]):
    owner: Callable[[], object] = type(None)

    @classmethod
    def of(cls, owner: object) -> _Shelf:
        """A copy of a value does not take over its shelf."""
        shelf = vars(owner).get("_kept")
        if shelf is None or shelf.owner() is not owner:
            shelf = vars(owner)["_kept"] = cls()
            shelf.owner = weakref.ref(owner)
        return shelf

    def __reduce__(self) -> tuple[type, tuple[()]]:
        """A value that is sent to another process leaves this behind."""
        return _Shelf, ()


def keep(most: int = 4) -> Callable[[Callable[Given, Made]], Callable[Given, Made]]:
    """Keep a function's last few results on its first argument, by all its other arguments.

    Arrays, sequences, mappings and dataclasses that compare by value count by what they hold.
    Anything else, such as a network, counts as the very object. So give a step only what it reads.
    """

    def keeping(step: Callable[Given, Made]) -> Callable[Given, Made]:
        if getattr(step, "__closure__", None):
            raise TypeError(f"{step.__qualname__} reads more than its arguments")

        @functools.wraps(step)
        def kept_step(*given: Given.args, **named: Given.kwargs) -> Made:
            key = _key_of((given[1:], named))
            with _LOCK:
                held = _Shelf.of(given[0]).setdefault(kept_step, {})
                if key in held:
                    held[key] = held.pop(key)
                    return held[key]
            made = step(*given, **named)
            with _LOCK:
                held[key] = made
                while len(held) > most:
                    del held[next(iter(held))]
            return made

        return kept_step

    return keeping


def _key_of(value: object) -> Hashable:
    if isinstance(value, np.ndarray):
        held = tuple(value.flat) if value.dtype == object else value.tobytes()
        return value.dtype, value.shape, held
    if isinstance(value, list | tuple):
        return tuple(map(_key_of, value))
    if isinstance(value, Mapping):
        return tuple((name, _key_of(part)) for name, part in value.items())
    if is_dataclass(value) and type(value).__eq__ is not object.__eq__:
        parts = [getattr(value, each.name) for each in fields(value) if each.compare]
        return type(value).__qualname__, _key_of(parts)
    return value


@keep(most=8)
def last_of(owner: object, *kind: object) -> list[Any]:
    """A list in which a step that amends its last result can leave that."""
    return []


def kept_by_point(
    owner: object, make: Callable[[Floats, Floats], tuple[Any, ...]], x: Floats, y: Floats
) -> tuple[Any, ...]:
    """``make(x, y)``, which gives arrays with a value a point, asked only of points that are new.

    So one more origin, or one more stop, does not place all the others on the streets again.
    """
    shelf = last_of(owner)
    if not shelf or len(shelf[0][0]) > _MOST_POINTS + 2 * len(x):
        shelf[:] = [(x[:0], y[:0], *make(x[:0], y[:0]))]
    held = shelf[0]
    at = places_among(held[0], held[1], x, y)
    if len(new := np.flatnonzero(at < 0)):
        at[new] = len(held[0]) + np.arange(len(new))
        held = tuple(map(np.append, held, (x[new], y[new], *make(x[new], y[new]))))
        order = np.argsort(held[0] + 1j * held[1], kind="stable")  # so that the next sort is quick
        shelf[0] = tuple(column[order] for column in held)
    return tuple(column[at] for column in held[2:])


def places_among(known_x: Floats, known_y: Floats, x: Floats, y: Floats) -> Ints:
    """By point: the first of the known ones that is exactly there, or -1."""
    known, wanted = known_x + 1j * known_y, x + 1j * y
    if not len(known):
        return np.full(len(wanted), -1)
    order = np.argsort(known, kind="stable")
    at = order[np.searchsorted(known[order], wanted).clip(max=len(known) - 1)]
    return np.where(known[at] == wanted, at, -1)
