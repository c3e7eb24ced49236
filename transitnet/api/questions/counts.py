"""The keywords that give counts."""

from __future__ import annotations

import math
import numbers

from transitnet.demand.counts.fit import GivenCounts
from transitnet.errors import UsageError
from transitnet.keywords import FileOrFrame
from transitnet.model.setup import Setup


def given_counts(source: FileOrFrame | None, factor: object, setup: Setup) -> GivenCounts | None:
    """None if there are no counts, when there may be no factor either."""
    if source is None:
        if factor is not None:
            raise UsageError("--count-factor needs --counts", fix="Give both, or neither.")
        return None
    factor = 1.0 if factor is None else factor
    if not (isinstance(factor, numbers.Real) and 0 < float(factor) < math.inf):
        fix = "Give a number above 0, such as 10 for an hour's trips and a day's counts."
        raise UsageError(f"--count-factor cannot be {factor!r}", fix=fix)
    if setup.network.has_routes and setup.method == "network":
        fix = "Leave out --method network."
        raise UsageError("that method has no boardings to set against counts", fix=fix)
    from transitnet.readers.inputs.counts import read_counts  # GIS libraries are slow to load

    return GivenCounts(source, *read_counts(source), float(factor))
