"""A whole project from one database to another."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

from transitnet.errors import StoreError
from transitnet.model.imported import Imported
from transitnet.store import schema
from transitnet.store.contents import decomposition, network, runs, scenarios
from transitnet.store.contents.imported import fill
from transitnet.store.loading.loader import Loader, Stored
from transitnet.store.location import Location
from transitnet.store.store import Store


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
        decomposed = {}
        for mode in stored.orders:
            graph = network.network_by(stored.network, mode)
            with suppress(StoreError):  # One that edits have spoiled would never be used.
                if graph and (parts := decomposition.read_decomposition(reading, graph, mode)):
                    decomposed[mode] = parts, graph
        if decomposed:
            with writing.refilling(*decomposition.DECOMPOSITION_TABLES):
                decomposition.write_decompositions(writing, decomposed, stored.network.geographic)
        saved = runs.read_runs(reading)
        for run in saved:
            runs.write_run(writing, run, runs.read_rows(reading, run))
    return Copied(old.name, new.name, stored, saved)
