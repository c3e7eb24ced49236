"""A result as a picture."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from transitnet.analyses.access import Access
from transitnet.analyses.compare.verdict import Verdict
from transitnet.analyses.service.figures import Operation
from transitnet.demand.counts.fit import Fit
from transitnet.errors import check_choice
from transitnet.maps.sheet import Sheet
from transitnet.maps.views.access import access_views
from transitnet.maps.views.change import verdict_views
from transitnet.maps.views.counts import count_views
from transitnet.maps.views.layers import layer_view
from transitnet.maps.views.loads import load_views
from transitnet.maps.views.selected import selected_view
from transitnet.maps.views.service import service_views
from transitnet.maps.views.view import View
from transitnet.maps.views.window import window_views
from transitnet.model.layer import Layer
from transitnet.model.network import Network
from transitnet.model.setup import Setup
from transitnet.model.window import Window
from transitnet.model.zones import Zones
from transitnet.routers.loads import Loads
from transitnet.writers.atomic import Destination, replacing

if TYPE_CHECKING:
    from transitnet.maps.picture import Picture

HERE = "{here}"


Drawable = Access | Verdict | Loads | Window | Operation | Fit
"""What has views of its own."""


def views_of(sheet: Sheet, found: Drawable) -> list[View]:
    """The one that says most comes first."""
    match found:
        case Access():
            return access_views(found)
        case Verdict():
            return verdict_views(sheet, found)
        case Operation():
            return service_views(sheet.basemap, found)
        case Fit():
            return count_views(sheet.basemap, found)
        case Loads():
            selected = [selected_view(sheet.basemap, found, *it) for it in found.selected.items()]
            return selected + load_views(sheet.basemap, found)
    return window_views(sheet, found)


def plot(
    setup: Setup,
    found: Drawable | Layer,
    column: str | None = None,
    *,
    centroids: Zones,
    title: str | None = None,
    unit: str = "",
    metadata: Mapping[str, object] | None = None,
    before: Network | None = None,
    origin: tuple[float, float] | None = None,
) -> Picture:
    """Draw a result over the study's network and ``centroids``.

    ``title`` is a layer's headline. Other results make their own, and it names their place.
    ``origin`` is pinned, and ``HERE`` in the headline stands for a landmark near it.
    """
    from transitnet.maps.picture import draw_picture  # Matplotlib is slow to load

    place = None if isinstance(found, Layer) else title
    sheet = Sheet(setup, centroids, metadata or {}, title=place, before=before)
    if isinstance(found, Layer):
        view = layer_view(sheet.basemap, found, column, title or "", unit)
    else:
        views = {view.name: view for view in views_of(sheet, found)}
        check_choice("view", column := column or next(iter(views)), views)
        view = views[column]
    if origin is not None:
        pin = sheet.basemap.plane.project(np.array([origin]))
        here = sheet.basemap.near(pin)[0] or "the ring"
        view = replace(view, origin=pin[0], headline=view.headline.replace(HERE, here))
    return draw_picture(sheet, view)


def write_picture(picture: Picture, path: Destination) -> None:
    """Save a PNG, whole or not at all."""
    with replacing(path) as made:
        picture.write_png(made)
