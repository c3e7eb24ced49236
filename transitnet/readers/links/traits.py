"""What links carry besides their costs: how they congest, their names, and their kinds of road."""

from __future__ import annotations

import numpy as np

from transitnet.model.arrays import Floats, Texts, texts
from transitnet.model.network import DELAY_COLUMNS
from transitnet.model.parameters import IF_BLANK
from transitnet.readers.links.link_table import with_blanks
from transitnet.readers.tabular import cells
from transitnet.readers.tabular.columns import column_name
from transitnet.readers.tabular.table import Table

COLUMNS = (
    "vdf_cap1 vdf_cap vdf_capacity",
    "capacity cap",
    "alpha bpr_alpha vdf_alpha vdf_alpha1",
    "beta bpr_beta vdf_beta vdf_beta1",
    "preload",
    "name street street_name road_name link_name",
    "link_id id",
    "structure",
    "joined",
)
CLASS = "class highway fclass road_class facility_type"
DELAY = "delay delay_function vdf"
_AT_STREET_LEVEL = cells.NO_VALUE | {"no", "n", "false", "f", "0", "0.0", "building_passage"}
_FUNCTIONS = ("bpr", "conical", "akcelik")
_CLASSES = dict.fromkeys(("freeway", "expressway", "interstate"), "motorway")
_CLASSES |= dict.fromkeys(("ramp", "on_ramp", "off_ramp", "slip_road"), "motorway_link")
"""Other words for the roads where one may not stop."""


def congestion_of(table: Table, lanes: Floats | float = 1.0) -> dict[str, Floats]:
    """Those of the delay columns that hold a value. A capacity of 0 means no delay.

    ``capacity`` is multiplied by ``lanes``. A delay function's own is always the whole link's.
    """
    found, table = {}, with_blanks(table, *DELAY_COLUMNS, "vdf_cap1")
    capacity = table.numbers("capacity", IF_BLANK["capacity"], inf=True) * lanes
    own = table.numbers("vdf_cap1", 0.0, inf=True)
    capacity = np.where(own > 0, own, capacity)
    if table.filled("capacity").any() or table.filled("vdf_cap1").any():
        found["capacity"] = capacity = np.where(np.isinf(capacity), 0.0, capacity)
    for name in ("alpha", "beta"):
        if (filled := table.filled(name)).any():
            usual = IF_BLANK[name]
            found[name] = table.numbers(name, usual)
            table.note(~filled & (capacity > 0), "assumed", f"blanks in {name} to be {usual:g}")
    if table.filled("preload").any():
        found["preload"] = table.numbers("preload", IF_BLANK["preload"])
    return found


def labels_of(table: Table) -> dict[str, Texts]:
    """Those of the labels that ``Links`` describes which hold a value."""
    labels, table = {}, with_blanks(table, "delay")
    if table.filled("name").any():
        labels["name"] = table.texts("name")
    if table.filled("class").any():
        labels["class"] = classes_of(table)
    if names_functions(table):
        values, codes = table.distinct("delay")
        labels["delay"] = texts(value.lower().replace("ç", "c") for value in values)[codes]
        unknown = ~np.isin(labels["delay"], ("", *_FUNCTIONS))
        table.refuse(unknown, "delay", "cannot be {}", f"Give one of {', '.join(_FUNCTIONS)}.")
    if (structure := _structures(table)).astype(bool).any():
        labels["structure"] = structure
    if table.filled("joined").any():
        open_then = table.flags("joined")
        labels["joined"] = np.select([open_then, table.filled("joined")], ["yes", "no"], "").astype(
            object
        )
    if table.filled("link_id").any():
        values, codes = table.distinct("link_id")
        labels["link_id"] = texts(map(cells.plain_id, values))[codes]
    return labels


def _structures(table: Table) -> Texts:
    """From a column of that name, or from OpenStreetMap's ``tunnel`` and ``bridge``."""
    values, codes = table.distinct("structure")
    found = texts(each.lower() for each in values)[codes]
    for kind in ("bridge", "tunnel"):
        values, codes = table.distinct(kind)
        found[np.array([each.lower() not in _AT_STREET_LEVEL for each in values])[codes]] = kind
    return found


def classes_of(table: Table) -> Texts:
    """In lower case, and in OpenStreetMap's words for motorways and their ramps."""
    values, codes = table.distinct("class")
    return texts(_CLASSES.get(each, each) for each in map(column_name, values))[codes]


def names_functions(table: Table) -> bool:
    """Whether ``delay`` holds words. A column of numbers by that name is something else."""
    values = [each for each in table.distinct("delay")[0] if each.lower() not in cells.NO_VALUE]
    return bool(values) and not any(map(cells.is_number, values))
