"""Time and memory at ten times the unknowns, each size in a process of its own.

Nested dissection predicts that operations grow as n^1.5 and the factor as n log n.
"""

import argparse
import multiprocessing
import resource
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from threadpoolctl import threadpool_limits

import shellfem as sf
from cases.cylinder_delft import data, imperfect_cylinder
from shellfem.analyses.start import preloaded
from shellfem.assembly.numbering import Numbering
from shellfem.sparse.backend import Precision

SIZES = {1: [(200, 100), (632, 316)], 4: [(48, 12), (152, 38)]}


def imperfect_shell(size: tuple[int, int], order: int) -> sf.Model:
    """The same surface of A-8's kind on every mesh."""
    shell = imperfect_cylinder(data.FAMILIES["A"], data.SHELLS["A-8"], size, order)
    return shell.model.with_imperfection(shell.imperfection.sample(np.random.default_rng(0)))


def measure(size: tuple[int, int], order: int) -> dict[str, float]:
    warnings.simplefilter("ignore", sf.CoarseMeshWarning)
    threadpool_limits(1)
    sf.critical_point(imperfect_shell((24, 8), order))  # loads the kernels
    model = imperfect_shell(size, order)
    start = time.process_time()
    backend = Numbering.of(model._structure).backend
    ordered = time.process_time()
    sf.critical_point(model)
    found = time.process_time()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    matrix, times = preloaded(model, Precision.MIXED).matrix, []
    for _ in range(3):
        times.append(time.process_time())
        backend.factorise(matrix, Precision.MIXED)
    return {
        "unknowns": backend.pattern.size,
        "entries of the factor, millions": backend.entries / 1e6,
        "GFlop": backend.operations / 1e9,
        "setting up, s": ordered - start,
        "factorisation, s": np.diff([*times, time.process_time()]).min(),
        "stability point, s": found - ordered,
        "peak memory, GB": peak * (1 if sys.platform == "darwin" else 1024) / 1e9,
        "memory_needed, GB": sf.memory_needed(model) / 1e9,
    }


def main() -> None:
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("--order", type=int, choices=SIZES, default=4)
    order = flags.parse_args().order
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        small, large = pool.map(measure, SIZES[order], [order] * 2)
    names = "".join(f"{around}×{along}".rjust(12) for around, along in SIZES[order])
    print(f"{f'Order {order}':<34}{names}{'ratio':>8}")
    for name, value in small.items():
        print(f"{name:<34}{value:12.3f}{large[name]:12.3f}{large[name] / value:8.1f}")
    n, m = small["unknowns"], large["unknowns"]
    print(
        f"Predicted: operations {(m / n) ** 1.5:.1f}, entries {m * np.log(m) / (n * np.log(n)):.1f}"
    )


if __name__ == "__main__":
    main()
