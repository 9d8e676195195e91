"""What a second core gains in one analysis of an imperfect A shell, and in each of its parts.

The clock needs two idle cores. The last column does not: it is the gain if only the calling
thread's processor time counted, so it shows the serial work, but neither waiting nor imbalance.
"""

import argparse
import time
import warnings
from collections.abc import Callable

import numpy as np
from threadpoolctl import threadpool_limits

import shellfem as sf
from benchmarks.scaling import imperfect_shell
from shellfem.analyses.start import preloaded
from shellfem.runtime import threads
from shellfem.sparse.backend import Precision


def seconds(action: Callable[[], object], count: int, repeats: int) -> np.ndarray:
    """On the clock and in the calling thread, each the least of the repeats."""
    times = []
    with threadpool_limits(count), threads.claimed():
        for _ in range(repeats):
            start = np.array([time.perf_counter(), time.thread_time()])
            action()
            times.append([time.perf_counter(), time.thread_time()] - start)
    return np.min(times, axis=0)


def main() -> None:
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("--around", type=int, default=96, help="elements of order 4")
    around = flags.parse_args().around
    model = imperfect_shell((around, around // 4), 4)
    warnings.simplefilter("ignore", sf.CoarseMeshWarning)
    start = preloaded(model, Precision.MIXED)
    equations, backend, slope = start.equations, start.numbering.backend, start.slope

    def report(name: str, action: Callable[[], object], repeats: int) -> None:
        one, two = (seconds(action, count, repeats) for count in (1, 2))
        gain, bound = one / two
        print(f"{name:<18}{one[0]:14.4f}{two[0]:10.4f}{gain:7.2f}{bound:10.2f}", flush=True)

    print(f"{backend.pattern.size:,} unknowns")
    print(f"{'':<18}{'s, one thread':>14}{'two':>10}{'gain':>7}{'at most':>10}")
    report("Factorisation", lambda: backend.factorise(start.matrix, Precision.MIXED), 3)
    shared = {}
    for count in (1, 2):  # a factor keeps the threads that it was made with
        with threadpool_limits(count):
            shared[count] = backend.factorise(start.matrix, Precision.MIXED)
    report("Solve", lambda: shared[threads.available()].solve(slope), 10)
    report("Tangent", lambda: equations.tangent(start.configuration, 0.0), 3)
    report("Residual", lambda: start.residual_at(0.01 * slope, 0.01), 10)
    report("Stability point", lambda: sf.critical_point(model), 2)


if __name__ == "__main__":
    main()
