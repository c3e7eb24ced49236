"""routes.txt."""

from __future__ import annotations

import numpy as np

from transitnet.model.arrays import index_of, texts
from transitnet.model.transit import Routes
from transitnet.readers.gtfs.details import KEPT
from transitnet.readers.gtfs.faults import FeedReport, Ids, distinct
from transitnet.readers.tabular import cells
from transitnet.readers.tabular.columns import Columns
from transitnet.readers.tabular.table import Table

ROUTES = Columns(
    ["route_id", "route_type"],
    ["agency_id", "route_short_name", "route_long_name", "route_color", *list(KEPT["routes"])[1:]],
)
ROUTE_TYPES = {
    "tram": (0, 900),
    "subway": (1, 400, 500, 600),
    "rail": (2, 100, 300),
    "bus": (3, 700),
    "ferry": (4, 1000, 1200),
    "cable_tram": (5, 1701),
    "aerial_lift": (6, 1300),
    "funicular": (7, 1400),
    "trolleybus": (11, 800),
    "monorail": (12, 405),
    "coach": (200,),
    "air": (1100,),
    "taxi": (1500,),
    "other": (1700, 1600),
}
"""By mode, the usual one first. An extended type such as 700 stands for its whole hundred."""
_MODES = {code: mode for mode, codes in ROUTE_TYPES.items() for code in codes}


def mode_of(route_type: int) -> str:
    """Blank for an unknown type."""
    return _MODES.get(route_type) or _MODES.get(route_type // 100 * 100 or -1, "")


def read_routes(table: Table, only_agency: str, report: FeedReport) -> tuple[Routes, Ids]:
    """``only_agency`` is the id that a blank ``agency_id`` stands for."""
    table, unreadable = distinct(table, "route_id", report, "routes")
    types = table.parsed("route_type", cells.whole_number, "a route type, such as 3 for a bus")
    modes = texts(map(mode_of, types.tolist()))
    unread = report.settle(table, "assumed", "routes to have the mode 'other'", grave=False)
    what = "routes of an unknown route_type to have the mode 'other'"
    table.note((modes == "") & ~unread, "assumed", what)
    modes[unread] = ""
    short, long = table.texts("route_short_name"), table.texts("route_long_name")
    routes = Routes(
        ids=table.texts("route_id"),
        names=np.where(short != "", short, long),
        modes=texts(mode or "other" for mode in modes),
        colours=texts(map(cells.colour, table.texts("route_color"))),
        feeds=np.full(len(table), "", dtype=object),
        agencies=texts(agency or only_agency for agency in table.texts("agency_id")),
        long_names=np.where(long != short, long, ""),
    )
    return routes, Ids(index_of(routes.ids), unreadable=unreadable)
