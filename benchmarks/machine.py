"""The most that one core can do, against which the solver's rates are judged."""

from timeit import repeat

import numba
import numpy as np
from threadpoolctl import threadpool_limits

from fe_buckle.fem.compiled.blocks import block, put_block, row
from fe_buckle.fem.compiled.simd import multiply_add


@numba.njit
def _advance(b, x):
    upper = multiply_add(x, x, b[0]), multiply_add(x, x, b[1]), multiply_add(x, x, b[2])
    return (*upper, multiply_add(x, x, b[3]), multiply_add(x, x, b[4]), multiply_add(x, x, b[5]))


@numba.njit
def _multiply_add(a, times):
    """Twelve independent sums of eight numbers each, all in registers."""
    first, second, x = block(a, 0), block(a, 1), row(a, 12)
    for _ in range(times):
        first, second = _advance(first, x), _advance(second, x)
    put_block(a, 0, first)
    put_block(a, 1, second)


def machine(folder, threads):
    """One core's peak arithmetic, and its rate of reading 400 MB."""
    small, large, times = np.linspace(0, 1e-3, 78), np.ones(50_000_000), 10**7
    arithmetic = min(repeat(lambda: _multiply_add(small, times), number=1, repeat=5))
    with threadpool_limits(1):
        reading = min(repeat(lambda: large @ large, number=1, repeat=5))
    yield {
        "GFLOP/s": round(2 * 8 * 12 * times / arithmetic / 1e9),
        "GB/s": round(large.nbytes / reading / 1e9),
    }
