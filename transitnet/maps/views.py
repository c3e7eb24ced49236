"""What a map can be coloured by, apart from the costs from a clicked zone."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.analyses.access import Access
from transitnet.analyses.compare import Comparison
from transitnet.maps.basemap import Basemap
from transitnet.maps.scales import AMOUNTS, LOADS, Scale
from transitnet.model.arrays import Floats, Ints, Texts, positions
from transitnet.routers.loads import Loads

Facts = list[tuple[str, str]]
"""Figures, each with what it is."""
_MOST_FLOWS = 20_000
_WIDEST_FLOW = 11.0


@dataclass(frozen=True, eq=False)
class Flows:
    """Directed bands between nodes, the thinnest first."""

    tail: Ints
    head: Ints
    widths: Floats
    """Screen pixels."""


@dataclass(frozen=True, eq=False)
class View:
    """Values to colour the zones by, or with ``flows``, the bands."""

    tab: str
    title: str
    unit: str
    values: Floats
    scale: Scale
    facts: Facts
    flows: Flows | None = None
    no_value: str = "no journey"


def figure(value: float) -> str:
    """A number to about three digits, or to the unit if it is larger."""
    if not np.isfinite(value):
        return "–"
    text = f"{value:,.0f}" if abs(value) >= 100 else f"{round(value, 3) + 0.0:.3g}"
    return text.replace("-", "−")


def access_views(found: Access) -> list[View]:
    """A view for each kind of opportunity and cut-off. Those of one kind share their scale."""
    views = []
    for measure in found.measures:
        alike = np.concatenate([each.values for each in found.measures if each.to == measure.to])
        summary, title = measure.summary(found.weights), found.describe(measure)
        facts = [
            (figure(summary["mean"]), _mean_words(found)),
            (f"{np.nan_to_num(summary['share']):.0%}", f"of all {figure(measure.total)}"),
            (figure(summary["p10"]), "or fewer for the worst-off tenth"),
        ]
        scale = Scale.rising(alike, AMOUNTS, covering=0.99)
        views.append(
            View(
                "Access",
                title[0].upper() + title[1:],
                f"{measure.to} in reach",
                measure.values,
                scale,
                facts,
            )
        )
    return views


def access_change_views(before: Access, after: Access) -> list[View]:
    """What each zone gains or loses of each measure."""
    views = []
    for old, new in zip(before.measures, after.measures, strict=True):
        change = np.where(np.isclose(new.values, old.values, rtol=1e-6), 0, new.values - old.values)
        facts = [
            (_signed(np.average(change, weights=after.weights)), _mean_words(after)),
            (figure((change > 0).sum()), "zones gain"),
            (figure((change < 0).sum()), "zones lose"),
        ]
        scale = Scale.around_zero(change, more_is_better=True)
        title = f"Change in {after.describe(new)}"
        views.append(View("Change", title, f"{new.to} in reach", change, scale, facts))
    return views


def cost_change_views(comparison: Comparison, ids: Texts, unit: str) -> list[View]:
    """The change in the mean cost from each centroid and, if it has changed, in its reach."""
    columns, summary = comparison.by_zone(), comparison.summary()
    at, things = positions(columns["id"], ids.tolist()), summary["unit"]
    change, reach = (
        np.where(at >= 0, each[at], np.nan)
        for each in (columns["mean_change"], columns["gained"] - columns["lost"])
    )
    total = summary["total"] or 1
    facts = [
        (_signed(summary["mean_change"]), f"mean change, over {things}"),
        (f"{summary['lower'] / total:.1%}", f"of {things} cost less"),
        (f"{summary['higher'] / total:.1%}", f"of {things} cost more"),
    ]
    title = f"Change in mean cost, against {comparison.plan.metadata['base']}"
    scale = Scale.around_zero(change, more_is_better=False)
    views = [
        View(
            "Change",
            title,
            unit or "cost",
            change,
            scale,
            facts,
            no_value=f"no {things} to compare",
        )
    ]
    if summary["gained"] or summary["lost"]:
        facts = [
            (figure(summary["gained"]), f"{things} newly possible"),
            (figure(summary["lost"]), f"{things} no longer possible"),
        ]
        what = "trips that can be made" if comparison.weighted else "destinations reached"
        scale = Scale.around_zero(reach, more_is_better=True)
        views.append(View("Change", f"Change in {what}", what, reach, scale, facts))
    return views


def _signed(value: float) -> str:
    return f"+{figure(value)}" if value > 0 else figure(value)


def _mean_words(found: Access) -> str:
    return f"mean, weighted by {found.weight}" if found.weight else "mean over the zones"


def load_view(basemap: Basemap, loads: Loads) -> View:
    """Trips between stations, summed over their routes. Walks are left out."""
    nodes, columns = basemap.network.nodes, loads.volumes.columns
    has_walks = basemap.network.transit is not None and "kind" in columns
    ridden = columns["kind"] == "ride" if has_walks else slice(None)
    ends = [nodes.station[positions(nodes.ids, columns[end][ridden])] for end in ("from", "to")]
    hops, hop = np.unique(ends, axis=1, return_inverse=True)
    totals = np.bincount(hop.ravel(), columns["volume"][ridden], hops.shape[1]).astype(float)
    drawn = np.flatnonzero((totals > 0) & np.isfinite(basemap.plane.nodes[hops]).all(axis=(0, 2)))
    drawn = drawn[np.argsort(totals[drawn], kind="stable")][-_MOST_FLOWS:]
    values, most = totals[drawn], totals.max(initial=0)
    widest = _WIDEST_FLOW if len(drawn) < 1000 else _WIDEST_FLOW / 2
    flows = Flows(hops[0, drawn], hops[1, drawn], widest * (0.07 + 0.93 * values / (most or 1)))
    facts = [
        (figure(loads.trips["assigned"]), "trips loaded"),
        (figure(most), "on the busiest link"),
        (figure(loads.trips["unassigned"]), "trips cannot travel"),
    ]
    scale = Scale.rising(values, LOADS, covering=0.99)
    return View("Loads", "Trips on each link", "trips", values, scale, facts, flows)
