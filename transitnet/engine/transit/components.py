"""What a strategy's cost is made of, as expectations over its legs.

All the parts of one lane's journey from one wait lie together, and are added as one vector.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from transitnet.engine.blocks import BLOCK
from transitnet.engine.kernel import inlined, kernel
from transitnet.engine.lanes import everywhere, first_lane, lane_rows, load, mask_of, store, where
from transitnet.engine.transit.bundles import SLOTS, VISITS, Bundles
from transitnet.engine.transit.choices import ARRIVE
from transitnet.model.arrays import Flags, Floats, Ints
from transitnet.model.scan import ScanGraph

COMPONENTS = ("time", "in_vehicle", "first_wait", "transfer_wait", "walk", "boardings", "distance")
PARTS = ("first_wait", "transfer_wait", "in_vehicle", "walk", "boardings", "distance", "fare", "")
"""In the vector's order. The last is an ``Extra``."""
_THIS_WAIT, _LATER_WAITS, _ABOARD, _WALK, _BOARDINGS, _KM, _FARE, _EXTRA = range(8)
_WIDTH = len(PARTS)
ROWS = (*PARTS, "time")
_ROWS = len(ROWS)


class Extra(NamedTuple):
    """One more part, which counts some of the minutes."""

    aboard: Flags
    """By call: those of a ride that starts there."""
    access: bool = False
    egress: bool = False


class Sums(NamedTuple):
    """Working memory, and the result."""

    to_go: Floats
    """``(slots * 64, parts)``: from the start of each slot's wait, in each lane."""
    unsummed: Ints
    """By slot: the lanes whose ``to_go`` is not yet known."""
    open_lanes: Ints
    """By visit: its lanes among those."""
    open_visits: Ints
    prices: Floats
    """By bundle; infinite where no rule prices it."""
    frequency: Floats
    """``(1, 64)``."""
    out: Floats
    """``(origins * len(ROWS), 64)``."""

    @classmethod
    def for_bundles(cls, bundles: Bundles, slots: int) -> Sums:
        """With room for so many slots."""
        room, origins = len(bundles.lanes), len(bundles.origin_starts) - 1
        return cls(
            lane_rows(slots * _WIDTH).reshape(-1, _WIDTH),
            np.empty(slots, np.int64),
            np.empty(room, np.int64),
            np.empty(room, np.int32),
            np.zeros(room),
            lane_rows(1),
            lane_rows(len(ROWS) * origins),
        )


@intrinsic
def _add_share(_: Any, to_go: Any, row: Any, onward: Any, share: Any, leg: Any) -> Any:
    """``to_go[row] += share * (leg + to_go[onward])``, with the onward wait among the later."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        vector, index = ir.VectorType(ir.FloatType(), _WIDTH), ir.IntType(32)
        data = context.make_array(to_go)(context, builder, arguments[0]).data
        rows = builder.bitcast(data, vector.as_pointer())
        own, after = (builder.gep(rows, [each]) for each in arguments[1:3])
        nothing = added = shares = ir.Constant(vector, None)
        for part in range(_WIDTH):
            value = builder.extract_value(arguments[4], part)
            value = context.cast(builder, value, leg[part], types.float32)
            added = builder.insert_element(added, value, index(part))
            shares = builder.insert_element(shares, arguments[3], index(part))
        rest = builder.load(after, align=4)
        for picks in ([_WIDTH, *range(1, _WIDTH)], [_WIDTH, 0, *[_WIDTH] * (_WIDTH - 2)]):
            moved = builder.shuffle_vector(rest, nothing, ir.VectorType(index, _WIDTH)(picks))
            added = builder.fadd(added, moved)
        total = builder.fadd(builder.load(own, align=4), builder.fmul(added, shares))
        builder.store(total, own, align=4)

    return types.void(to_go, types.intp, types.intp, types.float32, leg), emit


@kernel
def sum_parts(
    graph: ScanGraph,
    picks: Ints,
    bundles: Bundles,
    extra: Extra,
    first: int,
    count: int,
    sums: Sums,
) -> bool:
    """Fill ``sums.out``; false if the decisions go round in a circle."""
    egress, ends = graph.egress, len(picks) * (len(graph.options.starts) - 1)
    for lane in range(count):
        for step in range(egress.starts[first + lane], egress.starts[first + lane + 1]):
            slot = bundles.slot[ends + egress.to[step]]
            if slot >= 0:
                row = _begin(sums.to_go, slot * BLOCK + lane, 0.0)
                sums.to_go[row, _WALK], sums.to_go[row, _KM] = egress.minutes[step], egress.km[step]
                sums.to_go[row, _EXTRA] = egress.minutes[step] * extra.egress

    # A lane's turn comes when all that follows it is summed. There is no one order of the waits
    # for that, since a stop may follow another in one lane and lead to it in the next.
    left, unsummed = bundles.counts[VISITS], sums.unsummed
    for slot in range(bundles.counts[SLOTS]):
        unsummed[slot] = bundles.seen[slot]
    for at in range(left):
        sums.open_visits[at], sums.open_lanes[at] = left - 1 - at, bundles.visit_lanes[at]
    while left:
        still, moved = 0, False
        for at in range(left):
            visit = sums.open_visits[at]
            ready = sums.open_lanes[visit]
            for bundle in range(bundles.visit_starts[visit], bundles.visit_starts[visit + 1]):
                ready &= ~(bundles.lanes[bundle] & unsummed[bundles.next[bundle]])
            if ready:
                _sum_wait(graph, picks, bundles, extra, visit, ready, sums)
                sums.open_lanes[visit] &= ~ready
                unsummed[bundles.visit_slot[visit]] &= ~ready
                moved = True
            sums.open_visits[still] = visit
            still += sums.open_lanes[visit] != 0
        if not moved:
            return False
        left = still
    _set_out(graph, bundles, extra, sums)
    return True


@inlined
def _begin(to_go: Floats, row: int, wait: float) -> int:
    for part in range(_WIDTH):
        to_go[row, part] = 0.0
    to_go[row, _THIS_WAIT] = wait
    return row


@inlined
def _sum_wait(
    graph: ScanGraph,
    picks: Ints,
    bundles: Bundles,
    extra: Extra,
    visit: int,
    ready: int,
    sums: Sums,
) -> None:
    """Add a visit's bundles into its slot, in the lanes that are ready."""
    options, calls, transfers, to_go = graph.options, graph.calls, graph.transfers, sums.to_go
    slot = bundles.visit_slot[visit]
    row, label = divmod(bundles.state[slot], len(options.starts) - 1)
    frequency = everywhere(sums.frequency, 0.0)
    for option in range(options.starts[label], options.starts[label + 1]):
        boarding = picks[row, option] & ready
        if boarding:
            frequency = where(mask_of(boarding), frequency + options.frequency[option], frequency)
    store(sums.frequency, 0, frequency)
    waiting, lanes = graph.first_wait if row == len(picks) - 1 else graph.transfer_wait, ready
    while lanes:
        lane = np.uint32(first_lane(lanes))
        lanes &= lanes - 1
        total = sums.frequency[0, lane]
        wait = min(waiting.factor / total, waiting.cap) if total else 0.0
        _begin(to_go, np.uint32(slot * BLOCK + lane), wait)

    for bundle in range(bundles.visit_starts[visit], bundles.visit_starts[visit + 1]):
        lanes = bundles.lanes[np.uint32(bundle)] & ready
        if not lanes:
            continue
        option, off = np.uint32(bundles.option[bundle]), np.uint32(bundles.exit[bundle])
        on, step = np.uint32(options.call[option]), bundles.step[bundle]
        aboard, walk = calls.arrival[off] - calls.departure[on], options.walk[option]
        km = (
            calls.km[off] - calls.km[on]
            if calls.unmeasured[off] == calls.unmeasured[on]
            else np.nan
        )
        if step != ARRIVE:
            walk, km = walk + transfers.minutes[np.uint32(step)], km + transfers.km[np.uint32(step)]
        leg = (0.0, 0.0, aboard, walk, 1.0, km, sums.prices[bundle], aboard * extra.aboard[on])
        own, onward = np.float32(options.frequency[option]), bundles.next[bundle] * BLOCK
        while lanes:
            lane = np.uint32(first_lane(lanes))
            lanes &= lanes - 1
            share = own / sums.frequency[0, lane] if own else np.float32(1)
            _add_share(to_go, slot * BLOCK + lane, onward + lane, share, leg)


@inlined
def _set_out(graph: ScanGraph, bundles: Bundles, extra: Extra, sums: Sums) -> None:
    """Add each origin's access walks."""
    access, out, origins = graph.access, sums.out, len(bundles.origin_starts) - 1
    for origin in range(origins):
        for part in range(_WIDTH):
            store(out, origin * _ROWS + part, np.nan)
        at = np.uint32(origin * _ROWS)
        for bundle in range(bundles.origin_starts[origin], bundles.origin_starts[origin + 1]):
            lanes, step = bundles.lanes[bundle], bundles.step[bundle]
            minutes, km, onward = (
                access.minutes[step],
                access.km[step],
                bundles.next[bundle] * BLOCK,
            )
            counted = minutes if extra.access else np.float32(0)
            while lanes:
                lane = np.uint32(first_lane(lanes))
                lanes &= lanes - 1
                row = np.uint32(onward + lane)
                held = sums.to_go[row]
                out[at, lane], out[at + _LATER_WAITS, lane] = held[_THIS_WAIT], held[_LATER_WAITS]
                out[at + _ABOARD, lane], out[at + _FARE, lane] = held[_ABOARD], held[_FARE]
                out[at + _WALK, lane], out[at + _KM, lane] = held[_WALK] + minutes, held[_KM] + km
                out[at + _BOARDINGS, lane] = held[_BOARDINGS]
                out[at + _EXTRA, lane] = held[_EXTRA] + counted
        fare, time = load(out, at + _FARE), load(out, at + _ABOARD) + load(out, at + _WALK)
        store(out, at + _FARE, where(fare < np.inf, fare, np.nan))
        store(out, at + _WIDTH, time + load(out, at + _THIS_WAIT) + load(out, at + _LATER_WAITS))
