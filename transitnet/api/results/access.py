"""The result of ``Study.access``."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING, Any

from transitnet.analyses.access import Access, AccessQuestion, access
from transitnet.api.results.result import Mapped
from transitnet.api.text import percent, table
from transitnet.errors import counted
from transitnet.model.layer import Layer
from transitnet.prepare.travel import IN_WORDS
from transitnet.routers.plan import Work

if TYPE_CHECKING:
    from transitnet.api.study import Study


def measured(study: Study, question: AccessQuestion, work: Work) -> Access:
    """The opportunities that a study's origins reach."""
    question.require_zones(study._setup)
    router, matrix, notes = study._measuring(question.matrix)
    return access(router, matrix, question, work, notes)


class Accessibility(Mapped):
    """A row a zone, and a column for each kind of opportunity and each time, like ``jobs_45``."""

    def __init__(self, _study: Study, _question: AccessQuestion, _work: Work) -> None:
        started = time.perf_counter()
        self._found = found = measured(_study, _question, _work)
        self._setup = _study._setup
        record: dict[str, Any] = found.metadata | {
            "centroids": len(found.centroids),
            "summary": {each.name: each.summary(found.weights) for each in found.measures},
            "groups": found.by_group(),
            "output": None,
            "files": [],
            "seconds": {"load": _study._snapshot.seconds, "compute": time.perf_counter() - started},
        }
        record |= _study._tell(found.notes, found.warnings)
        super().__init__(record, _metadata=found.metadata, _inputs=_study._inputs())

    def _layers(self) -> list[Layer]:
        return [self._found.layer(self._setup.network.geographic)]

    def _drawn(self, column: str | None) -> dict[str, Any]:
        return {"found": self._found, "centroids": self._found.centroids}

    def _lines(self) -> list[str]:
        found, record = self._found, self._record
        heads = ["", "mean", "of all", "10th percentile", "median", "90th percentile"]
        weighted = f", weighted by {found.weight}" if found.weight else ""
        when = f" on {record['date']} {record['period']}" if record["date"] else ""
        by = f" {IN_WORDS[record['by']]}" if "by" in record else ""
        rows = [_row(name, figures) for name, figures in record["summary"].items()]
        lines = [f"From {counted(record['centroids'], 'zone')}{by}{when}{weighted}:"]
        lines += table([heads, *rows])
        for measure in found.measures if record["groups"] else ():
            spread = record["groups"][measure.name]
            lines.append(f"By group, {found.describe(measure)}:")
            lines += table([heads, *(_row(*each) for each in spread["by_group"].items())])
            if spread["ratio"] > 1:
                lines.append(
                    f"  {spread['most']} reach {spread['ratio']:.2f} times as many as "
                    f"{spread['least']}."
                )
        return lines


def _row(name: str, figures: dict[str, float]) -> list[str]:
    digits = 0 if figures["p90"] >= 100 else 1
    mean, *spread = (f"{figures[key]:,.{digits}f}" for key in ("mean", "p10", "median", "p90"))
    return [name, mean, percent(figures["mean"], figures["total"]), *spread]
