"""The number of threads, and a loop that shares elements among them."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any, TypeVar

import numpy as np
from threadpoolctl import threadpool_limits

from fe_buckle.errors import InputError

T = TypeVar("T")
R = TypeVar("R")

_count: ContextVar[int] = ContextVar("threads", default=1)

_RUN = 16  # batches of elements


def count() -> int:
    return _count.get()


def available() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def using(threads: int | None) -> Iterator[None]:
    """Run the kernels and the sparse solver on this many threads (None: every core)."""
    if threads is not None and threads < 1:
        raise InputError(f"threads must be at least 1, not {threads}")
    token = _count.set(min(threads or available(), available()))
    try:
        # BLAS sees only vectors here, and its idle threads would spin on our cores.
        with threadpool_limits(1, user_api="blas"):
            yield
    finally:
        _count.reset(token)


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One pool a process: threads do not survive a fork."""
    return ThreadPoolExecutor(available(), thread_name_prefix=f"fe-buckle-{process}")


def each(function: Callable[[T], R], items: Sequence[T]) -> list[R]:
    """Apply a function that releases the GIL to each item, all at once."""
    others = [_pool(os.getpid()).submit(function, item) for item in items[1:]]
    try:
        return [*map(function, items[:1]), *(other.result() for other in others)]
    finally:
        wait(others)


def workers(batches: int) -> int:
    """How many threads this many batches of elements keep busy."""
    return max(1, min(count(), batches // (2 * _RUN)))


def share(
    loop: Callable[..., None], batches: int, scratch: Callable[[], Any], *arguments: Any
) -> None:
    """Call `loop(its batches, scratch(), *arguments)` on each thread.

    The costly yielded elements lie together, so the batches are dealt out. They go in runs, or
    each core would prefetch what another is writing.
    """
    n = workers(batches)
    owners = np.arange(batches) // _RUN % n
    each(lambda worker: loop(np.flatnonzero(owners == worker), scratch(), *arguments), range(n))
