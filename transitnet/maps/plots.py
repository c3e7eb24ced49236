"""A result as a picture."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from transitnet.analyses.access import Access
from transitnet.analyses.compare import Comparison
from transitnet.errors import check_choice
from transitnet.maps.sheet import Sheet
from transitnet.maps.views.access import access_change_views, access_views
from transitnet.maps.views.change import cost_change_views
from transitnet.maps.views.layers import layer_view
from transitnet.maps.views.loads import load_views
from transitnet.maps.views.view import View
from transitnet.model.layer import Layer
from transitnet.model.network import Network
from transitnet.model.setup import Setup
from transitnet.model.zones import Zones
from transitnet.routers.loads import Loads
from transitnet.writers.atomic import Destination, replacing

if TYPE_CHECKING:
    from transitnet.maps.picture import Picture

HERE = "{here}"


@dataclass(frozen=True, eq=False)
class Changes:
    """A comparison, with the two sides' access if that was measured too."""

    comparison: Comparison
    access: Sequence[Access] = ()

    @property
    def of_access(self) -> list[str]:
        """The names of the views of access."""
        return [f"{each.name}_change" for side in self.access[:1] for each in side.measures]

    def views(self, sheet: Sheet) -> list[View]:
        """What people reach comes first."""
        views = cost_change_views(sheet, self.comparison)
        reached = access_change_views(*self.access) if self.access else []
        return views + reached if self.comparison.ratio else reached + views


Drawable = Layer | Access | Changes | Loads


def view_of(
    sheet: Sheet, found: Drawable, column: str | None = None, title: str = "", unit: str = ""
) -> View:
    """The view of a result that has this name, or of a layer's column. By default, the first."""
    if isinstance(found, Layer):
        return layer_view(sheet.basemap, found, column, title, unit)
    if isinstance(found, Access):
        views = access_views(found)
    elif isinstance(found, Changes):
        views = found.views(sheet)
    else:
        views = load_views(sheet.basemap, found)
    named = {view.name: view for view in views}
    check_choice("view", column or views[0].name, named)
    return named[column or views[0].name]


def plot(
    setup: Setup,
    found: Drawable,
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
    view = view_of(sheet, found, column, title or "", unit)
    if origin is not None:
        pin = sheet.basemap.plane.project(np.array([origin]))
        here = sheet.basemap.near(pin)[0] or "the ring"
        view = replace(view, origin=pin[0], headline=view.headline.replace(HERE, here))
    return draw_picture(sheet, view)


def write_picture(picture: Picture, path: Destination) -> None:
    """Save a PNG, whole or not at all."""
    with replacing(path) as made:
        picture.write_png(made)
