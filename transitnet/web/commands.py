"""The commands that give what the page shows."""

from __future__ import annotations

import re
import shlex

from transitnet.web.questions import OfStudy, Place

SKETCH_FILE = "sketch.toml"
"""What an unsaved scenario is downloaded as."""
_LIKE_A_FLAG = re.compile(r"-(?![\d.]+,-?[\d.]+$)")
"""Any word that begins with a dash, but for a western ``LON,LAT``."""


def scenario_word(asked: OfStudy) -> str | None:
    """What a command calls the scenario."""
    return None if asked.scenario is None else asked.name or SKETCH_FILE


def place_word(place: Place) -> str:
    """``LON,LAT``, or an id."""
    return place if isinstance(place, str) else ",".join(f"{each:.10g}" for each in place)


def command(verb: str, project: str, asked: OfStudy, *words: str, **flags: object) -> str:
    """With the study's options. A flag that is True stands alone; None and False are left out."""
    given: list[str] = []
    for name, value in (dict(asked.options) | {"scenario": scenario_word(asked)} | flags).items():
        flag = "-o" if name == "out" else f"--{name.strip('_').replace('_', '-')}"
        text = f"{value:g}" if isinstance(value, float) else str(value)
        if value is True:
            given.append(flag)
        elif value is not None and value is not False:
            given += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
    words = project, *words
    line = [*given, "--", *words] if any(map(_LIKE_A_FLAG.match, words)) else [*words, *given]
    return shlex.join(["transitnet", *verb.split(), *line])
