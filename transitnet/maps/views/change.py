"""How each zone's journeys differ between two studies."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.analyses.compare import Comparison
from transitnet.maps.sheet import Sheet
from transitnet.maps.views.people import People, gains_by_group
from transitnet.maps.views.scales import AMOUNTS, Scale
from transitnet.maps.views.view import View, capitalised, figure, roughly, signed
from transitnet.model.arrays import Floats, positions
from transitnet.model.scenario import BASE
from transitnet.prepare.travel import IN_WORDS


def cost_change_views(sheet: Sheet, comparison: Comparison) -> list[View]:
    """The change in the mean cost from each zone and, if it has changed, in its reach."""
    changed = _Changed(sheet, comparison)
    views = [changed.ratio()] if comparison.ratio else []
    views.append(changed.difference())
    if comparison.sums["gained"].any() or comparison.sums["lost"].any():
        views.append(changed.reach())
    return views


@dataclass(frozen=True, eq=False)
class _Changed:
    sheet: Sheet
    found: Comparison

    def _on_map(self, values: Floats) -> Floats:
        """A scenario can add or remove stops, so the two may not have the same centroids."""
        at = positions(self.found.plan.ids, self.sheet.basemap.zones.ids.tolist())
        return np.where(at >= 0, values[at], np.nan)

    @property
    def _people(self) -> People:
        column = next(iter(self.found.groups), None)
        return People.of(self.found.plan.centroids, column, self.sheet.basemap.zone_word)

    @property
    def _journey(self) -> str:
        return "trip" if self.found.weighted else "journey"

    @property
    def _sides(self) -> list[str]:
        return [self.found.plan.metadata.get(side, side) for side in ("base", "other")]

    def difference(self) -> View:
        found, journey, summary = self.found, self._journey, self.found.summary()
        title, unit = self.sheet.matrix_words(found.matrix)
        change, reach = found.by_zone()["mean_change"], found.sums["gained"] - found.sums["lost"]
        gains = np.where(reach != 0, reach, -change)
        total, mean = summary["total"] or 1, summary["mean_change"]
        facts = [
            (signed(mean), f"{unit or found.matrix} on the average {journey}"),
            (f"{summary['lower'] / total:.1%}", f"of {journey}s are better"),
            (f"{summary['higher'] / total:.1%}", f"of {journey}s are worse"),
        ]
        ways = ("quicker", "slower") if unit == "minutes" else ("easier", "harder")
        headline = self._people.split(gains, "would have", *ways, f"{journey}s")
        amount = f"{roughly(mean)} {unit}" if unit else f"{roughly(mean)} in {found.matrix}"
        if abs(mean) >= 0.001:
            headline += f" The average {journey} {'saves' if mean < 0 else 'loses'} {amount}."
        base, other = self._sides
        sides = "" if other == "unnamed" else f", from {base} to {other}"
        values = self._on_map(change)
        return View(
            f"{found.matrix}_change",
            "Change",
            f"Change in average {title.lower()}{sides}",
            headline,
            unit or found.matrix,
            values,
            Scale.around_zero(values, more_is_better=False),
            facts,
            ranking=gains_by_group(found.groups, gains),
            no_value=f"no {journey}s to compare",
        )

    def ratio(self) -> View:
        found, summary = self.found, self.found.summary()
        title, unit = self.sheet.matrix_words(found.matrix)
        (base, other), times = self._sides, f"{summary['mean_ratio']:.2g}"
        how = "takes {} times as long" if unit == "minutes" else "costs {} times as much"
        headline = f"The average {self._journey} {how.format(times)} {_how(other)} as {_how(base)}."
        facts = [
            (figure(summary[f"mean_{side}"]), f"{unit or found.matrix} {_how(name)}")
            for side, name in (("other", other), ("base", base))
        ]
        values = self._on_map(found.by_zone()["mean_ratio"])
        return View(
            f"{found.matrix}_ratio",
            "Ratio",
            f"Average {title.lower()}: {other} ÷ {base}",
            headline if np.isfinite(summary["mean_ratio"]) else "No journey can be made in both.",
            "times",
            values,
            Scale.spanning(values, AMOUNTS),
            facts,
            no_value=f"no {self._journey}s to compare",
        )

    def reach(self) -> View:
        found, journey = self.found, self._journey
        gained, lost = found.sums["gained"], found.sums["lost"]
        facts = [
            (figure(gained.sum()), f"{journey}s newly possible"),
            (figure(lost.sum()), f"{journey}s no longer possible"),
        ]
        what = "trips that can be made" if found.weighted else "destinations reached"
        headline = self._people.split(gained - lost, "can reach", "more", "fewer", "destinations")
        values = self._on_map(gained - lost)
        scale = Scale.around_zero(values, more_is_better=True)
        title = capitalised(f"change in {what}")
        return View("reach_change", "Change", title, headline, what, values, scale, facts)


def _how(side: str) -> str:
    """A side is a way to travel, a scenario, or ``WAY:SCENARIO``."""
    way, _, scenario = side.partition(":")
    if way not in IN_WORDS:
        return "without the scenario" if side == BASE else f"under “{side}”"
    return IN_WORDS[way] + (f" under “{scenario}”" if scenario else "")
