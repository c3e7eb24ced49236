"""Turning lanes into a matrix's rows, 16 x 16 numbers at a time in registers."""

from __future__ import annotations

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from transitnet.engine.kernel import kernel
from transitnet.engine.lanes import Builder, Context, Lowering, Type, Value
from transitnet.model.arrays import Floats

_SIDE = 16


@intrinsic
def _transpose_square(_: object, source: Type, row: Type, column: Type, out: Type) -> Lowering:
    def emit(context: Context, builder: Builder, _: object, arguments: list[Value]) -> None:
        vector = ir.VectorType(context.get_value_type(source.dtype), _SIDE)

        def rows(kind: Type, value: Value, first: Value, across: Value) -> list[Value]:
            array = context.make_array(kind)(context, builder, value)
            places = ([builder.add(first, first.type(at)), across] for at in range(_SIDE))
            pointers = (
                cgutils.get_item_pointer(context, builder, kind, array, at) for at in places
            )
            return [builder.bitcast(pointer, vector.as_pointer()) for pointer in pointers]

        def zipped(left: Value, right: Value, skip: int) -> Value:
            picks = [skip + at // 2 + _SIDE * (at % 2) for at in range(_SIDE)]
            return builder.shuffle_vector(left, right, ir.VectorType(ir.IntType(32), _SIDE)(picks))

        square = [builder.load(each, align=4) for each in rows(source, *arguments[:3])]
        half = _SIDE // 2
        for _stage in range(_SIDE.bit_length() - 1):  # log2(n) perfect shuffles transpose n x n
            square = [
                zipped(square[at // 2], square[at // 2 + half], half * (at % 2))
                for at in range(_SIDE)
            ]
        for each, pointer in zip(square, rows(out, *arguments[:0:-1]), strict=True):
            builder.store(each, pointer, align=4)

    usable = source.dtype == out.dtype
    return (types.void(source, types.intp, types.intp, out), emit) if usable else None


@kernel
def transpose(source: Floats, out: Floats) -> None:
    """Fill ``out`` from the corner of ``source.T``. Both are contiguous along their last axis."""
    rows, columns = out.shape
    whole_rows, whole_columns = rows - rows % _SIDE, columns - columns % _SIDE
    for row in range(0, whole_rows, _SIDE):
        for column in range(0, whole_columns, _SIDE):
            _transpose_square(source, column, row, out)
    for row in range(rows):
        for column in range(whole_columns if row < whole_rows else 0, columns):
            out[row, column] = source[column, row]
