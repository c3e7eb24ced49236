"""Volumes against counts: where they differ, and one against the other."""

from __future__ import annotations

import numpy as np

from transitnet.analyses.busiest import LISTED, link_names
from transitnet.demand.counts.fit import Fit
from transitnet.errors import counted
from transitnet.maps.basemap.basemap import Basemap
from transitnet.maps.basemap.names import tidied
from transitnet.maps.shapes import Marks, dot_radius
from transitnet.maps.views.scales import Scale
from transitnet.maps.views.view import Chart, Ranking, Table, View, figure, signed
from transitnet.model.network import Network

_GEH = Scale(
    [-20, -10, -5, 5, 10, 20],
    ["#16407a", "#3f88c5", "#9cc7e6", "#8a9a8c", "#f4ad7c", "#dc6d3f", "#a63a1e"],
)
_GEH_MEANS = "GEH weighs a difference by the size of the count. Under 5 is a good fit for an hour."
_ASIDE = 0.006
"""Of the map's size: how far to the right of its link a count is drawn, to clear the way back."""


def count_views(basemap: Basemap, fit: Fit) -> list[View]:
    """A dot for each count that has a place, with the worst on top."""
    sites, difference, nodes = fit.sites, fit.volume - fit.count, basemap.plane.nodes
    tail, head = nodes[sites.tail], nodes[np.where(sites.head < 0, sites.tail, sites.head)]
    right = (head - tail)[:, ::-1] * [1, -1] / np.hypot(*(head - tail).T).clip(1e-9)[:, None]
    size = np.nanmax(np.nanmax(nodes, axis=0) - np.nanmin(nodes, axis=0))
    points = np.where((sites.tail >= 0)[:, None], (tail + head) / 2 + _ASIDE * size * right, np.nan)
    order, names = np.argsort(fit.geh, kind="stable"), _names(basemap.network, fit)
    drawn, worst = order[np.isfinite(points[order]).all(axis=1)], order[::-1][: LISTED // 2]
    radii = dot_radius(len(drawn), 3, 8) * (0.6 + 0.6 * np.sqrt(fit.count / (fit.count.max() or 1)))
    labels = [
        f"{names[at]}: {figure(fit.volume[at])} modelled, {figure(fit.count[at])} counted"
        for at in drawn
    ]
    marks = Marks("points", [[points[[at]]] for at in drawn], radii[drawn], labels, "counts")
    rows = [(names[at], signed(difference[at])) for at in worst]
    found = fit.summary()
    facts = [
        (f"{found['r2']:.2f}", "R² of volume and count"),
        (f"{found['slope']:.2f}", "slope of volume on count"),
    ]
    good = round(found["geh_under_5"] * found["n"])
    headline = f"{good:,} of {counted(len(fit.count), fit.called)} are met within a GEH of 5."
    if fit.count.any():
        headline += f" The RMSE is {found['rmse_percent']:.0f}%."
    chart = Chart(
        "Volume against count",
        "count",
        fit.count.tolist(),
        fit.volume.round().tolist(),
        scatter=True,
    )
    words = (
        "counts",
        "Counts",
        "GEH: blue where the model is too low, red too high",
        headline,
        "GEH",
    )
    ranking, values = (
        Ranking("Worst fits: volume − count", rows, points[worst]),
        np.sign(difference) * fit.geh,
    )
    facts = [each for each in facts if each[0] != "nan"]
    tables = [_table(found["by_group"])] if found["by_group"] else []
    return [
        View(
            *words,
            values[drawn],
            _GEH,
            facts,
            marks,
            ranking,
            chart,
            tables=tables,
            remarks=[_GEH_MEANS],
        )
    ]


def _table(groups: dict[str, dict[str, float]]) -> Table:
    rows = [[name, figure(it["count"]), figure(it["volume"])] for name, it in groups.items()]
    return Table("By group", ["", "Counted", "Modelled"], rows)


def _names(network: Network, fit: Fit) -> list[str]:
    sites, counts = fit.sites, fit.sites.counts
    places = tidied(
        link_names(network, sites.tail, np.where(sites.head < 0, sites.tail, sites.head))
    )
    return [
        ", ".join(
            filter(
                None,
                [
                    name,
                    place * bool(tail >= 0),
                    f"route {route}" * bool(route and network.has_routes),
                ],
            )
        )
        for name, place, tail, route in zip(
            counts.id, places, sites.tail, counts.route, strict=True
        )
    ]
