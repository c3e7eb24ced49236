"""A scenario that is saved again keeps the comments that it had."""

from __future__ import annotations

import re
import tomllib
from collections.abc import MutableMapping
from contextlib import suppress
from typing import Any

from transitnet.model.scenario import KINDS

_SECTION = re.compile(r"(?m)^((?:[ \t]*#.*\n)*[ \t]*(?:\[\[[ \t]*edit[ \t]*\]\]|\[[ \t]*params\b))")
"""Where an edit or the parameters start, with the comments just above."""


def with_comments(text: str, earlier: str) -> str:
    """The same TOML, in the words of an earlier version wherever that says the same.

    An edit of the same thing keeps its comments, and one that is gone takes them with it. If the
    earlier text is laid out in some other way, its lines of comment are put at the top.
    """
    values = tomllib.loads(text)
    with suppress(ValueError):
        if tomllib.loads(earlier) == values:
            return earlier
        if tomllib.loads(merged := _merged(dict(values), earlier)) == values:
            return merged
    return "".join(f"{line}\n" for line in re.findall(r"(?m)^[ \t]*(#.*?)\r?$", earlier)) + text


def _merged(values: dict[str, Any], earlier: str) -> str:
    head, *parts = _SECTION.split(earlier)
    sections = [start + rest for start, rest in zip(parts[::2], parts[1::2], strict=True)]
    read = [(section, tomllib.loads(section)) for section in sections]
    old = [(section, tables["edit"][0]) for section, tables in read if "edit" in tables]
    edits, params = values.pop("edit", []), values.pop("params", None)
    texts = [""] * len(edits)
    for keys in (None, ("action", *KINDS)):  # first those that are unchanged
        for at, edit in enumerate(edits):
            for section, was in () if texts[at] else old:
                if all(was.get(key) == edit.get(key) for key in keys or was | edit):
                    texts[at] = section
                    old.remove((section, was))
                    break
    made = [_updated(text, {"edit": [edit]}) for text, edit in zip(texts, edits, strict=True)]
    if params is not None:
        own = "".join(section for section, tables in read if "params" in tables)
        made.append(_updated(own, {"params": params}))
    return "\n".join(
        f"{part.strip()}\n" for part in (_updated(head, values), *made) if part.strip()
    )


def _updated(text: str, values: dict[str, Any]) -> str:
    import tomlkit

    def update(table: MutableMapping[str, Any], was: dict[str, Any], now: dict[str, Any]) -> None:
        for key in was.keys() - now.keys():
            del table[key]
        for key, value in now.items():
            if key == "edit" and key in was and key in values:
                update(table[key][0], was[key][0], value[0])
            elif isinstance(value, dict) and isinstance(was.get(key), dict):
                update(table[key], was[key], value)
            elif value != was.get(key):
                rows = isinstance(value, str) and "\n" in value[1:]
                table[key] = tomlkit.string(value, multiline=True) if rows else value

    document = tomlkit.parse(text.rstrip() + "\n")
    update(document, tomllib.loads(text), values)
    return document.as_string()
