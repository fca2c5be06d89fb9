"""Algebra on 6 x 6 blocks, with each row of six numbers in a vector register.

Arrays are C-contiguous and of any shape. They are read as a run of numbers, rows or blocks.
"""

from typing import Any

from llvmlite import ir
from numba import types

from fe_buckle.arrays import Floats
from fe_buckle.fem.compiled.jit import inlined, intrinsic
from fe_buckle.fem.compiled.simd import (
    LANES,
    VECTOR,
    call,
    multiply_add,
    prefetch,
    shuffled,
    side_by_side,
    total,
)

Row = float  # six of them and two zeros, to the compiler
Block = tuple[Row, Row, Row, Row, Row, Row]

_SIX = ir.VectorType(ir.DoubleType(), 6)


def _address(context: Any, builder: Any, signature: Any, values: Any, width: int) -> Any:
    array = signature.args[0]
    assert array.layout == "C" and array.dtype == types.float64
    data = context.make_array(array)(context, builder, values[0]).data
    return builder.gep(data, [builder.mul(values[1], values[1].type(width))])


@intrinsic
def _number(_: Any, array: Any, n: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values, 1))

    return types.float64(array, types.intp), emit


@intrinsic
def row(_: Any, array: Any, n: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = _address(context, builder, signature, values, 6)
        mask = ir.VectorType(ir.IntType(1), LANES)([int(i < 6) for i in range(LANES)])
        arguments = first, ir.IntType(32)(8), mask, VECTOR.llvm(None)
        return call(builder, f"llvm.masked.load.v{LANES}f64.p0", *arguments)

    return VECTOR(array, types.intp), emit


@intrinsic
def put_row(_: Any, array: Any, n: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        first = _address(context, builder, signature, values, 6)
        six = shuffled(builder, values[2], values[2], range(6))
        builder.store(six, builder.bitcast(first, _SIX.as_pointer()), align=8)

    return types.void(array, types.intp, VECTOR), emit


@inlined
def block(a: Floats, p: int) -> Block:
    n = 6 * p
    return row(a, n), row(a, n + 1), row(a, n + 2), row(a, n + 3), row(a, n + 4), row(a, n + 5)


@inlined
def put_block(a: Floats, p: int, b: Block) -> None:
    for r in range(6):
        put_row(a, 6 * p + r, b[r])


@inlined
def column(a: Floats, p: int, c: int) -> Row:
    n = 36 * p + c
    upper = _number(a, n), _number(a, n + 6), _number(a, n + 12)
    lower = _number(a, n + 18), _number(a, n + 24), _number(a, n + 30)
    return side_by_side(upper + lower)


@inlined
def less_row_times(c: Row, x: Floats, n: int, b: Block) -> Row:
    """c − xₙ B, for row n of x."""
    for m in range(6):
        c -= _number(x, 6 * n + m) * b[m]
    return c


@inlined
def add_outer(c: Block, a: Floats, n: int, right: Row) -> Block:
    """C + aₙᵀ right, for row n of a."""
    return (
        multiply_add(_number(a, 6 * n), right, c[0]),
        multiply_add(_number(a, 6 * n + 1), right, c[1]),
        multiply_add(_number(a, 6 * n + 2), right, c[2]),
        multiply_add(_number(a, 6 * n + 3), right, c[3]),
        multiply_add(_number(a, 6 * n + 4), right, c[4]),
        multiply_add(_number(a, 6 * n + 5), right, c[5]),
    )


@inlined
def add_product(c: Block, a: Floats, p: int, b: Floats, q: int) -> Block:
    """C + Aᵀ B, for block p of a and block q of b. In this order it fits sixteen registers."""
    for m in range(6):
        c = add_outer(c, a, 6 * p + m, row(b, 6 * q + m))
    return c


@inlined
def prefetch_block(a: Floats, p: int) -> None:
    for n in range(0, 36, LANES):
        prefetch(a, 36 * p + n)


@inlined
def zero_block() -> Block:
    zero = side_by_side((0.0,))
    return zero, zero, zero, zero, zero, zero


@inlined
def add_terms(terms: Block, b: Block, x: Row) -> Block:
    """Add the terms of B x. `row_sums` ends the product, once for any number of blocks."""
    upper = terms[0] + b[0] * x, terms[1] + b[1] * x, terms[2] + b[2] * x
    return (*upper, terms[3] + b[3] * x, terms[4] + b[4] * x, terms[5] + b[5] * x)


@inlined
def row_sums(b: Block) -> Row:
    upper = total(b[0]), total(b[1]), total(b[2])
    return side_by_side((*upper, total(b[3]), total(b[4]), total(b[5])))
