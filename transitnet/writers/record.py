"""The record of how an output was made: one JSON object, the same in every format."""

from __future__ import annotations

import json
from collections.abc import Mapping
from pathlib import Path

from transitnet.model.version import __version__

Record = Mapping[str, object]
KEY = "transitnet"
"""The record's name among a file's own attributes."""


def record_text(metadata: Record) -> str:
    """The record as ASCII JSON, with the version of transitnet."""
    return json.dumps({**metadata, "version": __version__}, default=str)


def write_record_beside(path: Path, metadata: Record) -> Path:
    """Write ``NAME.json``, for a format that has no room for the record."""
    beside = path.with_name(f"{path.name}.json")
    text = json.dumps(
        {**metadata, "version": __version__}, default=str, indent=2, ensure_ascii=False
    )
    beside.write_text(text + "\n", encoding="utf-8", errors="backslashreplace")
    return beside
