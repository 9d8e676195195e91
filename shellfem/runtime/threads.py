"""Threads within one analysis. Their number follows the BLAS thread limit."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import NamedTuple, TypeVar

import scipy.linalg  # noqa: F401  (loads the BLAS that the controller has to find)
from threadpoolctl import ThreadpoolController

Item = TypeVar("Item")
Result = TypeVar("Result")


class _Claim(NamedTuple):
    threads: int
    pool: ThreadPoolExecutor  # it starts its threads when they are first needed
    process: int  # a forked child inherits the claim, but not the threads


_claim: ContextVar[_Claim | None] = ContextVar("threads", default=None)


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


def _claimed() -> _Claim | None:
    claim = _claim.get()
    return claim if claim and claim.process == os.getpid() else None


def available() -> int:
    if claim := _claimed():
        return claim.threads
    return min((library.num_threads for library in _blas().lib_controllers), default=1)


@contextmanager
def claimed() -> Iterator[ThreadPoolExecutor]:
    """Take the threads away from BLAS, whose idle ones would spin against ours.

    None of ours outlives the outermost claim, so forking afterwards is safe.
    """
    if claim := _claimed():
        yield claim.pool
        return
    count = available()
    with ThreadPoolExecutor(max(count - 1, 1)) as pool, _blas().limit(limits=1):
        token = _claim.set(_Claim(count, pool, os.getpid()))
        try:
            yield pool
        finally:
            _claim.reset(token)


def in_parallel(function: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """Give it an item for each available thread. The calling thread takes the first."""
    if len(items) < 2:
        return [function(item) for item in items]
    with claimed() as pool:
        others = [pool.submit(function, item) for item in items[1:]]
        try:
            return [function(items[0]), *(other.result() for other in others)]
        finally:
            wait(others)  # even after an interrupt, none may go on writing to shared arrays
