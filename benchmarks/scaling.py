"""Time and memory at ten times the elements, each size in a process of its own.

Nested dissection predicts that operations grow as n^1.5 and the factor as n log n.
"""

import multiprocessing
import resource
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from threadpoolctl import threadpool_limits

import shellfem as sf
from benchmarks import samples
from cases.app.discretisation import Discretisation
from shellfem.analyses.start import preloaded
from shellfem.assembly.numbering import Numbering
from shellfem.sparse.backend import Precision


def measure(n_around: int) -> dict[str, float]:
    warnings.simplefilter("ignore", sf.CoarseMeshWarning)
    threadpool_limits(1)
    model = samples.imperfect(samples.KINDS["A-8"], 0, Discretisation((n_around, n_around // 2)))
    point, backend = preloaded(model, Precision.MIXED), Numbering.of(model._structure).backend
    start = time.perf_counter()
    backend.factorise(point.matrix, Precision.MIXED)
    factorised = time.perf_counter()
    del point
    sf.critical_point(model)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return {
        "unknowns": backend.pattern.size,
        "entries of the factor, millions": backend.entries / 1e6,
        "GFlop": backend.operations / 1e9,
        "factorisation, s": factorised - start,
        "stability point, s": time.perf_counter() - factorised,
        "peak memory, GB": peak * (1 if sys.platform == "darwin" else 1024) / 1e9,
        "memory_needed, GB": sf.memory_needed(model) / 1e9,
    }


def main() -> None:
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        small, large = pool.map(measure, [200, 632])
    print(f"{'':<34}{'200×100':>12}{'632×316':>12}{'ratio':>8}")
    for name, value in small.items():
        print(f"{name:<34}{value:12.2f}{large[name]:12.2f}{large[name] / value:8.1f}")
    n, m = small["unknowns"], large["unknowns"]
    print(
        f"Predicted: operations {(m / n) ** 1.5:.1f}, entries {m * np.log(m) / (n * np.log(n)):.1f}"
    )


if __name__ == "__main__":
    main()
