"""64 numbers as one value inside Numba kernels.

A ``Lanes`` is an LLVM vector, so it lives in registers and its arithmetic is SIMD by
construction, at whatever width the processor has: nothing rests on the auto-vectoriser or on
``fastmath``, and infinity behaves. ``+ * / < <= ==`` work lane by lane, with a scalar allowed on
the right; comparisons give a mask, which ``&`` combines. Lanes of signed integers add and compare
too: a sum stops at the type's largest value, which so stands for infinity.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from llvmlite.ir import IRBuilder as Builder
from llvmlite.ir import Value
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext as Context
from numba.core.types import Type
from numba.core.typing import Signature
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numpy.typing import DTypeLike, NDArray

from transitnet.engine.blocks import BLOCK

Lowering = tuple[Signature, Callable[..., Value]] | None
"""What an intrinsic gives for some types of argument: its signature, and what emits its code."""

_CACHE_LINE = 64
_INDEX = ir.IntType(32)


def lane_rows(rows: int, dtype: DTypeLike = np.float32) -> NDArray[Any]:
    """An unset ``(rows, 64)`` array whose rows start on cache lines."""
    size = rows * BLOCK * np.dtype(dtype).itemsize
    memory = np.empty(size + _CACHE_LINE, dtype=np.uint8)
    skip = -memory.ctypes.data % _CACHE_LINE
    return memory[skip : skip + size].view(dtype).reshape(rows, BLOCK)


class Lanes(types.Type):
    """The Numba type of one number, or one truth value, in each lane."""

    def __init__(self, dtype: Type) -> None:
        self.dtype = dtype
        super().__init__(name=f"Lanes({dtype})")


_MASK = Lanes(types.boolean)


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, BLOCK))


def _as_lanes(
    context: Context, builder: Builder, value: Value, source: Type, lanes: Lanes
) -> Value:
    if isinstance(source, Lanes):
        return value
    blank = ir.Constant(context.get_value_type(lanes), None)
    first = builder.insert_element(
        blank, context.cast(builder, value, source, lanes.dtype), _INDEX(0)
    )
    return builder.shuffle_vector(first, blank, ir.Constant(ir.VectorType(_INDEX, BLOCK), None))


def _row_pointer(context: Context, builder: Builder, kind: Type, array: Value, row: Value) -> Value:
    data = context.make_array(kind)(context, builder, array).data
    vector = context.get_value_type(Lanes(kind.dtype))
    start = builder.gep(data, [builder.mul(row, row.type(BLOCK))])
    return builder.bitcast(start, vector.as_pointer())


class _WholeStore(ir.StoreInstr):
    def descr(self, text: list[str]) -> None:
        super().descr(text)
        text[-1] = text[-1].replace("store", "store volatile", 1)


def store_whole(builder: Builder, vector: Value, pointer: Value) -> None:
    """Store every lane, changed or not.

    LLVM would rewrite "store the better of new and held" as a masked store, which takes several
    times as long on AMD processors with AVX2. It leaves a volatile store alone.
    """
    builder.store(vector, pointer, align=4).__class__ = _WholeStore


@intrinsic
def load(_: object, rows: Type, row: Type) -> Lowering:
    """``rows[row]`` of a contiguous ``(n, 64)`` array."""

    def emit(context: Context, builder: Builder, _: object, arguments: list[Value]) -> Value:
        return builder.load(_row_pointer(context, builder, rows, *arguments), align=4)

    return (Lanes(rows.dtype)(rows, types.intp), emit) if rows.layout == "C" else None


@intrinsic
def store(_: object, rows: Type, row: Type, value: Type) -> Lowering:
    """``rows[row] = value``, for lanes or a scalar."""

    def emit(context: Context, builder: Builder, _: object, arguments: list[Value]) -> None:
        vector = _as_lanes(context, builder, arguments[2], value, Lanes(rows.dtype))
        store_whole(builder, vector, _row_pointer(context, builder, rows, *arguments[:2]))

    return (types.void(rows, types.intp, value), emit) if rows.layout == "C" else None


@intrinsic
def prefetch(_: object, rows: Type, row: Type) -> Lowering:
    """Start to fetch ``rows[row]``, lanes or one number. One that does not exist does no harm."""
    width = BLOCK if rows.ndim == 2 else 1

    def emit(context: Context, builder: Builder, _: object, arguments: list[Value]) -> None:
        data = context.make_array(rows)(context, builder, arguments[0]).data
        start = builder.gep(data, [builder.mul(arguments[1], arguments[1].type(width))])
        start = builder.bitcast(start, cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, _INDEX, _INDEX, _INDEX])
        fetch = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        for skip in range(0, width * rows.dtype.bitwidth // 8, _CACHE_LINE):
            builder.call(fetch, [builder.gep(start, [_INDEX(skip)]), *map(_INDEX, (0, 3, 1))])

    return (types.void(rows, types.intp), emit) if rows.layout == "C" else None


@intrinsic
def everywhere(_: object, rows: Type, scalar: Type) -> Lowering:
    """A scalar in every lane, in the element type of the array ``rows``."""

    def emit(
        context: Context, builder: Builder, signature: Signature, arguments: list[Value]
    ) -> Value:
        return _as_lanes(context, builder, arguments[1], scalar, signature.return_type)

    return Lanes(rows.dtype)(rows, scalar), emit


@intrinsic
def where(_: object, mask: Type, yes: Type, no: Type) -> Lowering:
    """``yes`` in the mask's lanes and ``no`` in the rest. One of the two may be a scalar."""
    lanes = yes if isinstance(yes, Lanes) else no

    def emit(context: Context, builder: Builder, _: object, arguments: list[Value]) -> Value:
        return builder.select(
            arguments[0],
            _as_lanes(context, builder, arguments[1], yes, lanes),
            _as_lanes(context, builder, arguments[2], no, lanes),
        )

    return lanes(mask, yes, no), emit


@intrinsic
def least(_: object, offered: Type, held: Type) -> Lowering:
    """The lesser in each lane; ``held`` where ``offered`` is NaN."""

    def emit(context: Context, builder: Builder, _: object, arguments: list[Value]) -> Value:
        return builder.select(_comparison("<")(builder, *arguments), *arguments)

    return held(offered, held), emit


@intrinsic
def bits(_: object, mask: Type) -> Lowering:
    """A mask as an int64 whose bit ``i`` is lane ``i``: true if any lane is."""

    def emit(context: Context, builder: Builder, _: object, arguments: list[Value]) -> Value:
        return builder.bitcast(arguments[0], ir.IntType(BLOCK))

    return types.int64(mask), emit


@intrinsic
def mask_of(_: object, mask_bits: Type) -> Lowering:
    """The inverse of :func:`bits`."""

    def emit(context: Context, builder: Builder, _: object, arguments: list[Value]) -> Value:
        return builder.bitcast(arguments[0], context.get_value_type(_MASK))

    return _MASK(types.int64), emit


@intrinsic
def first_lane(_: object, mask_bits: Type) -> Lowering:
    """The lowest bit that is set. There must be one."""

    def emit(context: Context, builder: Builder, _: object, arguments: list[Value]) -> Value:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.int64), emit


@intrinsic
def total(_: object, lanes: Type) -> Lowering:
    """The sum over all lanes, taken pairwise."""

    def emit(context: Context, builder: Builder, _: object, arguments: list[Value]) -> Value:
        vector = arguments[0]
        while (half := vector.type.count // 2) > 0:
            picks = (ir.VectorType(_INDEX, half)(list(range(at, at + half))) for at in (0, half))
            vector = builder.fadd(*(builder.shuffle_vector(vector, vector, each) for each in picks))
        return builder.extract_element(vector, _INDEX(0))

    return lanes.dtype(lanes), emit


def _define(operation: Any, instruction: Callable[..., Any], *, compares: bool = False) -> None:
    @type_callable(operation)
    def _type(_: object) -> Any:
        def result(left: Any, right: Any) -> Any:
            if isinstance(left, Lanes) and (right == left or isinstance(right, types.Number)):
                return _MASK if compares else left
            return None

        return result

    @lower_builtin(operation, Lanes, Lanes)
    @lower_builtin(operation, Lanes, types.Number)
    def _emit(
        context: Context, builder: Builder, signature: Signature, arguments: list[Value]
    ) -> Any:
        left, right = signature.args
        return instruction(
            builder, arguments[0], _as_lanes(context, builder, arguments[1], right, left)
        )


def _comparison(sign: str) -> Callable[..., Any]:
    def compare(builder: Builder, left: Value, right: Value) -> Value:
        whole = isinstance(left.type.element, ir.IntType)
        return (builder.icmp_signed if whole else builder.fcmp_ordered)(sign, left, right)

    return compare


def _add(builder: Builder, left: Value, right: Value) -> Value:
    if not isinstance(left.type.element, ir.IntType):
        return builder.fadd(left, right)
    name = f"llvm.sadd.sat.v{BLOCK}i{left.type.element.width}"
    kind = ir.FunctionType(left.type, [left.type, left.type])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [left, right])


_define(operator.add, _add)
_define(operator.mul, Builder.fmul)
_define(operator.truediv, Builder.fdiv)
_define(operator.and_, Builder.and_)
_define(operator.lt, _comparison("<"), compares=True)
_define(operator.le, _comparison("<="), compares=True)
_define(operator.eq, _comparison("=="), compares=True)
