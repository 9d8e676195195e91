"""The cost of an imperfect A shell's stability point on the default mesh, and of its parts."""

import argparse
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

import shellfem as sf
from benchmarks import samples
from benchmarks.timing import peak_memory, seconds, yardstick
from cases.app.discretisation import Discretisation
from shellfem.analyses.start import preloaded
from shellfem.sparse.backend import Precision

LARGE = Discretisation((96, 24), 4)
SMALL_MODEL = """
import meshes, shellfem as sf
mesh = meshes.rectangle(width=100, height=5, n_x=20, n_y=2)
section = sf.Homogeneous(sf.Isotropic(E=210_000, nu=0.3), thickness=1)
sf.critical_point(sf.Model(mesh, section, [sf.Support("left")], [sf.Force("right", fx=-1)]))
"""


def analyse(kind: str, seed: int, mesh: Discretisation = samples.DEFAULT) -> float:
    """All that a study does for one sample."""
    return samples.load(sf.critical_point(samples.imperfect(samples.KINDS[kind], seed, mesh)))


def timed(action: Callable[[], object], repeats: int = 1) -> tuple[float, float]:
    """In seconds and in C."""
    taken = seconds(action, repeats)
    return taken, taken / yardstick()


def report(name: str, taken: float, ratio: float) -> None:
    print(f"{name:<50}{taken:8.3f} s {ratio:8.3f} C", flush=True)


def stability_points(count: int) -> None:
    runs = np.array(
        [[timed(partial(analyse, kind, seed)) for kind in samples.KINDS] for seed in range(count)]
    )
    report(f"Stability point on {samples.DEFAULT}, median", *np.median(runs, axis=(0, 1)))
    for kind, median in zip(samples.KINDS, np.median(runs, axis=0), strict=True):
        report(f"  {kind}", *median)
    report("  the slowest", *runs.max(axis=(0, 1)))


def parts(model: sf.Model) -> None:
    start = preloaded(model, Precision.MIXED)
    factorise = partial(start.numbering.backend.factorise, start.matrix)
    actions = {
        "Factorisation": partial(factorise, Precision.MIXED),
        "Factorisation in single precision": partial(factorise, Precision.SINGLE),
        "Tangent": partial(start.equations.tangent, start.configuration, 0.0),
        "Solve": partial(start.factorisation.solve, start.slope),
        "Residual": partial(start.residual_at, 0.01 * start.slope, 0.01),
    }
    for name, action in actions.items():
        report(name, *timed(action, repeats=9))


def rigid_rings(model: sf.Model) -> None:
    def tangent(model: sf.Model) -> Callable[[], object]:
        point = preloaded(model, Precision.MIXED)
        return partial(point.equations.tangent, point.configuration, 0.0)

    plain = tangent(model)
    for kind, pinned in (("clamped", False), ("pinned", True)):
        supports = [model.supports[0], sf.RigidBody("top", "hub", pinned=pinned)]
        ringed = tangent(replace(model, supports=supports, loads=[sf.Force("hub", fz=-1)]))
        ratio = np.median([seconds(ringed) / seconds(plain) for _ in range(9)])
        print(f"With a {kind} rigid ring a tangent takes {ratio:.2f} times as long")


def second_core(mesh: Discretisation) -> None:
    def on(threads: int) -> float:
        with threadpool_limits(threads):
            return seconds(partial(analyse, "A-8", 0, mesh), clock=time.perf_counter)

    gain = np.median([on(1) / on(2) for _ in range(3)])
    print(f"On {mesh}, two threads are {gain:.2f} times as fast as one")


def main() -> None:
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("--samples", type=int, default=7, help="of each kind of imperfection")
    options = flags.parse_args()
    threadpool_limits(1)

    for kind in samples.KINDS:
        analyse(kind, 0)
    print(f"Peak memory of one worker: {peak_memory():.2f} GB")
    report("CHOLMOD's factorisation of 200x100", yardstick(), 1.0)
    stability_points(options.samples)
    parts(model := samples.imperfect(samples.KINDS["A-8"], 0))
    rigid_rings(model)
    second_core(samples.DEFAULT)
    second_core(LARGE)
    fresh = partial(subprocess.run, [sys.executable, "-c", SMALL_MODEL], check=True)
    taken = seconds(fresh, repeats=3, clock=time.perf_counter)
    print(f"A small model, from starting Python to its result: {taken:.1f} s")


if __name__ == "__main__":
    main()
