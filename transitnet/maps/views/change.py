"""How each zone's journeys differ between two studies."""

from __future__ import annotations

import numpy as np

from transitnet.analyses.compare import Comparison
from transitnet.analyses.compare.verdict import Verdict
from transitnet.maps.sheet import Sheet
from transitnet.maps.views.access import access_change_views
from transitnet.maps.views.people import People, gains_by_group
from transitnet.maps.views.scales import AMOUNTS, Scale
from transitnet.maps.views.view import View, capitalised, figure, roughly, signed
from transitnet.model.arrays import Floats
from transitnet.model.scenario import BASE
from transitnet.prepare.travel import IN_WORDS


def verdict_views(sheet: Sheet, verdict: Verdict) -> list[View]:
    """Any ratio; then the change in what people reach, in mean cost, and in their journeys."""
    changed, sums = _Changed(sheet, verdict.costs), verdict.costs.sums
    views = [changed.ratio()] if verdict.costs.ratio else []
    views += access_change_views(*verdict.access) if verdict.access else []
    views.append(changed.difference())
    return views + ([changed.reach()] if sums["gained"].any() or sums["lost"].any() else [])


class _Changed:
    def __init__(self, sheet: Sheet, found: Comparison) -> None:
        self.sheet, self.found, plan = sheet, found, found.plan
        column = next(iter(found.groups), None)
        self._people = People.of(plan.centroids, column, sheet.basemap.zone_word)
        self._journey = "trip" if found.weighted else "journey"
        self._sides = [plan.metadata.get(side, side) for side in ("base", "other")]

    def _on_map(self, values: Floats) -> Floats:
        return self.sheet.basemap.by_zone(self.found.plan.ids, values)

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
