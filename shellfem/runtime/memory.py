"""How much memory there is."""

from contextlib import suppress
from pathlib import Path

import psutil

_CGROUP = Path("/sys/fs/cgroup")


def installed() -> int:
    """The machine's memory in bytes, or the container's share of it under cgroups v2 or v1."""
    total = psutil.virtual_memory().total
    for limit in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            total = min(total, int((_CGROUP / limit).read_text("ascii")))
    return total
