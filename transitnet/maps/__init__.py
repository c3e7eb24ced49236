"""Maps: a report that opens in a browser, or one of its views as a picture."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from transitnet.analyses.access import Access, AccessQuestion, access
from transitnet.analyses.check import check
from transitnet.analyses.compare import compare, plan_difference
from transitnet.engine.blocks import BLOCK, map_on_threads
from transitnet.errors import LimitError
from transitnet.maps.basemap import Basemap
from transitnet.maps.page import write_page
from transitnet.maps.scales import COSTS, Scale
from transitnet.maps.sheet import Sheet, default_title
from transitnet.maps.tiles import pack, packing_order
from transitnet.maps.views import (
    View,
    access_change_views,
    access_views,
    cost_change_views,
    figure,
    load_view,
)
from transitnet.model.arrays import Floats
from transitnet.model.setup import Setup
from transitnet.model.zones import Zones
from transitnet.readers.inputs.demand import read_demand
from transitnet.routers.choice import router_for
from transitnet.routers.decomposition import link_vertices
from transitnet.routers.places import find_place
from transitnet.routers.plan import Progress, SkimPlan, Work
from transitnet.writers.atomic import Destination, check_place, check_suffix, replacing

MOST_CENTROIDS = 50_000


@dataclass(frozen=True)
class ReportOptions:
    """What a report shows besides the network and its costs."""

    access: AccessQuestion | None = None
    demand: Path | None = None
    """Trips to load on the network, and to weight the change by."""
    demand_matrix: str | None = None
    base: Setup | None = None
    """What to show the gains and losses against."""
    matrices: list[str] | None = None
    """None for all. A picture shows the first."""
    origin: str | None = None
    """The id or name of the centroid whose costs show first; None for a central one."""
    title: str | None = None


@dataclass(frozen=True)
class Reported:
    """What was written."""

    metadata: dict[str, Any]
    centroids: int
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def check_report_output(path: Destination) -> None:
    """Refuse a bad suffix or folder before any work is done."""
    check_suffix(path, (".html", ".png"))
    check_place(path)


def write_report(
    setup: Setup,
    path: Destination,
    options: ReportOptions | None = None,
    *,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Reported:
    """Write a page, or to a ``.png`` the view that the page would open with."""
    check_report_output(path)
    options = options or ReportOptions()
    prepared = router_for(setup)
    plan = prepared.plan((options.matrices or ["cost"])[:1], threads)
    if len(plan.ids) > MOST_CENTROIDS:
        raise LimitError(
            f"a report shows {MOST_CENTROIDS:,} centroids at most, and this has {len(plan.ids):,}",
            file=setup.source,
            fix="Give fewer zones, for example with `transitnet zones PROJECT --grid 500`.",
        )
    sheet = _sheet(setup, plan.centroids, plan.metadata, options.title)
    origin = (
        sheet.basemap.central_zone
        if options.origin is None
        else find_place(setup.network, plan.centroids, options.origin)
    )
    views, notes = _views(sheet, plan, options, threads)
    first = views[0] if views and options.origin is None else None
    with replacing(path) as made:
        if made.suffix.lower() == ".png":
            from transitnet.maps.picture import write_picture

            view = first or _costs_view(sheet, plan, origin, threads)
            write_picture(made, sheet, view, None if first else origin)
        else:
            order, origins = packing_order(sheet.basemap.zone_points, origin)
            packed = pack(
                setup,
                plan.centroids,
                order,
                origins,
                matrices=options.matrices,
                threads=threads,
                progress=progress,
            )
            plan = packed.plan
            if origins < len(order):
                notes.append(f"To keep the page small, {origins:,} of the centroids are origins.")
            write_page(
                made,
                replace(sheet, metadata=plan.metadata),
                packed,
                views,
                check(setup),
                link_vertices=np.flatnonzero(link_vertices(setup.network)),
                origin=origin,
                first_tab=first.tab if first else "Costs",
            )
    notes = list(dict.fromkeys([*plan.notes, *notes]))
    return Reported(plan.metadata, len(plan.ids), tuple(notes), plan.warnings)


def write_access_picture(setup: Setup, found: Access, path: Destination) -> None:
    """A map of the first measure."""
    from transitnet.maps.picture import write_picture

    sheet = _sheet(setup, found.centroids, found.metadata, None)
    with replacing(path) as made:
        write_picture(made, sheet, access_views(replace(found, measures=found.measures[:1]))[0])


def _sheet(setup: Setup, centroids: Zones, metadata: dict[str, Any], title: str | None) -> Sheet:
    return Sheet(setup, Basemap.of(setup, centroids), metadata, title or default_title(setup))


def _views(
    sheet: Sheet, plan: SkimPlan, options: ReportOptions, threads: int | None
) -> tuple[list[View], list[str]]:
    """The views that were asked for, and what there is to say about them."""
    setup, views, found, trips = sheet.setup, [], None, None
    notes: list[str] = []
    if options.access:
        found = access(setup, options.access, threads=threads)
        views += access_views(found)
        notes += found.notes
    if options.demand:
        trips = read_demand(options.demand, plan.ids, matrix=options.demand_matrix)
        views.append(load_view(sheet.basemap, router_for(setup).load(trips, Work(threads))))
    if options.base:
        difference = plan_difference(options.base, setup, threads=threads)
        same = np.array_equal(difference.ids, plan.ids)
        comparison = compare(difference, trips if same else None, threads=threads)
        views += cost_change_views(comparison, plan.ids, sheet.matrix_words("cost")[1])
        notes += difference.notes
        if found:
            before = access(options.base, found.question, threads=threads)
            views += access_change_views(before, found)
    return views, notes


def _costs_view(sheet: Sheet, plan: SkimPlan, origin: int, threads: int | None) -> View:
    """One row of the plan's matrix."""

    def part_of_row(first: int) -> Floats:
        block = plan.block(first)
        return block.values[0, origin - block.origins.start].copy()

    firsts = [origin - origin % BLOCK] if plan.engine.by_rows else plan.firsts
    values = np.concatenate(list(map_on_threads(part_of_row, firsts, threads)))
    others = np.delete(values, origin)
    others = others[~np.isnan(others)]
    title, unit = sheet.matrix_words(plan.names[0])
    facts = [
        (figure(float(np.median(others)) if len(others) else np.nan), f"median {unit}"),
        (figure(len(others)), f"of {len(values) - 1:,} other {sheet.basemap.zone_word}s reached"),
    ]
    title = f"{title} from {sheet.basemap.zone_labels[origin]}"
    return View("Costs", title, unit or plan.names[0], values, Scale.rising(values, COSTS), facts)
