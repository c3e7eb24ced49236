"""The result of ``Study.analyse``."""

from __future__ import annotations

import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

from transitnet.analyses.graphs.answer import Answer
from transitnet.analyses.graphs.items import Items
from transitnet.analyses.graphs.subject import Subject
from transitnet.errors import TransitnetWarning
from transitnet.model.layer import Layer
from transitnet.results.result import Call, Result
from transitnet.writers.layers import write_layers


class GraphAnswer(Result):
    """A ``value``, whether it is ``proven``, and the ``witness``: the stops that show it."""

    _advises = True

    def __init__(
        self,
        _subject: Subject,
        _answer: Answer,
        _listed: Items | None,
        _streamed: bool,
        _more: dict[str, Any],
        _call: Call,
    ) -> None:
        self._answer, self._listed = _answer, _listed
        self.value, self.proven = _answer.value, _answer.proven
        self.witness = _answer.witness if _listed is None else _listed.ids()
        self.streamed = _streamed
        """The witness went to ``each``."""
        lower, upper = _answer.bounds or (_answer.value, _answer.value)
        service = _subject.service
        metadata = {
            "value": _answer.value,
            "proven": _answer.proven,
            "lower": lower,
            "upper": upper,
            "reason": _answer.reason,
            "vertices": _subject.graph.size,
            "edges": len(_subject.graph.tail),
            "parts": len(_subject.parts),
            "source": _subject.setup.source,
            "scenario": _subject.setup.scenario,
            "date": str(service.date) if service is not None and service.date else None,
            "period": str(service.period) if service is not None and service.period else None,
        }
        record = metadata | _answer.more | _more | {"witness": self.witness}
        lines = [_answer.headline, *(f"  {line}" for line in _answer.details)]
        super().__init__(record, lines, _metadata=metadata, _inputs=_call.inputs)

    def __getstate__(self) -> dict[str, Any]:
        drawn = self._answer.layers().copy
        return vars(self) | {"_answer": replace(self._answer, layers=drawn)}

    def _layers(self, drawn: bool = True) -> list[Layer]:
        return self._answer.layers() if self._listed is None else [self._listed.layer(drawn=drawn)]

    def _write(self, path: Path) -> list[Path]:
        if layers := self._layers(drawn=path.suffix.lower() not in (".csv", ".parquet")):
            return write_layers(path, layers, self._metadata)
        said = f"this answer has no rows, so {path} was not written."
        warnings.warn(said, TransitnetWarning, stacklevel=5)
        return []
