"""Another feed or project as a side of a comparison, under a study's zones and parameters."""

from __future__ import annotations

import datetime
from dataclasses import replace
from pathlib import Path

import numpy as np

from transitnet.api import notices
from transitnet.api.memory import MemoryStore
from transitnet.api.options import files_among
from transitnet.api.prepared import Prepared, Snapshot
from transitnet.model.arrays import positions
from transitnet.model.network import Network
from transitnet.model.zones import Zones
from transitnet.prepare.centroids import at_zones
from transitnet.prepare.trips.calendar import ServiceDates, all_dates
from transitnet.store.location import is_project
from transitnet.store.store import Store


def is_source(name: str) -> bool:
    """Whether a word that names no stored scenario or way to travel names a network."""
    suffix = Path(name).suffix.lower()
    return "://" in name or suffix in (".zip", ".gpkg") or suffix != ".toml" and Path(name).exists()


def lent_to(study: Prepared, source: str) -> Prepared:
    """The study, with no scenario, on the network of ``source``."""
    other = Snapshot.of(_store(source), tuple(files_among({0: source}).values()))
    own, network = study.snapshot.stored, other.stored.network
    if own.network.has_routes and network.has_routes:
        network = replace(network, streets=own.network.streets, others=own.network.others)
        orders = {mode: it for mode, it in own.orders.items() if mode}
        other = replace(other, stored=replace(other.stored, orders=orders))
    zones = own.zones and _moved(own.zones, own.network, network)
    stored = replace(other.stored, network=network, zones=zones, settings=own.settings)
    given = {
        name: _moved(it, study.setup.network, network) if isinstance(it, Zones) else it
        for name, it in study.options.given.items()
    }
    if study.setup.date and network.transit:
        given["date"] = _like(study.setup.date, all_dates(network.transit.timetable))
    snapshot = replace(other, stored=stored, files=(*study.snapshot.files, *other.files), lent=True)
    return Prepared(snapshot, replace(study.options, given=given, scenario=None))


def _store(source: str) -> Store | MemoryStore:
    if is_project(source):
        return Store.open(source)
    from transitnet.readers.sources import read_network  # it loads PyArrow, which is slow

    imported = read_network([source])
    notices.note(note for note in imported.notes if not note.doubtful)
    notices.warn(note for note in imported.notes if note.doubtful)
    return MemoryStore(imported)


def _like(date: datetime.date, dates: ServiceDates) -> datetime.date:
    """Next year's feed does not cover this year's date, so its busiest such weekday stands in."""
    day = date.toordinal()
    alike = (dates.days - day) % 7 == 0
    if not alike.any() or dates.days[0] <= day <= dates.days[-1]:
        return date
    return ServiceDates(dates.days[alike], dates.trips[alike]).busiest


def _moved(zones: Zones, first: Network, second: Network) -> Zones:
    """A zone whose node the second network lacks keeps its position, where both have those."""
    gone = (zones.nodes != "") & (positions(second.nodes.ids, zones.nodes.tolist()) < 0)
    if not (gone.any() and first.geographic and second.geographic):
        return zones
    return replace(at_zones(first, zones)[0], nodes=np.where(gone, "", zones.nodes))
