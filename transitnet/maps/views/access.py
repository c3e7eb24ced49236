"""What each zone can reach, and how that changes."""

from __future__ import annotations

import numpy as np

from transitnet.analyses.access import Access
from transitnet.errors import percent
from transitnet.maps.views.people import People, gains_by_group, group_ranking
from transitnet.maps.views.scales import AMOUNTS, Scale
from transitnet.maps.views.view import View, capitalised, figure, roughly, signed


def access_views(found: Access) -> list[View]:
    """A view for each kind of opportunity and cut-off. Those of one kind share their scale."""
    views, people = [], People.of(found.centroids, found.weight)
    for measure in found.measures:
        alike = np.concatenate([each.values for each in found.measures if each.to == measure.to])
        summary, what = measure.summary(found.weights), found.describe(measure)
        facts = [
            (figure(summary["mean"]), f"for the average {people.one}"),
            (percent(np.nan_to_num(summary["share"]), places=0), f"of all {figure(measure.total)}"),
            (figure(summary["p10"]), "or fewer for the worst-off tenth"),
        ]
        verb = "can reach" if found.question.decay == "step" else "has"
        headline = f"The average {people.one} {verb} {roughly(summary['mean'])} {what}."
        scale = Scale.rising(alike, AMOUNTS, covering=0.99)
        means = {name: measure.summary(each)["mean"] for name, each in found.groups.items()}
        by_group = {name: (mean, figure(mean)) for name, mean in means.items()}
        words = measure.name, "Access", capitalised(what), headline, f"{measure.to} in reach"
        ranking = group_ranking("The average, by group", by_group)
        views.append(View(*words, measure.values, scale, facts, ranking=ranking))
    return views


def access_change_views(before: Access, after: Access) -> list[View]:
    """What each zone gains or loses of each measure."""
    views, people = [], People.of(after.centroids, after.weight)
    for old, new in zip(before.measures, after.measures, strict=True):
        change = new.values - old.values
        change[abs(change) <= 1e-6 * new.values] = 0
        mean, what = float(np.average(change, weights=after.weights)), after.describe(new)
        facts = [
            (signed(mean), f"{new.to} for the average {people.one}"),
            (figure(people.count(change > 0)), f"{people.many} gain"),
            (figure(people.count(change < 0)), f"{people.many} lose"),
        ]
        headline = people.split(change, "can reach", "more", "fewer", what)
        words = f"{new.name}_change", "Change", f"Change in {what}", headline, f"{new.to} in reach"
        scale = Scale.around_zero(change, more_is_better=True)
        views.append(
            View(*words, change, scale, facts, ranking=gains_by_group(after.groups, change))
        )
    return views
