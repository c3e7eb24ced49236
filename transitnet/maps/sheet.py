"""What a page and a picture have in common: the map, and the words around it."""

from __future__ import annotations

import calendar
import datetime
import re
from collections.abc import Mapping
from pathlib import PurePath

from transitnet.errors import counted
from transitnet.maps.basemap.basemap import Basemap
from transitnet.maps.basemap.changes import draw_changes
from transitnet.model.network import Network
from transitnet.model.scenario import UNNAMED
from transitnet.model.setup import Setup
from transitnet.model.zones import Zones
from transitnet.prepare.travel import IN_WORDS

_TRANSIT_MATRICES = {
    "cost": ("Generalised cost", "weighted minutes"),
    "time": ("Travel time", "minutes"),
    "in_vehicle": ("Time in vehicles", "minutes"),
    "first_wait": ("First wait", "minutes"),
    "transfer_wait": ("Waiting at transfers", "minutes"),
    "walk": ("Walking time", "minutes"),
    "boardings": ("Boardings", "vehicles boarded"),
    "distance": ("Distance", "km"),
    "fare": ("Fare", ""),
    "served": ("Share of departure minutes with a journey", ""),
}

_OSM_CREDIT = "© OpenStreetMap contributors"
_OSM_FILE = re.compile(r"\.(pbf|osm(\.\w+)?)$", re.IGNORECASE)
_OSM_CLASSES = {"living_street", "unclassified", "footway", "primary_link", "tertiary"}


class Sheet:
    """A map with its heading. What differs from ``before`` is drawn as closed, changed or added."""

    def __init__(
        self,
        setup: Setup,
        centroids: Zones,
        metadata: Mapping[str, object],
        *,
        title: str | None = None,
        before: Network | None = None,
    ) -> None:
        self.setup, self.metadata, self.basemap = setup, metadata, Basemap(setup, centroids)
        self.title = title or default_title(setup.source)
        self.edits = draw_changes(before or setup.base, setup.network, self.basemap.plane)

    @property
    def footer(self) -> str:
        """The small print of a picture."""
        credit = self.credit and f"Streets {self.credit} (openstreetmap.org/copyright). "
        return f"{credit}Made with transitnet."

    @property
    def credit(self) -> str:
        """What the licence of the streets asks to be shown with them, or nothing.

        Streets that came by way of other files are known by OpenStreetMap's own road classes.
        """
        drawn = self.setup.network.streets or self.setup.network
        named = (self.setup.source, *self.setup.sources)
        from_file = not drawn.has_routes and any(map(_OSM_FILE.search, named))
        classes = drawn.links.labels.get("class", ())
        return _OSM_CREDIT if from_file or not _OSM_CLASSES.isdisjoint(classes) else ""

    @property
    def subtitle(self) -> str:
        """When, and under which scenario."""
        date, period = self.metadata.get("date"), self.metadata.get("period")
        day = date and calendar.day_name[datetime.date.fromisoformat(str(date)).weekday()]
        scenario, modes = self.setup.scenario, self.setup.modes
        parts = [
            "Draft plan" if scenario == UNNAMED else f"Scenario “{scenario}”" if scenario else "",
            IN_WORDS.get(self.setup.by or "", ""),
            f"{', '.join(modes)} only" if modes else "",
            f"{day} {date}, {str(period).replace('-', '–')}" if date else "",
            counted(len(self.basemap.zone_labels), self.basemap.zone_word),
            "schematic layout" if self.basemap.plane.kind == "schematic" else "",
        ]
        return " · ".join(filter(None, parts))

    def matrix_words(self, name: str) -> tuple[str, str]:
        """A matrix's title and unit, if that is known. TNTP files each have their own."""
        network = self.setup.network
        name = "time" if name == "cost" and self.setup.quickest else name
        if percentile := re.fullmatch(r"time_p(\d+)", name):
            return f"Travel time on {percentile[1]}% of departures", "minutes"
        if (
            name == "cost"
            and not network.has_routes
            and self.setup.parameters.family("weights.") == {"time": 1}
        ):
            return "Cost", self.matrix_words("time")[1]
        known = network.has_routes or network.mode and name in ("time", "distance")
        files = (self.setup.source, *self.setup.sources)
        known = known or name == "time" and not any(it.lower().endswith(".tntp") for it in files)
        if not known or name not in _TRANSIT_MATRICES:
            return name[:1].upper() + name[1:].replace("_", " "), ""
        title, unit = _TRANSIT_MATRICES[name]
        return title, str(self.metadata.get("currency") or "") if name == "fare" else unit


def default_title(source: str) -> str:
    """The source's name as a heading: ``porto_alegre.gpkg`` is Porto Alegre."""
    if "://" in source:
        return source.rpartition("/")[2]
    words = PurePath(source).stem.replace("_", " ") or "Network"
    return words.title() if words.islower() else words
