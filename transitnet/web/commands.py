"""The commands that give what the page shows."""

from __future__ import annotations

import shlex
from typing import Any

from transitnet.web.questions import OfStudy, Place

SKETCH_FILE = "sketch.toml"
"""What an unsaved scenario is downloaded as."""


def scenario_word(asked: OfStudy) -> str | None:
    """What a command calls the scenario."""
    return None if asked.scenario is None else asked.name or SKETCH_FILE


def place_word(place: Place) -> str:
    """``LON,LAT``, or an id."""
    return place if isinstance(place, str) else ",".join(f"{each:.10g}" for each in place)


def command(verb: str, project: str, asked: OfStudy, *words: str, **flags: Any) -> str:
    """With the study's options. A flag that is True stands alone, and None is left out."""
    flags = dict(asked.options) | {"scenario": scenario_word(asked)} | flags
    line = ["transitnet", verb, project, *words]
    for name, value in flags.items():
        if value is not None and value is not False:
            line.append("-o" if name == "out" else f"--{name.replace('_', '-')}")
            line += (
                [] if value is True else [f"{value:g}" if isinstance(value, float) else str(value)]
            )
    return shlex.join(line)
