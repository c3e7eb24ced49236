"""The result of ``Study.access``."""

from __future__ import annotations

from typing import Any

from transitnet.analyses.access import Access
from transitnet.errors import counted, percent
from transitnet.model.layer import Layer
from transitnet.prepare.travel import IN_WORDS
from transitnet.results.result import Call, Mapped, remarks
from transitnet.results.text import table


class Accessibility(Mapped):
    """A row a zone, and a column for each kind of opportunity and each time, like ``jobs_45``."""

    def __init__(self, _found: Access, _call: Call) -> None:
        self._found = found = _found
        record: dict[str, Any] = found.metadata | {
            "centroids": len(found.centroids),
            "summary": {each.name: each.summary(found.weights) for each in found.measures},
            "groups": found.by_group(),
            "output": None,
            "files": [],
            "seconds": _call.seconds,
        }
        super().__init__(record | remarks(found.notes, found.warnings), found.metadata, _call)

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
