"""The error of imperfect A shells' buckling loads against their cost, for each order and CalculiX.

The shells are two each of A-8, A-12 and the worst corner. A mesh's error is the largest among them,
and its cost the median. CalculiX takes minutes for each, so it gets the first one only.
"""

import argparse
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter
from threadpoolctl import threadpool_limits

import shellfem as sf
from benchmarks import others, samples
from benchmarks.timing import processor_time, yardstick
from benchmarks.verification import calculix
from cases.app.discretisation import Discretisation

SHELLS = [(kind, seed) for seed in range(2) for kind in samples.KINDS.values()]
REFERENCE = Discretisation((48, 20), 6)
SIZES = {
    1: [(144, 72), (200, 100), (288, 144)],
    2: [(48, 24), (96, 32), (96, 48)],
    3: [(32, 12), (48, 16), (48, 24), (96, 24)],
    4: [(24, 8), (32, 10), (48, 12), (48, 18)],
    5: [(24, 6), (24, 10), (48, 10), (48, 14)],
    6: [(16, 6), (24, 8), (48, 8)],
}
S8R_SIZES = [(48, 24), (72, 32), (96, 48)]

Point = tuple[float, float]  # the cost in C, and the error in per cent


def our_load(model: sf.Model) -> float:
    return samples.load(sf.critical_point(model))


def measure(
    name: str, mesh: Discretisation, load: Callable[[sf.Model], float], exact: Sequence[float]
) -> Point:
    """On as many of the shells as there are `exact` loads."""
    errors, times = [], []
    for shell, expected in zip(SHELLS, exact, strict=False):
        start = processor_time()
        errors.append(100 * (load(samples.imperfect(*shell, mesh)) / expected - 1))
        times.append(processor_time() - start)
    cost = float(np.median(times)) / yardstick()
    shown = " ".join(f"{error:+6.2f}" for error in errors)
    print(f"{name:<14}{mesh.name:>8}{cost:8.1f} C   errors in %: {shown}", flush=True)
    return cost, max(map(abs, errors))


def plot(curves: dict[str, list[Point]], default: Point, path: Path) -> None:
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    for name, points in curves.items():
        style = "o-" if name.startswith("Order") else "ks--"
        axes.loglog(*np.transpose(points), style, label=name, markersize=4)
    axes.plot(*default, "ko", markersize=11, fillstyle="none", label="Default mesh")
    axes.axhline(1, color="grey", linewidth=0.8, zorder=0)
    axes.set(xlabel="Cost of one load, in C", ylabel="Largest error of the load, in %")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FormatStrFormatter("%g"))
    figure.legend(loc="outside right upper", frameon=False)
    figure.savefig(path, dpi=110)


def main() -> None:
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("--plot", type=Path, default=Path("error-against-cost.png"))
    options = flags.parse_args()
    warnings.simplefilter("ignore", sf.CoarseMeshWarning)
    threadpool_limits(1)

    exact, shortenings = [], []
    for shell in SHELLS:
        point = sf.critical_point(samples.imperfect(*shell, REFERENCE))
        exact.append(samples.load(point))
        shortenings.append(point.factor)
    print(f"On {REFERENCE}:", *(f"{load:.1f}" for load in exact), flush=True)
    curves = {}
    for order, sizes in SIZES.items():
        name = f"Order {order}"
        curves[name] = [measure(name, Discretisation(s, order), our_load, exact) for s in sizes]
    if calculix.PROGRAM:

        def theirs(model: sf.Model) -> float:
            return others.calculix_limit_load(model, shortenings[0])

        name = "CalculiX S8R"
        curves[name] = [measure(name, Discretisation(s, 2), theirs, exact[:1]) for s in S8R_SIZES]
    order, size = samples.DEFAULT.order, samples.DEFAULT.size
    plot(curves, curves[f"Order {order}"][SIZES[order].index(size)], options.plot)


if __name__ == "__main__":
    main()
