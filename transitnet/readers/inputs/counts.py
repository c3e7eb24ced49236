"""Counts as people keep them: a sheet or a layer of points, with blanks and repeats."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import shapely

from transitnet.errors import InputError
from transitnet.model.arrays import Flags, Floats, Ints, Texts
from transitnet.model.counts import Counts
from transitnet.readers.report import Report
from transitnet.readers.tabular import cells, marks
from transitnet.readers.tabular.columns import FROM, LAT, LON, TO, TWO_WAY, Columns, X, Y
from transitnet.readers.tabular.coordinates import read_degrees
from transitnet.readers.tabular.files import GIS_SUFFIXES, Input, existing, is_frame, table_file
from transitnet.readers.tabular.gis import LINES, POINTS, choose_layer, read_features
from transitnet.readers.tabular.table import Table, read_table

_COUNT = (
    "count counts counted observed observed_volume obs_volume traffic_count aadt aawdt aawt adt "
    "boardings passengers volume flow vehicles"
)
COUNTS = Columns(
    [_COUNT],
    [
        FROM,
        TO,
        "link link_id link_no link_number",
        "stop stop_id",
        "route route_id route_short_name line",
        f"{LON} {X}",
        f"{LAT} {Y}",
        "bearing heading azimuth direction direction_of_travel travel_direction dir",
        "via via_node via_node_id via_id c_node turn movement",
        TWO_WAY,
        "group screenline cordon corridor",
        "id count_id site site_id station station_id name",
    ],
    others=True,
)
_PARTS = {"time", "hour", "interval", "period", "minute", "lane", "class", "type"}
"""Words in the heading of a column that splits one place's count over several rows."""
_NO_COUNT = ("-", "--", "–", "—", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "?")
_POINTS = "north northeast east southeast south southwest west northwest".split()  # noqa: SIM905
_COMPASS = {
    word: 45.0 * at
    for at, (name, letters) in enumerate(zip(_POINTS, "n ne e se s sw w nw".split(), strict=True))  # noqa: SIM905
    for word in (name, f"{name}bound", letters, f"{letters}b")
}
_BOTH = ("both", "twoway", "2way", "bothways", "bothdirections", "combined")


def read_counts(source: Input) -> tuple[Counts, list[str]]:
    """The rows that have a count, and notes on the rest."""
    report = Report()
    table, lon, lat = _table(source, report)
    if (
        not any(name in table for name in ("from", "link", "stop", "route", "id"))
        and np.isnan(lon).all()
    ):
        fix = "Add from and to, link_id, or lon and lat. On transit, stop or route will do too."
        raise InputError("nothing says where the counts are", file=table.file, fix=fix)
    if "from" in table or "to" in table:
        table.need("from", "to")
    blank = np.array([not it or it.lower() in _NO_COUNT for it in table.texts("count")], dtype=bool)
    table.note(blank, "dropped", "rows with no count")
    table, lon, lat = table.where(~blank), lon[~blank], lat[~blank]
    fix = "Turns cannot be counted. Add them up by link, or delete the rows."
    table.refuse(table.filled("via"), "via", "is {}, so this counts a turn", fix)
    bearing, two_way = _directions(table, ~np.isnan(lon))
    if table.header.delimiter == "," and not marks.for_decimals([table.columns["count"]], ","):
        table.meanings["count", ","] = "thousands"  # nobody counts to three decimals
    counts = Counts(
        table.rows,
        table.texts("id"),
        table.numbers("count", 0.0),
        table.texts("group"),
        two_way,
        tail=table.texts("from"),
        head=table.texts("to"),
        link=table.texts("link"),
        stop=table.texts("stop"),
        route=table.texts("route"),
        lon=lon,
        lat=lat,
        bearing=bearing,
    )
    _refuse_parts(table, counts)
    report.stop_if_problems()
    if not len(counts):
        raise InputError("no row has a count", file=table.file, fix="Fill in the column of counts.")
    if not any(name in table for name in ("from", "link", "stop", "route")) and np.isnan(lon).all():
        counts = replace(counts, link=counts.id, id=counts.link)
    zero = counts.count == 0
    zero &= len(counts) >= 20 and 0.5 < zero.mean() < 1
    table.note(zero, "dropped", "counts of 0, which are so many that they must mean no count")
    again = (_first_alike(map(table.texts, table.columns), lon, lat) != np.arange(len(lon))) & ~zero
    table.note(again, "dropped", "rows that repeat an earlier one")
    return counts[~(zero | again)], [str(note) for note in report.notes]


def _table(source: Input, report: Report) -> tuple[Table, Floats, Floats]:
    """The table, and each row's point if it has one."""
    mapped = (
        hasattr(source, "geom_type")
        if is_frame(source)
        else existing(source).name.lower().endswith(GIS_SUFFIXES)
    )
    if not mapped:
        table = read_table(table_file(source, "counts"), COUNTS, report)
    else:
        layers = read_features(source, None)
        layer = choose_layer(layers, "counts", POINTS) or choose_layer(layers, "counts", LINES, -1)
        if layer is None:
            raise InputError("there are no points or lines", file=source, fix="Give counts.")
        table = layer.table(COUNTS, report)
        if layer.dimension == POINTS and layer.geographic:
            points = shapely.bounds(layer.geometry[table.rows - 1]).T
            return table, points[0], points[1]
    # Coordinates that are only there to draw the counts may be in any system.
    placed = table.filled("from") | table.filled("link") | table.filled("stop")
    points = np.full((2, len(table)), np.nan)
    points[:, ~placed] = read_degrees(table.where(~placed))
    return table, points[0], points[1]


def _directions(table: Table, at_point: Flags) -> tuple[Floats, Ints]:
    """Each row's bearing, and whether it is of both ways."""
    given = table.texts("bearing")
    both = np.isin([_plain(it) for it in given], _BOTH)
    bearing = np.array([_bearing(it, _plain(it)) for it in given])
    coded = np.array([cells.is_number(it) for it in given], dtype=bool)
    if "dir" in table.labels.get("bearing", "").lower() and {*bearing[coded]} <= {0, 1, 2, 359}:
        bearing[coded] = np.nan  # codes such as 0, 1 and -1 are no degrees
    unknown = np.isnan(bearing) & table.filled("bearing") & ~both
    fix = "Give degrees from north in a column called bearing, a word like NB or west, or both."
    needed = at_point & ~table.filled("from") & ~table.filled("link")
    table.refuse(unknown & needed, "bearing", "cannot be {}", fix)

    def flag(text: str) -> int:
        return 1 if _plain(text) in _BOTH else cells.flag(text)

    return bearing, np.where(both, 1, table.parsed("two_way", flag, "yes or no", -1))


def _refuse_parts(table: Table, counts: Counts) -> None:
    """A quarter of an hour, or one lane, must not be set against the whole volume."""
    where = [name for name in ("from", "to", "link", "stop", "route") if name in table]
    placed = where or np.isfinite(counts.lon).any()
    where += ["bearing", "two_way"] if placed else ["id", "bearing", "two_way"]
    first = _first_alike(map(table.texts, where), counts.lon, counts.lat)
    for name in table.columns:
        if _PARTS & set(name.split("_")):
            fix = "Keep the rows of the period, and add them up to one row for each place."
            differs = table.texts(name) != table.texts(name)[first]
            table.refuse(differs, name, "is {}, and the same place has a row for another", fix)


def _first_alike(columns: Iterable[Texts], lon: Floats, lat: Floats) -> Ints:
    """By row: the first that has the same cells and the same point."""
    first: dict[tuple[str, ...], int] = {}
    rows = enumerate(zip(*columns, map(str, lon + 1j * lat), strict=True))
    return np.array([first.setdefault(row, at) for at, row in rows], dtype=int)


def _plain(word: str) -> str:
    return "".join(filter(str.isalnum, word.lower()))


def _bearing(text: str, word: str) -> float:
    text = text.removesuffix("°")
    return cells.number(text) % 360 if cells.is_number(text) else _COMPASS.get(word, np.nan)
