"""How commands talk: the result on standard output, all else on standard error."""

from __future__ import annotations

import functools
import json
import logging
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from transitnet.api.text import plain

if TYPE_CHECKING:
    from transitnet.api.results.result import Result


def finish(as_json: bool, result: Mapping[str, Any], lines: Iterable[str]) -> None:
    """Print a command's result: one JSON object, or lines for people."""
    text = json.dumps(plain(result), allow_nan=False) if as_json else "\n".join(lines)
    sys.stdout.write(text + "\n")


def show(result: Result, as_json: bool, out: Path | None = None) -> None:
    """Write a result to any output, and print it."""
    if out is not None:
        result.write(out)
    finish(as_json, result.summary if as_json else {}, [] if as_json else [str(result)])


@contextmanager
def telling_notes() -> Iterator[None]:
    """Print the API's notes as they come, each once."""
    from transitnet.api.telling import NOTES

    said = set()

    class Printer(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            if record.getMessage() not in said:
                said.add(record.getMessage())
                note(record.getMessage())

    printer, level = Printer(), NOTES.level
    NOTES.addHandler(printer)
    NOTES.setLevel(logging.INFO)
    try:
        yield
    finally:
        NOTES.removeHandler(printer)
        NOTES.setLevel(level)


def tell(message: str) -> None:
    """Say something that is not the result."""
    sys.stderr.write(message + "\n")


def note(*messages: object) -> None:
    """Say what was chosen or repaired on the user's behalf."""
    for message in messages:
        tell(f"Note: {message}")


def warn(*messages: str) -> None:
    """Say that the result is probably not what was meant."""
    for message in messages:
        tell(f"Warning: {message}")


@contextmanager
def progress(description: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal's standard error, moved by calling with steps done and in all."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(escape(description), total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


@functools.cache
def announce_compiling() -> None:
    """Say so, once, if Numba finds no cached kernel and has to compile."""
    from numba.core import event

    class Announcer(event.Listener):
        said = False

        def on_start(self, _: Any) -> None:
            if not self.said:
                self.said = True
                note("compiling kernels for this processor. They are cached for later runs.")

        def on_end(self, _: Any) -> None:
            pass

    event.register("numba:compile", Announcer())
