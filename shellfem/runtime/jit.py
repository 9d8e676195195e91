"""The one way kernels are compiled.

This folder alone touches what numba does not promise to keep: the option `_nrt`, a dispatcher's
cache, the registry of overloads and the layout of arrays. Hence the upper bound on its version.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from llvmlite.binding import add_symbol
from numba.extending import get_cython_function_address, register_jitable

from shellfem.runtime.cache import KernelCache
from shellfem.runtime.fingerprint import NoFingerprint, fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered and fused so that loops vectorise; NaN and infinity keep their meaning.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract", "nsz", "arcp"},
    "no_cfunc_wrapper": True,  # no C code calls a kernel
}
_UNCOUNTED: dict[str, Any] = _OPTIONS | {"_nrt": False}  # no reference counts, so no allocation


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the machine code on disk until any of its sources changes."""
    return _cached(function, _OPTIONS)


def lean_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so need not count references to its arrays."""
    return _cached(function, _UNCOUNTED)


def inlined(function: Function) -> Function:
    """A helper that is compiled into the kernels that call it. To Python it is a plain function."""
    return register_jitable(forceinline=True, **_UNCOUNTED)(_named_apart(function))


def subroutine(function: Function) -> Function:
    """A part of a kernel that may allocate. It saves compiling an entry point for Python."""
    return register_jitable(**_OPTIONS)(_named_apart(function))


def external(module: str, name: str, arguments: int) -> Any:
    """A Cython routine of so many addresses, linked by name so that its callers can be cached."""
    symbol = f"shellfem_{name}"
    add_symbol(symbol, get_cython_function_address(module, name))
    return numba.types.ExternalFunction(symbol, numba.void(*[numba.intp] * arguments))


def _cached(function: Function, options: dict[str, Any]) -> Function:
    dispatcher: Any = numba.njit(**options)(_named_apart(function))
    if dispatcher is not function:  # NUMBA_DISABLE_JIT hands the function back
        dispatcher._cache = KernelCache(dispatcher)
    return cast(Function, dispatcher)


def _named_apart(function: Function) -> Function:
    """Closures of one function need names of their own, since machine code is linked by name."""
    if function.__closure__:
        with suppress(NoFingerprint, ValueError):  # or a cell is still empty
            function.__qualname__ += f"_{fingerprint(function)[:16]}"
    return function
