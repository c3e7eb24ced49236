"""stops.txt."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np

from transitnet.model.arrays import Flags, Floats, Ints, Texts, group_starts, index_of, texts
from transitnet.model.earth import Points, great_circle_km, nearest
from transitnet.model.network import Nodes
from transitnet.model.transit import STATION_KM
from transitnet.readers.gtfs.details import KEPT
from transitnet.readers.gtfs.faults import FeedReport, Ids, distinct
from transitnet.readers.tabular import cells
from transitnet.readers.tabular.columns import Columns
from transitnet.readers.tabular.coordinates import read_degrees
from transitnet.readers.tabular.table import Table

STOPS = Columns(
    ["stop_id", "stop_lat lat latitude", "stop_lon lon lng long longitude"],
    [
        *("stop_name", "zone_id", "location_type", "parent_station", "stop_timezone"),
        "parking park_and_ride park_ride",
        *KEPT["stops"],
    ],
)
_STATION, _BOARDING_AREA = 1, 4
_NO_PARENT = cells.NO_VALUE | {"0", "0.0", "-1"}
_STAND_IN_DEGREES = (0, 1, 90, 99, 180)
_LONELY_KM = 300


@dataclass(frozen=True, eq=False)
class Stops:
    """A feed's stops and stations."""

    nodes: Nodes
    ids: Ids
    """A boarding area leads to its platform."""
    table: Table
    """The rows of the first nodes; the rest are stations that the feed names but omits."""
    blank: Flags
    """By row: it gives no coordinates."""

    def require_places(self, called: Ints, report: FeedReport) -> None:
        """A stop that is called at should have coordinates."""
        unplaced = np.isin(np.arange(len(self.table)), called) & self.blank
        unplaced &= np.isnan(self.nodes.x[: len(self.table)])
        problem, fix = "{} has trips but no coordinates", "Fill in stop_lat and stop_lon."
        self.table.refuse(unplaced, "stop_id", problem, fix)
        report.settle(self.table, "assumed", "stops to be out of reach on foot")

    def timezones(self, called: Ints) -> Counter[str]:
        """How many of the stops name each time zone. A stop keeps its station's."""
        named = np.full(len(self.nodes), "", dtype=object)
        named[: len(self.table)] = self.table.texts("stop_timezone")
        stations = named[self.nodes.station]
        return Counter(np.where(stations != "", stations, named)[np.unique(called)].tolist())


def read_stops(table: Table, report: FeedReport) -> Stops:
    """Stops and stations. Entrances, inner nodes and boarding areas are counted and left out."""
    table, unreadable = distinct(table, "stop_id", report, "stops")
    kind = table.codes("location_type", range(5), "0 to 4", 0)
    keep = report.sound(table, "stops")
    dropped = frozenset(table.texts("stop_id")[~keep].tolist())
    table.note(
        kind > _STATION, "dropped", "parts of stations, such as entrances and boarding areas"
    )
    report.leave_out(
        "stops", ["entrances and other parts of stations"] * int(kind.max(initial=0) > 1)
    )
    keep &= kind <= _STATION
    areas, table, stations = table.where(kind == _BOARDING_AREA), table.where(keep), kind[keep] > 0
    blank = ~table.filled("stop_lon") & ~table.filled("stop_lat")
    lon, lat = _places(table, report)
    index, parent = _parents(table, stations, lon, lat)
    parking = table.flags("parking")
    report.settle(table, "assumed", "stops to have no parking", grave=False)
    zones = table.texts("zone_id")
    bare = np.isin(np.arange(len(table)), parent[: len(table)][zones == ""])
    what = "values of zone_id on a station, since fares go by its stops' own"
    table.note(stations & (zones != "") & bare, "not applied", what)
    zones[stations & np.isin(np.arange(len(table)), parent)] = ""

    def with_added(column: np.ndarray, value: object) -> np.ndarray:
        return np.append(column, np.full(len(index) - len(table), value, column.dtype))

    nodes = Nodes.of(
        texts(index),
        names=with_added(table.texts("stop_name"), ""),
        x=with_added(lon, np.nan),
        y=with_added(lat, np.nan),
        parent=parent,
        fare_zones=with_added(zones, ""),
        parking=with_added(parking, False),
    )
    _complete_stations(nodes, len(table))
    platforms = zip(areas.texts("stop_id"), areas.lookup("parent_station", index), strict=True)
    index |= {name: int(at) for name, at in platforms if at >= 0}
    return Stops(nodes, Ids(index, dropped, unreadable), table, blank)


def _places(table: Table, report: FeedReport) -> tuple[Floats, Floats]:
    """NaN where the coordinates are bad, or are round numbers far from every other stop."""
    lon, lat = read_degrees(table, "stop_lon", "stop_lat")
    unknown = report.settle(table, "assumed", "stops to be out of reach on foot")
    lon[unknown] = lat[unknown] = np.nan
    round_numbers = np.isin(abs(lon), _STAND_IN_DEGREES) & np.isin(abs(lat), _STAND_IN_DEGREES)
    suspect, placed = round_numbers | (lon == 0) | (lat == 0), ~np.isnan(lon + lat)
    if not (placed & ~suspect).any():  # an invented town on the equator
        suspect = (lon == 0) & (lat == 0)
    if suspect.any() and (real := placed & ~suspect).any():
        _, km = nearest(Points(lon, lat)[suspect], Points(lon, lat)[real])
        suspect[suspect] = km > _LONELY_KM
    what = "stops at a stand-in place such as 0,0 to have no coordinates, so nobody walks there"
    table.note(suspect, "assumed", what)
    lon[suspect] = lat[suspect] = np.nan
    return lon, lat


def _parents(
    table: Table, stations: Flags, lon: Floats, lat: Floats
) -> tuple[dict[str, int], Ints]:
    """The nodes by id, with stations that are named but not listed; and each one's station."""
    ids, parents = table.texts("stop_id"), table.texts("parent_station")
    index = index_of(ids.tolist())
    stand_in = [name not in index and name.lower() in _NO_PARENT for name in parents.tolist()]
    for wrong, what in (
        (np.array(stand_in, bool), "stops with a parent_station such as 0"),
        (stations | (parents == ids), "stations with a parent_station"),
    ):
        table.note(wrong & (parents != ""), "repaired", f"{what}, which was cleared")
        parents[wrong] = ""
    scattered = _scattered(parents, np.where(stations, "", ids), lon, lat)
    what = f"stops over {STATION_KM:g} km from the rest of their parent_station, which was cleared"
    table.note(scattered, "repaired", what)
    parents[scattered] = ""
    absent = np.array([bool(name) and name not in index for name in parents], bool)
    table.note(absent, "repaired", "stops whose parent_station is not listed; it was added")
    for name in parents[absent]:
        index.setdefault(name, len(index))
    added = [-1] * (len(index) - len(ids))
    parent = np.array([index[name] if name else -1 for name in parents] + added, np.int32)
    nested = (parent >= 0) & (parent[parent] >= 0)
    table.note(nested[: len(ids)], "repaired", "stops whose parent_station is another stop")
    top = np.where(nested, parent[parent], parent)
    return index, np.where((top >= 0) & (parent[top] >= 0), -1, top).astype(np.int32)


def _scattered(parents: Texts, own: Texts, lon: Floats, lat: Floats) -> Flags:
    """The stops far from their station's middle; and all of its stops, if half or more are.

    ``own`` is the id of each row that is a stop, and so counts among those that name it.
    """
    named = index_of(dict.fromkeys(parents[parents != ""].tolist()))
    pairs = zip(parents.tolist(), own.tolist(), strict=True)
    group = np.array([named.get(parent or name, -1) for parent, name in pairs], np.int64)
    members = np.flatnonzero((group >= 0) & ~np.isnan(lon + lat))
    of, starts = group[members], group_starts(group[members], len(named))
    middle = ((starts[:-1] + starts[1:]) // 2)[of]
    x, y = (axis[members][np.lexsort((axis[members], of))][middle] for axis in (lon, lat))
    far = np.zeros(len(group), bool)
    far[members] = great_circle_km(lon[members], lat[members], x, y) > STATION_KM
    hopeless = 2 * np.bincount(of, far[members], len(named)) >= np.maximum(np.diff(starts), 1)
    return (parents != "") & (far | np.append(hopeless, False)[group])


def _complete_stations(nodes: Nodes, listed: int) -> None:
    """Put a station that has no place amid its stops, and name an added one after one."""
    stops = np.flatnonzero((nodes.parent >= 0) & ~np.isnan(nodes.x))
    station = nodes.parent[stops]
    count = np.bincount(station, minlength=len(nodes))
    unplaced = np.isnan(nodes.x) & (count > 0)
    for axis in (nodes.x, nodes.y):
        axis[unplaced] = np.bincount(station, axis[stops], len(nodes))[unplaced] / count[unplaced]
    nodes.names[station[station >= listed]] = nodes.names[stops[station >= listed]]
