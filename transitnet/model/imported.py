"""What a reader hands over."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from transitnet.model.network import Network
from transitnet.model.singular import singular
from transitnet.model.zones import Zones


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
