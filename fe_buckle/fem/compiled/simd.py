"""Eight numbers side by side in a vector register, with the arithmetic of one number.

numba vectorises only long, simple loops. This type lets a kernel say what goes side by side, and
LLVM fits it to whatever registers the processor has. A plain number that meets a vector is repeated
along it. A comparison gives a mask, for `where` and `some`.
"""

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils, codegen, config
from numba.core.typeconv import Conversion
from numba.extending import (
    lower_builtin,
    lower_cast,
    models,
    register_model,
    type_callable,
)

from fe_buckle.fem.compiled.jit import intrinsic

LANES = 8
_FEATURES = getattr(config, "CPU_FEATURES", None)
# Whether 32 vectors fit the registers of the processor compiled for. Otherwise eight do.
MANY_REGISTERS = "+avx512f" in (codegen.get_host_cpu_features() if _FEATURES is None else _FEATURES)

_INDEX = ir.IntType(32)


class _Vector(types.Type):
    llvm = ir.VectorType(ir.DoubleType(), LANES)

    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, types.Float | types.Integer) else None


class _Mask(types.Type):
    llvm = ir.VectorType(ir.IntType(1), LANES)


VECTOR, _MASK = _Vector("Vector"), _Mask("Mask")
for _kind in (_Vector, _Mask):
    register_model(_kind)(lambda manager, kind: models.PrimitiveModel(manager, kind, kind.llvm))


def shuffled(builder: Any, a: Any, b: Any, order: Sequence[int]) -> Any:
    """The instruction that picks numbers from a followed by b."""
    return builder.shuffle_vector(a, b, ir.VectorType(_INDEX, len(order))(list(order)))


def joined(builder: Any, numbers: list[Any]) -> Any:
    """The instructions that put these numbers side by side, with zeros after them."""
    vector = VECTOR.llvm(None)
    for i, number in enumerate(numbers):
        vector = builder.insert_element(vector, number, _INDEX(i))
    return vector


def _parted(builder: Any, vector: Any) -> list[Any]:
    return [builder.extract_element(vector, _INDEX(i)) for i in range(LANES)]


def _repeat(context: Any, builder: Any, given: Any, wanted: Any, number: Any) -> Any:
    one = joined(builder, [context.cast(builder, number, given, types.float64)])
    return shuffled(builder, one, one, [0] * LANES)


def _define(function: Any, count: int, emit: Any, on: Any = VECTOR, gives: Any = None) -> None:
    """Let a function take `count` vectors or masks. emit(builder, *values) is its code."""

    def signature(*given: Any) -> Any:
        return (gives or on)(*[on] * count) if on in given else None

    typers = {1: lambda a: signature(a), 2: lambda a, b: signature(a, b)}
    type_callable(function)(lambda context: typers[count])
    lower_builtin(function, *[type(on)] * count)(
        lambda _, builder, __, values: emit(builder, *values)
    )


def call(builder: Any, name: str, *values: Any) -> Any:
    kind = ir.FunctionType(values[-1].type, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)


def _instruction(name: str) -> Callable[..., Any]:
    return lambda builder, a: call(builder, f"llvm.{name}.v{LANES}f64", a)


def _one_by_one(name: str) -> Callable[..., Any]:
    """A function of the C library, which has no vector form."""

    def emit(builder: Any, *vectors: Any) -> Any:
        arguments = zip(*(_parted(builder, vector) for vector in vectors), strict=True)
        return joined(builder, [call(builder, name, *numbers) for numbers in arguments])

    return emit


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(sign, a, b)


def _choice(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(sign, b, a), b, a)


for _name, _emit in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    for _function in (_name, f"i{_name}"):
        _define(getattr(operator, _function), 2, getattr(ir.IRBuilder, _emit))
lower_cast(types.Number, _Vector)(_repeat)
_define(operator.neg, 1, ir.IRBuilder.fneg)
_define(abs, 1, _instruction("fabs"))
_define(math.sqrt, 1, _instruction("sqrt"))
_define(math.log1p, 1, _one_by_one("log1p"))
_define(math.atan2, 2, _one_by_one("atan2"))
_define(max, 2, _choice(">"))
_define(min, 2, _choice("<"))
for _function, _sign in {"lt": "<", "gt": ">", "ge": ">="}.items():
    _define(getattr(operator, _function), 2, _comparison(_sign), gives=_MASK)
_define(operator.and_, 2, ir.IRBuilder.and_, on=_MASK)
_define(operator.or_, 2, ir.IRBuilder.or_, on=_MASK)
_define(operator.invert, 1, ir.IRBuilder.not_, on=_MASK)


@intrinsic
def where(_: Any, mask: Any, yes: Any, no: Any) -> Any:
    return VECTOR(_MASK, VECTOR, VECTOR), lambda _, builder, __, values: builder.select(*values)


@intrinsic
def multiply_add(_: Any, a: Any, b: Any, c: Any) -> Any:
    """a b + c, which the compiler will not regroup."""
    name = f"llvm.fmuladd.v{LANES}f64"
    return VECTOR(VECTOR, VECTOR, VECTOR), lambda _, builder, __, values: call(
        builder, name, *values
    )


@intrinsic
def prefetch(_: Any, array: Any, n: Any) -> Any:
    """Start to bring number n of an array into the cache. It need not lie within the array."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        data = context.make_array(array)(context, builder, values[0]).data
        address = builder.bitcast(builder.gep(data, values[1:]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [address.type, *[_INDEX] * 3])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, _INDEX(0), _INDEX(2), _INDEX(1)])  # data to read, to L2

    return types.void(array, types.intp), emit


@intrinsic
def some(_: Any, mask: Any) -> Any:
    """Whether it holds anywhere."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bits = ir.IntType(LANES)
        return builder.icmp_unsigned("!=", builder.bitcast(values[0], bits), bits(0))

    return types.boolean(mask), emit


@intrinsic
def side_by_side(_: Any, numbers: Any) -> Any:
    """A vector from a tuple."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return joined(builder, cgutils.unpack_tuple(builder, values[0]))

    return VECTOR(types.UniTuple(types.float64, len(numbers))), emit


@intrinsic
def total(_: Any, vector: Any) -> Any:
    """The sum of its numbers."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result, *others = _parted(builder, values[0])
        for number in others:
            result = builder.fadd(result, number)
        return result

    return types.float64(vector), emit
