"""One cell's text to its value. A parser raises ValueError on text that is not one."""

from __future__ import annotations

import datetime
import json
import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress

from transitnet.readers import limits

_INVISIBLE = dict.fromkeys(map(ord, "\0\ufeff\u200b\x1a"), "") | {0xA0: " ", 0x202F: " "}
_GUARDED_FORMULA = re.compile(r"'+(?:[\t\r]|\s*[=+\-@])")
_PLAIN = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf|infinity)", re.ASCII)
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([ ,.'’])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
_CLOCK = re.compile(r"(\d{1,3}):([0-5]?\d)(?::([0-5]?\d)(?:\.0+)?)? ?([ap]m)?", re.ASCII)
_DATE = re.compile(r"(\d{4})(?:(\d\d)(\d\d)(?:\.0+)?|[-/.](\d\d?)[-/.](\d\d?))", re.ASCII)
_WHOLE = re.compile(r"\+?\d+([.,]0{1,2}|([.,]\d+)?[eE]\+?\d+)?")
_WORD = re.compile(r'"((?:[^"]|"")+)"(?!\S)|(\S+)')
_ITEM = r"""'([^']*)'|"([^"]*)"|([-+]?\d[\d.]*|nan|None|null|[Tt]rue|[Ff]alse)"""
_LISTED, _LIST = re.compile(_ITEM), re.compile(rf"\[\s*(?:{_ITEM})(?:\s*,\s*(?:{_ITEM}))*\s*\]")
FLAG_WORDS = {"yes": 1, "y": 1, "true": 1, "t": 1, "x": 1, "no": 0, "n": 0, "false": 0, "f": 0}
PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
"""An id that reads back the same after it has been kept as a number."""
NO_VALUE = frozenset(("", "na", "n/a", "#n/a", "nan", "null", "none", "-", "–", "—", "."))
"""What people and programs write for a number that they do not have."""
RESPELT_IDS = "ids like 12.0 and 12, which were taken for the same"
_TOTALS = re.compile(r"((grand|row|col|column) )?(totals?|sum|all|totaal|totale|summe|gesamt):?")


def clean(text: str) -> str:
    """Without stray spaces and invisible marks, and without a guard against formulas."""
    if not text.isascii() or "\0" in text or "\x1a" in text:
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    text = text.strip()
    if text.startswith("'") and _GUARDED_FORMULA.match(text):
        return text[1:]
    if text.startswith('="') and text.endswith('"') and text.count('"') == 2:
        return text[2:-1]
    return text


def plain_id(text: str) -> str:
    """``12`` for ``12.0``, which is how pandas and GIS write an id in a column of reals."""
    whole, _, zeros = text.partition(".")
    return whole if zeros and not zeros.strip("0") and whole.lstrip("-").isdecimal() else text


def find_id(text: str, index: Mapping[str, int]) -> int:
    """The id's value, or -1. Where the id itself is absent, ``12.0`` and ``12`` are the same."""
    if text in index:
        return index[text]
    plain = plain_id(text)
    return index.get(plain, index.get(f"{plain}.0", -1) if plain.isdecimal() else -1)


def is_total(text: str) -> bool:
    """Whether this is what a spreadsheet calls its row or column of sums."""
    return bool(_TOTALS.fullmatch(text.lower()))


def number(text: str) -> float:
    """With a point or a comma for decimals. A lone mark is never one between thousands."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("∞", "inf")
    plain = text.lower().replace(",", ".")
    if _PLAIN.fullmatch(plain):
        return float(plain)
    if grouped := _GROUPED.fullmatch(text):
        return float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
    raise ValueError(text)


def is_number(text: str) -> bool:
    """Whether ``number`` takes it."""
    try:
        number(text)
    except ValueError:
        return False
    return True


def whole_number(text: str) -> int:
    """From 0 to 2³² − 1. A spreadsheet's ``3.0`` is 3."""
    if len(text) < 10 and text.isdecimal():
        return int(text)
    if not _WHOLE.fullmatch(text) or not (value := number(text)).is_integer() or value >= 2**32:
        raise ValueError(text)
    return int(value)


def flag(text: str) -> int:
    """1 for yes and 0 for no."""
    value = FLAG_WORDS[text.lower()] if text.lower() in FLAG_WORDS else whole_number(text)
    if value > 1:
        raise ValueError(text)
    return value


def clock_seconds(text: str) -> int:
    """``HH:MM:SS``, which may pass 24:00, or ``7:00``, or ``7:00 PM``."""
    match = _CLOCK.fullmatch(text.lower())
    if not match or int(match[1]) > (12 if match[4] else limits.MAX_HOURS):
        raise ValueError(text)
    hours = int(match[1]) % 12 + 12 * (match[4] == "pm") if match[4] else int(match[1])
    return hours * 3600 + int(match[2]) * 60 + int(match[3] or 0)


def day_ordinal(text: str) -> int:
    """A date with the year first. Other orders differ by country, so they are refused."""
    match = _DATE.fullmatch(text)
    if not match:
        raise ValueError(text)
    return datetime.date(*(int(part) for part in match.groups() if part)).toordinal()


def colour(text: str) -> str:
    """``RRGGBB``, or blank if the text is not a colour."""
    return text[-6:].upper() if re.fullmatch("#?[0-9A-Fa-f]{6}", text) else ""


def words(text: str) -> list[str]:
    """Ids with spaces between, and quotes round any that holds a space."""
    return [inside.replace('""', '"') or bare for inside, bare in _WORD.findall(text)]


def listed(text: str) -> list[str] | None:
    """The distinct values in ``['30', '50']``, in Python's or JSON's spelling; else None."""
    if not _LIST.fullmatch(text):
        return None
    with suppress(ValueError):
        return list(dict.fromkeys(str(each) for each in json.loads(text) if each is not None))
    values = (clean("".join(parts)) for parts in _LISTED.findall(text))
    return list(dict.fromkeys(each for each in values if each not in ("nan", "None")))
