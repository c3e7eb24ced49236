"""Everything that transitnet raises on purpose, and the phrases that its messages share."""

from __future__ import annotations

import difflib
import importlib
import math
from collections.abc import Collection, Iterable
from types import ModuleType

from transitnet.wording import visible, worded


class TransitnetError(Exception):
    """A problem that the user can mend. The message says what, where and how."""

    def __init__(
        self,
        problem: str,
        *,
        file: object = None,
        row: int | None = None,
        fix: str = "",
        lines: Iterable[str] = (),
    ) -> None:
        """``row`` is the line as an editor or a spreadsheet numbers it, from 1.

        ``lines`` are listed beneath the message.
        """
        place = ", ".join(
            part for part in (str(file) if file else "", f"row {row}" if row else "") if part
        )
        self.place = f"{place}: " if place else ""
        self.said = f"{problem.rstrip('.')}. {fix}" if fix else problem
        """The message without its place. It names options by their flags."""
        self.lines = tuple(lines)
        super().__init__(self.place + self.said)

    def __str__(self) -> str:
        return "\n  ".join([visible(self.place) + worded(self.said), *map(worded, self.lines)])


class InputError(TransitnetError):
    """A file, a project or a value is wrong."""


class UsageError(TransitnetError):
    """The options make no sense, whatever the data."""


class LimitError(TransitnetError):
    """The work is past a stated limit."""


class StoreError(TransitnetError):
    """The project's database cannot be read or written."""


class OutputError(TransitnetError):
    """An output cannot be written."""


class TransitnetWarning(UserWarning):
    """The result is as asked, but probably not as meant."""

    def __str__(self) -> str:
        return worded(super().__str__())


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or nothing if none is near."""
    by_fold = {option.casefold(): option for option in known}
    nearest = difflib.get_close_matches(name.casefold(), by_fold, n=1)
    return f"Did you mean {by_fold[nearest[0]]!r}? " if nearest else ""


def check_choice(what: str, value: object, choices: Collection[str]) -> None:
    """Refuse a value that is not one of the choices."""
    if value not in choices:
        raise UsageError(
            f"there is no {what} {value!r}",
            fix=f"{did_you_mean(str(value), choices)}Choose from {', '.join(choices)}.",
        )


def counted(count: float, noun: str, one: str = "", many: str = "", *, plural: str = "") -> str:
    """``1 stop`` or ``1,200 stops``, and then the verb for one or for many."""
    if isinstance(count, float):
        shown = f"{round(count, 3):,.15g}" if count >= 1 else f"{count:.3g}"
    else:
        shown = f"{count:,}"
    words = (noun, one) if shown == "1" else (plural or f"{noun}s", many)
    return f"{shown} {' '.join(words)}".rstrip()


def percent(part: float, whole: float = 1, places: int = 1) -> str:
    """A share, with more places where fewer would pass it off as none, as all, or as far more."""
    share = 100 * part / whole if part and whole else 0
    if share == 0 or math.isclose(share, 100, rel_tol=1e-12):
        return f"{share:.0f}%"
    margin = min(abs(share), abs(100 - share))
    if margin < 1e-4:
        return "under 0.0001%" if share < 50 else "over 99.9999%"
    if margin < 10**-places:
        places = -math.floor(math.log10(float(f"{margin:.1g}")))
    return f"{share:,.{places}f}%"


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise TransitnetError(
            f"this needs the {extra!r} extra ({module} is not installed)",
            fix=f'In a clone of transitnet, run: pip install ".[{extra}]"',
        ) from error
