"""How every question of ``transitnet analyse`` is asked and printed."""

from __future__ import annotations

import json
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

from transitnet.cli import console
from transitnet.cli.options import CostOptions, open_source

_LIMIT_ON_A_TERMINAL = 20


def answer(
    question: str,
    source: str,
    costs: CostOptions,
    out: Path | None,
    as_json: bool,
    flags: dict[str, Any],
) -> None:
    """Print a listing as it comes. JSON waits in a file, so that an error is the only object."""
    from transitnet.api.opening import open_graph
    from transitnet.api.results.answer import GraphAnswer, long_integers

    if out is not None:
        GraphAnswer.check_output(out)
    console.announce_compiling()
    graph = open_graph(source, directed=flags.get("directed", False))
    study = costs.study(graph or open_source(source))
    on_terminal = out is None and not as_json and sys.stdout.isatty()
    if on_terminal and flags.get("limit") is None and not flags.get("count"):
        flags["limit"] = _LIMIT_ON_A_TERMINAL
    with long_integers(), tempfile.TemporaryFile("w+", encoding="ascii") as spool:

        def show(items: Any) -> None:
            if as_json:
                spool.write(", " * (items.first > 1) + json.dumps(items.ids())[1:-1])
            elif out is None:
                console.finish(False, {}, items.lines())
                sys.stdout.flush()

        found = study.analyse(question, output=out, each=show, two_way=bool(graph), **flags)
        if not (as_json and found.streamed):
            console.show(found, as_json)
            return
        summary = {key: value for key, value in found.summary.items() if key != "witness"}
        spool.seek(0)
        sys.stdout.write(json.dumps(summary)[:-1] + ', "witness": [')
        shutil.copyfileobj(spool, sys.stdout)
        sys.stdout.write("]}\n")
