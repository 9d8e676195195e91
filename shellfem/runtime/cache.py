"""Machine code on disk, used only if it was compiled from exactly what is loaded now.

This takes the place of numba's own cache, which notices changes only in a kernel's own file, and
whose index can point at another process's code while several write at once. Here each signature has
one file, which starts with the fingerprint of its sources and is replaced in one step.
"""

import os
import pickle
import sys
import uuid
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import CompileResultCacheImpl, NullCache
from numba.core.serialize import dumps

from shellfem.runtime.fingerprint import NoFingerprint, fingerprint

_SETTINGS = "BOUNDSCHECK", "OPT"  # of numba, which change the machine code


class KernelCache(NullCache):
    """The methods are those that numba's dispatcher calls. Where they fail, it compiles anew."""

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher

    @property
    def cache_path(self) -> str | None:
        return self._format and self._format.locator.get_cache_path()

    def load_overload(self, signature: Any, context: Any) -> Any:
        if self._format is None:
            return None
        with suppress(OSError, EOFError, pickle.UnpicklingError, NoFingerprint):
            path, stamp = self._entry(signature, context)
            with path.open("rb") as file:
                if file.read(len(stamp)) == stamp:
                    context.refresh()
                    return self._format.rebuild(context, pickle.load(file))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if self._format is None or not self._format.check_cachable(compiled):
            return
        with suppress(OSError, NoFingerprint):
            path, stamp = self._entry(signature, compiled.target_context)
            _replace(path, stamp + dumps(self._format.reduce(compiled)))

    @cached_property
    def _format(self) -> Any:
        """numba's serialiser and its choice of folder; None without a source file or a folder.

        It takes the first that can be written of NUMBA_CACHE_DIR, `__pycache__` and the user's own.
        """
        try:
            return CompileResultCacheImpl(self._dispatcher.py_func)
        except RuntimeError:
            return None

    def _entry(self, signature: Any, context: Any) -> tuple[Path, bytes]:
        """The file for these argument types on this processor, and what it must start with."""
        function = self._dispatcher.py_func
        variant = sys.implementation.cache_tag, context.codegen().magic_tuple(), str(signature)
        module = Path(function.__code__.co_filename).stem
        name = f"{module}.{function.__name__.strip('<>')}"
        path = Path(self._format.locator.get_cache_path())
        path /= f"{name}-{fingerprint(function.__qualname__, variant)[:16]}.nbc"
        settings = [repr(getattr(numba.config, setting)) for setting in _SETTINGS]
        return path, fingerprint(self._dispatcher, signature, settings).encode()


def _replace(path: Path, content: bytes) -> None:
    """A reader sees the old file or the new one, whole."""
    draft = path.with_name(f"{uuid.uuid4().hex}.tmp")
    try:
        draft.write_bytes(content)
        os.replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)
