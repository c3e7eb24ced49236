"""What was worked out from a frozen value, kept for as long as that value lives."""

from __future__ import annotations

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

Made = TypeVar("Made")
_LOCK = threading.Lock()


class _Shelf(dict[str, dict[Hashable, Any]]):
    def __reduce__(self) -> tuple[type, tuple[()]]:
        """A value that is sent to another process leaves this behind."""
        return _Shelf, ()


def kept(owner: object, kind: str, key: Hashable, make: Callable[[], Made], most: int = 4) -> Made:
    """``make()``, unless it is among the last few of its kind that were made for this owner.

    ``key`` must tell apart all that the answer depends on, other than the owner. This is how
    studies of one network share their walks, connectors and elimination order.
    """
    with _LOCK:
        held = vars(owner).setdefault("_kept", _Shelf()).setdefault(kind, {})
        if key in held:
            held[key] = held.pop(key)
            return held[key]
    made = make()
    with _LOCK:
        held[key] = made
        while len(held) > most:
            del held[next(iter(held))]
    return made
