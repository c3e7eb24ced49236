"""Plain graphs: edge lists, and the files of the DIMACS and PACE challenges."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from transitnet.errors import InputError, LimitError, counted
from transitnet.model.arrays import texts
from transitnet.model.imported import Imported
from transitnet.model.network import Links, Network, Nodes
from transitnet.readers.formats import is_tntp
from transitnet.readers.links.directions import BOTH, DIRECTIONS, both_ways, ways_of
from transitnet.readers.links.link_table import Directed, LinkColumns
from transitnet.readers.links.nodes import link_ends, with_linked
from transitnet.readers.report import Report, quoted
from transitnet.readers.tabular import arrow, files
from transitnet.readers.tabular.columns import DISTANCE, FROM, TIME, TO
from transitnet.readers.tabular.files import File
from transitnet.readers.tabular.table import Table, read_table
from transitnet.readers.tabular.text import read_text

CHALLENGE_SUFFIXES = (".clq", ".col", ".gr", ".dimacs", ".mis")
MAX_VERTICES = 5_000_000
"""That a ``p`` line may declare."""

_EDGES = LinkColumns([FROM, TO], [f"{TIME} weight cost", DISTANCE, *DIRECTIONS])
_PROBLEM = re.compile(r"p\s+([a-z]\w*)\s+([0-9]{1,18})\s+([0-9]{1,18})", re.IGNORECASE)
_VERTEX = re.compile("[0-9]{1,18}")
_NUMBERS = re.compile(r"[0-9]+([ \t]+|\s*[,;]\s*)[0-9]+(\1[0-9]+(\.[0-9]+)?)?")
_COMMENT = re.compile(r"[#%]|c(\s|$)", re.IGNORECASE)


def is_graph_file(source: str) -> bool:
    """Whether this is one table or a challenge's file, rather than a network to import."""
    path = Path(source)
    if path.suffix.lower() in CHALLENGE_SUFFIXES:
        return True
    if not path.is_file():
        return False
    if path.suffix.lower() in files.WORKBOOK_SUFFIXES:
        return len(files.open_folder(path).tables) == 1
    listing = path.suffix.lower() in (*files.TEXT_SUFFIXES, ".edges", ".edgelist")
    return listing and not is_tntp(File.at(path))


def read_graph(path: str | Path, *, directed: bool = False) -> Imported:
    """A graph as a link network. An edge's ``time`` is its weight, or 1 if it has none.

    An edge runs both ways unless ``directed``; then an edge list's ``two_way`` column says which
    still do.
    """
    file, report = files.table_file(path, "links"), Report()
    lines = _lines(read_text(file, report))
    first = next((text for _, text in lines), "")
    if _PROBLEM.fullmatch(first) or Path(path).suffix.lower() in CHALLENGE_SUFFIXES:
        nodes, table = _challenge(file, report)
    else:
        report = Report()
        table = (
            _headless(file, report)
            if _NUMBERS.fullmatch(first)
            else read_table(file, _EDGES, report)
        )
        table.require("from")
        table.require("to")
        report.stop_if_problems()
        nodes = with_linked(None, table)
    if not len(nodes):
        raise InputError("there are no edges", file=file.name, fix="Add a row for each.")
    network = Network(nodes, _links(table, nodes, directed))
    return Imported(network, sources=(Path(path).name,), notes=report.notes)


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that say something, with their numbers."""
    for row, line in enumerate(text.split("\n"), 1):
        if (line := line.strip()) and not _COMMENT.match(line):
            yield row, line


def _table(file: File, report: Report, rows: dict[int, list[str]]) -> Table:
    """Two or three words a row, as the columns of an edge list."""
    columns = {
        name: arrow.of_texts(words[at] if at < len(words) else "" for words in rows.values())
        for at, name in enumerate(("from", "to", "time"))
    }
    return Table(file.name, columns, np.array(list(rows), dtype=np.int32), report)


def _headless(file: File, report: Report) -> Table:
    rows = {}
    for row, line in _lines(read_text(file, report)):
        rows[row] = re.split(r"\s*[,;]\s*|\s+", line)
        if len(rows[row]) > 3:
            fix = "Give from, to and perhaps a weight; or add a header that names the columns."
            raise InputError(f"{quoted(line)} is not an edge", file=file.name, row=row, fix=fix)
    return _table(file, report, rows)


def _challenge(file: File, report: Report) -> tuple[Nodes, Table]:
    """``p KIND VERTICES EDGES``, then ``e U V`` (DIMACS), ``a U V WEIGHT`` or ``U V`` (PACE)."""
    lines = _lines(read_text(file, report))
    top, first = next(lines, (None, ""))
    if not (problem := _PROBLEM.fullmatch(first)) or problem[1].lower() == "cnf":
        raise InputError(
            f"{quoted(first)} is not a graph's problem line" if first else "the file is empty",
            file=file.name,
            row=top,
            fix="Start with one like `p edge 10 19` (DIMACS) or `p tw 10 19` (PACE).",
        )
    size, declared = int(problem[2]), int(problem[3])
    if size > MAX_VERTICES:
        raise LimitError(
            f"{size:,} vertices is past the limit of {MAX_VERTICES:,}", file=file.name, row=top
        )
    rows = {}
    for row, line in lines:
        words = line.split()
        if words[0].lower() == "n":
            report.note(file.name, "not applied", 1, "weights of vertices", row)
            continue
        words = words[words[0].lower() in ("e", "a") :]
        if len(words) not in (2, 3) or not all(map(_VERTEX.fullmatch, words[:2])):
            fix = "Write `e 1 2` (DIMACS) or `1 2` (PACE), or start a comment with `c`."
            report.problem(file.name, row, f"{quoted(line)} is not an edge", fix)
        elif not all(1 <= int(word) <= size for word in words[:2]):
            fix = f"Number the vertices from 1 to {size}, or correct the problem line."
            report.problem(file.name, row, f"{quoted(line)} names a vertex that is not there", fix)
        else:
            rows[row] = [str(int(word)) for word in words[:2]] + words[2:]
    report.stop_if_problems()
    # Some published files count each edge once and list it both ways.
    if declared not in (len(rows), len({frozenset(words[:2]) for words in rows.values()})):
        raise InputError(
            f"the file declares {counted(declared, 'edge')}, and it has {len(rows):,}",
            file=file.name,
            row=top,
            fix="The file may be cut short. If it is whole, correct the count.",
        )
    return Nodes.of(texts(map(str, range(1, size + 1)))), _table(file, report, rows)


def _links(table: Table, nodes: Nodes, directed: bool) -> Links:
    tail, head = link_ends(table, nodes, "the graph")
    row, back, tail, head = both_ways(tail, head, ways_of(table) if directed else BOTH)
    if directed:
        table, row = Directed.of(table, row, back), np.arange(len(row))
    column = next((name for name in ("time", "distance") if table.filled(name).any()), None)
    weight = table.numbers(column, inf=True) if column else np.ones(len(table))
    table.report.stop_if_problems()
    return Links(tail, head, {"time": weight[row]})
