"""An import into a project's tables, which spares the zones that the user set."""

from __future__ import annotations

from transitnet.model.imported import Imported, Note
from transitnet.store import schema, versions
from transitnet.store.contents import decomposition, network, zones
from transitnet.store.tables.project_tables import Tables
from transitnet.store.tables.rows import Rows


def fill(tables: Tables, imported: Imported, old: Rows, **record: str) -> tuple[Note, ...]:
    """Put a network in place of any that was there, and return the notes that were stored.

    ``old`` is the project's row, or no row. ``record`` overrides what is recorded of the import.
    """
    new, notes, brought = imported.network, imported.notes, imported.zones
    keep_zones = bool(len(old)) and (brought is None or zones.are_the_users(tables, old))
    origin = zones.digest_of(brought) if brought else old["imported_zones"][0] if len(old) else ""
    record = {"imported_under": versions.VERSIONS[-1], "imported_zones": origin} | record
    emptied = network.NETWORK_TABLES + decomposition.DECOMPOSITION_TABLES
    with tables.refilling(*emptied, *(() if keep_zones else zones.ZONE_TABLES)):
        network.write_network(tables, new, **record)
        decomposition.write_decompositions(tables, {}, new.geographic)
        if keep_zones:
            moved = old["geographic"][0] != new.geographic
            notes += zones.drop_zones_that_misfit(tables, new, moved)
        else:
            zones.write_zones(tables, brought, new.geographic)
    if keep_zones and brought:
        if tables.any_rows(schema.zones):
            what = "zones that came with the network, since the project has zones of your own"
            notes += (Note(schema.zones.name, "not applied", len(brought), what),)
        else:
            with tables.refilling(*zones.ZONE_TABLES):
                zones.write_zones(tables, brought, new.geographic)
    network.write_record(tables, imported.sources, notes)
    return notes
