"""Who a headline is about: residents where the zones count them, and otherwise zones."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from transitnet.analyses.people import weights_of
from transitnet.errors import percent
from transitnet.maps.views.view import Ranking, roughly
from transitnet.model.arrays import Flags, Floats
from transitnet.model.zones import Zones


@dataclass(frozen=True, eq=False)
class People:
    """How many there are in each zone, and what to call them."""

    counts: Floats
    one: str
    many: str

    @classmethod
    def of(cls, zones: Zones, column: str | None = None, zone_word: str = "zone") -> People:
        """By this column, or else by any population."""
        column, counts = weights_of(zones, column)
        if column is None:
            return cls(counts, zone_word, f"{zone_word}s")
        if column.casefold() in ("population", "pop"):
            return cls(counts, "resident", "residents")
        return cls(counts, f"person in “{column}”", f"people in “{column}”")

    def count(self, chosen: Flags) -> float:
        """Those in some zones."""
        return float(self.counts[chosen].sum())

    def words(self, chosen: Flags) -> str:
        """The same as a headline has it: ``168,000 residents``."""
        count = self.count(chosen)
        return f"{roughly(count)} {self.one if count == 1 else self.many}"

    def split(self, gains: Floats, matters: Floats, verb: str, better: str, worse: str) -> str:
        """``168,000 residents can reach more jobs, and 609,000 fewer.`` Above 0 is a gain.

        It counts those whose gain or loss ``matters``. ``better`` and ``worse`` end a sentence,
        and ``|`` marks the part that is not said twice.
        """
        gain, lose, briefly = matters > 0, matters < 0, worse.partition("|")[0]
        better, worse = better.replace("|", ""), worse.replace("|", "")

        def none(side: Flags, does: str) -> str:
            return f"none {does}" + " that much" * bool(self.count(side))

        if self.count(gain):
            others = (
                f"{roughly(self.count(lose))} {briefly}"
                if self.count(lose)
                else none(gains < 0, "lose")
            )
            return f"{self.words(gain)} {verb} {better}, and {others}."
        if self.count(lose):
            return f"{self.words(lose)} {verb} {worse}, and {none(gains > 0, 'gain')}."
        return f"No {self.one} {verb} {better}, or {briefly}."


def group_ranking(title: str, figures: Mapping[str, tuple[float, str]]) -> Ranking | None:
    """Groups in the order of a number, each with its words. None unless there are several."""
    ranked = sorted(figures, key=lambda name: -figures[name][0])
    rows = [(name, figures[name][1]) for name in ranked]
    return Ranking(title, rows, np.zeros((0, 2))) if len(rows) > 1 else None


def gains_by_group(groups: Mapping[str, Floats], gains: Floats) -> Ranking | None:
    """The share of each group that gains, and that loses."""
    figures = {}
    for name, people in groups.items():
        gain, lose = (people[side].sum() / people.sum() for side in (gains > 0, gains < 0))
        figures[name] = (
            gain - lose,
            f"{percent(gain, places=0)} gain, {percent(lose, places=0)} lose",
        )
    return group_ranking("By group", figures)
