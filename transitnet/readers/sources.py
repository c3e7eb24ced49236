"""From whatever `import` is given to one network."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from transitnet.errors import InputError, UsageError, check_choice
from transitnet.model.arrays import Floats
from transitnet.model.imported import Imported
from transitnet.model.network import Network
from transitnet.readers.formats import FORMATS, Given, Source, identify
from transitnet.readers.gtfs.feed import read_feed
from transitnet.readers.gtfs.merge import feed_names, merge_feeds
from transitnet.readers.links.nodes import NODE_NUMBER
from transitnet.readers.links.other_modes import on_foot, with_exported_modes
from transitnet.readers.options import Options
from transitnet.readers.report import Report
from transitnet.readers.roads.gmns.network import read_gmns
from transitnet.readers.roads.layers import read_layers
from transitnet.readers.roads.osm.streets import read_osm
from transitnet.readers.roads.tntp import read_tntp
from transitnet.readers.tabular.files import File, Folder, is_frame
from transitnet.readers.tabular.table import table_in
from transitnet.readers.typed.network import read_tables

_TAKEN_NAMES = ("cost", "origin", "destination")
_FOR_LINKS = {"crs", "length_unit", "time_unit", "first_through_node"}
_USABLE = {
    "gtfs": set(),
    "osm": {"profile"},
    "tntp": _FOR_LINKS,
    "tables": _FOR_LINKS,
    "gmns": _FOR_LINKS | {"profile", "speed_unit", "default_speed"},
    "gis": _FOR_LINKS | {"profile", "speed_unit", "default_speed", "fields", "layer", "join"},
}


def read_network(
    paths: Given | Iterable[Given], *, format: str | None = None, **given: Any
) -> Imported:
    """Read one network from paths or GeoDataFrames. The options are those of ``Options``.

    Transit given together with a link network takes that as the streets to walk on.
    """
    if format is not None:
        check_choice("format", format, FORMATS)
    for name in given:
        check_choice("import option", name, [each.name for each in fields(Options)])
    options = Options(**{name: value for name, value in given.items() if value is not None})
    items = (
        [paths]
        if isinstance(paths, str | os.PathLike | Mapping) or is_frame(paths)
        else list(paths)
    )
    if not items:
        raise UsageError("there is nothing to import", fix="Name the network's files.")
    sources = [identify(item, format) for item in items]
    groups: dict[str, list[Source]] = {}
    for source in sorted(sources, key=lambda each: FORMATS.index(each.format)):
        groups.setdefault(source.format, []).append(source)
    report = Report()
    main, *others = groups.values()
    if others:
        imported = _read_with_streets(main, others, options, report)
    else:
        options.refuse_all_but(_USABLE[main[0].format], main[0].format)
        imported = _read(main, options, report)
    report.stop_if_problems()
    imported = replace(imported, network=_with_free_cost_names(imported.network, main[0], report))
    return replace(imported, sources=tuple(each.name for each in sources), notes=report.notes)


def _with_free_cost_names(network: Network, source: Source, report: Report) -> Network:
    """A skim has columns of its own called cost, origin and destination."""
    costs: dict[str, Floats] = {}
    for name, values in network.links.costs.items():
        free = name
        while free in _TAKEN_NAMES or free != name and free in network.links.costs:
            free = f"link_{free}"
        if free != name:
            report.note(source.folder.name, "repaired", 1, f"column {name}, now called {free}")
        costs[free] = values
    return replace(network, links=replace(network.links, costs=costs))


def _read_with_streets(
    main: list[Source], others: list[list[Source]], options: Options, report: Report
) -> Imported:
    first, streets = main[0], others[0][0]
    transit = first.format == "gtfs" or any("routes" in each.folder for each in main)
    unlinked = streets.format == "tables" and not any("links" in each.folder for each in others[0])
    if not transit or unlinked or len(others) > 1:
        raise _several([first, *(group[0] for group in others)])
    if options.profile not in (None, "walk"):
        raise UsageError(
            "streets that come with transit are for walking, and for any other mode they allow",
            fix="Leave out --profile, and choose with --by when you use the project.",
        )
    options.refuse_all_but(_USABLE[first.format] | _USABLE[streets.format], streets.format)
    # An option describes the streets if their format takes it, and otherwise the transit.
    of_streets = options.only(_USABLE[streets.format])
    of_transit = options.only(_USABLE[first.format] - _USABLE[streets.format] | {"crs"})
    imported = _read(main, of_transit, report)
    walked = _read(others[0], replace(of_streets, profile="walk"), report).network
    if walked.transit or not (walked.geographic and imported.network.geographic):
        raise InputError(
            "this cannot serve as the streets of the transit network",
            file=streets.folder.name,
            fix="Streets are a link network, and both need coordinates in a known system (--crs).",
        )
    if "distance" not in walked.links.costs:
        raise InputError("streets need lengths", file=streets.folder.name, fix="Add a distance.")
    _check_overlap(imported.network, walked, streets)
    others_too = {**imported.network.others, **walked.others}
    network = replace(imported.network, streets=on_foot(walked), others=others_too)
    return replace(imported, network=network)


def _check_overlap(network: Network, streets: Network, source: Source) -> None:
    margin, inside = 0.01, np.ones(len(network.nodes), bool)
    for own, theirs in ((network.nodes.x, streets.nodes.x), (network.nodes.y, streets.nodes.y)):
        inside &= (own > np.nanmin(theirs) - margin) & (own < np.nanmax(theirs) + margin)
    if not inside.any():
        raise InputError(
            "no stop lies among these streets",
            file=source.folder.name,
            fix="Give an extract of the area that the transit serves.",
        )


def _several(sources: list[Source]) -> InputError:
    return InputError(
        f"these are separate networks: {', '.join(each.folder.name for each in sources)}",
        fix="A project holds one. Only GTFS feeds combine, with each other and with streets; "
        "zones are set with `transitnet zones`.",
    )


def _read(sources: list[Source], options: Options, report: Report) -> Imported:
    """Sources of one format."""
    format = sources[0].format
    if format == "gtfs":
        return _read_gtfs(sources, options, report)
    if format == "gis":
        imported = read_layers([each.given for each in sources], options, report)
    elif format == "tntp":
        imported = _read_tntp(sources, options, report)
    elif format == "osm":
        if len(sources) > 1:
            raise _several(sources)
        imported = Imported(read_osm(sources[0].path, options.profile, report))
    else:
        imported = _read_folder(sources, options, report)
    if options.first_through_node is None:
        return imported
    nodes, first = imported.network.nodes, options.first_through_node
    through = [not NODE_NUMBER.fullmatch(name) or int(name) >= first for name in nodes.ids]
    nodes = replace(nodes, through=np.array(through) & (nodes.through | (format == "tntp")))
    return replace(imported, network=replace(imported.network, nodes=nodes))


def _read_gtfs(sources: list[Source], options: Options, report: Report) -> Imported:
    names = feed_names(
        [each.given if isinstance(each.given, Path) else Path("feed") for each in sources]
    )
    feeds = {
        name: read_feed(each.folder, report, strict=options.strict)
        for name, each in zip(names, sources, strict=True)
    }
    return Imported(merge_feeds(feeds, report) if len(feeds) > 1 else feeds[names[0]].network)


def _read_tntp(sources: list[Source], options: Options, report: Report) -> Imported:
    nodes = [each for each in sources if each.path.stem.lower().endswith(("node", "nodes"))]
    nets = [each for each in sources if each not in nodes]
    if not nets:
        fix = "Import the _net.tntp file: its node file is found beside it."
        raise InputError("this is a TNTP node file", file=nodes[0].given, fix=fix)
    if len(nets) > 1 or len(nodes) > 1:
        raise _several(sources)
    return read_tntp(nets[0].path, nodes[0].path if nodes else None, options, report)


def _read_folder(sources: list[Source], options: Options, report: Report) -> Imported:
    """The tables format or GMNS, whose tables may have been given one by one."""
    tables: dict[str, list[File]] = {}
    for source in sources:
        for name, files in source.folder.tables.items():
            known = tables.setdefault(name, files)
            if [file.name for file in known] != [file.name for file in files]:
                raise _several(sources)
    folder = Folder(sources[0].folder.name, tables)
    imported = (read_gmns if sources[0].format == "gmns" else read_tables)(folder, options, report)
    network = with_exported_modes(imported.network, partial(table_in, folder, report))
    return replace(imported, network=network)
