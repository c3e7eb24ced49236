"""What all the questions of ``transitnet analyse`` do: load the graph, ask, print and write."""

from __future__ import annotations

import json
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from transitnet.cli import console
from transitnet.cli.options import CostOptions, open_source

if TYPE_CHECKING:
    from transitnet.analyses.graphs.answer import Answer, Effort, Listed
    from transitnet.analyses.graphs.items import Items
    from transitnet.analyses.graphs.subject import Subject

_LIMIT, _LIMIT_ON_A_TERMINAL = 100_000, 20


@dataclass(frozen=True)
class Request:
    """The options that every question has."""

    source: str
    costs: CostOptions
    out: Path | None
    walks: bool
    largest_part: bool
    as_json: bool

    def subject(self, *, directed: bool = False, travelled: bool = False) -> Subject:
        """The graph. If it is ``travelled``, only a graph file's edges can be undirected."""
        from transitnet.analyses.graphs.subject import subject_of
        from transitnet.project import Project
        from transitnet.readers.graph_files import is_graph_file, read_graph
        from transitnet.writers.layers import check_layer_output

        if self.out is not None:
            check_layer_output(self.out)
        if is_graph_file(self.source):
            console.announce_compiling()
            project = Project(read_graph(self.source, directed=directed))
            console.note(*project._import_notes)
        else:
            project, directed = open_source(self.source), directed or travelled
        subject = subject_of(self.costs.setup(project), walks=self.walks, directed=directed)
        return subject.largest_part() if self.largest_part else subject

    def near(self, radius: float | None, within: float | None, transfers: int | None) -> Subject:
        """The graph of what is near what."""
        from transitnet.analyses.graphs.relations import related

        return related(self.subject(travelled=transfers is not None), radius, within, transfers)

    def answer(
        self,
        subject: Subject,
        question: Callable[[Subject, Effort], Answer | Listed],
        *,
        time_limit: float | None = None,
        limit: int | None = None,
        algorithm: str | None = None,
        count: bool = False,
        searches: bool = True,
    ) -> None:
        """Ask, and give out the answer. If it ``searches``, Ctrl-C asks for the best so far."""
        from transitnet.algorithms.limits import Deadline, searching
        from transitnet.analyses.graphs.answer import Effort, Listed

        if limit is None and not count:
            limit = self._usual_limit(time_limit is not None)
        console.note(*subject.notes)
        console.warn(*subject.warnings)
        started = time.perf_counter()
        with _long_integers(), tempfile.TemporaryFile("w+", encoding="ascii") as spool:
            with searching(time_limit if searches else Deadline()) as deadline:
                found = question(subject, Effort(deadline, algorithm, count, limit))
                files = self._stream(subject, found, spool) if isinstance(found, Listed) else []
            answer = found.answer() if isinstance(found, Listed) else found
            if self.out is not None and not files:
                files = self._write(subject, answer)
            self._print(subject, answer, files, spool, time.perf_counter() - started)

    def _usual_limit(self, timed: bool) -> int | None:
        """A real network has more cycles than a disk has bytes."""
        if self.out is None and not self.as_json and sys.stdout.isatty():
            return _LIMIT_ON_A_TERMINAL
        return None if timed and (self.out is None or self._streams_to_file) else _LIMIT

    @property
    def _streams_to_file(self) -> bool:
        return self.out is not None and self.out.suffix.lower() == ".csv"

    def _stream(self, subject: Subject, listed: Listed, spool: IO[str]) -> list[Path]:
        """Pass each batch on. JSON waits in ``spool``, so that an error is the only object."""
        from transitnet.analyses.graphs.items import Items
        from transitnet.writers.layers import write_layers

        held: list[Items] = []
        spool.write("[")
        with ExitStack() as stack:
            keep = held.append
            if self.out is not None and self._streams_to_file:
                keep = stack.enter_context(_csv_rows(self.out, listed.empty))
            for items in listed.batches:
                if self.as_json:
                    spool.write(", " * (items.first > 1) + json.dumps(items.ids())[1:-1])
                if self.out is not None:
                    keep(items)
                elif not self.as_json:
                    sys.stdout.write("\n".join(items.lines()) + "\n")
                    sys.stdout.flush()
        spool.write("]")
        if self.out is None or self._streams_to_file:
            return [self.out] if self.out else []
        layer = Items.joined(listed.empty, held).layer(drawn=self.out.suffix.lower() != ".parquet")
        return write_layers(self.out, [layer], _record(subject, listed.answer()))

    def _write(self, subject: Subject, answer: Answer) -> list[Path]:
        from transitnet.writers.layers import write_layers

        if self.out is not None and (layers := answer.layers()):
            return write_layers(self.out, layers, _record(subject, answer))
        console.warn(f"this answer has no rows, so {self.out} was not written.")
        return []

    def _print(
        self, subject: Subject, answer: Answer, files: list[Path], spool: IO[str], seconds: float
    ) -> None:
        notes = list(answer.notes)
        if subject.joined == "adjacent" and len(subject.parts) > 1 and not answer.reason:
            notes.append(
                f"The network is in {len(subject.parts):,} separate parts; the largest has "
                f"{len(subject.parts[0]):,} of its {subject.counted(subject.graph.size)}."
            )
        console.note(*notes)
        named = zip(subject.nodes.ids, subject.nodes.names, strict=True)
        witnessed = spool.tell() > 0 or answer.witness is not None
        result = _record(subject, answer) | answer.more
        result |= {
            "names": {id_: name for id_, name in named if name and witnessed},
            "notes": [*subject.notes, *notes],
            "warnings": subject.warnings,
            "seconds": {"total": seconds},
        }
        lines = [answer.headline, *(f"  {line}" for line in answer.details)]
        if files:
            result |= {"output": self.out, "files": files}
            lines.append(f"Wrote {', '.join(map(str, files))}")
        if not (self.as_json and spool.tell()):
            console.finish(self.as_json, result | {"witness": answer.witness}, lines)
            return
        spool.seek(0)
        sys.stdout.write(json.dumps(console._plain(result))[:-1] + ', "witness": ')
        shutil.copyfileobj(spool, sys.stdout)
        sys.stdout.write("}\n")


def _record(subject: Subject, answer: Answer) -> dict[str, Any]:
    lower, upper = answer.bounds or (answer.value, answer.value)
    service = subject.service
    return {
        "value": answer.value,
        "proven": answer.proven,
        "lower": lower,
        "upper": upper,
        "reason": answer.reason,
        "vertices": subject.graph.size,
        "edges": len(subject.graph.tail),
        "parts": len(subject.parts),
        "source": subject.setup.source,
        "scenario": subject.setup.scenario,
        "date": str(service.date) if service is not None and service.date else None,
        "period": str(service.period) if service is not None and service.period else None,
    }


@contextmanager
def _csv_rows(path: Path, empty: Items) -> Iterator[Callable[[Items], None]]:
    from transitnet.writers.atomic import replacing
    from transitnet.writers.csv_text import csv_line

    def write(items: Items) -> None:
        columns = (
            map(str, column.tolist()) for column in items.layer(drawn=False).columns.values()
        )
        stream.writelines(map(csv_line, zip(*columns, strict=True)))

    with replacing(path) as made, made.open("w", encoding="utf-8", newline="") as stream:
        stream.write(csv_line(empty.layer(drawn=False).columns))
        yield write


@contextmanager
def _long_integers() -> Iterator[None]:
    """Python refuses to print an integer of over 4,300 digits, and a city has more trees."""
    digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(digits)
