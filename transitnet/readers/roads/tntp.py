"""TNTP, the text format of the Transportation Networks for Research collection."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from transitnet.errors import InputError, LimitError
from transitnet.model.arrays import Floats, Ints, texts
from transitnet.model.imported import Imported
from transitnet.model.network import Links, Network, Nodes
from transitnet.model.zones import Zones
from transitnet.readers import limits
from transitnet.readers.links.traits import congestion_of
from transitnet.readers.options import Options
from transitnet.readers.report import Report, quoted
from transitnet.readers.tabular import arrow, cells
from transitnet.readers.tabular.columns import Columns, column_name
from transitnet.readers.tabular.coordinates import look_like_degrees, read_pair, to_degrees
from transitnet.readers.tabular.delimited import Header
from transitnet.readers.tabular.files import File
from transitnet.readers.tabular.table import Table, table_parts
from transitnet.readers.tabular.text import read_text
from transitnet.readers.units import KM, MINUTES

_STANDARD_ORDER = "init_node term_node capacity length free_flow_time b power speed toll link_type"
_LINKS = Columns(
    [
        "init_node tail tail_node from from_node",
        "term_node head head_node to to_node",
        "free_flow_time fftt ftime time",
        "length distance",
    ],
    ["toll", "capacity", "alpha b", "beta power"],
)
_NODE_FILE = Columns(["node id node_id", "x lon longitude x_coord", "y lat latitude y_coord"])
_TAG = re.compile(r"\s*<([^<>]*)>(.*)")


@dataclass(frozen=True)
class Sections:
    """A TNTP file, taken apart."""

    file: str
    tags: dict[str, tuple[str, int]]
    """Each ``<TAG>``'s value and row."""
    lines: list[str]
    """A line for each of the file's, blank where that is a tag or a comment."""
    comments: list[str]
    """Those above the data, of which one may name the columns."""

    def count(self, tag: str) -> int | None:
        """A tag's whole number, if the tag is there."""
        if tag not in self.tags:
            return None
        value, row = self.tags[tag]
        try:
            return 1 if (tag, value) == ("FIRST THRU NODE", "-1") else cells.whole_number(value)
        except ValueError:
            raise InputError(
                f"<{tag}> cannot be {quoted(value)}", file=self.file, row=row, fix="Give a count."
            ) from None


def read_sections(file: File, report: Report) -> Sections:
    """Part a file's metadata and comments from its data."""
    tags, comments = {}, []
    lines = read_text(file, report).split("\n")
    in_data = False
    for at, line in enumerate(lines):
        if "<" in line and (tag := _TAG.match(line)):
            tags[" ".join(tag[1].upper().split())] = (tag[2].partition("~")[0].strip(), at + 1)
            lines[at] = ""
        elif "~" in line:
            lines[at], _, comment = line.partition("~")
            comments += [] if in_data else [comment]
        in_data = in_data or bool(lines[at].strip())
    return Sections(file.name, tags, lines, comments)


def read_tntp(path: Path, node_path: Path | None, options: Options, report: Report) -> Imported:
    """A ``_net.tntp`` file, with the node file that is given or that lies beside it."""
    sections = read_sections(File.at(path), report)
    if "TOTAL OD FLOW" in sections.tags:
        raise InputError("this is a TNTP trips file", file=path, fix="Import the _net.tntp file.")
    table = _table(sections, _link_headings(sections), _LINKS, report)
    tail, head = (_node_numbers(table, end) for end in ("init_node", "term_node"))
    untimed = ~table.filled("free_flow_time")
    shut = untimed.copy()
    shut[untimed] = table.where(untimed).numbers("capacity", 1.0) == 0
    table.note(shut, "assumed", "links with no time and no capacity to be closed")
    table.where(~shut).require("free_flow_time")
    costs = {
        "time": table.numbers("free_flow_time", np.inf, inf=True)
        * MINUTES[options.time_unit or "minute"],
        "distance": table.numbers("length", inf=True) * KM[options.length_unit or "km"],
    }
    if "toll" in table:
        costs["toll"] = table.numbers("toll", inf=True)
    costs |= congestion_of(table)
    report.stop_if_problems()
    _check_link_count(sections, len(table))
    numbers, zone_count = _nodes_and_zones(sections, np.union1d(tail, head))
    x, y, geographic = _places(node_path or _node_file_beside(path), numbers, options.crs, report)
    ids = texts(map(str, numbers.tolist()))
    nodes = Nodes.of(ids, x=x, y=y, through=numbers >= (sections.count("FIRST THRU NODE") or 0))
    tail, head = (np.searchsorted(numbers, end).astype(np.int32) for end in (tail, head))
    zoned = slice(None) if zone_count == len(numbers) else (numbers > 0) & (numbers <= zone_count)
    zones = Zones.of(ids[zoned], nodes=ids[zoned], x=x[zoned], y=y[zoned]) if zone_count else None
    return Imported(Network(nodes, Links(tail, head, costs), geographic), zones)


def _link_headings(sections: Sections) -> list[str]:
    """The names in the header comment if they are known ones, else the standard order."""
    for comment in reversed(sections.comments):
        words = re.sub(r"\([^()]*\)|;", "", comment)
        for parts in (words.split("\t"), words.split()):
            headings = [column_name(part) for part in parts if part.strip()]
            if not _LINKS.missing(_LINKS.find(headings)) and {"node", "init"}.isdisjoint(headings):
                return headings
    return _STANDARD_ORDER.split()


def _table(sections: Sections, headings: list[str], columns: Columns, report: Report) -> Table:
    """The data lines. Values are parted by any white space, so each row must have them all."""
    lines = "\n".join(sections.lines).replace(";", " ").replace('"', "'").split("\n")
    records = ["\t".join(line.split()) for line in lines]
    widths = np.array([record.count("\t") + 1 if record else 0 for record in records])
    width = int(np.bincount(widths[widths > 0]).argmax()) if widths.any() else len(headings)
    for at in np.flatnonzero((widths > 0) & (widths != width)).tolist():
        records[at] = lines[at].strip()
        if records[at].count("\t") + 1 != width:  # else tabs show which value is blank
            problem = f"the row has {widths[at]} values, and most have {width}"
            report.problem(sections.file, at + 1, problem, "Give a value in every column.")
            records[at] = ""
    headings = (headings + [""] * width)[:width]
    wanted = columns.match(headings, sections.file, int((widths > 0).argmax()) + 1)
    block = "\n".join(records).encode() + b"\n"
    file = File.holding(sections.file, block)
    return next(table_parts(file, iter([block]), Header(headings, "\t", 0, 0), wanted, report))


def _node_numbers(table: Table, column: str) -> Ints:
    if arrow.matching(table.columns[column], "^[0-9]{1,9}$").all():
        return table.numbers(column).astype(np.int64)
    return table.parsed(column, cells.whole_number, "a node's number").astype(np.int64)


def _check_link_count(sections: Sections, count: int) -> None:
    declared = sections.count("NUMBER OF LINKS")
    if not count:
        raise InputError("there are no links", file=sections.file, fix="Give a TNTP net file.")
    if declared is not None and count < declared:
        raise InputError(
            f"<NUMBER OF LINKS> is {declared:,}, but there are {count:,}",
            file=sections.file,
            row=sections.tags["NUMBER OF LINKS"][1],
            fix="If the file is cut short, copy it again; if you removed links, correct the tag.",
        )


def _nodes_and_zones(sections: Sections, linked: Ints) -> tuple[Ints, int]:
    """Every node's number in order, and how many are zones."""
    zones = sections.count("NUMBER OF ZONES") or 0
    declared = sections.count("NUMBER OF NODES") or 0
    if max(zones, declared) > limits.MAX_TNTP_NODES:
        raise LimitError(
            f"the header declares more nodes than the limit of {limits.MAX_TNTP_NODES:,}",
            file=sections.file,
            fix="Correct <NUMBER OF NODES> and <NUMBER OF ZONES>.",
        )
    if zones > (declared or linked[-1]):
        raise InputError(
            "there are more zones than nodes",
            file=sections.file,
            row=sections.tags["NUMBER OF ZONES"][1],
            fix="Correct <NUMBER OF ZONES>.",
        )
    if linked[0] >= 1 and linked[-1] <= declared:
        return np.arange(1, declared + 1), zones
    if zones == declared:
        return linked, len(linked) if zones else 0
    return np.union1d(linked, np.arange(1, zones + 1)), zones


def _node_file_beside(path: Path) -> Path | None:
    stem = re.sub("[_.-]?net$", "", path.stem.lower())
    names = [f"{stem}{joint}{word}.tntp" for joint in "_.-" for word in ("node", "nodes")]
    return next(
        (each for each in sorted(path.parent.iterdir()) if each.name.lower() in names), None
    )


def _places(
    path: Path | None, numbers: Ints, crs: object, report: Report
) -> tuple[Floats, Floats, bool]:
    x, y = np.full(len(numbers), np.nan), np.full(len(numbers), np.nan)
    if path is None:
        return x, y, False
    sections = read_sections(File.at(path), report)
    headings = ["node", "x", "y"]
    top = next((at for at, line in enumerate(sections.lines) if line.strip()), 0)
    if sections.lines[top].strip()[:1].isalpha():
        words, sections.lines[top] = sections.lines[top].replace(";", " ").split(), ""
        headings = headings if _NODE_FILE.missing(_NODE_FILE.find(words)) else words
    table = _table(sections, headings, _NODE_FILE, report).unique("node")
    listed, (east, north) = _node_numbers(table, "node"), read_pair(table, "x", "y")
    report.stop_if_problems()
    known = np.isin(listed, numbers)
    at = np.searchsorted(numbers, listed[known])
    x[at], y[at] = east[known], north[known]
    table.note(~known, "dropped", "nodes that the net file does not have")
    if crs is not None:
        return *to_degrees(x, y, crs, path), True
    return x, y, look_like_degrees(x, y)
