"""A message names an option as its reader would give it.

Messages are written once, with flags: ``Add --method timetable.`` The command line shows them so.
Python shows ``Add `method="timetable"`.``, and a page, where there is nothing to type, leaves that
sentence out. What is in quotes or backticks is a user's own text or a whole command, and is kept.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from transitnet.keywords import STUDY_OPTIONS, ImportOptions, declared

_OPTIONS = STUDY_OPTIONS | declared(ImportOptions)
_SWITCHES = {"equilibrium", "largest_part", "main_part", "ratio", "replace", "resume", "walks"}
_SWITCHES |= {name for name, option in _OPTIONS.items() if option.is_switch}
_WORDS: dict[str, tuple[str, ...]] = {"to": ("jobs",), "matrix": ("cost",), "function": ("gamma",)}
_WORDS |= {"length_unit": ("km", "m", "mile", "foot"), "time_unit": ("minute", "second", "hour")}
_WORDS |= {name: option.choices for name, option in _OPTIONS.items() if option.choices}
"""By keyword: the words that are its value when they follow its flag, rather than prose."""
_IN_PYTHON = {"--json": "`summary`", "-o": "`write()`", "--field": "`fields`", "--from": "`from_`"}

_QUOTED = r"""`[^`]*`|(?<!\w)'(?:\\.|[^'\\])*'(?!\w)|"(?:\\.|[^"\\])*\""""
_FLAG = r"(?<![^\s(])(?P<flag>--[a-z]+(?:-[a-z]+)*|-o)(?=[.,;:)]*(?:\s|$))"
_NEXT = r"(?: (?P<next>[\w+](?:[^\s;)]*[\w=])?))?"
_PIECES = re.compile(f"{_QUOTED}|{_FLAG}{_NEXT}")
_NUMBER = re.compile(r"\d+(\.\d+)?(e[-+]?\d+)?")
_SENTENCE_END = re.compile(r"(?<=[.?]) (?=[A-Z`-])")
_CONTROL = re.compile(r"[\x00-\x08\x0a-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_command_lines: list[None] = []
"""An entry for each command that is running. Its threads need to see it, so it is no ContextVar."""


@contextmanager
def naming_flags() -> Iterator[None]:
    """While this lasts, messages are for someone at the command line."""
    _command_lines.append(None)
    try:
        yield
    finally:
        _command_lines.pop()


def worded(message: str) -> str:
    """The message, on one line, for whoever is using the program now."""
    return visible(message if _command_lines else as_keywords(message))


def as_keywords(message: str) -> str:
    """The message with a keyword for each flag."""
    return _PIECES.sub(_as_keyword, message)


def visible(line: str) -> str:
    """With control codes spelt out. One in a stop's name could forge a line, or clear a screen."""
    return _CONTROL.sub(lambda code: ascii(code[0])[1:-1], line)


def for_page(message: str) -> str:
    """The message without its advice about flags and commands, and with any other in plain words.

    Give it a note as a result's ``summary`` has it, or an error's ``said``.
    """
    first, *rest = _SENTENCE_END.split(message)
    kept = " ".join([first, *(sentence for sentence in rest if not _needs_typing(sentence))])
    return _PIECES.sub(_in_plain_words, kept)


def _needs_typing(sentence: str) -> bool:
    return any(it["flag"] or it[0].startswith("`transitnet ") for it in _PIECES.finditer(sentence))


def _parts(found: re.Match[str]) -> tuple[str, str, str]:
    """A flag's keyword, its value if one follows, and otherwise the prose that does."""
    name, word = found["flag"].lstrip("-").replace("-", "_"), found["next"] or ""
    if word in _WORDS.get(name, ()) or word[:1].isdigit() or "=" in word:
        return name, word, ""
    return name, "", "" if word.isupper() else found[0].removeprefix(found["flag"])


def _as_keyword(found: re.Match[str]) -> str:
    if not (flag := found["flag"]):
        return found[0]
    name, value, prose = _parts(found)
    if name in ("set", "field") and value:
        key, _, given = value.partition("=")
        return f'`{"params" if name == "set" else "fields"}={{"{key}": {_literal(given)}}}`'
    if flag == "-o" and "." in (found["next"] or ""):
        return f'`path="{found["next"]}"`'
    if flag in _IN_PYTHON:
        return _IN_PYTHON[flag] + found[0].removeprefix(flag)
    if value:
        return f"`{name}={_literal(value)}`"
    return f"`{name}{'=True' * (name in _SWITCHES)}`{prose}"


def _literal(value: str) -> str:
    if "," in value:
        return f"[{', '.join(map(_literal, value.split(',')))}]"
    return value if _NUMBER.fullmatch(value) else f'"{value}"'


def _in_plain_words(found: re.Match[str]) -> str:
    if not found["flag"]:
        return found[0]
    name, value, prose = _parts(found)
    if name == "method" and value:
        return f"the {value} method"
    return f"“{' '.join([*name.split('_'), value]).strip()}”{prose}"
