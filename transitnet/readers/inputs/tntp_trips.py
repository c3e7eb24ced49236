"""A TNTP trips file: ``Origin 1``, and then entries like ``2 : 10.0; 3 : 5.0;``."""

from __future__ import annotations

import re

import numpy as np
import pyarrow.compute as pc

from transitnet.readers.report import Report, quoted
from transitnet.readers.roads.tntp import Sections, read_sections
from transitnet.readers.tabular import arrow, cells
from transitnet.readers.tabular.files import File
from transitnet.readers.tabular.table import Table

_ORIGIN = re.compile(r"\s*origin\s+([^\s:;]+)", re.IGNORECASE)
_ENTRIES = r"^[\s;]*([^\s\v:;]+\s*:\s*[^\s\v:;]+([\s;]+|$))*$"


def trips_table(file: File, report: Report) -> Table:
    """A row for each entry, with its line of the file."""
    sections = read_sections(file, report)
    lines, origins = list(sections.lines), [""]
    owner = np.zeros(len(lines), np.int64)
    for at, said in enumerate(lines):
        if ("g" in said or "G" in said) and (named := _ORIGIN.match(said)):
            lines[at], owner[at] = said[named.end() :], len(origins)
            origins.append(named[1])
    owner, text = np.maximum.accumulate(owner), "\n".join(lines).replace("\xa0", " ")
    listed = arrow.lines_of(text)
    good = arrow.matching(listed, _ENTRIES)
    good[owner == 0] &= ~arrow.matching(listed[: np.count_nonzero(owner == 0)], ":")
    for at in np.flatnonzero(~good).tolist():
        fix = "Write `Origin 1`, and below it entries like `2 : 10.5;`."
        report.problem(
            file.name, at + 1, f"{quoted(lines[at].strip())} is not a list of trips", fix
        )
    words = pc.ascii_split_whitespace(arrow.lines_of(text.replace(":", " ").replace(";", " ")))
    line = arrow.as_numpy(pc.list_parent_indices(words), np.int64)
    words = words.flatten()
    kept = np.flatnonzero(good[line] & (arrow.as_numpy(pc.binary_length(words), np.int32) > 0))
    line = line[kept[::2]]
    columns = [arrow.lines_of("\n".join(origins)).take(arrow.of_numbers(owner[line]))]
    columns += [words.take(arrow.of_numbers(kept[part::2])) for part in (0, 1)]
    named_columns = dict(zip(("origin", "destination", "trips"), columns, strict=True))
    table = Table(file.name, named_columns, line.astype(np.int32) + 1, report)
    _check_total(sections, table, report)
    return table


def _check_total(sections: Sections, table: Table, report: Report) -> None:
    total = table.numbers("trips").sum()
    try:
        declared = cells.number(sections.tags["TOTAL OD FLOW"][0])
    except (KeyError, ValueError):
        return
    if abs(total - declared) > 1e-3 * declared:
        what = f"entries to be all, though they add up to {total:,.1f} and not {declared:,.1f}"
        report.note(sections.file, "assumed", len(table), what)
