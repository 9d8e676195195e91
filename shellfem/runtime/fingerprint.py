"""A digest of all that goes into a kernel's machine code.

That is its bytecode and the values of the names in it, and the same again for each function among
those values, in whatever file. They are read from memory, as the compiler reads them, so the digest
holds even if the files have changed since they were imported. Comments and line numbers leave no
trace in it.
"""

import hashlib
import pickle
import sys
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np
from llvmlite import ir
from numba.core.typing.templates import Signature, builtin_registry

_COMPILER = numba.__version__, llvmlite.__version__, np.__version__, sys.version
_KNOWN_BY_NAME = {"llvmlite", "numba", "numpy", "scipy", *sys.stdlib_module_names}


class NoFingerprint(Exception):
    """A value has no description that another process would share."""


def fingerprint(*roots: object) -> str:
    """The same in any process in which these functions, types and constants mean the same."""
    digest = hashlib.sha256()
    seen: dict[int, tuple[int, object]] = {}  # holds the objects, so that no id is used twice
    pending: list[object] = [_COMPILER, *roots]
    while pending:
        value = pending.pop()
        if isinstance(value, FunctionType | type | list | dict):  # these can contain themselves
            if id(value) in seen:
                value = f"seen as {seen[id(value)][0]}"
            else:
                seen[id(value)] = len(seen), value
        parts = _parts(value)
        if isinstance(parts, bytes):
            digest.update(b"%d:%b" % (len(parts), parts))
        else:
            digest.update(b"%d(" % len(parts))
            pending += parts
    return digest.hexdigest()


def _parts(value: Any) -> list[object] | bytes:
    """What a value is made of, or its bytes if it cannot be taken apart."""
    match value:
        case None | int() | float() | complex() | str() | bytes():
            return repr(value).encode()
        case tuple() | list():
            return [type(value), *value]
        case set() | frozenset():
            return sorted(value, key=repr)
        case dict():
            return [(key, value[key]) for key in sorted(value, key=repr)]
        case np.ndarray():
            return [str(value.dtype), value.shape, value.strides, value.tobytes()]
        case ModuleType():
            return [value.__name__]
        case numba.types.Dispatcher():  # a kernel as an argument is typed by its address
            raise NoFingerprint(str(value))
        case numba.types.Type():
            return [type(value), value.key]
        case ir.Type():  # its pickle changes once it has been printed
            return [str(value)]
        case Signature():
            return [value.return_type, value.args]
        case CodeType():
            arguments = value.co_argcount, value.co_kwonlyargcount, value.co_varnames
            return [value.co_code, value.co_consts, value.co_names, *arguments]
        case FunctionType() | type() if _is_known_by_name(value.__module__):
            return [value.__module__, value.__qualname__]
        case FunctionType():
            return [value.__code__, value.__defaults__, *_referenced(value), *_overloads(value)]
        case type():
            members = {k: v for k, v in vars(value).items() if isinstance(v, FunctionType | type)}
            constants = {k: v.value for k, v in getattr(value, "__members__", {}).items()}
            fields = getattr(value, "_fields", None), getattr(value, "_field_defaults", None)
            return [value.__module__, value.__qualname__, members, constants, fields]
        case _ if hasattr(value, "__wrapped__"):  # compiled functions and intrinsics
            options = getattr(value, "targetoptions", None), getattr(value, "locals", None)
            return [value.__wrapped__, options]
    try:
        return pickle.dumps(value)
    except (pickle.PicklingError, AttributeError, TypeError, ValueError) as error:
        raise NoFingerprint(repr(value)) from error


def _is_known_by_name(module: str | None) -> bool:
    return (module or "").partition(".")[0] in _KNOWN_BY_NAME


def _referenced(function: FunctionType) -> Iterator[object]:
    """The values in its closure, its globals, and what it may read from modules among those."""
    names = sorted(set(_names(function.__code__)))
    values = [cell.cell_contents for cell in function.__closure__ or ()]
    values += [function.__globals__[name] for name in names if name in function.__globals__]
    opened = set()
    while values:
        yield (value := values.pop())
        if isinstance(value, ModuleType) and not _is_known_by_name(value.__name__):
            if value not in opened:
                values += [vars(value)[name] for name in names if name in vars(value)]
            opened.add(value)


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _overloads(function: FunctionType) -> Iterator[object]:
    """What numba has been told to compile in place of a plain function, and how."""
    for template in builtin_registry.functions:
        if template.key is function and hasattr(template, "_overload_func"):
            yield template._overload_func, template._jit_options
