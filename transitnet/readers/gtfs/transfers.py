"""transfers.txt."""

from __future__ import annotations

import numpy as np

from transitnet.model.transit import (
    FORBIDDEN,
    MINIMUM_TIME,
    NOT_SEATED,
    SEATED,
    TIMED,
    TransferRules,
    TripRules,
)
from transitnet.readers.gtfs.faults import FeedReport
from transitnet.readers.tabular import cells
from transitnet.readers.tabular.columns import Columns
from transitnet.readers.tabular.table import Table

TRANSFERS = Columns(
    ["transfer_type"],
    [
        *("from_stop_id", "to_stop_id", "from_route_id", "to_route_id"),
        *("from_trip_id", "to_trip_id", "min_transfer_time"),
    ],
)
_ENDS = ("from", "to")


def read_transfers(
    table: Table,
    stops: dict[str, int],
    routes: dict[str, int],
    trips: dict[str, int],
    report: FeedReport,
) -> tuple[TransferRules, TripRules]:
    """The rules between stops and between routes, and those that name a trip."""
    kind = table.parsed("transfer_type", cells.whole_number, "0 to 5", 0)
    table.refuse(kind > NOT_SEATED, "transfer_type", "cannot be {}", "Give 0 to 5.")
    seconds = table.numbers("min_transfer_time", np.nan)
    keep, aboard = report.sound(table, "rules"), kind >= SEATED
    ends, lines, runs = (
        np.array([table.lookup(f"{end}_{name}_id", index) for end in _ENDS])
        for name, index in (("stop", stops), ("route", routes), ("trip", trips))
    )
    named = {
        name: np.array([table.filled(f"{end}_{name}_id") for end in _ENDS])
        for name in ("route", "trip")
    }
    lines[runs >= 0] = -1
    for unusable, what in (
        ((ends < 0) & ~aboard, "whose stop is blank or not in stops.txt"),
        (named["trip"] & (runs < 0), "whose trip is unknown or was dropped"),
        (named["route"] & (lines < 0) & (runs < 0), "whose route is not in routes.txt"),
        (aboard & (runs < 0), "on staying aboard (types 4 and 5) without both trips"),
    ):
        table.note(keep & unusable.any(axis=0), "not applied", f"rules {what}")
        keep &= ~unusable.any(axis=0)
    # Of several rules for the same change, the strictest stands.
    order = np.flatnonzero(keep)[np.lexsort((-np.nan_to_num(seconds[keep]), -kind[keep]))]
    changes = np.vstack([ends, lines, runs, aboard]).T
    strictest = np.zeros(len(table), bool)
    strictest[order[np.unique(changes[order], axis=0, return_index=True)[1]]] = True
    what = "rules on a change that has a stricter or equal one"
    table.note(keep & ~strictest, "not applied", what)
    on_trips = strictest & (runs >= 0).any(axis=0)
    general = strictest & ~on_trips
    table.note(on_trips, "not applied", "rules on single trips, except by --method timetable")
    untimed = general & (kind == MINIMUM_TIME) & np.isnan(seconds)
    what = "rules of type 2 with no min_transfer_time to take the walk's own time"
    table.note(untimed, "assumed", what)
    what = "rules of types 0 and 1 to take the walk's own time, and not their min_transfer_time"
    table.note(general & (kind < MINIMUM_TIME) & (seconds > 0), "assumed", what)
    minutes = np.where(kind == MINIMUM_TIME, seconds / 60, np.nan)
    rules = TransferRules(
        from_node=ends[0],
        to_node=ends[1],
        from_route=lines[0],
        to_route=lines[1],
        time=minutes,
        penalty=np.full(len(table), np.nan),
        forbidden=kind == FORBIDDEN,
        advisory=kind < MINIMUM_TIME,
        timed=kind == TIMED,
    )
    columns: tuple[np.ndarray, ...] = (kind.astype(np.int32), *ends, *lines, *runs, minutes)
    return rules[general], TripRules(*(column[on_trips] for column in columns))
