"""Where the programs that write GMNS depart from its specification, and how a file shows it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from transitnet.model.arrays import Floats
from transitnet.readers.links.link_table import with_blanks
from transitnet.readers.report import Report
from transitnet.readers.tabular.columns import column_name
from transitnet.readers.tabular.table import Table

_FEWEST_TWINS = 4


def as_meant(links: Table) -> Table:
    """With every row directed, if all say that they are not and yet most have a row back.

    Taken at its word, such a file has each street twice, and one-way roads that run both ways.
    """
    if replace(links, report=Report()).flags("directed", blank=True).any():
        return links
    ends = list(zip(links.texts("from").tolist(), links.texts("to").tolist(), strict=True))
    held = set(ends)
    twins = sum(start != end and (end, start) in held for start, end in ends)
    if twins < _FEWEST_TWINS or 2 * twins <= len(links):
        return links
    what = f"links to be one-way, though directed says no: {twins / len(links):.0%} have a row back"
    links.note(links.rows > 0, "assumed", what)
    directed = pc.replace_substring_regex(links.columns["directed"], "^.+$", "yes")
    return replace(links, columns=links.columns | {"directed": directed})


def capacity_lanes(links: Table) -> Floats | float:
    """What each ``capacity`` is multiplied by: its lanes, unless it is the whole link's."""
    links = with_blanks(links, "capacity", "lanes", "vdf_cap1")
    capacity = links.numbers("capacity", 0.0, inf=True)
    counts = (capacity > 0) & (links.numbers("vdf_cap1", 0.0, inf=True) == 0)
    if not counts.any():
        return 1.0
    lanes = links.numbers("lanes", 1.0)
    links.note(counts & (lanes == 0), "assumed", "links with a capacity and 0 lanes to have one")
    lanes[lanes == 0] = 1
    why = _why_whole(links.where(counts), capacity[counts], lanes[counts])
    what = f"for the whole link, since {why}" if why else "for each lane, as GMNS specifies"
    links.note(counts & (lanes != 1), "assumed", f"capacities to be {what}")
    return 1.0 if why else lanes


def _why_whole(links: Table, capacity: Floats, lanes: Floats) -> str:
    """The roads of one class tell, if their lanes differ. Otherwise the program does."""
    kinds, by_lane, whole = links.distinct("class")[1], False, []
    for kind in np.unique(kinds):
        own = (kinds == kind) & links.filled("lanes")
        if len(set(lanes[own])) > 1:
            by_lane |= np.allclose(capacity[own], capacity[own][0])
            whole.append(np.allclose(capacity[own] / lanes[own], (capacity / lanes)[own][0]))
    if whole and all(whole):
        return "they are in proportion to lanes"
    headings = set(map(column_name, links.header.headings))
    recent = {"osm_way_id", "facility_type"} <= headings and "from_biway" not in headings
    return "recent versions of osm2gmns write them so" if recent and not by_lane else ""
