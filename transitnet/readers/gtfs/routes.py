"""routes.txt."""

from __future__ import annotations

import numpy as np

from transitnet.model.arrays import index_of, texts
from transitnet.model.transit import Routes
from transitnet.readers.gtfs.faults import FeedReport, Ids, distinct
from transitnet.readers.tabular import cells
from transitnet.readers.tabular.columns import Columns
from transitnet.readers.tabular.table import Table
from transitnet.readers.typed.routes import colour_of

ROUTES = Columns(
    ["route_id", "route_type"], ["agency_id", "route_short_name", "route_long_name", "route_color"]
)
_MODES = {
    0: "tram",
    1: "subway",
    2: "rail",
    3: "bus",
    4: "ferry",
    5: "cable_tram",
    6: "aerial_lift",
    7: "funicular",
    11: "trolleybus",
    12: "monorail",
    405: "monorail",
    1701: "cable_tram",
}
_MODES_BY_HUNDRED = {
    1: "rail",
    2: "coach",
    3: "rail",
    4: "subway",
    5: "subway",
    6: "subway",
    7: "bus",
    8: "trolleybus",
    9: "tram",
    10: "ferry",
    11: "air",
    12: "ferry",
    13: "aerial_lift",
    14: "funicular",
    15: "taxi",
    16: "other",
    17: "other",
}
"""The extended route types come in families of a hundred."""


def read_routes(table: Table, only_agency: str, report: FeedReport) -> tuple[Routes, Ids]:
    """``only_agency`` is the id that a blank ``agency_id`` stands for."""
    table, unreadable = distinct(table, "route_id", report, "routes")
    types = table.parsed("route_type", cells.whole_number, "a route type, such as 3 for a bus")
    modes = texts(_MODES.get(each) or _MODES_BY_HUNDRED.get(each // 100, "") for each in types)
    unread = report.settle(table, "assumed", "routes to have the mode 'other'", grave=False)
    what = "routes of an unknown route_type to have the mode 'other'"
    table.note((modes == "") & ~unread, "assumed", what)
    modes[unread] = ""
    short, long = table.texts("route_short_name"), table.texts("route_long_name")
    routes = Routes(
        ids=table.texts("route_id"),
        names=np.where(short != "", short, long),
        modes=texts(mode or "other" for mode in modes),
        colours=texts(map(colour_of, table.texts("route_color"))),
        feeds=np.full(len(table), "", dtype=object),
        agencies=texts(agency or only_agency for agency in table.texts("agency_id")),
    )
    return routes, Ids(index_of(routes.ids), unreadable=unreadable)
