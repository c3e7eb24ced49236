"""Dates and periods of the day."""

from __future__ import annotations

import datetime
import re
from dataclasses import dataclass

from transitnet.errors import UsageError

_CLOCK = r"\s*(\d{1,2})(?:[:.h]([0-5]\d)(?::([0-5]\d))?)?\s*"
_PERIOD = re.compile(f"{_CLOCK}[-–—]{_CLOCK}", re.ASCII)
DAY_SECONDS = 86_400
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


def clock(seconds: float, *, always_seconds: bool = False) -> str:
    """Seconds after midnight as ``HH:MM``, with seconds only where there are some."""
    minutes, rest = divmod(int(seconds % DAY_SECONDS if seconds < 0 else seconds), 60)
    text = f"{minutes // 60:02d}:{minutes % 60:02d}" + f":{rest:02d}" * (always_seconds or rest > 0)
    return f"{text} the day before" if seconds < 0 else text


def parse_clock(text: str | datetime.time) -> int:
    """Read ``HH:MM`` as seconds after midnight."""
    match = re.fullmatch(_CLOCK, str(text), re.ASCII)
    if not match:
        raise UsageError(f"{text!r} is not a time of day", fix="Write it like 07:30.")
    hours, minutes, seconds = (int(part or 0) for part in match.groups())
    return 3600 * hours + 60 * minutes + seconds


@dataclass(frozen=True)
class Period:
    """``[start, end)`` in seconds after the start of a date. Either may pass 24:00."""

    start: int = 7 * 3600
    end: int = 9 * 3600

    @classmethod
    def parse(cls, text: str) -> Period:
        """Read ``HH:MM-HH:MM``."""
        match = _PERIOD.fullmatch(str(text))
        if not match:
            raise UsageError(f"{text!r} is not a period", fix="Write it like 07:00-09:00.")
        parts = [int(part or 0) for part in match.groups()]
        start, end = (h * 3600 + m * 60 + s for h, m, s in (parts[:3], parts[3:]))
        if end <= start:
            raise UsageError(
                f"the period {text} does not end after it starts",
                fix="For one that passes midnight, count on from 24:00, like 23:00-25:00.",
            )
        if end > 2 * DAY_SECONDS:
            raise UsageError(f"the period {text} ends after 48:00", fix="Use a later date.")
        return cls(start, end)

    @property
    def minutes(self) -> float:
        """The period's length."""
        return (self.end - self.start) / 60

    def __str__(self) -> str:
        return f"{clock(self.start)}-{clock(self.end)}"


def parse_date(value: str | datetime.date) -> datetime.date:
    """Read ``YYYY-MM-DD`` (or GTFS's ``YYYYMMDD``)."""
    if isinstance(value, datetime.date):
        return datetime.date(value.year, value.month, value.day)
    try:
        return datetime.date.fromisoformat(str(value).strip())
    except ValueError:
        raise UsageError(f"{value!r} is not a date", fix="Write it like 2019-05-07.") from None
