"""TOML, with errors that name the row, and the files of parameters that are nothing more."""

from __future__ import annotations

import re
import tomllib
from typing import Any

from transitnet.errors import InputError
from transitnet.model.parameters import Settings, check_settings
from transitnet.readers.report import Report
from transitnet.readers.tabular.files import File, PathLike
from transitnet.readers.tabular.text import read_text

_TOO_DEEP = re.compile(
    r"""(?m)^[ \t\[]*+(?:(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+){50}"""
)
"""The time to parse a key grows as the square of its parts."""


def parse_toml(text: str, file: object) -> dict[str, Any]:
    """The tables of TOML text that came from ``file``."""
    if deep := _TOO_DEEP.search(text):
        at, fix = text.count("\n", 0, deep.start()) + 1, "Write it like weights.toll."
        raise InputError("this key has too many dots", file=file, row=at, fix=fix)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        line = re.search(r"at line (\d+)", str(error))
        row = int(line[1]) if line else None
        fix = 'Write lines like name = 1.5 or name = "text", with straight quotes.'
        if row and "\xa0" in text.split("\n")[row - 1]:
            fix = "The row has a no-break space, as text from a web page can. Type it again."
        problem = f"this is not valid TOML: {error}"
        raise InputError(problem, file=file, row=row, fix=fix) from error


def read_parameters(path: PathLike) -> Settings:
    """The checked values of a TOML file: at its top, or under ``[params]`` as in a scenario."""
    values = parse_toml(read_text(File.at(path), Report()), path)
    if set(values) == {"params"} and isinstance(values["params"], dict):
        values = values["params"]
    return check_settings(values, file=path)
