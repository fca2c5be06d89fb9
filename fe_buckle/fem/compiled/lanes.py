"""Batches of elements that a kernel works on at once, one in each lane of a vector.

Python keeps a batched array as (batches, ..., LANES). A kernel takes one `batch` of it, and then
reads as if it worked on a single element. Where elements differ, `where` takes the place of `if`.
"""

from functools import reduce
from math import prod
from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils

from fe_buckle.arrays import Floats, Ints
from fe_buckle.fem.compiled.jit import intrinsic
from fe_buckle.fem.compiled.simd import LANES, VECTOR, joined, shuffled

Lanes = float  # one number for each element, to the compiler
Mask = bool  # likewise


def zeros(*shape: int) -> Floats:
    """(*shape, LANES), placed so that no vector straddles two cache lines."""
    size = prod(shape) * LANES
    memory = np.zeros(size + LANES)
    first = -memory.ctypes.data // 8 % LANES
    return memory[first : first + size].reshape(*shape, LANES)


class Batches:
    """Elements of one kind share a batch. The last of each kind fills its batch's spare lanes."""

    def __init__(self, kinds: Ints) -> None:
        groups = (np.flatnonzero(kinds == kind) for kind in np.unique(kinds))
        filled = [np.pad(group, (0, -len(group) % LANES), "edge") for group in groups]
        self.elements = np.concatenate([np.zeros(0, np.int64), *filled]).reshape(-1, LANES)
        self._batch, self._lane = np.divmod(np.unique(self.elements, return_index=True)[1], LANES)

    def __len__(self) -> int:
        return len(self.elements)

    def pack(self, values: Any) -> Floats:
        """(batches, ..., LANES) from (elements, ...)."""
        packed = zeros(len(self), *values.shape[1:])
        for lane, elements in enumerate(self.elements.T):
            packed[..., lane] = values[elements]
        return packed

    def unpack(self, packed: Floats, chosen: Ints | slice = slice(None)) -> Floats:
        """(elements, ...) from (batches, ..., LANES)."""
        return packed[self._batch[chosen], ..., self._lane[chosen]]


@intrinsic
def batch(_: Any, arrays: Any, n: Any) -> Any:
    """A named tuple of batched arrays, cut down to batch n. Its entries are then `Lanes`."""
    assert all(a.layout == "C" and a.dtype == types.float64 for a in arrays)
    kinds = [types.Array(VECTOR, a.ndim - 2, "C", aligned=False) for a in arrays]
    result = types.BaseTuple.from_types(kinds, arrays.instance_class)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        views = []
        for i, kind in enumerate(kinds):
            whole = context.make_array(arrays[i])(
                context, builder, builder.extract_value(values[0], i)
            )
            shape, strides = (
                cgutils.unpack_tuple(builder, each)[1:-1] for each in (whole.shape, whole.strides)
            )
            view, first = context.make_array(kind)(context, builder), values[1]
            data = builder.bitcast(whole.data, view.data.type)
            data = builder.gep(data, [reduce(builder.mul, shape, first)])
            layout = {"shape": shape, "strides": strides, "itemsize": first.type(8 * LANES)}
            context.populate_array(view, data=data, meminfo=None, **layout)
            views.append(view._getvalue())
        return context.make_tuple(builder, result, views)

    return result(arrays, types.intp), emit


@intrinsic
def repeat(_: Any, number: Any) -> Any:
    """The same number in every lane."""
    return VECTOR(VECTOR), lambda _, __, ___, values: values[0]


def _addresses(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    """Of entry k in some rows of an array, for the arguments (array, rows, k)."""
    assert signature.args[0].layout == signature.args[1].layout == "C"
    array, rows = (
        context.make_array(signature.args[i])(context, builder, values[i]) for i in (0, 1)
    )
    width = reduce(builder.mul, cgutils.unpack_tuple(builder, array.shape)[1:])
    chosen = (builder.load(cgutils.gep(builder, rows.data, lane)) for lane in range(LANES))
    return [
        builder.gep(array.data, [builder.add(builder.mul(n, width), values[2])]) for n in chosen
    ]


@intrinsic
def gather(_: Any, array: Any, rows: Any, k: Any) -> Any:
    """array[rows[lane]].flat[k] in each lane."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        addresses = _addresses(context, builder, signature, values)
        return joined(builder, [builder.load(address) for address in addresses])

    return VECTOR(array, rows, types.intp), emit


@intrinsic
def scatter(_: Any, array: Any, rows: Any, k: Any, source: Any) -> Any:
    """array[rows[lane]].flat[k : k + LANES] = source.flat[k : k + LANES] of each lane."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        data = builder.gep(
            context.make_array(source)(context, builder, values[3]).data, values[2:3]
        )
        square = [builder.load(cgutils.gep(builder, data, i), align=8) for i in range(LANES)]
        half = LANES // 2
        mixes = [[first + i // 2 + i % 2 * LANES for i in range(LANES)] for first in (0, half)]
        for _ in range(half.bit_length()):  # so many perfect shuffles transpose it
            pairs = zip(square[:half], square[half:], strict=True)
            square = [shuffled(builder, a, b, mix) for a, b in pairs for mix in mixes]
        for lane, address in enumerate(_addresses(context, builder, signature, values)):
            builder.store(square[lane], builder.bitcast(address, data.type), align=8)

    return types.void(array, rows, types.intp, source), emit
