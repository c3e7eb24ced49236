"""``Study.analyse``, and its result."""

from __future__ import annotations

import inspect
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from transitnet.algorithms.limits import Deadline, searching
from transitnet.analyses.graphs.answer import Answer, Effort, Listed
from transitnet.analyses.graphs.items import Items
from transitnet.analyses.graphs.questions import QUESTIONS, UNSEARCHING
from transitnet.analyses.graphs.subject import Subject, subject_of
from transitnet.api import telling
from transitnet.api.results.result import PathLike, Result
from transitnet.api.text import names_in
from transitnet.errors import UsageError, check_choice
from transitnet.model.layer import Layer
from transitnet.writers.atomic import protecting, replacing
from transitnet.writers.csv_text import csv_line

if TYPE_CHECKING:
    from transitnet.api.study import Study

LIMIT = 100_000
"""A real network has more cycles than a disk has bytes."""


class GraphAnswer(Result):
    """A ``value``, whether it is ``proven``, and the ``witness``: the stops that show it."""

    streamed = False
    """The witness went to ``each``."""

    def __init__(
        self, _study: Study, _subject: Subject, _answer: Answer, _listed: Items | None, _more: Any
    ) -> None:
        self._answer, self._listed = _answer, _listed
        self.value, self.proven = _answer.value, _answer.proven
        self.witness = _answer.witness if _listed is None else _listed.ids()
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
        super().__init__(record, lines, _metadata=metadata, _inputs=_study._inputs())

    def _layers(self, drawn: bool = True) -> list[Layer]:
        return self._answer.layers() if self._listed is None else [self._listed.layer(drawn=drawn)]

    def _write(self, path: Path) -> list[Path]:
        from transitnet.writers.layers import write_layers

        if layers := self._layers(drawn=path.suffix.lower() not in (".csv", ".parquet")):
            return write_layers(path, layers, self._metadata)
        telling.warn([f"this answer has no rows, so {path} was not written."])
        return []


def analyse(
    study: Study,
    question: str,
    *,
    walks: bool = False,
    largest_part: bool = False,
    time_limit: float | None = None,
    limit: int | None = None,
    algorithm: str | None = None,
    count: bool = False,
    output: PathLike | None = None,
    each: Callable[[Items], None] | None = None,
    two_way: bool = False,
    **own: Any,
) -> GraphAnswer:
    """A listing is kept, unless it goes batch by batch to a CSV ``output`` or to ``each``.

    ``two_way`` says that links may be travelled either way, as a graph file's edges may.
    """
    check_choice("question", question, QUESTIONS)
    suffix = "" if output is None else Path(output).suffix.lower()
    if question == "reach":
        own["mapped"] = suffix in (".gpkg", ".geojson", ".shp")
    own |= {name: names_in(own[name]) for name in own.keys() & {"from_", "to", "terminals"}}

    def graph(*, directed: bool = False, travelled: bool = False) -> Subject:
        directed = directed or travelled and not two_way
        subject = subject_of(study._setup, walks=walks, directed=directed)
        return subject.largest_part() if largest_part else subject

    try:
        inspect.signature(QUESTIONS[question]).bind(graph, **own)
    except TypeError as error:
        flags = list(inspect.signature(QUESTIONS[question]).parameters)[1:]
        fix = f"Its own keywords are: {', '.join(flags) or 'none'}."
        raise UsageError(f"{question}: {error}", fix=fix) from None
    keeps = suffix != ".csv" and (output is not None or each is None)
    if limit is None and not count and (keeps or time_limit is None):
        limit = LIMIT
    with protecting(study._inputs()), long_integers():
        if output is not None:
            GraphAnswer.check_output(output)
        subject, ask = QUESTIONS[question](graph, **own)
        said = study._tell(subject.notes, [*study._errors(), *subject.warnings])
        started, listed = time.perf_counter(), None
        with searching(Deadline() if question in UNSEARCHING else time_limit) as deadline:
            deadline.settles = True
            found = ask(subject, Effort(deadline, algorithm, count, limit))
            if isinstance(found, Listed):
                listed = _read(
                    found, each, Path(output) if suffix == ".csv" and output else None, keeps
                )
        answer = found.answer() if isinstance(found, Listed) else found
        said["notes"] += study._tell(_notes(subject, answer, deadline), ())["notes"]
        witnessed = isinstance(found, Listed) or answer.witness is not None
        named = zip(subject.nodes.ids, subject.nodes.names, strict=True)
        more: dict[str, Any] = said | {
            "names": {id_: name for id_, name in named if name and witnessed}
        }
        more["seconds"] = {"total": time.perf_counter() - started}
        if isinstance(found, Listed) and suffix == ".csv":
            more |= {"output": output, "files": [output]}
        result = GraphAnswer(study, subject, answer, listed, more)
        result.streamed = isinstance(found, Listed) and each is not None
        if output is not None and "files" not in more:
            result.write(output)
    return result


def _notes(subject: Subject, answer: Answer, deadline: Deadline) -> list[str]:
    notes = list(answer.notes)
    if deadline.too_wide and not answer.proven:
        notes.append(
            f"The network is too tangled for an exact answer ({deadline.too_wide}). "
            "A smaller part of it, such as one of its --modes, may have one."
        )
    if subject.joined == "adjacent" and len(subject.parts) > 1 and not answer.reason:
        notes.append(
            f"The network is in {len(subject.parts):,} separate parts; the largest has "
            f"{len(subject.parts[0]):,} of its {subject.counted(subject.graph.size)}."
        )
    return notes


def _read(
    listed: Listed, each: Callable[[Items], None] | None, csv: Path | None, keeps: bool
) -> Items | None:
    """Pass each batch on."""
    held: list[Items] = []
    with ExitStack() as stack:
        takers = [take for take in (each, held.append if keeps else None) if take]
        takers += [stack.enter_context(_csv_rows(csv, listed.empty))] if csv else []
        for items in listed.batches:
            for take in takers:
                take(items)
    return Items.joined(listed.empty, held) if keeps else None


@contextmanager
def _csv_rows(path: Path, empty: Items) -> Iterator[Callable[[Items], None]]:
    def write(items: Items) -> None:
        columns = (
            map(str, column.tolist()) for column in items.layer(drawn=False).columns.values()
        )
        stream.writelines(map(csv_line, zip(*columns, strict=True)))

    with replacing(path) as made, made.open("w", encoding="utf-8", newline="") as stream:
        stream.write(csv_line(empty.layer(drawn=False).columns))
        yield write


@contextmanager
def long_integers() -> Iterator[None]:
    """Python refuses to print an integer of over 4,300 digits, and a city has more trees."""
    digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(digits)
