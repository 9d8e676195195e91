"""The cost of an imperfect stability point on 200×100, as a multiple of the yardstick C.

C is one supernodal Cholesky factorisation of the same matrix by CHOLMOD with OpenBLAS on one core.
It is measured again beside every analysis, so a busy machine slows both alike.
"""

import os

os.environ["OMP_THREAD_LIMIT"] = "1"  # CHOLMOD's OpenMP reads only this, and only at start-up

import argparse
import resource
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.sparse import csc_matrix
from threadpoolctl import threadpool_limits

import shellfem as sf
from benchmarks import others, samples
from cases.cylinder_delft.data import SHELLS
from shellfem.analyses.start import preloaded
from shellfem.assembly.numbering import Numbering
from shellfem.solvers.equilibrium import Equilibrium
from shellfem.sparse.backend import Precision

SMALL_MODEL = """
import meshes, shellfem as sf
mesh = meshes.rectangle(width=100, height=5, n_x=20, n_y=2)
section = sf.Homogeneous(sf.Isotropic(E=210_000, nu=0.3), thickness=1)
sf.critical_point(sf.Model(mesh, section, [sf.Support("left")], [sf.Force("right", fx=-1)]))
"""


def seconds(action: Callable[..., object], *arguments: object, repeats: int = 1) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action(*arguments)
        times.append(time.perf_counter() - start)
    return float(np.median(times))


def yardstick(model: sf.Model) -> Callable[[], float] | None:
    try:
        from sksparse.cholmod import analyze
    except ImportError:
        return None
    pattern = Numbering.of(model._structure).pattern
    indices = pattern.rows.astype(np.int32), pattern.starts.astype(np.int32)
    matrix = csc_matrix((preloaded(model).matrix, *indices))
    factor = analyze(matrix, mode="supernodal", ordering_method="nesdis")
    threadpool_limits(1)
    factor.cholesky_inplace(matrix)
    return lambda: seconds(factor.cholesky_inplace, matrix, repeats=3)


def with_rigid_ring(model: sf.Model, *, pinned: bool) -> sf.Model:
    supports = [model.supports[0], sf.RigidBody("top", "hub", pinned=pinned)]
    return replace(model, supports=supports, loads=[sf.Force("hub", fz=-1)])


def tangent_seconds(point: Equilibrium) -> float:
    return seconds(point.equations.tangent, point.configuration, 0.0, repeats=3)


def main() -> None:
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("--samples", type=int, default=10, help="for each of A-8 and A-12")
    flags.add_argument("--alone", action="store_true", help="skip CalculiX and OpenSeesPy")
    options = flags.parse_args()
    warnings.simplefilter("ignore", sf.CoarseMeshWarning)
    threadpool_limits(1)

    model = samples.perfect()
    fields = [samples.field(SHELLS[name]) for name in ("A-8", "A-12")]
    first = samples.imperfect(model, fields[0], 0)
    point = sf.critical_point(first)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )
    print(f"Peak memory of one worker: {peak / 1e9:.2f} GB")

    measure = yardstick(model)
    if measure is None:
        print("CHOLMOD is not installed, so there are no ratios; see docs/performance.md.")
    unit = measure or (lambda: np.nan)

    def report(name: str, taken: float, ratio: float | None = None) -> None:
        print(f"{name:<62}{taken:8.3f} s {ratio or taken / unit():8.2f} C", flush=True)

    report("CHOLMOD factorisation", unit(), 1.0)
    start = preloaded(first, Precision.MIXED)
    equations, backend = start.equations, start.numbering.backend
    parts = {
        "Factorisation": lambda: backend.factorise(start.matrix, Precision.MIXED),
        "Factorisation in single precision": lambda: backend.factorise(
            start.matrix, Precision.SINGLE
        ),
        "Tangent": lambda: equations.tangent(start.configuration, 0.0),
        "Solve": lambda: start.factorisation.solve(start.slope),
        "Residual": lambda: equations.residual(
            equations.configuration(0.01 * start.slope, 0.01), 0.01
        ),
    }
    for name, action in parts.items():
        rounds = np.array([(seconds(action, repeats=3), unit()) for _ in range(3)])
        report(name, np.median(rounds[:, 0]), np.median(rounds[:, 0] / rounds[:, 1]))

    for pinned in (False, True):
        ringed = preloaded(with_rigid_ring(first, pinned=pinned), Precision.MIXED)
        rounds = np.array([[tangent_seconds(p) for p in (ringed, start)] for _ in range(9)])
        ratio = np.median(rounds[:, 0] / rounds[:, 1])
        kind = "pinned" if pinned else "clamped"
        print(f"With a {kind} rigid ring a tangent takes {ratio:.2f} times as long")

    def analyse(field, seed: int) -> None:
        sf.critical_point(samples.imperfect(model, field, seed))

    runs = np.array(
        [
            (seconds(analyse, field, seed), unit())
            for seed in range(options.samples)
            for field in fields
        ]
    )
    times, ratios = runs[:, 0], runs[:, 0] / runs[:, 1]
    report(f"Imperfect stability point, median of {len(runs)}", np.median(times), np.median(ratios))
    for name, own in (("A-8", slice(0, None, 2)), ("A-12", slice(1, None, 2))):
        report(f"  {name}", np.median(times[own]), np.median(ratios[own]))
    report("  the slowest", times.max(), ratios.max())
    with threadpool_limits(2):
        both = seconds(analyse, fields[0], 0, repeats=3)
    print(f"Two threads are {seconds(analyse, fields[0], 0, repeats=3) / both:.2f} times as fast")

    command = [sys.executable, "-c", SMALL_MODEL]
    fresh = seconds(lambda: subprocess.run(command, check=True), repeats=3)
    print(f"A small model, from starting Python to its result: {fresh:.1f} s")

    rivals = [
        ("CalculiX to 96 % of that point", others.calculix_run, 0.96),
        ("OpenSeesPy, one step to 25 %", others.opensees_step, 0.25),
    ]
    for name, program, share in [] if options.alone else rivals:
        if (result := program(first, share * point.factor)) is None:
            print(f"{name}: not installed")
            continue
        ours = sf.solve(first, share * point.factor).reaction("bottom")[2]
        report(f"{name} (force {result[1] / ours - 1:+.2%} from ours)", result[0])


if __name__ == "__main__":
    main()
