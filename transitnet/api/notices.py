"""How the API tells of what is not the result: notes are logged, and warnings are raised."""

from __future__ import annotations

import logging
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from transitnet.engine.compiling import WATCHERS
from transitnet.errors import TransitnetWarning
from transitnet.wording import worded

NOTES = logging.getLogger("transitnet")
"""Gets each note at the level INFO, as soon as it is known."""
COMPILING = WATCHERS
"""Add a function, and on a first run it is called with the kernels ready and those wanted."""
_MUTED = ContextVar("muted", default=False)


@contextmanager
def muted() -> Iterator[None]:
    """For a call whose result's notes and warnings are passed on by its caller."""
    token = _MUTED.set(True)
    try:
        yield
    finally:
        _MUTED.reset(token)


def note(messages: Iterable[object]) -> None:
    """Say what was chosen or repaired on the user's behalf."""
    for message in () if _MUTED.get() else messages:
        NOTES.info("%s", worded(str(message)))


def warn(messages: Iterable[object]) -> None:
    """Say, at the caller's own line, that a result is probably not what was meant."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("transitnet."):
        frame, level = frame.f_back, level + 1
    for message in () if _MUTED.get() else messages:
        warnings.warn(str(message), TransitnetWarning, stacklevel=level)
