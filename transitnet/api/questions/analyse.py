"""``Study.analyse``."""

from __future__ import annotations

import inspect
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from transitnet.algorithms.limits import Deadline, searching
from transitnet.analyses.graphs.answer import Answer, Effort, Listed
from transitnet.analyses.graphs.items import Items
from transitnet.analyses.graphs.questions import QUESTIONS, UNSEARCHING
from transitnet.analyses.graphs.subject import Subject, subject_of
from transitnet.api.prepared import Prepared, tell
from transitnet.errors import UsageError, check_choice
from transitnet.keywords import PathLike, names_in
from transitnet.results.answer import GraphAnswer
from transitnet.results.result import remarks
from transitnet.writers.atomic import protecting, replacing
from transitnet.writers.csv_text import csv_line

LIMIT = 100_000
"""A real network has more cycles than a disk has bytes."""


def analyse(
    study: Prepared,
    question: str,
    own: dict[str, Any],
    walks: bool,
    largest_part: bool,
    two_way: bool,
    time_limit: float | None,
    limit: int | None,
    algorithm: str | None,
    count: bool,
    output: PathLike | None,
    each: Callable[[Items], None] | None,
) -> GraphAnswer:
    """``own`` has the keywords that only some questions take."""
    check_choice("question", question, QUESTIONS)
    suffix = "" if output is None else Path(output).suffix.lower()
    if question == "reach":
        own["mapped"] = suffix in (".gpkg", ".geojson", ".shp")
    own |= {name: names_in(own[name]) for name in own.keys() & {"from_", "to", "terminals"}}

    def graph(*, directed: bool = False, travelled: bool = False) -> Subject:
        directed = directed or travelled and not two_way
        subject = subject_of(study.setup, walks=walks, directed=directed)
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
    with protecting(study.inputs()), long_integers():
        if output is not None:
            GraphAnswer.check_output(output)
        subject, ask = QUESTIONS[question](graph, **own)
        said = remarks(subject.notes, [*study.errors(), *subject.warnings])
        tell(**said)
        started, listed = time.perf_counter(), None
        with searching(Deadline() if question in UNSEARCHING else time_limit) as deadline:
            deadline.settles = True
            found = ask(subject, Effort(deadline, algorithm, count, limit))
            if isinstance(found, Listed):
                listed = _read(
                    found, each, Path(output) if suffix == ".csv" and output else None, keeps
                )
        answer = found.answer() if isinstance(found, Listed) else found
        tell(notes := _notes(subject, answer, deadline), ())
        said["notes"] += notes
        witnessed = isinstance(found, Listed) or answer.witness is not None
        named = zip(subject.nodes.ids, subject.nodes.names, strict=True)
        more: dict[str, Any] = said | {
            "names": {id_: name for id_, name in named if name and witnessed}
        }
        more["seconds"] = {"total": time.perf_counter() - started}
        if isinstance(found, Listed) and suffix == ".csv":
            more |= {"output": output, "files": [output]}
        streamed = isinstance(found, Listed) and each is not None
        result = GraphAnswer(subject, answer, listed, streamed, more, study.call())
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
