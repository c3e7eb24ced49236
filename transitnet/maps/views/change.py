"""Who gains and who loses between two studies. Changes that matter come first."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from transitnet.analyses.access import Measure
from transitnet.analyses.compare.effects import Effect
from transitnet.analyses.compare.verdict import Verdict
from transitnet.maps.sheet import Sheet
from transitnet.maps.views.people import People, gains_by_group
from transitnet.maps.views.plan import cost_sentences
from transitnet.maps.views.scales import AMOUNTS, Scale
from transitnet.maps.views.view import Table, View, capitalised, figure, roughly, signed
from transitnet.model.arrays import Floats
from transitnet.model.scenario import UNNAMED
from transitnet.prepare.travel import IN_WORDS

_WEIGHTED = "Weighted minutes count waiting, walking and changing for more than riding."


def verdict_views(sheet: Sheet, verdict: Verdict) -> list[View]:
    """Any ratio; then the change in what people reach, in mean cost, and in their journeys."""
    changed, sums = _Changed(sheet, verdict), verdict.costs.sums
    views = [changed.ratio()] if verdict.costs.ratio else []
    measures = (side.measures for side in verdict.access)
    views += [changed.access(*each) for each in zip(verdict.effects[1:], *measures, strict=True)]
    views.append(changed.difference())
    return views + ([changed.reach()] if sums["gained"].any() or sums["lost"].any() else [])


class _Changed:
    def __init__(self, sheet: Sheet, verdict: Verdict) -> None:
        self._sheet, self._verdict, self._costs = sheet, verdict, verdict.costs
        column = next(iter(self._costs.groups), None)
        self._people = People.of(self._costs.plan.centroids, column, sheet.basemap.zone_word)
        self._journey = "trip" if self._costs.weighted else "journey"
        self._title, self._unit = sheet.matrix_words(self._costs.matrix)
        shares: tuple[Floats, Floats] = verdict.effects[0].journeys or (np.zeros(0), np.zeros(0))
        self._gained, self._lost = shares
        self._cut_off, self._joined = verdict.effects[0].cut_off, self._gained > 0.5
        """By origin: most of its journeys are lost; most of those that it now has are new."""
        self._other_way = verdict.base.network.way != verdict.other.network.way

    def _on_map(self, values: Floats) -> Floats:
        return self._sheet.basemap.by_zone(self._costs.plan.ids, values)

    def _how(self, side: str) -> str:
        """``by car``, or ``under “tram”``."""
        base, other = self._verdict.base, self._verdict.other
        setup, words = base if side == "base" else other, []
        words += [IN_WORDS[setup.network.way]] * self._other_way
        if base.scenario != other.scenario:
            named = "with the plan" if setup.scenario == UNNAMED else f"under “{setup.scenario}”"
            words.append(named if setup.scenario else "" if words else "without the plan")
        return " ".join(words).strip() or ("before" if side == "base" else "after")

    def access(self, effect: Effect, old: Measure, new: Measure) -> View:
        people, what = self._people, self._verdict.access[1].describe(new)
        least = f"at least {effect.least:g}% " * bool(effect.least)
        what_and_how = f"{what} {self._how('other')}" if self._other_way else what
        ends = (f"{least}{way}| {what_and_how}" for way in ("more", "fewer"))
        headline = people.split(effect.gain, effect.matters, "can reach", *ends)
        mean = float(np.average(effect.change, weights=people.counts))
        words = f"{new.name}_change", "Change", f"Change in {what}", headline, f"{new.to} in reach"
        shades, scale = self._shaded(effect, effect.gain, more_is_better=True)
        facts = [(signed(mean), f"{new.to} in reach, for the average {people.one}")]
        view = View(
            *words,
            effect.change,
            scale,
            facts,
            before=old.values,
            shades=shades,
            measure=capitalised(what),
        )
        return self._with_people(view, effect, self._lost_journeys())

    def difference(self) -> View:
        effect, journey, zones = self._verdict.effects[0], self._journey, self._costs.by_zone()
        unit, mean = self._unit or self._title.lower(), self._costs.summary()["mean_change"]
        ways = ("quicker", "slower") if unit == "minutes" else ("easier", "harder")
        by = f", by at least {self._amount(effect, effect.least)} on average" * bool(effect.least)
        how = f" {self._how('other')}" * self._other_way
        ends = (f"{way}| {journey}s{how}{by}" for way in ways)
        verb = "has" if not self._people.count(effect.matters != 0) else "would have"
        said, lost = (
            self._people.split(effect.gain, effect.matters, verb, *ends),
            self._lost_journeys(),
        )
        worst = bool(self._people.count(self._cut_off))
        headline = " ".join([lost[0], said] if worst else [said, *lost[:1]])
        outcome = effect.outcome(self._people.counts)
        sizes = [
            f"{does} {roughly(outcome[f'mean_{key}'])}"
            for key, does in (("better", "gain"), ("worse", "lose"))
            if outcome[key]
        ]
        remarks = [
            f"On the average {journey}, those it matters to {' or '.join(sizes)} {unit}."
        ] * bool(sizes)
        remarks += [_WEIGHTED] * (unit == "weighted minutes")
        rises = np.select([self._cut_off, self._joined], [np.inf, -np.inf], -effect.gain)
        shades, scale = self._shaded(effect, self._on_map(rises), more_is_better=False)
        scale.ranges[-1] += ", or cut off" * bool(self._cut_off.any())
        values, measure = self._on_map(effect.change), f"Average {self._title.lower()}"
        view = View(
            f"{self._costs.matrix}_change",
            "Change",
            f"Change in {measure.lower()}",
            headline,
            unit,
            values,
            scale,
            [(signed(mean), f"{unit} on the average {journey}")],
            no_value=f"no {journey}s to compare",
            remarks=remarks,
            before=self._on_map(zones["mean_base"]),
            shades=shades,
            measure=measure + f", {self._unit}" * bool(self._unit),
        )
        return self._with_people(view, effect, lost[1:])

    def _shaded(
        self, effect: Effect, changes: Floats, *, more_is_better: bool
    ) -> tuple[Floats, Scale]:
        """The colours are the bands, so a zone is blank just where its change does not matter."""
        edges = sorted({band["from"] for band in effect.bands(self._people.counts)} - {0})
        suffix = "%" * (effect.unit == "percent")
        return changes.clip(-1e9, 1e9), Scale.of_sizes(
            edges, more_is_better=more_is_better, suffix=suffix
        )

    def _amount(self, effect: Effect, size: float) -> str:
        unit = self._unit.removesuffix("s" * (size == 1))
        return f"{size:g}%" if effect.unit == "percent" else f"{size:g} {unit}".strip()

    def _with_people(self, view: View, effect: Effect, remarks: list[str]) -> View:
        """With how many it matters to, how many it barely touches, and what it costs."""
        people, outcome = self._people, effect.outcome(self._people.counts)
        size = self._amount(effect, effect.least)
        least = f" at least {size}" * bool(effect.least)
        facts = [
            (figure(outcome[key]), f"{people.many} {verb}{least}")
            for key, verb in (("better", "gain"), ("worse", "lose"))
        ]
        gain, loss = outcome["slightly_better"], outcome["slightly_worse"]
        said = []
        if gain or loss:
            also = f", and for {roughly(loss)} the loss" * bool(gain and loss)
            way = "gain" if gain else "loss"
            said = [f"For {roughly(gain or loss)} the {way} is smaller than {size}{also}."]
        return replace(
            view,
            facts=view.facts + facts,
            ranking=gains_by_group(self._costs.groups, effect.matters),
            remarks=remarks + view.remarks + said + cost_sentences(self._verdict),
            tables=[self._bands(effect)],
        )

    def _bands(self, effect: Effect) -> Table:
        def name(side: str, low: float, high: float) -> str:
            if side == "same":
                return "No change"
            size = (
                f"{low:g} to {self._amount(effect, high)}"
                if low
                else f"under {self._amount(effect, high)}"
            )
            size = size if high < np.inf else f"{self._amount(effect, low)} or more"
            return f"{'Gain' if side == 'better' else 'Lose'} {size.replace('weighted ', '')}"

        rows = [
            [name(band["side"], band["from"], band["to"]), figure(band["people"])]
            for band in effect.bands(self._people.counts)
            if band["people"] and band["side"] != "not_compared"
        ]
        sums, apart = self._costs.sums, np.isnan(effect.gain)
        lost, gained = sums["lost"] > 0, sums["gained"] > 0
        for words, zones in (
            (f"Lose all their {self._journey}s", lost),
            (f"Gain their first {self._journey}s", gained & ~lost),
            (f"Have no {self._journey}s either way", ~gained & ~lost),
        ):
            if count := self._people.count(apart & zones):
                rows.append([words, figure(count)])
        note = "In weighted minutes." * (
            effect.unit == "minutes" and self._unit != "minutes" and bool(self._unit)
        )
        return Table("Who gains and who loses", ["", capitalised(self._people.many)], rows, note)

    def _lost_journeys(self) -> list[str]:
        """To reach a place at all is another matter than to reach it sooner."""
        people, how = self._people, self._how("other")
        ends = {"lost": "can no longer be made at all", "gained": "become possible"}
        if self._other_way:
            ends = {"lost": f"cannot be made {how} at all", "gained": f"can only be made {how}"}
        cut_off = f"For {people.words(self._cut_off)}, most or all {self._journey}s {ends['lost']}."
        worst = [cut_off.replace(" at all", "")] * bool(people.count(self._cut_off))
        some = {"lost": (self._lost > 0) & ~self._cut_off, "gained": self._gained > 0}
        more = "another " * bool(worst)
        return worst + [
            f"For {more * (key == 'lost')}{people.words(zones)}, some {self._journey}s {ends[key]}."
            for key, zones in some.items()
            if people.count(zones)
        ]

    def ratio(self) -> View:
        summary, unit = self._costs.summary(), self._unit or self._title.lower()
        base, other, times = self._how("base"), self._how("other"), f"{summary['mean_ratio']:.2g}"
        how = "takes {} times as long" if unit == "minutes" else "costs {} times as much"
        headline = f"The average {self._journey} {how.format(times)} {other} as {base}."
        facts = [
            (figure(summary[f"mean_{it}"]), f"{unit} {self._how(it)}") for it in ("other", "base")
        ]
        values = self._on_map(self._costs.by_zone()["mean_ratio"])
        return View(
            f"{self._costs.matrix}_ratio",
            "Ratio",
            f"Average {self._title.lower()}: {other} ÷ {base}",
            headline if np.isfinite(summary["mean_ratio"]) else "No journey can be made in both.",
            "times",
            values,
            Scale.spanning(values, AMOUNTS),
            facts,
            no_value=f"no {self._journey}s to compare",
            remarks=self._lost_journeys(),
        )

    def reach(self) -> View:
        sums, journey = self._costs.sums, self._journey
        facts = [
            (figure(sums["gained"].sum()), f"{journey}s newly possible"),
            (figure(sums["lost"].sum()), f"{journey}s no longer possible"),
        ]
        what = "trips that can be made" if self._costs.weighted else "destinations reached"
        values, headline = (
            self._on_map(sums["gained"] - sums["lost"]),
            " ".join(self._lost_journeys()),
        )
        headline = headline or f"Some {journey}s are gained or lost, but only where nobody lives."
        scale, before = (
            Scale.around_zero(values, more_is_better=True),
            sums["compared"] + sums["lost"],
        )
        words = "reach_change", "Change", f"Change in {what}", headline, what
        return View(
            *words, values, scale, facts, before=self._on_map(before), measure=capitalised(what)
        )
