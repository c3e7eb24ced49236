"""What a strategy's cost is made of, as expectations over its legs.

All the parts of one lane's journey from one wait lie together, and are added as one vector.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from llvmlite import ir
from llvmlite.ir import IRBuilder as Builder
from llvmlite.ir import Value
from numba import types
from numba.core.base import BaseContext as Context
from numba.core.types import Type
from numba.extending import intrinsic
from numpy.lib.stride_tricks import as_strided

from transitnet.engine.blocks import BLOCK
from transitnet.engine.kernel import kernel
from transitnet.engine.lanes import (
    Lowering,
    bits,
    everywhere,
    first_lane,
    lane_rows,
    load,
    store,
    where,
)
from transitnet.engine.transit.choices import ARRIVE
from transitnet.engine.transit.legs import END_STATE, LEGS, SLOTS, Legs, first_cell
from transitnet.engine.transpose import transpose
from transitnet.model.arrays import Floats, Ints
from transitnet.model.scan import ScanGraph, gauges

COMPONENTS = ("time", "in_vehicle", "first_wait", "transfer_wait", "walk", "boardings", "distance")
PARTS = ("first_wait", "transfer_wait", "in_vehicle", "walk", "boardings", "distance", "fare", "")
"""In the vector's order. The last is an ``Extra``."""
_THIS_WAIT, _LATER_WAITS, _ABOARD, _WALK, _BOARDINGS, _KM, FARE, _EXTRA = range(8)
_WIDTH = len(PARTS)
ROWS = (*PARTS, "time")


class Extra(NamedTuple):
    """One more part, which is any sum over a journey's rides and its first and last legs."""

    arrival: Floats
    """By call: a ride adds this where it ends, less ``departure`` where it starts."""
    departure: Floats
    access: Floats
    """By step."""
    egress: Floats

    @classmethod
    def of(cls, graph: ScanGraph, **parts: Floats) -> Extra:
        """From those that are not 0: ``ride`` and ``dwell`` by call, ``access`` and ``egress``."""
        none = np.zeros(len(graph.calls.alight))
        ends = (
            parts.get(name, np.zeros(len(steps.to))).astype(np.float32, copy=False)
            for name, steps in (("access", graph.access), ("egress", graph.egress))
        )
        return cls(*gauges(parts.get("dwell", none), parts.get("ride", none)), *ends)


class Cells(NamedTuple):
    """A block of matrices as one flat array, so that one kernel writes to any view of them."""

    flat: Floats
    starts: Ints
    """By each of ``ROWS``: where its matrix begins, or -1 if it is not wanted."""
    stride: int
    """From one origin to the next."""
    width: int
    """The number of destinations."""

    @classmethod
    def of(cls, block: Floats, matrices: Mapping[str, int]) -> Cells:
        """``matrices`` gives the place in the block of some of ``ROWS``."""
        (last, origins, count), size = block.shape, block.itemsize
        apart, stride = block.strides[0] // size, block.strides[1] // size
        span = (last - 1) * apart + (origins - 1) * stride + count
        starts = [matrices[name] * apart if name in matrices else -1 for name in ROWS]
        return cls(as_strided(block, (span,), (size,)), np.array(starts, np.int64), stride, count)


class Sums(NamedTuple):
    """Working memory."""

    to_go: Floats
    """``(cells, parts)``: from the start of each wait, in each lane."""
    prices: Floats
    """By leg; infinite where no rule prices it."""
    by_lane: Floats
    """``(64, 16)``: one origin's parts, in the width that is transposed in registers."""
    by_part: Floats
    """``(16, 64)``."""

    @classmethod
    def for_legs(cls, legs: Legs) -> Sums:
        """With room to spare, since the next block may reach more."""
        return cls(
            lane_rows(2 * legs.counts[SLOTS] * _WIDTH).reshape(-1, _WIDTH),
            np.zeros(len(legs.start), np.float32),
            np.zeros((BLOCK, 2 * _WIDTH), np.float32),
            lane_rows(2 * _WIDTH),
        )


@intrinsic
def _add_share(
    _: object, to_go: Type, row: Type, onward: Type, share: Type, leg: types.BaseTuple
) -> Lowering:
    """``to_go[row] += share * (leg + to_go[onward])``, with the onward wait among the later."""

    def emit(context: Context, builder: Builder, _: object, arguments: list[Value]) -> None:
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


@intrinsic
def _copy_parts(_: object, to_go: Type, row: Type, by_lane: Type, lane: Type) -> Lowering:
    """``by_lane[lane, :parts] = to_go[row]``."""

    def emit(context: Context, builder: Builder, _: object, arguments: list[Value]) -> None:
        pointer = ir.VectorType(ir.FloatType(), _WIDTH).as_pointer()
        source, target = (
            builder.bitcast(context.make_array(to_go)(context, builder, each).data, pointer)
            for each in arguments[::2]
        )
        parts = builder.load(builder.gep(source, [arguments[1]]), align=4)
        builder.store(parts, builder.gep(target, [builder.add(*[arguments[3]] * 2)]), align=4)

    return types.void(to_go, types.intp, by_lane, types.intp), emit


@kernel
def sum_parts(
    graph: ScanGraph, legs: Legs, extra: Extra, first: int, count: int, sums: Sums
) -> None:
    """Fill ``sums.to_go``, for ``count`` destinations from ``first``."""
    egress, to_go, ends = graph.egress, sums.to_go, legs.counts[END_STATE]
    for lane in range(count):
        for step in range(egress.starts[first + lane], egress.starts[first + lane + 1]):
            slot = legs.slot[ends + egress.to[step]]
            if slot >= 0:
                cell = slot * BLOCK + lane
                for part in range(_WIDTH):
                    to_go[cell, part] = 0.0
                to_go[cell, _WALK], to_go[cell, _KM] = egress.minutes[step], egress.km[step]
                to_go[cell, _EXTRA] = extra.egress[step]
    for leg in range(legs.counts[LEGS]):
        for part in range(_WIDTH):
            to_go[legs.start[leg], part] = 0.0
    options, calls, transfers = graph.options, graph.calls, graph.transfers
    for at in range(legs.counts[LEGS]):
        leg = legs.order[at]
        option, off, step = legs.option[leg], legs.exit[leg], legs.step[leg]
        on, walk = np.uint32(options.call[option]), options.walk[option]
        aboard, km = calls.arrival[off] - calls.departure[on], calls.km[off] - calls.km[on]
        if calls.unmeasured[off] != calls.unmeasured[on]:
            km = np.nan
        if len(transfers.to):
            changes, transfer = np.float32(step != ARRIVE), np.uint32(max(step, 0))
            walk += changes * transfers.minutes[transfer]
            between = transfers.km[transfer]
            km += between if changes else np.float32(0)
        fare, counted = sums.prices[leg], extra.arrival[off] - extra.departure[on]
        parts = (legs.wait[leg], 0.0, aboard, walk, 1.0, km, fare, counted)
        _add_share(sums.to_go, legs.start[leg], legs.next[leg], legs.share[leg], parts)


@kernel
def set_out(
    graph: ScanGraph, entry: Ints, legs: Legs, extra: Extra, sums: Sums, out: Cells
) -> None:
    """Add each origin's access walks, and write its cells."""
    access, parts = graph.access, sums.by_part
    for origin in range(len(entry)):
        steps = load(entry, origin)
        left, minutes, km = ~bits(steps < 0), everywhere(parts, 0.0), everywhere(parts, 0.0)
        counted = everywhere(parts, 0.0)
        while left:
            step = entry[origin, first_lane(left)]
            minutes = where(steps == step, access.minutes[step], minutes)
            km = where(steps == step, access.km[step], km)
            counted = where(steps == step, extra.access[step], counted)
            lanes, cell = bits(steps == step), first_cell(graph, legs, step)
            left &= ~lanes
            while lanes:
                _copy_parts(sums.to_go, cell + first_lane(lanes), sums.by_lane, first_lane(lanes))
                lanes &= lanes - 1
        transpose(sums.by_lane, parts)
        fare, walk = load(parts, FARE), load(parts, _WALK) + minutes
        waits = load(parts, _THIS_WAIT) + load(parts, _LATER_WAITS)
        store(parts, FARE, where(fare < np.inf, fare, np.nan))
        store(parts, _WALK, walk)
        store(parts, _KM, load(parts, _KM) + km)
        store(parts, _EXTRA, load(parts, _EXTRA) + counted)
        store(parts, _WIDTH, load(parts, _ABOARD) + walk + waits)
        for row in range(len(out.starts)):
            if out.starts[row] >= 0:
                cells = where(steps < 0, np.nan, load(parts, row))
                at = out.starts[row] + origin * out.stride
                if out.width == BLOCK:
                    store(out.flat[at:], 0, cells)
                else:
                    store(parts, row, cells)
                    for lane in range(out.width):
                        out.flat[at + lane] = parts[row, lane]
