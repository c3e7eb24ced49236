"""Who a headline is about: residents where the zones count them, and otherwise zones."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.maps.views.view import roughly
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
        """By this column, or else by ``population``."""
        column = column or next((it for it in zones.attributes if it.lower() == "population"), "")
        counts = np.nan_to_num(zones.attributes.get(column, np.zeros(len(zones))))
        if not counts.any():
            return cls(np.ones(len(zones)), zone_word, f"{zone_word}s")
        if column.lower() == "population":
            return cls(counts, "resident", "residents")
        return cls(counts, f"person in “{column}”", f"people in “{column}”")

    def count(self, chosen: Flags) -> float:
        """Those in some zones."""
        return float(self.counts[chosen].sum())

    def words(self, chosen: Flags) -> str:
        """The same as a headline has it: ``168,000 residents``."""
        count = self.count(chosen)
        return f"{roughly(count)} {self.one if count == 1 else self.many}"

    def split(self, gain: Flags, lose: Flags, verb: str, better: str, worse: str, of: str) -> str:
        """``168,000 residents can reach more jobs, and 609,000 fewer.``"""
        gainers, losers = self.count(gain), self.count(lose)
        if not gainers and not losers:
            return f"No {self.one} {verb} {better} or {worse} {of}."
        if not gainers:
            return f"{self.words(lose)} {verb} {worse} {of}, and none {better}."
        others = roughly(losers) if losers else "none"
        return f"{self.words(gain)} {verb} {better} {of}, and {others} {worse}."
