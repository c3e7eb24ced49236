"""The one sum that a search for sites is made of."""

from __future__ import annotations

from transitnet.engine.kernel import kernel
from transitnet.engine.lanes import everywhere, least, load, total
from transitnet.model.arrays import Floats, Ints


@kernel
def capped_sums(cost: Floats, caps: Floats, sites: Ints, out: Floats) -> None:
    """For each of some sites, the sum over zones of the lesser of its cost and the zone's cap.

    ``caps`` is lanes of zones, and ``cost`` holds as many rows for each site.
    """
    rows = len(caps)
    for at in range(len(sites)):
        first, sums = sites[at] * rows, everywhere(caps, 0)
        for row in range(rows):
            sums = sums + least(load(cost, first + row), load(caps, row))
        out[at] = total(sums)
