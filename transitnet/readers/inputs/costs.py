"""A matrix of costs between zones, in any of the forms that demand takes."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from transitnet.errors import InputError
from transitnet.model.arrays import Flags, Floats
from transitnet.readers.inputs.demand import read_into
from transitnet.readers.inputs.tally import Tally
from transitnet.readers.report import Report


class _Costs(Tally):
    """A cost of 0 counts, and a blank is a pair with no journey."""

    what, flag, usual, blank = "costs", "--cost-matrix", "cost", np.nan

    def counts(self, values: Floats) -> Flags:
        return ~np.isnan(values) & (values != np.inf)

    def repeated(self, count: int) -> None:
        if count:
            problem = f"{count:,} of its rows repeat an earlier pair"
            raise InputError(problem, file=self.file, fix="Give each pair one cost.")


def read_costs(source: object, ids: Iterable[str], matrix: str | None = None) -> Floats:
    """``(zones, zones)`` in the order of ``ids``, with NaN where there is no journey.

    ``source`` may also be a skim. Of several matrices, ``cost`` is taken unless one is named.
    """
    tally = _Costs("", ids, Report())
    pairs = read_into(tally, source, matrix, None)
    cells = np.full((len(tally.index),) * 2, np.nan, np.float32)
    cells[pairs.origin, pairs.destination] = pairs.trips
    return cells
