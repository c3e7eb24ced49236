"""Scenarios, from files, dicts and the text that a project stores."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from transitnet.errors import InputError
from transitnet.model.parameters import check_settings
from transitnet.model.scenario import BASE, UNNAMED, Scenario
from transitnet.readers.inputs.edits import read_edit, require_known
from transitnet.readers.inputs.scenario_text import text_of_dict, text_of_file
from transitnet.readers.inputs.toml import parse_toml

_HEADER = re.compile(r"[ \t]*\[\[[ \t]*edit[ \t]*\]\]")
_EXAMPLE = 'Write [[edit]], then lines like action = "close" and route = "T1".'


def read_scenario(
    source: str | Path | Mapping[str, Any], name: str | None = None, *, like: str | None = None
) -> Scenario:
    """A scenario file, by default named after it; or a dict of the same shape.

    A dict's text takes its comments from ``like``, the text of an earlier version.
    """
    if isinstance(source, Mapping):
        text, files = text_of_dict(source, like)
        scenario = parse_scenario(text, UNNAMED if name is None else name, numbered=False)
    else:
        text, files = text_of_file(source)
        scenario = parse_scenario(text, Path(source).stem if name is None else name, file=source)
    return replace(scenario, inputs=files)


def parse_scenario(text: str, name: str, *, file: object = None, numbered: bool = True) -> Scenario:
    """A scenario from its TOML. ``file`` is where messages say that it is.

    They name an edit by its row, or by its place in the list if the user never saw the text.
    """
    values = parse_toml(text, file)
    require_known(values, ("base", "edit", "params", "warning"), "a scenario", file, None)
    base, tables, params = (
        values.get("base", BASE),
        values.get("edit", []),
        values.get("params", {}),
    )
    if type(base) not in (str, int):
        raise InputError("base is not a name", file=file, fix='Write it like base = "plan_2030".')
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise InputError("each edit needs double brackets", file=file, fix=_EXAMPLE)
    if not isinstance(params, dict):
        fix = "Write [params], then lines like transfer_penalty = 10."
        raise InputError("params is not a table", file=file, fix=fix)
    if not isinstance(warning := values.get("warning", ""), str):
        raise InputError("warning is not text", file=file, fix='Write it like warning = "A draft."')
    if "edit" not in values and not params and base == BASE:  # edit = [] is meant
        raise InputError("the scenario changes nothing", file=file, fix=_EXAMPLE)
    lines = enumerate(text.split("\n"), 1)
    rows: list[int | None] = [row for row, line in lines if _HEADER.match(line)]
    rows = rows if numbered and len(rows) == len(tables) else [None] * len(tables)
    settings = check_settings(params, file=file)
    edits = tuple(
        read_edit(table, file if numbered else f"edit {at}", row)
        for at, (table, row) in enumerate(zip(tables, rows, strict=True), 1)
    )
    built_on = None if base == BASE else str(base)
    return Scenario(name, built_on, edits, settings, text, str(file or ""), warning=warning)
