"""What a reader hands over."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Literal

from transitnet.model.network import Network
from transitnet.model.zones import Zones

_NOUN = r"(?<![\w'-])(?!(?:as|is|has|was|its|this|does|cars)\b)[a-z]+[^s\W]s(?![\w'=-])"
_HEAD = re.compile(
    rf"(?:(?:more|blank|empty|stored|turn|repeated|end|\w+_id|stop|route|trip) )?{_NOUN}"
)
_REGULAR = "repeat end use lie name meet run differ hold start mark give add"
_VERBS = {"are": "is", "were": "was", "have": "has", "do": "does", "go": "goes"}
_VERBS |= {verb: f"{verb}s" for verb in _REGULAR.split()}
_AGREEING = re.compile(rf"\b(that|which|they) ({'|'.join(_VERBS)})\b|\btheir\b")
_OTHER_PLURAL = re.compile(rf"{_NOUN}|, (?:and|like) | like \S+ and ")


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
            (singular(self.what), "row") if self.count == 1 else (self.what, "first at row")
        )
        first = f" ({where} {self.first_row})" if self.first_row else ""
        return f"{self.file}: {self.action}: {self.count:,} {what}{first}"


@dataclass(frozen=True, eq=False)
class Imported:
    """A network as read from files, with the zones that came with it."""

    network: Network
    zones: Zones | None = None
    sources: tuple[str, ...] = ()
    """The files' names, without their folders."""
    notes: tuple[Note, ...] = ()


def singular(what: str) -> str:
    """``rows that end before they start`` as ``row that ends before it starts``.

    Words agree with the first noun only until another plural comes, which they may refer to.
    """
    head = _HEAD.match(what)
    if not head:
        return what
    rest = what[head.end() :]
    other = _OTHER_PLURAL.search(rest)
    own = other.start() if other else len(rest)
    noun = re.sub("ies$", "ys", head[0])[:-1]
    return noun + _AGREEING.sub(_agreed, rest[:own]) + rest[own:]


def _agreed(match: re.Match[str]) -> str:
    pronoun, verb = match.groups()
    return f"{pronoun.replace('they', 'it')} {_VERBS[verb]}" if verb else "its"
