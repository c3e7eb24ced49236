"""A project's database. Each method is one transaction, and no connection outlives it."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager

import sqlalchemy as sa

from transitnet.errors import InputError, StoreError, TransitnetWarning
from transitnet.model.arrays import Texts, positions
from transitnet.model.decomposition import Decomposition
from transitnet.model.imported import Imported, Note
from transitnet.model.network import Network
from transitnet.model.parameters import Settings
from transitnet.model.zones import Zones
from transitnet.store import schema, versions
from transitnet.store.contents import decomposition, network, runs, scenarios, zones
from transitnet.store.contents.imported import fill
from transitnet.store.databases.database import MARKER
from transitnet.store.loading import copies
from transitnet.store.loading.loader import Loader
from transitnet.store.loading.loader import Stored as Stored
from transitnet.store.location import Location, database_at
from transitnet.store.tables.project_tables import Tables

_MANY_ROWS = 500_000
"""They take about a second to read."""


class Store:
    """One project, in a GeoPackage or a PostGIS schema."""

    def __init__(self, location: Location) -> None:
        self.database = database_at(location)
        self.name = self.database.name
        """Safe to print."""
        self.notes: tuple[Note, ...] = ()
        """After ``create``: the import's notes, and any on what became of the zones."""
        self._loader = Loader()
        self._last: tuple[object, Stored] | None = None
        self._upgraded: tuple[str, str | None] | None = None

    @classmethod
    def open(cls, location: Location) -> Store:
        """A project that exists, in a format that this release knows."""
        store = cls(location)
        with store.reading():
            return store

    @classmethod
    def create(cls, location: Location, imported: Imported, *, replace: bool = False) -> Store:
        """A new project, or with ``replace`` a new network in an old one.

        The old one keeps its parameters, scenarios and runs, and any zones that the user set.
        """
        store = cls(location)
        with store.creating() as tables:
            old = tables.read(schema.project)
            if len(old) and not replace:
                fix = "Give --replace to replace it, or another name."
                raise StoreError("the project already holds a network", file=store.name, fix=fix)
            store.notes = fill(tables, imported, old)
        return store

    @contextmanager
    def reading(self) -> Iterator[Tables]:
        """One snapshot of the tables, in the format that they are in."""
        with self.transaction() as tables:
            tables.version = versions.version_of(tables)
            yield tables

    @contextmanager
    def writing(
        self, *, create: bool = False, copy: Iterable[copies.Part] = (), warn: bool = True
    ) -> Iterator[Tables]:
        """The tables, for one change that is made whole or not at all.

        An older format is upgraded first. The copies of the parts in ``copy`` are renewed last.
        """
        upgraded, now = None, versions.VERSIONS[-1]
        with ExitStack() as backups, self.transaction(write=True, create=create) as tables:
            if create and MARKER not in tables.catalogue:
                versions.require_ours(tables)
            else:
                tables.version = versions.version_of(tables)
            if tables.version not in ("", now):
                backup = backups.enter_context(self.database.backing_up(tables.version))
                upgraded, copy = (tables.version, backup), copies.PARTS
            with tables.database.watching(copies.WATCHED):
                if tables.version != now:
                    versions.migrate(tables)
                yield tables
            if copy:
                copies.renew(tables, copy)
        self._upgraded = upgraded
        if upgraded and warn:
            told = f"{self.name} was upgraded from format {upgraded[0]} to {now}"
            kept = f" The old project is kept as {upgraded[1]}." if upgraded[1] else ""
            message = f"{told}, which older releases cannot open.{kept}"
            warnings.warn(message, TransitnetWarning, stacklevel=4)

    def creating(self) -> AbstractContextManager[Tables]:
        """As ``writing``, but a project is made where there is none."""
        return self.writing(create=True, copy=copies.PARTS)

    @contextmanager
    def transaction(self, *, write: bool = False, create: bool = False) -> Iterator[Tables]:
        """The tables, in whatever format they are."""
        try:
            with self.database.transaction(write, create) as opened:
                yield Tables(opened)
        except UnicodeEncodeError as error:
            problem = f"{error.object!r:.60} is not valid Unicode text"
            raise StoreError(problem, file=self.name, fix="Rename it.") from None

    def load(self) -> Stored:
        """The project as it now is, with every edit that any program has committed.

        Whatever has not changed since the last call is the very same object.
        """
        last = self._last
        if last is None or last[0] is None or last[0] != self.database.moment(copies.WATCHED):
            with self.reading() as tables:
                moment = tables.database.moment(copies.WATCHED)
                last = self._last = moment, self._loader.read(tables)
        return last[1]

    def advice(self) -> list[str]:
        """How to load sooner, if loading has been slow since this was last asked."""
        count, self._loader.rows_read = self._loader.rows_read, 0
        slow = f"{self.name} was slow to load, since it was edited or is in an older format."
        return [f"{slow} `transitnet decompose` makes it quick."] if count > _MANY_ROWS else []

    def load_with_results(self) -> tuple[Stored, dict[str, str], list[runs.Run]]:
        """Also the fingerprint of each mode's decomposition, and the saved runs."""
        with self.reading() as tables:
            made_from = decomposition.read_fingerprints(tables)
            return self._loader.read(tables), made_from, runs.read_runs(tables)

    def load_settings(self) -> Settings:
        """The stored parameters alone."""
        with self.reading() as tables:
            return scenarios.read_settings(tables)

    def load_zones(self) -> Zones | None:
        """The zones alone."""
        with self.reading() as tables:
            return zones.read_zones(tables)

    def load_scenarios(self) -> scenarios.StoredScenarios:
        """The scenarios alone."""
        with self.reading() as tables:
            return scenarios.read_scenarios(tables)

    def save_zones(self, new: Zones) -> None:
        """Replace the zones."""
        with self.writing(copy=[copies.ZONES]) as tables:
            geographic = network.is_geographic(tables)
            tied = new.nodes[new.nodes != ""]
            if len(tied):
                ids = network.read_nodes(tables, schema.nodes, geographic).ids
                if len(gone := tied[positions(ids, tied) < 0]):
                    problem = f"the node {gone[0]!r} is no longer in the network"
                    raise StoreError(problem, file=self.name, fix="Check the zones against it.")
            with tables.refilling(*zones.ZONE_TABLES):
                zones.write_zones(tables, new, geographic)

    def save_settings(self, settings: Settings) -> Settings:
        """Set these parameters, leave the rest, and return all that are stored."""
        with self.writing() as tables:
            scenarios.write_settings(tables, settings)
            return scenarios.read_settings(tables)

    def save_decomposition(
        self, parts: Decomposition, graph: Network, others: decomposition.Decomposed | None = None
    ) -> None:
        """Replace every decomposition. ``graph`` is the link network whose nodes ``parts`` numbers.

        ``others`` has the same pair for each further mode.
        """
        emptied, every = decomposition.DECOMPOSITION_TABLES, {"": (parts, graph), **(others or {})}
        with self.writing(copy=copies.PARTS) as tables, tables.refilling(*emptied):
            decomposition.write_decompositions(tables, every, graph.geographic)

    def change_scenarios(self, change: Callable[[Stored], scenarios.StoredScenarios]) -> None:
        """Store what ``change`` makes of the project, which nobody else can alter meanwhile."""
        with self.writing() as tables:
            scenarios.write_scenarios(tables, change(self._loader.read(tables)))

    def drop_scenario(self, name: str) -> None:
        """Remove a scenario that no other is built on, even if the network cannot be read."""
        with self.writing() as tables:
            scenarios.write_scenarios(tables, scenarios.read_scenarios(tables).without(name))

    def check_run(self, name: str, origins: Texts, destinations: Texts, matrices: int) -> None:
        """Refuse, before any of it is computed, a run that could not be saved."""
        if not name.strip() or "\0" in name:
            raise InputError(f"a run cannot be named {name!r}", fix="Give a name like am_2030.")
        with self.transaction(write=True) as tables:
            runs.require_room(tables, origins, destinations, matrices)
            # A write that changes nothing, which fails if the project is read-only.
            tables.connection.execute(sa.delete(schema.runs).where(sa.false()))

    def save_run(
        self, run: runs.Run, origins: Texts, destinations: Texts, blocks: Iterable[runs.Block]
    ) -> str:
        """Keep a skim in place of any of its name, and return the name of its table."""
        with self.writing() as tables:
            return runs.write_run(tables, run, runs.block_rows(origins, destinations, blocks))

    def upgrade(self) -> tuple[str, str | None]:
        """Bring the project to this release's format. Returns its old one, and any backup."""
        with self.writing(copy=copies.PARTS, warn=False):
            pass
        return self._upgraded or (versions.VERSIONS[-1], None)
