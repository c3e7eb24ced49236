"""What a table's columns are called, and which heading is which."""

from __future__ import annotations

import functools
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from transitnet.errors import InputError, did_you_mean
from transitnet.readers.report import quoted

FROM = "from from_node from_node_id from_id from_stop from_stop_id init_node a_node a source u"
FROM += " origin orig tail start start_node fnode node_from node1"
TO = "to to_node to_node_id to_id to_stop to_stop_id term_node b_node b target v"
TO += " destination dest head end end_node tnode node_to node2"
TIME = "time travel_time free_flow_time minutes time_min time_mins time_minutes travel_time_min"
DISTANCE = "distance length dist km distance_km length_km"
TWO_WAY = "two_way both_ways bidirectional both_directions"
GEOMETRY = "geometry wkt"
LON = "lon lng long longitude stop_lon centroid_lon"
LAT = "lat latitude stop_lat centroid_lat"
X = "x x_coord easting centroid_x"
Y = "y y_coord northing centroid_y"
_QUANTITIES = {"time", "travel_time", "distance", "length", "toll", "capacity", "preload"}
_QUANTITIES |= {"lanes", "speed", "free_speed", "headway", "penalty", "count", "trips"}


@functools.lru_cache(maxsize=2**14)
def column_name(heading: str) -> str:
    """A heading in lower case, with ``_`` between its words: ``Toll (EUR)`` is ``toll_eur``."""
    folded = unicodedata.normalize("NFKC", heading).lower()
    kept = (each if unicodedata.category(each)[0] in "LMN" else " " for each in folded)
    return "_".join("".join(kept).split())


@dataclass(frozen=True)
class Columns:
    """Each column is given as its name and then its synonyms, best first, with spaces between."""

    required: Sequence[str]
    optional: Sequence[str] = ()
    others: bool = False
    """Keep the columns that are not listed, under their own names,"""
    prefix: str = ""
    """if they start with this."""

    def find(self, headings: Sequence[str]) -> dict[str, int]:
        """The position of each listed column that is there."""
        keys = [_key(heading) for heading in headings]
        found: dict[str, int] = {}
        for column in (*self.required, *self.optional):
            names = column.split()
            matches = (keys.index(key) for key in map(_key, names) if key in keys)
            at = next((at for at in matches if at not in found.values()), None)
            if at is not None:
                found[names[0]] = at
        return found

    def adds_up(self, column: str) -> bool:
        """Whether the column may hold quantities, rather than ids, codes, dates or places."""
        listed = (each.split()[0] for each in (*self.required, *self.optional))
        return column.removesuffix("_ba") in _QUANTITIES or column not in listed

    def missing(self, found: dict[str, int]) -> list[str]:
        """The required columns that are not among those found."""
        return [name for name in (each.split()[0] for each in self.required) if name not in found]

    def match(self, headings: Sequence[str], file: str, row: int | None) -> dict[str, int]:
        """The position of each column to read. Refuses a missing or a doubled one."""
        found = self.find(headings)
        if missing := self.missing(found):
            spare = [each for at, each in enumerate(headings) if at not in found.values()]
            fix = f"Add or rename a column, so that the header has {', '.join(self.missing({}))}."
            raise no_column(missing, headings, spare, file, row, fix)
        if self.others:
            listed = set(found.values())
            for at, heading in enumerate(headings):
                if (
                    at not in listed
                    and (name := column_name(heading))
                    and name.startswith(self.prefix)
                ):
                    found.setdefault(name, at)
        names = [column_name(heading) for heading in headings]
        for at in found.values():
            if names.count(names[at]) > 1:
                raise InputError(
                    f"two columns are called {quoted(headings[at])}",
                    file=file,
                    row=row,
                    fix="Rename or delete one.",
                )
        return found


def no_column(
    missing: list[str],
    headings: Sequence[str],
    spare: Sequence[str],
    file: str,
    row: int | None,
    fix: str,
) -> InputError:
    """The error for missing columns. One of the ``spare`` headings may be a misspelling."""
    shown = ", ".join(quoted(each) for each in headings[:12] if each) or "blank"
    return InputError(
        f"there is no column {' and no '.join(map(repr, missing))} (the headings are {shown})",
        file=file,
        row=row,
        fix=did_you_mean(missing[0], spare).replace("Did you mean", "Is it", 1) + fix,
    )


def _key(heading: str) -> str:
    return column_name(heading).replace("_", "")
