"""TOML, with errors that name the row."""

from __future__ import annotations

import re
import tomllib
from typing import Any

from transitnet.errors import InputError


def parse_toml(text: str, file: object) -> dict[str, Any]:
    """The tables of TOML text that came from ``file``."""
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        line = re.search(r"at line (\d+)", str(error))
        raise InputError(
            f"this is not valid TOML: {error}",
            file=file,
            row=int(line[1]) if line else None,
            fix='Write lines like name = 1.5 or name = "text", with straight quotes.',
        ) from error
