"""transfers.txt."""

from __future__ import annotations

import numpy as np

from transitnet.model.transit import TransferRules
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
_MINIMUM_TIME, _FORBIDDEN = 2, 3


def read_transfers(table: Table, stops: dict[str, int], routes: dict[str, int]) -> TransferRules:
    """The rules between stops and between routes. All that changes no cost is counted."""
    kind = table.parsed("transfer_type", cells.whole_number, "0 to 5", 0)
    table.refuse(kind > 5, "transfer_type", "cannot be {}", "Give 0 to 5.")
    seconds = table.numbers("min_transfer_time", np.nan)
    ends = [table.lookup(f"{end}_stop_id", stops) for end in ("from", "to")]
    lines = [table.lookup(f"{end}_route_id", routes) for end in ("from", "to")]
    keep = np.ones(len(table), bool)
    for unusable, what in (
        (kind > _FORBIDDEN, "rules on staying aboard (types 4 and 5)"),
        (table.filled("from_trip_id") | table.filled("to_trip_id"), "rules on single trips"),
        ((ends[0] < 0) | (ends[1] < 0), "rules whose stop is blank or not in stops.txt"),
        (
            table.filled("from_route_id") & (lines[0] < 0)
            | table.filled("to_route_id") & (lines[1] < 0),
            "rules whose route is not in routes.txt",
        ),
    ):
        table.note(keep & unusable, "not applied", what)
        keep &= ~unusable
    # Of several rules for the same change, the strictest stands.
    order = np.flatnonzero(keep)[np.lexsort((-np.nan_to_num(seconds[keep]), -kind[keep]))]
    _, strictest = np.unique(np.column_stack(ends + lines)[order], axis=0, return_index=True)
    rows = np.sort(order[strictest])
    repeated = keep & (np.bincount(rows, minlength=len(table)) == 0)
    table.note(repeated, "not applied", "rules on a change that has a stricter or equal one")
    keep &= ~repeated
    table.note(
        keep & (kind < _MINIMUM_TIME),
        "not applied",
        "recommended and timed transfers (types 0 and 1), which change no cost",
    )
    table.note(
        keep & (kind == _MINIMUM_TIME) & np.isnan(seconds),
        "assumed",
        "rules of type 2 with no min_transfer_time to take the walk's own time",
    )
    return TransferRules(
        from_node=ends[0][rows],
        to_node=ends[1][rows],
        from_route=lines[0][rows],
        to_route=lines[1][rows],
        time=np.where(kind == _MINIMUM_TIME, seconds / 60, np.nan)[rows],
        penalty=np.full(len(rows), np.nan),
        forbidden=kind[rows] == _FORBIDDEN,
        advisory=kind[rows] < _MINIMUM_TIME,
    )
