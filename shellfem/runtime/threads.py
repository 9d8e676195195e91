"""Threads within one analysis. Their number follows the BLAS thread limit."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import TypeVar

import scipy.linalg  # noqa: F401  (loads the BLAS that the controller has to find)
from threadpoolctl import ThreadpoolController

Item = TypeVar("Item")
Result = TypeVar("Result")
_claimed = ContextVar("threads", default=0)


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


def available() -> int:
    own = _claimed.get()
    return own or min((library.num_threads for library in _blas().lib_controllers), default=1)


@contextmanager
def claimed() -> Iterator[None]:
    """Take the threads away from BLAS, whose idle ones would spin against ours."""
    token = _claimed.set(available())
    try:
        with _blas().limit(limits=1):
            yield
    finally:
        _claimed.reset(token)


def in_parallel(function: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """One thread for each item. None outlives the call, so forking afterwards is safe."""
    if len(items) < 2:
        return [function(item) for item in items]
    with ThreadPoolExecutor(len(items) - 1) as pool:
        others = pool.map(function, items[1:])
        return [function(items[0]), *others]
