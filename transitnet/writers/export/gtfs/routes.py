"""agency.txt, routes.txt and feed_info.txt."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np

from transitnet.errors import counted
from transitnet.model.arrays import Texts, texts
from transitnet.readers.gtfs.routes import ROUTE_TYPES, mode_of
from transitnet.writers.export.gtfs.source import Source
from transitnet.writers.export.gtfs.text import Fields, unused

_NO_ADDRESS = "https://example.com"
_Agency = tuple[str, str]
"""Its feed, and its id there."""


@dataclass(frozen=True, eq=False)
class Agencies:
    """The rows of agency.txt."""

    fields: Fields
    ids: dict[_Agency, str]
    of_route: Texts


def agencies_of(source: Source, timezone: str) -> Agencies:
    """A route that has no agency takes the one that runs most of its mode."""
    routes, cells = source.transit.routes, source.transit.details.of("agency")
    said: dict[_Agency, dict[str, str]] = {}
    for feed, subject, field, value in zip(
        cells.feeds, cells.subjects, cells.fields, cells.values, strict=True
    ):
        said.setdefault((feed, subject), {})[field] = value
    owners = list(zip(routes.feeds.tolist(), routes.agencies.tolist(), strict=True))
    known = [at for at, owner in enumerate(owners) if any(owner) or owner in said]
    adopted = sorted(set(range(len(owners))) - set(known)) if known else []
    for route in adopted:
        alike = [at for at in known if routes.modes[at] == routes.modes[route]]
        owners[route] = Counter(owners[at] for at in alike or known).most_common(1)[0][0]
    listed = list(dict.fromkeys([*said, *owners]))
    uses, taken = Counter(name for _, name in listed), set[str]()
    ids = {
        (feed, name): unused(
            f"{feed}:{name}" if name and uses[name] > 1 else name or feed or "agency", taken
        )
        for feed, name in listed
    }
    of_route = texts(ids[owner] for owner in owners)
    if guests := [route for route in adopted if source.routes[route]] if len(ids) > 1 else []:
        first = f"such as {routes.ids[guests[0]]!r} to {of_route[guests[0]]!r}"
        source.notes.append(
            f"{counted(len(guests), 'route')} with no agency got the usual one, {first}."
        )
    rows = [
        {
            "agency_id": name,
            "agency_name": name,
            "agency_url": _NO_ADDRESS,
            "agency_timezone": timezone,
        }
        | said.get(agency, {})
        for agency, name in ids.items()
    ]
    if unknown := sum(row["agency_url"] == _NO_ADDRESS for row in rows):
        source.warnings.append(
            f"The web address of {counted(unknown, 'agency', plural='agencies')} is not known, so "
            f"agency.txt has {_NO_ADDRESS}. Correct that file before you publish the feed."
        )
    names = dict.fromkeys(name for row in rows for name in row)
    return Agencies({it: texts(row.get(it, "") for row in rows) for it in names}, ids, of_route)


def routes_of(source: Source, agencies: Agencies) -> Fields:
    """A route keeps its ``route_type`` while that is still its mode's."""
    routes = source.transit.routes[source.routes]
    details = source.details("routes", routes.ids)
    listed = details.pop("route_type", np.full(len(routes), ""))
    types = [
        code
        if code.isdecimal() and (mode_of(int(code)) or "other") == mode
        else str(ROUTE_TYPES.get(mode, (3,))[0])
        for code, mode in zip(listed, routes.modes, strict=True)
    ]
    if odd := sorted(set(routes.modes) - ROUTE_TYPES.keys()):
        source.warnings.append(
            f"GTFS has no type for {', '.join(map(repr, odd))}, so those routes are buses."
        )
    names = np.where((routes.names == "") & (routes.long_names == ""), routes.ids, routes.names)
    return {
        "route_id": routes.ids,
        "agency_id": agencies.of_route[source.routes],
        "route_short_name": np.where(names == routes.long_names, "", names),
        "route_long_name": routes.long_names,
        "route_type": texts(types),
        "route_color": routes.colours,
        **details,
    }


def feed_info_of(source: Source, scenario: str | None) -> Fields:
    """The publisher's, if there is one and it is whole. A scenario is named in the version."""
    cells = source.transit.details.of("feed_info")
    row = dict(zip(cells.fields, cells.values, strict=True))
    if (
        len(row) < len(cells)
        or not {"feed_publisher_name", "feed_publisher_url", "feed_lang"} <= row.keys()
    ):
        source.left_out += ["feed_info.txt"] * bool(row)
        return {}
    if scenario:
        row["feed_version"] = f"{row.get('feed_version', '')} with the scenario {scenario}".lstrip()
    return {name: texts([value]) for name, value in row.items()}
