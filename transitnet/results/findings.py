"""The result of ``Study.check``."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from transitnet.analyses.check.finding import SEVERITIES, Finding
from transitnet.errors import counted
from transitnet.model.arrays import Texts, texts
from transitnet.model.layer import Layer
from transitnet.prepare.trips.service import Service
from transitnet.results.result import Call, Result


class Findings(Result):
    """What would spoil a skim, worst first: each with a ``kind``, ``severity`` and ``message``."""

    _advises = True

    def __init__(self, _findings: Sequence[Finding], _service: Service | None, _call: Call) -> None:
        self.findings = list(_findings)
        record = {key: getattr(_service, key, None) for key in ("date", "period")}
        record["findings"] = [finding.as_json() for finding in _findings]
        super().__init__(record, _inputs=_call.inputs)

    def __iter__(self) -> Iterator[Finding]:
        return iter(self.findings)

    def __len__(self) -> int:
        return len(self.findings)

    def _layers(self) -> list[Layer]:
        def column(name: str) -> Texts:
            return texts(getattr(each, name) for each in self)

        columns = {"kind": column("kind"), "severity": column("severity")}
        columns["count"] = np.array([each.count for each in self], dtype=np.int64)
        columns |= {"message": column("message"), "fix": column("fix")}
        return [
            Layer("findings", columns | {"examples": texts("; ".join(it.examples) for it in self)})
        ]

    def _brief(self) -> str:
        severities = [finding.severity for finding in self]
        if not set(severities) - {"note"}:
            return "Nothing was found that would spoil a skim"
        return ", ".join(counted(severities.count(each), each) for each in SEVERITIES)

    def _lines(self) -> list[str]:
        lines = []
        for finding in self:
            lines.append(f"{finding.severity.capitalize()}: {finding.message}")
            lines += [f"  - {example}" for example in finding.examples]
            lines += [f"  {finding.fix}", ""] if finding.fix else [""]
        return [*lines, f"{self._brief()}."]
