"""A whole project from one database to another."""

from __future__ import annotations

import re
import warnings
from contextlib import suppress
from dataclasses import dataclass

from transitnet.errors import StoreError, TransitnetWarning
from transitnet.model.imported import Imported
from transitnet.store import schema
from transitnet.store.contents import decomposition, network, runs, scenarios
from transitnet.store.contents.imported import fill
from transitnet.store.loading.loader import Loader, Stored
from transitnet.store.location import Location
from transitnet.store.store import Store
from transitnet.store.tables.project_tables import Tables

_SYSTEM = re.compile(r"(gpkg|rtree|sqlite|transitnet)_|(alembic_version|spatial_ref_sys)$")
_MOST_NAMED = 8


@dataclass(frozen=True, eq=False)
class Copied:
    """What was copied."""

    source: str
    target: str
    stored: Stored
    runs: list[runs.Run]


def copy_project(source: Location, target: Location) -> Copied:
    """Copy one snapshot of a project to where there is none, whole or not at all."""
    old, new = Store.open(source), Store(target)
    with old.reading() as reading, new.creating() as writing:
        if len(none := writing.read(schema.project)):
            fix = "Give another name, or remove that project first."
            raise StoreError("there is already a project here", file=new.name, fix=fix)
        stored = Loader().read(reading)
        imported = Imported(stored.network, stored.zones, stored.sources, stored.notes)
        origin = network.read_project(reading)["imported_zones"][0]
        fill(writing, imported, none, imported_under=stored.imported_under, imported_zones=origin)
        scenarios.write_settings(writing, stored.settings)
        scenarios.write_scenarios(writing, stored.scenarios)
        with suppress(StoreError):  # One that edits have spoiled would never be used.
            decomposition.copy_decompositions(reading, writing)
        saved = runs.read_runs(reading)
        for run in saved:
            runs.write_run(writing, run, runs.read_rows(reading, run))
        left_out = _not_copied(reading, saved)
    if left_out:
        more = f" and {len(left_out) - _MOST_NAMED:,} more" if left_out[_MOST_NAMED:] else ""
        named = ", ".join(left_out[:_MOST_NAMED]) + more
        message = f"The copy lacks these tables and columns of your own: {named}."
        warnings.warn(message, TransitnetWarning, stacklevel=3)
    return Copied(old.name, new.name, stored, saved)


def _not_copied(tables: Tables, saved: list[runs.Run]) -> list[str]:
    """The tables, and the columns as ``table.column``, that are no part of a project."""
    ours = [table for table in schema.metadata.tables.values() if tables.has(table)]
    ours += [schema.cells(run.table) for run in saved]
    known = {table.name for table in ours}
    found = sorted(name for name in tables.catalogue.keys() - known if not _SYSTEM.match(name))
    links = {graph.links for graph in (schema.main, *schema.MODES.values())}
    numbered = {*links, schema.zones, *decomposition.DECOMPOSITION_TABLES}
    for table in (table for table in ours if table.name in tables.catalogue):
        copied = {column.name for column in table.columns if tables.has(column)}
        if table in numbered or table.name not in schema.metadata.tables:
            copied |= tables.named(table).keys()
        if table in (*links, schema.zones):
            copied |= tables.named(table, text=True).keys()
        found += [f"{table.name}.{it}" for it in tables.catalogue[table.name] if it not in copied]
    return found
