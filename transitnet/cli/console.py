"""How commands talk: the result on standard output, all else on standard error."""

from __future__ import annotations

import functools
import json
import logging
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any

from transitnet.wording import visible

_DISPLAY: list[Any] = []


def finish(as_json: bool, result: Mapping[str, Any], lines: Iterable[str]) -> None:
    """Print a command's result: one JSON object, or lines for people."""
    text = json.dumps(result, default=str) if as_json else "\n".join(map(visible, lines))
    sys.stdout.write(text + "\n")


@contextmanager
def printing_notes() -> Iterator[None]:
    """Print the API's notes as they come, each once."""
    from transitnet.api.notices import NOTES

    once = functools.cache(note)

    class Printer(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            once(record.getMessage())

    printer, level = Printer(), NOTES.level
    NOTES.addHandler(printer)
    NOTES.setLevel(logging.INFO)
    try:
        yield
    finally:
        NOTES.removeHandler(printer)
        NOTES.setLevel(level)


def tell(*lines: str) -> None:
    """Say something that is not the result."""
    sys.stderr.write("\n".join(map(visible, lines)) + "\n")


def note(*messages: object) -> None:
    """Say what was chosen or repaired on the user's behalf."""
    for message in messages:
        tell(f"Note: {message}")


def warn(*messages: str) -> None:
    """Say that the result is probably not what was meant."""
    for message in messages:
        tell(f"Warning: {message}")


def tell_gap(iteration: int, gap: float) -> None:
    """Show an equilibrium's gap as it falls."""
    tell(f"Iteration {iteration}: gap {gap:.1e}")


@contextmanager
def progress(description: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal's standard error, moved by calling with steps done and in all."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    with ExitStack() as shown:
        if not _DISPLAY:  # a terminal has room for one, which any further bar joins
            bars = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
            _DISPLAY.append(shown.enter_context(bars))
            shown.callback(_DISPLAY.clear)
        bars = _DISPLAY[0]
        task = bars.add_task(escape(visible(description)), total=None)
        shown.callback(bars.remove_task, task)
        yield lambda done, total: bars.update(task, completed=done, total=total)


@functools.cache
def announce_compiling() -> None:
    """Say so, once, if Numba finds no cached kernel and has to compile, and show how far it is."""
    from numba.core import event

    from transitnet.api.notices import COMPILING

    shown, bar = ExitStack(), list[Callable[[int, int], None]]()

    def show(ready: int, wanted: int) -> None:
        if ready == wanted:
            bar.clear()
            shown.close()
            return
        if not bar:
            bar.append(shown.enter_context(progress("Compiling")))
        bar[0](ready, wanted)

    class Announcer(event.Listener):
        said = False

        def on_start(self, _: Any) -> None:
            if not self.said:
                self.said = True
                note("compiling kernels for this processor. They are cached for later runs.")

        def on_end(self, _: Any) -> None:
            pass

    event.register("numba:compile", Announcer())
    COMPILING.append(show)
