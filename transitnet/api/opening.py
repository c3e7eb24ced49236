"""The ways to get a project, and to move one."""

from __future__ import annotations

import time
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from transitnet.api import notices
from transitnet.api.contents import network_counts
from transitnet.api.project import Project
from transitnet.errors import UsageError, counted
from transitnet.keywords import ImportOptions, showing
from transitnet.model.earth import Points, nearest
from transitnet.model.imported import Imported
from transitnet.model.network import Network
from transitnet.model.zones import Zones
from transitnet.prepare.walking.connectors import NOWHERE_NEAR_KM
from transitnet.results.result import Result
from transitnet.results.text import phases, table
from transitnet.store import db_copy
from transitnet.store.location import Location, is_project
from transitnet.store.store import Store
from transitnet.store.versions import VERSIONS

if TYPE_CHECKING:
    from transitnet.readers.formats import Given


@showing(ImportOptions)
def import_network(
    project: Location, *files: Given, replace: bool = False, **options: Unpack[ImportOptions]
) -> Project:
    """Read a network into a new project: a GeoPackage's path, or a ``postgresql://`` URL.

    ``files`` are paths or data frames, and ``options`` the other flags of
    ``transitnet import``, with underscores. Rows that were dropped or repaired are warned of.
    """
    made, result = importing(project, files, replace, **options)
    notices.warn(result.notes)
    return made


def open_project(project: Location) -> Project:
    """Open a project: a GeoPackage's path, or a ``postgresql://`` URL."""
    return Project(Store.open(project), [project])


@showing(ImportOptions)
def read_network(*files: Given, **options: Unpack[ImportOptions]) -> Project:
    """Read what :func:`import_network` does, into a project that is kept in memory alone."""
    imported = _read(files, **options)
    notices.warn(imported.notes)
    return Project(imported, files)


def open_source(source: Location) -> Project:
    """Open a project, or read anything else into memory for one run."""
    if is_project(source):
        return open_project(source)
    imported = _read([source])
    notices.note(note for note in imported.notes if not note.doubtful)
    notices.warn(note for note in imported.notes if note.doubtful)
    return Project(imported, [source])


def open_graph(source: str, *, directed: bool) -> Project | None:
    """An edge list, or a DIMACS or PACE file, as a project; None if it is none of those."""
    from transitnet.readers.graph_files import is_graph_file, read_graph

    if not is_graph_file(source):
        return None
    imported = read_graph(source, directed=directed)
    notices.note(imported.notes)
    return Project(imported, [source])


def _read(files: Sequence[Given], **options: Unpack[ImportOptions]) -> Imported:
    from transitnet.readers import sources

    return sources.read_network(files, **options)


def importing(
    project: Location, files: Sequence[Given], replace: bool, **options: Unpack[ImportOptions]
) -> tuple[Project, Result]:
    """:func:`import_network`, with the account of what was read."""
    _refuse_swapped(project, files)
    started = time.perf_counter()
    imported = _read(files, **options)
    read = time.perf_counter()
    store = Store.create(project, imported, replace=replace)
    seconds = {"read": read - started, "store": time.perf_counter() - read}
    on_zones = store.notes[len(imported.notes) :]
    brought = None if any(note.action == "not applied" for note in on_zones) else imported.zones
    counts = network_counts(imported.network) | {"zones": len(brought or ())}
    notes = [str(note) for note in store.notes]
    doubts = [str(note) for note in store.notes if note.doubtful or note in on_zones]
    if replace and brought is None:
        notes += _on_kept_zones(store.load_zones(), imported.network)
    stops = {"nodes": "stops"} if counts["kind"] == "transit" else {}
    rows = [
        (stops.get(name, name.replace("_", " ")), _shown(value))
        for name, value in counts.items()
        if value and name != "kind"
    ]
    totals = {
        action: sum(note.count for note in store.notes if note.action == action)
        for action in ("dropped", "repaired")
    }
    rows += [(action, f"{count:,} (see the notes)") for action, count in totals.items() if count]
    record = {"project": store.name, "sources": imported.sources, **counts, **totals}
    lines = [
        f"Imported {', '.join(imported.sources)} into {store.name}",
        *table([*rows, ("seconds", phases(seconds))]),
    ]
    result = Result(record | {"notes": notes, "warnings": doubts, "seconds": seconds}, lines)
    return Project(store, [project, *files]), result


def _shown(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(value)
    return f"{value:,}" if isinstance(value, int) else str(value)


def _refuse_swapped(project: Location, files: Sequence[Given]) -> None:
    if not files or not isinstance(files[-1], str | Path) or is_project(project):
        return
    last = Path(files[-1])
    meant = last.suffix.lower() == ".gpkg" and not last.exists()
    if Path(project).exists() and (meant or is_project(last)):
        fix = "Write it like: transitnet import city.gpkg feed.zip"
        raise UsageError("the project comes first, and then the files to read", fix=fix)


def _on_kept_zones(zones: Zones | None, network: Network) -> list[str]:
    if zones is None:
        return []
    note = f"The project keeps its {counted(len(zones), 'zone')}."
    if network.geographic and (zones.nodes == "").all():
        km = nearest(Points(zones.x, zones.y), Points(network.nodes.x, network.nodes.y))[1].min()
        if km > NOWHERE_NEAR_KM:
            note += f" The nearest is {km:,.0f} km from this network: run `transitnet zones`."
    return [note]


def upgrade_project(project: Location) -> Result:
    """Bring a project from an older release up to date. A file is backed up first."""
    store, now = Store(project), VERSIONS[-1]
    was, backup = store.upgrade()
    record = {"project": store.name, "previous_version": was, "version": now, "backup": backup}
    lines = [f"{store.name} is up to date (format {now})."]
    if was != now:
        lines = [f"Upgraded {store.name} from format {was} to {now}."]
        lines += [f"The old project is kept as {backup}."] if backup else []
    return Result(record, lines)


def copy_project(source: Location, target: Location) -> Result:
    """Copy a project, with all that it holds, to a new file or a ``postgresql://`` URL."""
    copied = db_copy.copy_project(source, target)
    stored = copied.stored
    counts = {
        "nodes": len(stored.network.nodes),
        "links": len(stored.network.links),
        "routes": len(stored.network.transit.routes) if stored.network.transit else 0,
        "zones": len(stored.zones or ()),
        "scenarios": len(stored.scenarios),
        "runs": len(copied.runs),
    }
    rows = [(name, f"{count:,}") for name, count in counts.items() if count]
    lines = [f"Copied {copied.source} to {copied.target}.", *table(rows)]
    return Result({"source": copied.source, "project": copied.target} | counts, lines)
