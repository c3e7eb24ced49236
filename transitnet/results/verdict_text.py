"""A comparison in a planner's words: what matters first, and then the detail."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import Any

from transitnet.analyses.compare.effects import Effect
from transitnet.analyses.compare.verdict import Verdict
from transitnet.errors import counted, percent
from transitnet.model.scenario import spoken
from transitnet.results.text import table

Record = Mapping[str, Any]
_MOST_GROUPS, _MOST_ROUTES = 30, 8
_TITLES = {
    "lower": "Greatest fall in mean {matrix} from",
    "higher": "Greatest rise in mean {matrix} from",
    "gained": "Most {unit} newly reachable from",
    "lost": "Most {unit} no longer reachable from",
}


def verdict_lines(verdict: Verdict, record: Record) -> list[str]:
    """``record`` is the comparison's summary."""
    ends = verdict.costs.plan.ends
    sides = map(counted, ends.shape, ("origin", "destination"))
    over = counted(record["centroids"], "centroid") if ends.square else " and ".join(sides)
    parts = (_in_people, _service, _appraisal, _journeys, _groups, _most_affected)
    title = f"From {spoken(record['base'])} to {spoken(record['other'])}, over {over}:"
    return [title, *(line for part in parts for line in part(verdict, record))]


def _measure(verdict: Verdict) -> str:
    """The matrix that is summed up, in a planner's word."""
    timed = verdict.base.quickest and verdict.other.quickest and verdict.costs.matrix == "cost"
    return "time" if timed else verdict.costs.matrix


def _in_people(verdict: Verdict, record: Record) -> Iterator[str]:
    on_costs, *on_access = verdict.effects
    for at, effect in enumerate(on_access):
        yield f"In people, by {verdict.access[1].describe(verdict.access[1].measures[at])}:"
        for name, figures in record["access"][effect.name].items():
            yield from _outcome(name, effect, figures, f" {verdict.access[1].measures[at].to}")
    what = "travel time" if (measure := _measure(verdict)) == "time" else measure
    yield f"In people, by the mean {what} from their zone:"
    unit = " minutes" if on_costs.unit == "minutes" else ""
    for name, figures in record["people"].items():
        if people := figures["cut_off"]:
            yield f"  {name}: {_count(people, figures)} lose all or most of their journeys."
        yield from _outcome(name, on_costs, figures, unit)
        journeys = {
            "gain": "can make some journeys that they could not",
            "lose": "cannot make some journeys at all",
        }
        for side, words in journeys.items():
            if people := figures[f"{side}_journeys"]:
                share = percent(figures[f"{side}_journeys_share"], 1)
                yield f"    {_count(people, figures)} {words}: {share} of theirs, on average."


def _outcome(name: str, effect: Effect, figures: Record, unit: str) -> Iterator[str]:
    least = counted(effect.least, "minute") if effect.unit == "minutes" else f"{effect.least:g}%"
    by, said = f" at least {least}" if effect.least else "", []
    for key, verb in (("better", "gain"), ("worse", "lose")):
        mean = figures[f"mean_{key}"]
        size = f"{mean:,.{0 if mean >= 100 else 2}f}{unit} on average"
        said.append(
            f"{_count(figures[key], figures)} {verb}{by}, {size}."
            if figures[key]
            else f"0 {verb}{by}."
        )
    yield f"  {name}: {' '.join(said)}"
    ways = (("slightly_better", "gain"), ("slightly_worse", "lose"))
    if slight := [f"{figures[key]:,.0f} {verb}" for key, verb in ways if figures[key]]:
        yield f"    {' and '.join(slight)} less than that."


def _count(people: float, figures: Record) -> str:
    return f"{people:,.0f} ({percent(people, figures['people'])})"


def _service(verdict: Verdict, record: Record) -> Iterator[str]:
    if not (service := record.get("service")) or not service["routes"]:
        return
    base, other, change = service["base"], service["other"], service["change"]
    rows = [
        (
            name.replace("_", " "),
            f"{base[name]:,.{digits}f} to {other[name]:,.{digits}f}",
            f"({change[name]:+,.{digits}f})",
        )
        for name, digits in _SERVICE.items()
        if not math.isnan(change[name])
    ]
    names = [each["name"] or each["route"] for each in service["routes"]]
    listed = ", ".join(names[:_MOST_ROUTES]) + ", ..." * (len(names) > _MOST_ROUTES)
    routes = counted(len(names), "route", "differs", "differ")
    yield f"To run for the day, where {routes} ({listed}):"
    yield from table(rows)
    yield from (f"  {note}" for note in service["notes"])


_SERVICE = {"trips": 0, "vehicle_hours": 1, "vehicle_km": 0, "vehicles": 0, "operating_cost": 0}
"""The decimals to show."""


def _appraisal(verdict: Verdict, record: Record) -> Iterator[str]:
    if not (found := record.get("appraisal")):
        return
    benefit = f"{found['benefit']:+,.1f} minutes"
    if "benefit_money" in found:
        benefit += f", worth {found['benefit_money']:+,.2f}"
    if noise := found.get("benefit_noise"):
        benefit += f"; the gap could move that by {noise:,.{0 if noise >= 10 else 2}f} minutes"
    rows = [("benefit", benefit)]
    if apart := [
        f"{found[f'trips_{it}']:,.0f} trips {it}"
        for it in ("lost", "gained")
        if found[f"trips_{it}"]
    ]:
        rows.append(("which leaves out", " and ".join(apart)))
    unpriced = f", without {found['trips_unpriced']:,.0f} trips that have no fare on one side"
    over = {"trips": ", of those that both sides can make" * bool(apart)}
    over["revenue"] = unpriced * bool(found["trips_unpriced"])
    for name in over:
        base, other, change = (found[f"{name}_{part}"] for part in ("base", "other", "change"))
        if change or name == "revenue" and base:
            rows.append((name, f"{base:,.1f} to {other:,.1f} ({change:+,.1f}){over[name]}"))
    yield "What it is worth to travellers, by the rule of a half:"
    yield from table(rows)


def _journeys(verdict: Verdict, record: Record) -> Iterator[str]:
    found, matrix, unit = verdict.costs, _measure(verdict), record["unit"]

    def count(key: str) -> str:
        return f"{record[key]:,.0f} {unit} ({percent(record[key], record['total'])})"

    def reach(key: str) -> str:
        pairs = f", of {counted(record[f'pairs_{key}'], 'pair')}"
        return count(key) + (pairs if found.weighted else "")

    rows = [
        (f"mean {matrix}", "{mean_base:,.2f} to {mean_other:,.2f} ({mean_change:+,.2f})"),
        ("spread", "sd {sd_change:,.2f}, from {min_change:+,.2f} to {max_change:+,.2f}"),
    ]
    rows += [("ratio", "{mean_ratio:,.2f}: {other} over {base}")] * found.ratio
    rows = [(name, text.format(**record)) for name, text in rows if found.sums["compared"].any()]
    rows += [(f"{key} {matrix}", count(key)) for key in ("lower", "higher", "unchanged")]
    rows += [("newly reachable", reach("gained")), ("no longer reachable", reach("lost"))]
    rows += [("empty in both", count("not_compared"))] if record["not_compared"] >= 0.5 else []
    rows += [
        (f"{record[side]} at equilibrium", f"{it.spent}, gap {it.convergence.gap:.1e}")
        for side, it in verdict.equilibria.items()
    ]
    by_side = [it["classes"] for it in record.get("equilibrium", {}).values() if "classes" in it]
    for name in by_side[0] if by_side else ():
        mean, lost = (
            " to ".join(format(each[name][key], form) for each in by_side)
            for key, form in (("mean_cost", ",.2f"), ("unassigned", ",.0f"))
        )
        stranded = any(each[name]["unassigned"] for each in by_side)
        rows.append((f"class {name}", f"mean cost {mean}" + f"; {lost} unassigned" * stranded))
    yield f"In {unit}, counting a change of any size:"
    yield from table(rows)


def _groups(verdict: Verdict, record: Record) -> Iterator[str]:
    """A row a district, by the first measure of access or else by cost. The worst off lead."""
    if not (groups := record.get("groups")):
        return
    effect, people = verdict.effects[bool(verdict.access)], next(iter(verdict.people))
    rows = []
    for name, found in groups.items():
        on_costs = found["people"][people]
        own = found["access"][effect.name][people] if verdict.access else on_costs
        counts = [
            own["people"],
            own["better"],
            own["worse"],
            on_costs["cut_off"],
            on_costs["lose_journeys"],
        ]
        cells = [
            *(f"{each:,.0f}" for each in counts),
            f"{own['mean_change']:+,.2f}".replace("+nan", ""),
        ]
        cells += [f"{found['appraisal']['benefit']:+,.1f}"] if "appraisal" in found else []
        rows.append(((-on_costs["cut_off"], -own["worse"], -own["better"]), [name, *cells]))
    measure = effect.name if verdict.access else _measure(verdict)
    heads = ["", people, "gain", "lose", "lose most journeys", "lose any", f"mean {measure}"]
    heads += ["benefit"] * verdict.costs.weighted
    yield f"By {verdict.asked.group}, counting the changes in {measure} that matter:"
    yield from table([heads, *(cells for _, cells in sorted(rows)[:_MOST_GROUPS])])
    if len(rows) > _MOST_GROUPS:
        yield f"  The table `groups` has the other {len(rows) - _MOST_GROUPS:,}."


def _most_affected(verdict: Verdict, record: Record) -> Iterator[str]:
    zones, nodes = verdict.costs.plan.centroids, verdict.base.network.nodes
    names = dict(zip(nodes.ids, nodes.names, strict=True)) if verdict.base.zones is None else {}
    names |= {} if zones.names is None else dict(zip(zones.ids, zones.names, strict=True))
    for key, most in record["most_affected"].items():
        shown = "{mean_change:+,.2f}" if key in ("lower", "higher") else f"{{{key}:,.0f}}"
        if most:
            yield _TITLES[key].format(matrix=_measure(verdict), unit=record["unit"]) + ":"
            yield from table((it["id"], shown.format(**it), names.get(it["id"], "")) for it in most)
