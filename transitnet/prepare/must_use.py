"""Journeys that must board some modes, as a search of two copies of the network.

Passengers start in the first copy and can end only in the second. Whoever leaves a vehicle of
one of those modes is in the second from then on. The engines need know nothing of it.
"""

from __future__ import annotations

from typing import Any, TypeVar

import numpy as np

from transitnet.model.arrays import Flags, Ints
from transitnet.model.scan import Calls, Options, ScanGraph, Steps
from transitnet.model.timed import Changes, TimedGraph, Vehicles

Table = TypeVar("Table", Calls, Options, Steps, Changes, Vehicles)


def scanned_twice(graph: ScanGraph, needed: Flags) -> ScanGraph:
    """``needed`` is by call. Of ``n`` calls, ``c`` and ``n + c`` are then the same one."""
    calls, options, transfers = graph.calls, graph.options, graph.transfers
    alighting, boarding = len(transfers.starts) - 1, len(options.starts) - 1
    return graph._replace(
        calls=_twice(
            calls, starts=_starts(calls.starts), alight=_crossing(calls.alight, alighting, needed)
        ),
        options=_twice(
            options, starts=_starts(options.starts), call=_crossing(options.call, len(needed))
        ),
        transfers=_twice(
            transfers, starts=_starts(transfers.starts), to=_crossing(transfers.to, boarding)
        ),
        egress=graph.egress._replace(to=graph.egress.to + np.int32(alighting)),
    )


def swept_twice(graph: TimedGraph, needed: Flags) -> tuple[TimedGraph, Ints]:
    """``needed`` is by route. Also gives, for each new call, the one that it is a copy of."""
    changes, berths = graph.changes, len(graph.changes.starts) - 1

    def draw(old: Vehicles) -> Vehicles:
        crosses, count = needed[old.route], len(old.route)
        return _twice(
            old,
            berth=_crossing(old.berth, berths, crosses),
            queue=_crossing(old.queue, graph.queues),
            stay_starts=_starts(old.stay_starts),
            stay_to=_crossing(old.stay_to, count, np.repeat(crosses, np.diff(old.stay_starts))),
        )._replace(first=2 * old.first)

    doubled = graph._replace(
        draws=tuple(map(draw, graph.draws)),
        changes=_twice(
            changes, starts=_starts(changes.starts), queue=_crossing(changes.queue, graph.queues)
        ),
        queues=2 * graph.queues,
        egress=graph.egress._replace(to=graph.egress.to + np.int32(berths)),
    )
    calls = [np.tile(each.first + np.arange(len(each.route)), 2) for each in graph.draws]
    return doubled, np.concatenate(calls)


def _twice(table: Table, **given: Ints) -> Table:
    """With each row twice, and some columns as given."""
    columns = {name: it for name, it in table._asdict().items() if isinstance(it, np.ndarray)}
    both: dict[str, Any] = {name: np.tile(it, 2) for name, it in columns.items()} | given
    return table._replace(**both)


def _starts(starts: Ints) -> Ints:
    return np.append(starts, starts[-1] + starts[1:])


def _crossing(to: Ints, count: int, crosses: Flags | bool = False) -> Ints:
    """What rows point to in each copy of a table of ``count``. Some cross to the second."""
    first, second = (np.where(to < 0, to, to + count * np.int64(it)) for it in (crosses, True))
    return np.append(first, second).astype(to.dtype)
