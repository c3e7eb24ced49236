"""A search for better headways, from the page."""

from __future__ import annotations

import tempfile
from pathlib import Path

from transitnet.errors import UsageError, counted
from transitnet.web.asking import Asking, Json
from transitnet.web.questions import ToOptimise

_SECONDS = 30
_BETA = 0.04
"""Of the gravity model: each 17 weighted minutes halve a place's pull."""


def better_headways(asking: Asking, asked: ToOptimise, population: str | None) -> Json:
    """The ``edits`` to add, the ``summary`` of the search, and that in ``words``."""
    study, demand = asking.study.replace(quickest=False, warm=False), object()
    with tempfile.TemporaryDirectory(prefix="transitnet-") as folder:
        if asked.demand is not None:
            demand, whose = Path(folder, "trips.csv"), "your trips"
            Path(demand).write_text(asked.demand, "utf-8", errors="replace")
        elif population and asked.to:
            demand = study.distribute(
                population, asked.to, beta=_BETA, main_part=True, progress=asking.progress
            )
            whose = f"trips that were estimated from {population} and {asked.to}"
        else:
            raise UsageError(
                "the zones have no population to estimate trips from", fix="Choose a file of trips."
            )
        summary = study.optimise_headways(
            demand, budget=asked.budget, time_limit=_SECONDS, progress=asking.progress
        ).summary
    edits, before, after = (summary[key] for key in ("edits", "before", "after"))
    words = f"No better headways were found for {whose}."
    if edits:
        words = (
            f"{counted(len(edits), 'route', 'changes', 'change')}. For {whose}, the average "
            f"journey goes from {before['mean_cost']:.1f} to {after['mean_cost']:.1f} weighted "
            f"minutes, and the period’s vehicle-hours from {before['vehicle_hours']:,.0f} to "
            f"{after['vehicle_hours']:,.0f}. The search knows nothing of depots or drivers’ shifts."
        )
    return {"edits": edits, "summary": summary, "words": words}
