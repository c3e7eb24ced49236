"""stops.txt."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.model.arrays import Ints, index_of, texts
from transitnet.model.network import Nodes
from transitnet.readers.tabular import cells
from transitnet.readers.tabular.columns import Columns
from transitnet.readers.tabular.coordinates import read_degrees
from transitnet.readers.tabular.table import Table

STOPS = Columns(
    ["stop_id", "stop_lat lat latitude", "stop_lon lon lng long longitude"],
    ["stop_name", "zone_id", "location_type", "parent_station"],
)
_STATION, _BOARDING_AREA = 1, 4


@dataclass(frozen=True, eq=False)
class Stops:
    """A feed's stops and stations."""

    nodes: Nodes
    index: dict[str, int]
    """By id. A boarding area leads to its platform."""
    table: Table
    """The rows of the first nodes; the rest are stations that the feed names but omits."""

    def require_places(self, called: Ints) -> None:
        """Refuse a stop that is called at and has no coordinates."""
        unplaced = np.zeros(len(self.nodes), bool)
        unplaced[called] = np.isnan(self.nodes.x[called])
        self.table.refuse(
            unplaced[: len(self.table)],
            "stop_id",
            "{} has trips but no coordinates",
            "Fill in stop_lat and stop_lon.",
        )


def read_stops(table: Table) -> Stops:
    """Stops and stations. Entrances, inner nodes and boarding areas are counted and left out."""
    table = table.unique("stop_id")
    kind = table.parsed("location_type", cells.whole_number, "0 to 4", 0)
    table.note(kind > _STATION, "dropped", "entrances, boarding areas and other parts of stations")
    areas, table = table.where(kind == _BOARDING_AREA), table.where(kind <= _STATION)
    ids, parents = table.texts("stop_id").tolist(), table.texts("parent_station")
    misplaced = (parents != "") & ((kind[kind <= _STATION] == _STATION) | (parents == texts(ids)))
    table.note(misplaced, "repaired", "stations with a parent_station, which was cleared")
    parents[misplaced] = ""
    index = index_of(ids)
    absent = np.array([bool(name) and name not in index for name in parents], bool)
    table.note(absent, "repaired", "stops whose parent_station is not listed; it was added")
    for name in parents[absent]:
        index.setdefault(name, len(index))
    added = len(index) - len(ids)
    parent = np.array(
        [index.get(name, -1) if name else -1 for name in parents] + [-1] * added, np.int32
    )
    nested = (parent >= 0) & (parent[parent] >= 0)
    table.note(nested[: len(ids)], "repaired", "stops whose parent_station is another stop")
    top = np.where(nested, parent[parent], parent)
    parent = np.where((top >= 0) & (parent[top] >= 0), -1, top).astype(np.int32)
    lon, lat = read_degrees(table, "stop_lon", "stop_lat")
    blank = np.full(added, "", dtype=object)
    nodes = Nodes.of(
        texts(index),
        names=np.append(table.texts("stop_name"), blank),
        x=np.append(lon, np.full(added, np.nan)),
        y=np.append(lat, np.full(added, np.nan)),
        parent=parent,
        fare_zones=np.append(table.texts("zone_id"), blank),
    )
    _complete_stations(nodes, len(ids))
    platforms = zip(areas.texts("stop_id"), areas.lookup("parent_station", index), strict=True)
    return Stops(nodes, index | {name: int(at) for name, at in platforms if at >= 0}, table)


def _complete_stations(nodes: Nodes, listed: int) -> None:
    """Put a station that has no place amid its stops, and name an added one after one."""
    stops = np.flatnonzero((nodes.parent >= 0) & ~np.isnan(nodes.x))
    station = nodes.parent[stops]
    count = np.bincount(station, minlength=len(nodes))
    unplaced = np.isnan(nodes.x) & (count > 0)
    for axis in (nodes.x, nodes.y):
        axis[unplaced] = np.bincount(station, axis[stops], len(nodes))[unplaced] / count[unplaced]
    nodes.names[station[station >= listed]] = nodes.names[stops[station >= listed]]
