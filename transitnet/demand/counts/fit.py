"""How well volumes fit their counts, by the usual statistics."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Any

import numpy as np

from transitnet.demand.counts.sites import Matched, Sites, match
from transitnet.model.arrays import Flags, Floats
from transitnet.model.counts import Counts, Flows
from transitnet.model.layer import Layer
from transitnet.model.network import Network
from transitnet.routers.shapes import link_lines, node_points, straight_lines

GOOD_GEH = 5.0
_SIZES = np.array([0, 100, 250, 500, 1_000, 2_500, 5_000, 10_000, 25_000, 50_000, np.inf])


@dataclass(frozen=True, eq=False)
class GivenCounts:
    """A file or a data frame of counts, read before any work is done."""

    source: object
    counts: Counts
    notes: list[str]
    factor: float

    def on(self, network: Network, flows: Flows) -> Matched:
        """Where they are."""
        file = (
            self.source if isinstance(self.source, str | os.PathLike) else "the counts data frame"
        )
        return match(self.counts, network, flows, self.factor, file)

    def checked(self, network: Network, flows: Flows) -> Validation:
        """Against one assignment."""
        found = self.on(network, flows)
        fit = Fit(found.sites, found.sites.volumes(flows.volume))
        return Validation(fit, found.unmatched, self.notes, [*found.warnings, *fit.out_of_scale()])


@dataclass(frozen=True, eq=False)
class Fit:
    """Counts, each with its modelled volume."""

    sites: Sites
    volume: Floats
    called: str = "count"
    """What a headline calls one of them."""

    def __getitem__(self, chosen: Flags) -> Fit:
        return Fit(self.sites[chosen], self.volume[chosen])

    @property
    def count(self) -> Floats:
        """What was counted."""
        return self.sites.counts.count

    @property
    def geh(self) -> Floats:
        """By count."""
        return geh(self.volume, self.count)

    def summary(self) -> dict[str, Any]:
        """The statistics of all, and then ``by_group`` and ``by_size``."""
        group, size = self.sites.counts.group, np.searchsorted(_SIZES, self.count, "right") - 1

        def among(chosen: Flags) -> dict[str, float]:
            return statistics(self.volume[chosen], self.count[chosen])

        return statistics(self.volume, self.count) | {
            "by_group": {name: among(group == name) for name in dict.fromkeys(group) if name},
            "by_size": {
                f"{_SIZES[at]:,.0f} to {_SIZES[at + 1]:,.0f}".replace("to inf", "and over"): among(
                    size == at
                )
                for at in np.unique(size)
            },
        }

    def out_of_scale(self) -> list[str]:
        """A warning if the two seem to be of different periods or units."""
        volume, count = self.volume.sum(), self.count.sum()
        most = 2.5 if len(self.count) >= 5 else 5  # a few counts can be far out by chance
        if not volume or not count or 1 / most < volume / count < most:
            return []
        return [
            f"The volumes add up to {volume / count:.2g} times the counts. If the two cover "
            "different periods, give --count-factor."
        ]

    def layer(self, network: Network, **more: Floats | Flags) -> Layer:
        """The table ``counts``, drawn along each one's link or hop, or at its stop."""
        sites, nodes, counts = self.sites, network.nodes, self.sites.counts
        ids, along, at_stop = (
            np.append(nodes.ids, ""),
            sites.head >= 0,
            (sites.head < 0) & (sites.tail >= 0),
        )
        columns = {"row": counts.row, "id": counts.id, "group": counts.group}
        columns |= {"from": ids[np.where(along, sites.tail, -1)], "to": ids[sites.head]}
        if network.has_routes:
            named = {
                "from": counts.tail,
                "to": counts.head,
                "stop": counts.stop,
                "route": counts.route,
            }
            columns, drawn = columns | named, straight_lines(nodes, sites.tail, sites.head)
            drawn = np.where(
                along, drawn, np.where(at_stop, node_points(nodes, sites.tail), np.array(None))
            )
            columns["two_way"] = counts.two_way == 1
        else:
            if "link_id" in network.links.labels:
                columns["link_id"] = network.links.labels["link_id"][sites.first]
            back = network.links.tail[sites.flow] != sites.tail[sites.of]
            columns["two_way"], drawn = (
                np.bincount(sites.of, back) > 0,
                link_lines(network, sites.first),
            )
        columns |= {"count": self.count, "volume": self.volume, "geh": self.geh}
        columns["difference"] = self.volume - self.count
        return Layer("counts", columns | more, drawn, network.geographic)


@dataclass(frozen=True, eq=False)
class Validation:
    """An assignment against a file of counts."""

    fit: Fit
    unmatched: Layer
    notes: list[str]
    warnings: list[str]

    def layers(self, network: Network) -> dict[str, Layer]:
        """``counts`` and ``unmatched_counts``."""
        return {it.name: it for it in (self.fit.layer(network), self.unmatched)}

    def summary(self) -> dict[str, Any]:
        """The figures of ``--json``."""
        return self.fit.summary() | {"unmatched": self.unmatched.columns["place"].tolist()}


def geh(volume: Floats, count: Floats) -> Floats:
    """A difference, weighed so that one limit suits quiet roads and busy ones."""
    return np.sqrt(2 * (volume - count) ** 2 / np.maximum(volume + count, 1e-300))


def statistics(volume: Floats, count: Floats) -> dict[str, float]:
    """``r2`` is the squared correlation, and ``slope`` that of volume on count through 0."""
    across, up = count - count.mean(), volume - volume.mean()
    with np.errstate(divide="ignore", invalid="ignore"):
        return {
            "n": len(count),
            "rmse_percent": float(100 * np.sqrt(np.mean((volume - count) ** 2)) / count.mean()),
            "r2": float((across @ up) ** 2 / ((across @ across) * (up @ up))),
            "slope": float((volume @ count) / (count @ count)),
            "geh_under_5": float(np.mean(geh(volume, count) < GOOD_GEH)),
            "count": float(count.sum()),
            "volume": float(volume.sum()),
        }
