"""A change in people: who is better or worse off, and by enough to matter."""

from __future__ import annotations

import itertools
import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from transitnet.analyses.access import Access
from transitnet.analyses.compare.sums import Comparison
from transitnet.errors import UsageError
from transitnet.model.arrays import Flags, Floats

_IN_MINUTES = re.compile(r"(?!.*distance).*(cost|time|wait|walk|in_vehicle|ride|crowding).*")
_EDGES = {"minutes": (2.0, 5.0, 10.0), "percent": (5.0, 10.0, 25.0)}
_ROUNDING = 1e-4
"""A change that should just equal an edge may fall short of it by this share."""


@dataclass(frozen=True)
class MinChange:
    """The least change that matters. None where the user gave none."""

    minutes: float | None = None
    percent: float | None = None
    """Of what a zone had before: its opportunities, or a matrix that is not in minutes."""

    @classmethod
    def parse(cls, given: object) -> MinChange:
        """From ``2``, which is both 2 minutes and 2%; or ``5%``; or ``2,5%``."""
        if given is None:
            return cls()
        words = given if isinstance(given, list | tuple) else [given]
        parts = [part.strip() for word in words for part in str(word).split(",")]
        try:
            plain = [float(part) for part in parts if not part.endswith("%")]
            shares = [float(part[:-1]) for part in parts if part.endswith("%")]
        except ValueError:
            plain, shares = [], []
        sound = all(0 <= each < math.inf for each in plain + shares)
        if not sound or max(len(plain), len(shares)) != 1:
            raise UsageError(
                f"--min-change cannot be {given!r}",
                fix="Give minutes, like 2; a share of opportunities, like 5%; or both, like 2,5%.",
            )
        return cls(plain[0] if plain else None, (shares or plain)[0])

    def of(self, unit: str) -> tuple[float, bool]:
        """In one unit, and whether it was given."""
        given, usual = (self.minutes, 0.5) if unit == "minutes" else (self.percent, 1.0)
        return (usual, False) if given is None else (given, True)


@dataclass(frozen=True, eq=False)
class Effect:
    """One measure's change, by origin."""

    name: str
    """A matrix, such as ``cost``, or a measure of access, such as ``jobs_45``."""
    change: Floats
    """The other side less the base. NaN where there is nothing to compare."""
    gain: Floats
    """The same in ``unit``, and above 0 where it is for the better."""
    unit: str
    """``minutes``, or ``percent`` of what the origin had."""
    least: float
    """The size of ``gain`` that matters."""
    strict: bool
    """A smaller change is no gain or loss at all."""
    journeys: tuple[Floats, Floats] | None = None
    """For a matrix: the shares of the origin's journeys that become possible, and impossible.
    On the timetable, a journey at each minute counts."""
    reach: Floats | None = None
    """And the destinations, or trips, that are newly reachable at all, less those that are not."""

    @classmethod
    def on_costs(cls, found: Comparison, least: MinChange) -> Effect:
        """On the mean of the journeys that can be made on both sides."""
        zones, sums = found.by_zone(), found.sums
        change, timed = zones["mean_change"], _IN_MINUTES.fullmatch(found.matrix)
        unit = "minutes" if timed else "percent"
        gain = -change if timed else -_percent(change, zones["mean_base"])
        gained, lost = (
            np.array([sums[key], sums[key] + sums.get(f"part_{key}", 0)])
            / np.maximum(sums[of], 1e-300)
            for key, of in (("gained", "has"), ("lost", "had"))
        )
        journeys, reach = (gained[1], lost[1]), sums["gained"] - sums["lost"]
        return cls(found.matrix, change, gain, unit, *least.of(unit), journeys, reach)

    @classmethod
    def on_access(cls, before: Access, after: Access, least: MinChange) -> list[Effect]:
        """On each measure."""
        effects = []
        for old, new in zip(before.measures, after.measures, strict=True):
            change = new.values - old.values
            change[abs(change) <= 1e-6 * new.values] = 0
            gain = _percent(change, old.values)
            effects.append(cls(new.name, change, gain, "percent", *least.of("percent")))
        return effects

    @property
    def matters(self) -> Floats:
        """By origin: 1 if it is better off by enough to matter, -1 if worse off, and else 0."""
        return np.where(self._at_least(self.least), np.sign(self.gain), 0)

    @property
    def cut_off(self) -> Flags:
        """By origin: it loses most of the journeys that it had."""
        return self.journeys[1] > 0.5 if self.journeys else np.zeros(len(self.gain), bool)

    def outcome(self, people: Floats) -> dict[str, float]:
        """How many of a group are better off and worse off, and by how much on average."""

        def count(among: Flags) -> float:
            return float(people[among].sum())

        def mean(among: Flags, values: Floats = self.change) -> float:
            weights = people * (among & ~np.isnan(values))
            return (
                float(weights @ np.nan_to_num(values) / weights.sum())
                if weights.any()
                else math.nan
            )

        matters, sign = self.matters, np.nan_to_num(np.sign(self.gain))
        side = matters if self.strict else sign
        if self.journeys and self.reach is not None:  # more places outrank reaching them sooner
            side = np.where(side != 0, side, self.journeys[0] - self.journeys[1])
            side = np.where(self.reach != 0, self.reach, side)
        found = {
            "people": float(people.sum()),
            "gain": count(side > 0),
            "lose": count(side < 0),
            "unchanged": count(side == 0),
            "mean_gain": abs(mean(side > 0)),
            "mean_loss": abs(mean(side < 0)),
            "mean_change": mean(np.ones(len(people), bool)),
        }
        for word, way in (("better", 1), ("worse", -1)):
            found[word] = count(matters == way)
            found[f"mean_{word}"] = abs(mean(matters == way))
            found[f"slightly_{word}"] = count((sign == way) & (matters == 0))
        for word, share in zip(("gain", "lose"), self.journeys or (), strict=False):
            found[f"{word}_journeys"] = count(share > 0)
            found[f"{word}_journeys_share"] = mean(share > 0, share)
        return found | ({"cut_off": count(self.cut_off)} if self.journeys else {})

    def bands(self, people: Floats) -> list[dict[str, Any]]:
        """All the people, by the size of their change: from the best off to the worst."""
        edges = sorted({0.0, self.least, *(it for it in _EDGES[self.unit] if it > self.least)})
        sizes = list(itertools.pairwise([*edges, math.inf]))

        def band(side: str, among: Flags, low: float = 0, high: float = 0) -> dict[str, Any]:
            found = {"side": side, "from": low, "to": high, "unit": self.unit}
            return found | {"people": float(people[among].sum())}

        def sized(side: str, way: Flags, low: float, high: float) -> dict[str, Any]:
            beyond = self._at_least(high) & (high < math.inf)
            return band(side, way & self._at_least(low) & ~beyond, low, high)

        return [
            *(sized("better", self.gain > 0, *size) for size in sizes[::-1]),
            band("same", self.gain == 0),
            *(sized("worse", self.gain < 0, *size) for size in sizes),
            *([band("not_compared", np.isnan(self.gain))] if self.journeys else []),
        ]

    def _at_least(self, size: float) -> Flags:
        return np.abs(self.gain) >= size * (1 - _ROUNDING)


def _percent(change: Floats, base: Floats) -> Floats:
    """Anything gained from nothing is an infinite share."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(change == 0, 0.0, 100 * change / base)
