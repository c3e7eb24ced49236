"""What a request may hold. No value here is ever taken for a path."""

from __future__ import annotations

import math
from typing import Annotated, Any, Literal

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    StrictBool,
    StrictStr,
    create_model,
    field_validator,
)

from transitnet.keywords import STUDY_OPTIONS

MOST_EDITS, MOST_STOPS, MOST_DEPARTURES = 2000, 1000, 3000
_METRES_A_DEGREE = 111_000
_RANGES = {"headway": (0.5, 1440), "frequency_factor": (0.01, 100), "stop_spacing": (20, 1e6)}
"""Past these, one edit would make an unbounded number of departures or stops."""

Text = Annotated[StrictStr, Field(min_length=1, max_length=200)]
Number = Annotated[float, Field(ge=-1e12, le=1e12)]
Place = tuple[Number, Number] | Text
"""Longitude and latitude, or a zone's id."""
Minutes = Annotated[float, Field(gt=0, le=240)]


class Question(BaseModel):
    """A key that is not known is refused."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


_OPTIONS: dict[str, Any] = {
    name: (StrictBool | None if option.is_switch else Text | None, None)
    for name, option in STUDY_OPTIONS.items()
    if option.cost and not option.is_file and name not in ("scenario", "set", "quickest")
}
Options = create_model("Options", __base__=Question, **_OPTIONS)
"""The cost options that name no file, and cannot ask for any amount of work."""


class Scenario(Question):
    """A scenario file's contents."""

    base: Text | None = None
    edit: list[dict[str, Any]] = Field(default=[], max_length=MOST_EDITS)
    params: dict[str, Any] | None = None
    warning: str | None = None

    @field_validator("edit")
    @classmethod
    def _within_limits(cls, edits: list[dict[str, Any]]) -> list[dict[str, Any]]:
        for edit in edits:
            if not isinstance(edit.get("line", []), list):
                raise ValueError("a line is a list of coordinates here, never a file")
            if not isinstance(links := edit.get("links", "\n"), str) or "\n" not in links:
                raise ValueError("links is the text of a table here, never a file")
            for key, (least, most) in _RANGES.items():
                value = edit.get(key)
                if isinstance(value, int | float) and value and not least <= value <= most:
                    raise ValueError(f"{key} must be from {least:g} to {most:,.0f}")
            if isinstance(times := edit.get("departures"), list) and len(times) > MOST_DEPARTURES:
                raise ValueError(f"a route may list {MOST_DEPARTURES:,} departures at most")
            if _stops_in(edit) > MOST_STOPS:
                raise ValueError(f"a route may have {MOST_STOPS:,} stops at most")
        return edits

    def as_dict(self) -> dict[str, Any]:
        """As the API takes it. JSON has no infinity, so a closed link's time is the word."""
        edits = [
            edit | {"time": float("inf")} if edit.get("time") == "inf" else edit
            for edit in self.edit
        ]
        return self.model_dump(exclude_defaults=True) | ({"edit": edits} if edits else {})


def _stops_in(edit: dict[str, Any]) -> float:
    """About how many stops a route would have. What is malformed is left for the API to name."""
    try:
        if "stop_spacing" in edit:
            degrees = sum(map(math.dist, edit["line"], edit["line"][1:]))
            return float(degrees * _METRES_A_DEGREE / edit["stop_spacing"])
        stops = edit.get("stops", ())
        return len(stops.split() if isinstance(stops, str) else stops)
    except (ArithmeticError, KeyError, TypeError, ValueError):
        return 0


class OfMap(Question):
    """About the network as it is stored."""

    options: Options = Options()  # type: ignore[valid-type]


class OfStudy(OfMap):
    """About it under a scenario."""

    scenario: Scenario | None = None
    name: Text | None = None
    """What the scenario is stored as, if it is. A command then calls it that."""


class OfChange(OfStudy):
    """About what people reach."""

    to: Text | None = None
    within: Minutes = 45


class OfTimes(OfChange):
    """From a place."""

    origin: Place


class OfJourney(OfStudy):
    """Between two."""

    origin: Place
    destination: Place


class OfPick(OfStudy):
    """The route of an id, or what is within ``reach`` of a point on the map's plane."""

    route: Text | None = None
    point: tuple[Number, Number] = (0, 0)
    reach: Annotated[float, Field(ge=0, le=1e9)] = 0


class OfDownload(OfChange):
    """A layer is of the isochrones from ``origin``, or without one, of the change."""

    what: Literal["skim", "layer", "report", "paper", "gtfs", "scenario"]
    origin: Place | None = None
    like: str | None = None
    """The text that the scenario began as, whose comments it keeps."""


class ToOptimise(OfChange):
    """``demand`` is the text of a table. Without one, trips go from the population to ``to``."""

    budget: Annotated[float, Field(ge=0.1, le=4)] = 1
    demand: str | None = None


class ToOpen(Question):
    """A stored scenario."""

    name: Text


class ToSave(ToOpen):
    """``previous`` is the text that was last seen under the name, or None for a new one."""

    scenario: Scenario
    previous: str | None = None
    like: str | None = None
    """The text that the scenario began as, whose comments it keeps."""
