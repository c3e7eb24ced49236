"""What a reader hands over."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Literal

from transitnet.model.network import Network
from transitnet.model.zones import Zones

_PLURAL = re.compile(r"((?:more|blank|empty|stored|turn) )?([a-z]+[^s ])s(?![\w'])(?: that (\w+))?")
_VERBS = {"are": "is", "were": "was", "have": "has", "do": "does", "go": "goes"}
_REGULAR_VERBS = ("repeat", "end", "use", "lie", "name", "meet", "run")


@dataclass(frozen=True)
class Note:
    """Rows of an input that were not taken as they stood."""

    file: str
    action: Literal["dropped", "repaired", "not applied", "assumed"]
    count: int
    what: str
    """For example ``trips with fewer than two calls``."""
    first_row: int | None = None

    @property
    def doubtful(self) -> bool:
        """The data itself speaks against this assumption, as ``what`` says after a "though"."""
        return self.action == "assumed" and ", though " in self.what

    def __str__(self) -> str:
        what, where = (
            (_of_one(self.what), "row") if self.count == 1 else (self.what, "first at row")
        )
        first = f" ({where} {self.first_row})" if self.first_row else ""
        return f"{self.file}: {self.action}: {self.count:,} {what}{first}"


def _of_one(what: str) -> str:
    """``rows that repeat an earlier one`` as ``row that repeats an earlier one``."""
    match = _PLURAL.match(what)
    if not match:
        return what
    before, noun, verb = match.groups()
    noun = noun[:-2] + "y" if noun.endswith("ie") else noun
    verb = f" that {_VERBS.get(verb, verb + 's' * (verb in _REGULAR_VERBS))}" if verb else ""
    return f"{before or ''}{noun}{verb}{what[match.end() :]}"


@dataclass(frozen=True, eq=False)
class Imported:
    """A network as read from files, with the zones that came with it."""

    network: Network
    zones: Zones | None = None
    sources: tuple[str, ...] = ()
    """The files' names, without their folders."""
    notes: tuple[Note, ...] = ()
