"""What a feed's publisher said that bears on no cost, and is kept to be written again."""

from __future__ import annotations

from dataclasses import dataclass

from transitnet.model.arrays import Texts, empty
from transitnet.model.columns import Columns


@dataclass(frozen=True, eq=False)
class Details(Columns):
    """Single cells of a feed, such as an agency's address or a stop's code.

    A row with no value names a file, or a field of one, that the import did not keep.
    """

    files: Texts = empty(object)
    """Without ``.txt``."""
    feeds: Texts = empty(object)
    subjects: Texts = empty(object)
    """The id of the stop, route, fare or agency."""
    fields: Texts = empty(object)
    values: Texts = empty(object)

    def of(self, file: str) -> Details:
        """The cells of one file."""
        return self[(self.files == file) & (self.values != "")]


@dataclass(frozen=True, eq=False)
class Shapes(Columns):
    """The lines of the trips that do not follow their pattern's."""

    ids: Texts = empty(object)
    lines: Texts = empty(object)
    """As WKB bytes."""
