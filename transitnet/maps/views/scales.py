"""Classes of values, and their colours."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from itertools import cycle, pairwise

import numpy as np

from transitnet.model.arrays import Floats

NO_VALUE = "#d9dce1"
COSTS = "16407a 2272a8 36a2b8 7cc9b4 c5e6b0 f3f1b8 fdf5dd"
"""Near is deep, and far fades out."""
AMOUNTS = "fdf3dc fbd59a f8a96b ee764f cf4456 962a68 511f66"
LOADS = "f6b567 ee764f cf4456 962a68 511f66"
_CHANGES = "0f6b63 3a9e90 8fcfc1 c6e6de ebe9e4 fbd9bb f4ad7c dc6d3f a63a1e"
_KINDS = "3f88c5 d7263d 1b998b f49d37 7b4b94 6a994e e040a0 8c5e3c 00a6d6 444b6e"
_MOST_CLASSES = 10
_SUFFIXES = {1: "", 1e3: "k", 1e6: "M"}


@dataclass
class Scale:
    """Class ``i`` holds the values above ``breaks[i - 1]``, up to and with ``breaks[i]``."""

    breaks: list[float]
    colours: list[str]
    """One more than the breaks."""
    names: list[str] | None = None
    """What each class is, where the values only number them."""
    suffix: str = ""
    """For each label, such as ``%``."""
    labels: list[str] = field(init=False)
    """The breaks, as short as they can be written."""
    ranges: list[str] = field(init=False)
    """Each class in words."""

    def __post_init__(self) -> None:
        form, self.labels = "+g" if min(self.breaks, default=0) < 0 else "g", []
        for each in self.breaks:
            size = 1e6 if abs(each) >= 1e6 else 1e3 if abs(each) >= 1e3 else 1
            self.labels.append(
                f"{each / size:{form}}".replace("-", "−") + _SUFFIXES[size] + self.suffix
            )
        steps = [f"{low} to {high}" for low, high in pairwise(self.labels)]
        self.ranges = self.names or [f"{self.labels[0]} or less", *steps, f"over {self.labels[-1]}"]

    @classmethod
    def of_kinds(cls, names: list[str], palette: str | None = None) -> Scale:
        """For the values 0, 1, 2 and so on. With no palette, the colours imply no order."""
        kinds = [f"#{colour}" for colour, _ in zip(cycle(_KINDS.split()), names, strict=False)]
        colours = _blend(palette, len(names)) if palette else kinds
        return cls([at + 0.5 for at in range(len(names) - 1)], colours, names)

    @classmethod
    def rising(cls, values: Floats, palette: str, covering: float = 0.95) -> Scale:
        """Equal round steps from 0 that cover this share of the values."""
        finite = values[np.isfinite(values) & (values > 0)]
        top = float(np.quantile(finite, covering)) if len(finite) else 1.0
        step = round_step(top / _MOST_CLASSES)
        return cls.stepped(step, max(math.ceil(top / step - 1e-6), 2), palette)

    @classmethod
    def spanning(cls, values: Floats, palette: str) -> Scale:
        """Equal round steps over most of the values, which need not start near 0."""
        finite = values[np.isfinite(values)]
        low, high = np.quantile(finite, [0.03, 0.97]) if len(finite) else (0, 1)
        step = round_step(max(high - low, abs(high) / 100, 1e-6) / _MOST_CLASSES)
        first = math.floor(low / step)
        return cls.stepped(step, max(math.ceil(high / step) - first, 2), palette, first)

    @classmethod
    def stepped(cls, step: float, count: int, palette: str, first: int = 0) -> Scale:
        """So many classes of one width, after the ``first`` that are left out."""
        breaks = [float(f"{step * (first + at):.6g}") for at in range(1, count)]
        return cls(breaks, _blend(palette, count))

    @classmethod
    def around_zero(cls, values: Floats, *, more_is_better: bool) -> Scale:
        """Gains in green and losses in orange, with a blank class for next to no change."""
        sizes = np.abs(values[np.isfinite(values) & (values != 0)])
        step = round_step((float(np.quantile(sizes, 0.95)) if len(sizes) else 4.0) / 5)
        upper = [float(f"{step * at:.6g}") for at in (0.2, 1, 2, 4)]
        return cls.of_sizes(upper, more_is_better=more_is_better)

    @classmethod
    def of_sizes(cls, upper: list[float], *, more_is_better: bool, suffix: str = "") -> Scale:
        """The same, with these breaks on each side of 0."""
        colours = _blend(_CHANGES, 2 * len(upper) + 1)[:: -1 if more_is_better else 1]
        return cls([-each for each in reversed(upper)] + upper, colours, suffix=suffix)

    def colours_of(self, values: Floats) -> list[str]:
        """The colour of each value's class."""
        found = np.array(self.colours)[np.searchsorted(self.breaks, values)]
        return list(np.where(np.isnan(values), NO_VALUE, found))


CONGESTION = Scale(
    [0.5, 0.75, 0.9, 1, 1.25, 1.5],
    ["#3a9e90", "#8fc9a3", "#e8cf5a", "#f49d37", "#e2542f", "#b01f3c", "#511f66"],
)
"""For volume ÷ capacity."""


def round_step(least: float) -> float:
    """The smallest of 1, 2, 5, 10, 20 and the like that is at least this."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(each * power for each in (1, 2, 5, 10) if each * power >= least * (1 - 1e-6))


def _blend(palette: str, count: int) -> list[str]:
    anchors = np.array([list(bytes.fromhex(colour)) for colour in palette.split()])
    places = np.linspace(0, len(anchors) - 1, count)
    channels = [np.interp(places, range(len(anchors)), each).round() for each in anchors.T]
    return ["#" + bytes(map(int, rgb)).hex() for rgb in zip(*channels, strict=True)]
