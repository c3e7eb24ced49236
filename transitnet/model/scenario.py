"""A what-if: a named list of edits to a network and its parameters."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from transitnet.model.arrays import Floats, Texts
from transitnet.model.parameters import Settings

BASE = "base"
"""The name that stands for the network with no scenario."""
UNNAMED = "unnamed"
"""The name of a scenario that was given as a dict."""
KINDS = ("route", "stop", "link", "links", "street", "turn")


@dataclass(frozen=True, eq=False)
class LinkTable:
    """Many links, by the ids of their ends, with their new costs."""

    tails: Texts
    heads: Texts
    costs: dict[str, Floats]


@dataclass(frozen=True)
class Edit:
    """One thing to close, change or add."""

    action: Literal["close", "change", "add"]
    kind: str
    """One of ``KINDS``."""
    subject: tuple[str, ...]
    """The ids of some routes or of a stop, a street's name, or the nodes along a link or a turn."""
    values: dict[str, Any] = field(default_factory=dict)
    """The other keys, checked. A link's named costs are under ``costs``; ``links`` is ``table``."""
    row: int | None = None
    """The line of the TOML at which it starts."""
    place: str = field(default="", compare=False)
    """Where a warning says that it is, once it is being applied."""

    def __str__(self) -> str:
        if self.kind == "route" and len(self.subject) != 1:
            names = ", ".join(map(repr, self.subject[:4])) + ", ..." * (len(self.subject) > 4)
            return f"{self.action} routes {names or 'of mode ' + repr(self.values['mode'])}"
        return f"{self.action} {self.kind} {' to '.join(map(repr, self.subject))}".rstrip()

    def as_json(self) -> dict[str, Any]:
        """The edit's keys. A table of links is given by its length."""
        values = dict(self.values)
        table, costs = values.pop("table", None), values.pop("costs", {})
        subject = self.subject[0] if len(self.subject) == 1 else self.subject
        named = {self.kind: len(table.tails) if table else subject} if table or subject else {}
        return {"action": self.action} | named | values | costs


@dataclass(frozen=True)
class Scenario:
    """Edits that apply in order, on top of the base network or of another scenario."""

    name: str
    base: str | None = None
    edits: tuple[Edit, ...] = ()
    settings: Settings = field(default_factory=dict)
    text: str = ""
    """The TOML as it was written, with any files that it names read in. A project stores it."""
    file: str = ""
    """Where that is, for messages."""
    inputs: tuple[Path, ...] = ()
    """The files that its edits named, whose contents are now in ``text``."""
    warning: str = ""
    """What to tell whoever uses it, or a scenario that is built on it."""


def spoken(name: str) -> str:
    """A scenario's name for people, or a side's such as ``car:unnamed, congested``."""
    return re.sub(rf"(^|:){UNNAMED}(?=$|, congested)", r"\1the plan", name)


def the_scenario(name: str | None) -> str:
    """The subject of a sentence about it."""
    return "The plan" if name and spoken(name) != name else f"The scenario {name!r}"
