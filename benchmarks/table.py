"""The benchmark's one table, printed as Markdown a row at a time."""

import operator
from typing import NamedTuple

_COLUMNS = {
    "Case": -34,
    "What": -58,
    "Threads": 7,
    "Prepare s": 9,
    "Query s": 9,
    "Total s": 9,
    "Measured": 9,
    "Target": 9,
    "Result": -6,
}
"""Widths; a negative one aligns left."""
_TESTS = {"≥": operator.ge, "≤": operator.le, "<": operator.lt}


class Times(NamedTuple):
    prepare: float
    query: float

    @property
    def total(self):
        return self.prepare + self.query


def figure(value):
    """Three significant digits, and never an exponent."""
    if value >= 99.95 or not value:
        return f"{value:,.0f}"
    return f"{value:#.3g}" if value >= 1e-4 else f"{value:.6f}"


class Table:
    def __init__(self):
        self.met, self.missed, self.wrong = 0, 0, 0
        self.notes = []
        self._print(*_COLUMNS)
        self._print(*("-" * -w if w < 0 else "-" * (w - 1) + ":" for w in _COLUMNS.values()))

    def _print(self, *cells):
        cells += ("",) * (len(_COLUMNS) - len(cells))
        padded = [
            str(cell).ljust(-width) if width < 0 else str(cell).rjust(width)
            for cell, width in zip(cells, _COLUMNS.values(), strict=True)
        ]
        print(f"| {' | '.join(padded)} |", flush=True)

    def say(self, case, what):
        self._print(case, what)

    def note(self, text):
        """For below the table."""
        if text not in self.notes:
            self.notes.append(text)

    def times(self, case, what, threads, times, equal=None):
        """``equal`` says whether a peer's result was the same as ours."""
        self.wrong += equal is False
        result = {None: "", True: "equal", False: "DIFFER"}[equal]
        self._print(case, what, threads, *map(figure, (*times, times.total)), "", "", result)

    def check(self, case, what, equal):
        self.wrong += not equal
        self._print(case, what, "", "", "", "", "", "", "equal" if equal else "DIFFER")

    def ratio(self, case, what, value, target=""):
        self.measure(case, what, value, "×", target)

    def measure(self, case, what, value, unit="×", target=""):
        """``target`` is like ``"≥ 200"``."""
        result = ""
        if target:
            sign, bound = target.split()
            met = _TESTS[sign](value, float(bound))
            self.met, self.missed = self.met + met, self.missed + (not met)
            result = "met" if met else "missed"
        shown = (str(value) if isinstance(value, int) else figure(value)) + unit
        self._print(case, what, "", "", "", "", shown, target and target + unit, result)

    def close(self):
        print("", *self.notes, sep="\n")
        print(f"Targets: {self.met} met, {self.missed} missed. Wrong results: {self.wrong}.")
