"""A look at all the code and data that a model can reach, beyond those of its identity.

What is found here never refuses a study, since a counter, a cache or a tidied helper changes it
too. It only says how many stored samples to run again, and how closely they must agree.
"""

import argparse
import hashlib
import inspect
import site
import sys
import sysconfig
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from types import CodeType, FunctionType, MemberDescriptorType, MethodType, ModuleType
from typing import Any

import numpy as np

from ..variables.distributions import is_distribution, is_frozen
from ..variables.fuzzy import require_positive
from ..variables.parameters import parts
from .identity import OUR_PACKAGES, PLAIN, TOLERANCE_ATTRIBUTE, describe

ROUNDING = 1e-9  # another machine or order of sums, magnified by an ordinary condition number
SEARCH_TOLERANCE = 2e-3  # a knock-down factor is the ratio of two loads, each found to 1e-3
MOST_PARTS = 50_000  # keeps the look at a very large model to a fraction of a second


def fingerprint(model: object) -> str:
    """A digest of the user's code that `model` can call, and of the data that this can read."""
    digest = hashlib.sha256()
    for thing in _reachable(model):
        digest.update(_content(thing) + b"\0")
    return digest.hexdigest()[:32]


def rerun_tolerance(model: object) -> float:
    """The relative difference up to which two runs of one sample count as the same."""
    tolerance = ROUNDING
    for thing in _reachable(model):
        is_declared = inspect.getattr_static(thing, TOLERANCE_ATTRIBUTE, None) is not None
        if is_declared and not inspect.isclass(thing):
            require_positive(TOLERANCE_ATTRIBUTE, declared := getattr(thing, TOLERANCE_ATTRIBUTE))
            return declared
        imported = thing.co_names if isinstance(thing, CodeType) else ()
        if "shellfem" in (name.partition(".")[0] for name in (_module_name(thing), *imported)):
            tolerance = SEARCH_TOLERANCE
    return tolerance


def _reachable(model: object) -> Iterator[Any]:
    """Breadth first, so the model comes before its parts."""
    queue, seen = deque([model]), {}
    for _ in range(MOST_PARTS):
        if not queue:
            return
        thing = queue.popleft()
        if isinstance(thing, PLAIN):
            yield thing
        elif id(thing) not in seen:
            seen[id(thing)] = thing  # held, so that no other object gets its id
            yield thing
            with suppress(Exception):  # a user's object may answer anything with any error
                queue.extend(_referents(thing))


def _content(thing: Any) -> bytes:
    with suppress(Exception):
        if isinstance(thing, (*PLAIN, complex, np.generic)):
            return repr(thing).encode()
        if isinstance(thing, np.ndarray) and not thing.dtype.hasobject:
            return repr(thing.shape).encode() + hashlib.sha256(thing.tobytes()).digest()
        if isinstance(thing, CodeType):
            return thing.co_code + repr(thing.co_names).encode()
        if is_distribution(thing):
            return repr(describe(thing)).encode()
        if inspect.isroutine(thing) or isinstance(thing, type | ModuleType | np.ufunc):
            return thing.__name__.encode()
    return type(thing).__name__.encode()


def _referents(thing: Any) -> Iterable[Any]:
    """Of a library's object only its public data, and none of its code."""
    if isinstance(thing, CodeType):
        return thing.co_consts
    if isinstance(thing, FunctionType):
        return _used_by(thing)
    if isinstance(thing, MethodType):
        return thing.__self__, thing.__func__
    if isinstance(thing, property | cached_property):
        return [thing.fget if isinstance(thing, property) else thing.func]
    if isinstance(thing, staticmethod | classmethod):
        return [thing.__func__]
    if isinstance(thing, type):
        return [*vars(thing).values(), *thing.__bases__] if _is_users(thing) else ()
    if isinstance(thing, ModuleType) or is_frozen(thing):
        return ()
    if isinstance(thing, np.ndarray):
        return thing.ravel() if thing.dtype.hasobject else ()
    if isinstance(thing, set | frozenset):
        return sorted(thing, key=_content)
    found = [each for pair in parts(thing).items() for each in pair]
    attributes = getattr(thing, "__dict__", {})
    if _is_users(kind := type(thing)):
        slots = [name for name in dir(kind) if _is_slot(kind, name)]
        return [kind, *found, *attributes.values(), *(getattr(thing, n, None) for n in slots)]
    return found or [
        value
        for name, value in attributes.items()
        if name == "__wrapped__" or not (name.startswith("_") or hasattr(kind, name))
    ]


def _used_by(function: FunctionType) -> Iterator[Any]:
    yield from vars(function).values()  # a decorator leaves the original here
    if not _is_users(function):
        return
    yield from (function.__code__, function.__defaults__, function.__kwdefaults__)
    names = list(dict.fromkeys(_names(function.__code__)))
    values = [function.__globals__[name] for name in names if name in function.__globals__]
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # not yet assigned
            values.append(cell.cell_contents)
    for value in values:
        is_module = isinstance(value, ModuleType)
        if isinstance(value, argparse.Namespace) or (is_module and _is_users(value)):
            yield from (vars(value)[name] for name in names if name in vars(value))
        else:
            yield value


def _names(code: CodeType) -> Iterator[str]:
    """The globals and attributes in a function, its comprehensions and its inner functions."""
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names(inner)


def _is_slot(kind: type, name: str) -> bool:
    return isinstance(inspect.getattr_static(kind, name, None), MemberDescriptorType)


def _module_name(thing: Any) -> str:
    if isinstance(thing, ModuleType):
        return thing.__name__
    return str((thing if isinstance(thing, FunctionType | type) else type(thing)).__module__)


def _is_users(thing: Any) -> bool:
    """Whether a function, class or module is neither ours, nor Python's, nor installed."""
    name = _module_name(thing)
    if name.partition(".")[0] in (*OUR_PACKAGES, *sys.builtin_module_names):
        return False
    file = getattr(sys.modules.get(name), "__file__", None)
    return name == "__main__" or file is None or not _is_installed(file)


@cache
def _is_installed(file: str) -> bool:
    folders = [*map(sysconfig.get_path, ("stdlib", "platstdlib")), site.getusersitepackages()]
    return any(map(Path(file).is_relative_to, [*folders, *site.getsitepackages()]))
