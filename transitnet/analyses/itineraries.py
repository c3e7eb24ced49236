"""A strategy's legs as whole journeys, the most travelled first.

A strategy branches at each wait, where passengers board whichever route comes first. Routes that
are left at the same stop are one branch: to a passenger that is one journey, by any of them.
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count

from transitnet.routers.journey import Leg

_MOST_ROUTES_NAMED = 4


@dataclass(frozen=True)
class Itinerary:
    """One way from end to end. Its legs' times and costs are for one passenger."""

    share: float
    legs: tuple[Leg, ...]

    @property
    def time(self) -> float:
        """Plain minutes."""
        return sum(leg.time for leg in self.legs)

    @property
    def cost(self) -> float:
        """Weighted minutes."""
        return sum(leg.cost for leg in self.legs)


def itineraries(legs: Sequence[Leg], most: int) -> list[Itinerary]:
    """Up to so many. There is always one, though it may have no legs."""
    waits = {leg.wait: leg for leg in legs if leg.kind == "wait" and leg.wait is not None}
    if not waits:
        return [Itinerary(1.0, tuple(legs))]
    branches = _branches(legs)
    first = next(iter(waits))
    start = tuple(leg for leg in legs if leg.kind == "access")
    ties, found = count(), list[Itinerary]()
    heap: list[tuple[float, int, int | None, tuple[Leg, ...]]] = [(-1.0, next(ties), first, start)]
    while heap and len(found) < most:
        share, _, wait, so_far = heapq.heappop(heap)
        if wait is None:
            found.append(Itinerary(-share, so_far))
            continue
        for part, following, steps in branches[wait]:
            onward = (*so_far, _merged([waits[wait]], waits[wait].share), *steps)
            heapq.heappush(heap, (share * part / waits[wait].share, next(ties), following, onward))
    return found


def _branches(legs: Sequence[Leg]) -> dict[int, list[tuple[float, int | None, list[Leg]]]]:
    """By wait: each branch's share of all passengers, the wait that it leads to, and its legs."""
    alike = defaultdict[tuple[int, int | None, str], list[Leg]](list)
    for at, leg in enumerate(legs):
        if leg.kind == "ride" and leg.wait is not None:
            before = [each for each in legs[at - 1 : at] if each.kind == "boarding"]
            after = [each for each in legs[at + 1 : at + 2] if each.kind in ("transfer", "egress")]
            alike[leg.wait, leg.next_wait, leg.end.id] += [*before, leg, *after]
    branches = defaultdict(list)
    for (wait, following, _), own in alike.items():
        share = sum(leg.share for leg in own if leg.kind == "ride")
        kinds = ([leg for leg in own if leg.kind == kind] for kind in _BRANCH)
        branches[wait].append((share, following, [_merged(it, share) for it in kinds if it]))
    return branches


_BRANCH = ("boarding", "ride", "transfer", "egress")


def _merged(legs: list[Leg], share: float) -> Leg:
    """Legs between the same two places as one, with the means of those who take any."""
    means = {
        "time": sum(leg.time * leg.share for leg in legs) / share,
        "distance": sum(leg.distance * leg.share for leg in legs) / share,
        "cost": sum(leg.cost for leg in legs) / share,
    }
    merged = replace(legs[0], share=1.0, **means)  # type: ignore[arg-type]
    if len(legs) == 1 or legs[0].route is None:
        return merged
    *names, last = dict.fromkeys(str(leg.route_name or leg.route) for leg in legs)
    if len(names) >= _MOST_ROUTES_NAMED:
        names, last = names[: _MOST_ROUTES_NAMED - 1], f"{len(names) - _MOST_ROUTES_NAMED + 2} more"
    frequency = sum(1 / leg.headway for leg in legs if leg.headway)
    return replace(
        merged,
        route_name=" or ".join(filter(None, [", ".join(names), last])),
        mode=merged.mode if len({leg.mode for leg in legs}) == 1 else None,
        headway=1 / frequency if frequency else None,
    )
