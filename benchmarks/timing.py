"""Processor time, and the yardstick C that it is compared with.

C is one supernodal Cholesky factorisation of the A shell on 200×100 four-node elements, by CHOLMOD
with OpenBLAS on one core. It is timed again beside each analysis, so a busy machine slows both.
"""

import os
import resource
import sys
import time
from collections.abc import Callable
from functools import cache, partial

import numpy as np
from scipy.sparse import csc_matrix
from threadpoolctl import threadpool_limits

from benchmarks import samples
from shellfem.analyses.start import preloaded


def processor_time() -> float:
    """That of this process and of the programs that it has run."""
    return time.process_time() + sum(os.times()[2:4])


def seconds(
    action: Callable[[], object], repeats: int = 1, clock: Callable[[], float] = processor_time
) -> float:
    times = []
    for _ in range(repeats):
        start = clock()
        action()
        times.append(clock() - start)
    return float(np.median(times))


def yardstick() -> float:
    """C in seconds, now."""
    return seconds(_cholmod(), repeats=3)


def peak_memory() -> float:
    """Of this process so far, in GB."""
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9


@cache
def _cholmod() -> Callable[[], object]:
    os.environ["OMP_THREAD_LIMIT"] = "1"  # its OpenMP reads only this, and only when it is loaded
    try:
        from sksparse.cholmod import analyze
    except ImportError:
        raise SystemExit("The yardstick needs CHOLMOD; see docs/performance.md.") from None
    threadpool_limits(1)
    point = preloaded(samples.perfect(samples.PUBLISHED))
    pattern = point.numbering.pattern
    indices = pattern.rows.astype(np.int32), pattern.starts.astype(np.int32)
    matrix = csc_matrix((point.matrix, *indices))
    factor = analyze(matrix, mode="supernodal", ordering_method="nesdis")
    factor.cholesky_inplace(matrix)
    return partial(factor.cholesky_inplace, matrix)
