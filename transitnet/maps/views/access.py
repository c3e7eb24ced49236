"""What each zone can reach."""

from __future__ import annotations

import numpy as np

from transitnet.analyses.access import Access
from transitnet.errors import percent
from transitnet.maps.views.people import People, group_ranking
from transitnet.maps.views.scales import AMOUNTS, Scale
from transitnet.maps.views.view import View, capitalised, figure, roughly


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
