"""The measurements on the Delft cylinders in docs/cylinder-delft.md. Every part resumes.

python benchmarks/delft.py rows          the three published Monte Carlo rows
python benchmarks/delft.py fuzzy         the fuzzy study against independent Monte Carlo
python benchmarks/delft.py meshes        the same imperfections on coarser and finer meshes
python benchmarks/delft.py convergence   the perfect shells' converged loads
python benchmarks/delft.py overall       the overall model, read in other ways (delft-overall.md)
python benchmarks/delft.py halved        the overall model with an edge of half the size
"""

import argparse
import time
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

import shellfem as sf
import uq
from cases.app.report.decision import decide
from cases.app.report.formats import percent, with_error
from cases.cylinder_delft import data, imperfect_cylinder
from cases.cylinder_delft.overall import KINDS, shares_by_kind, with_every_flaw
from uq.surrogates import CutHDMR

FAMILY = data.FAMILIES["A"]
POINTS = {name: data.SHELLS[name] for name in data.PUBLISHED_MONTE_CARLO}
POINTS["worst corner"] = data.Imperfections(0.012, 2000, 175)
SEEDS = {name: seed for seed, name in enumerate(POINTS, start=1)}  # the fuzzy study has seed 0


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def shown(estimate: uq.Estimate) -> str:
    return with_error(estimate.value, estimate.error)


def monte_carlo(
    out: Path, name: str, samples: int, size: tuple[int, int] = data.PUBLISHED_MESH
) -> uq.MonteCarloResult:
    shell = imperfect_cylinder(FAMILY, POINTS[name], size)
    campaign = uq.Campaign(out / f"{name}-{size[0]}x{size[1]}".replace(" ", "-"), seed=SEEDS[name])
    return uq.monte_carlo(shell.knockdown, samples=samples, campaign=campaign)


def rows(out: Path, samples: int) -> None:
    row("shell", "mean", "CoV", "5 % quantile", "published", "failed", "CPU seconds each")
    for name, published in data.PUBLISHED_MONTE_CARLO.items():
        result = monte_carlo(out, name, samples)
        statistics = map(shown, (result.mean, result.cov, result.quantile_05))
        cost = f"{np.median(result.samples.cpu_seconds):.2f}"
        row(name, *statistics, published, result.failures.count, cost)


def fuzzy(out: Path, samples: int) -> None:
    shell = imperfect_cylinder(FAMILY, FAMILY.imperfections, data.PUBLISHED_MESH)
    start, campaign = time.monotonic(), uq.Campaign(out / "fuzzy")
    result = uq.fuzzy_analysis(shell.knockdown, samples=2000, tolerance=0.005, campaign=campaign)
    print(
        f"{len(result.samples)} analyses, {result.failures.count} failed, "
        f"{result.samples.cpu_seconds.sum():.0f} CPU seconds in all, "
        f"{time.monotonic() - start:.0f} s on the clock in this run; "
        f"largest errors {result.mean.error:.4f} and {result.quantile_05.error:.4f}"
    )
    row("point", "statistic", "regression", "Monte Carlo", "difference in standard errors")
    for name, imperfections in POINTS.items():
        plain = monte_carlo(out, name, samples)
        point = np.array([[imperfections.variance, imperfections.l_h, imperfections.l_u]])
        point = point[:, [("variance", "l_h", "l_u").index(key) for key in result.parameters]]
        for statistic, surface, direct in (
            ("mean", result.response.mean(), plain.mean),
            ("5 % quantile", result.response.quantile(0.05), plain.quantile_05),
        ):
            fitted = uq.Estimate(surface(point)[0], surface.error(point)[0])
            distance = (fitted.value - direct.value) / np.hypot(fitted.error, direct.error)
            row(name, statistic, shown(fitted), shown(direct), f"{distance:+.1f}")


def meshes(out: Path, samples: int) -> None:
    """The last column is the least work that a control variate on the coarser mesh needs for the
    error of plain Monte Carlo: (√(1 − ρ²) + ρ √(cost ratio))²."""
    row("shell", "mesh", "pairs", "change of the factor", "ρ", "cost ratio", "work")
    for name in ("A-8", "A-12"):
        base = monte_carlo(out, name, samples).samples
        for size, count in (((100, 50), samples), ((300, 150), samples // 12)):
            other = monte_carlo(out, name, count, size).samples
            change = other.values - base.values[:count]
            rho = np.corrcoef(other.values, base.values[:count])[0, 1]
            cost = np.median(other.cpu_seconds) / np.median(base.cpu_seconds)
            work = f"{(np.sqrt(1 - rho**2) + rho * np.sqrt(cost)) ** 2:.2f}" if cost < 1 else ""
            shift = with_error(change.mean(), change.std(ddof=1) / np.sqrt(count))
            row(name, f"{size[0]}x{size[1]}", count, shift, f"{rho:.2f}", f"{cost:.2f}", work)


def convergence(out: Path, samples: int) -> None:
    """Extrapolated from the two finest meshes."""
    row("family", "200x100", "300x150", "400x200", "extrapolated")
    for name, family in data.FAMILIES.items():
        shells = (
            imperfect_cylinder(family, family.imperfections, (2 * n, n)) for n in (100, 150, 200)
        )
        loads = [shell.load(shell.perfect) for shell in shells]
        limit = sf.mesh_convergence(divisions=[150, 200], results=loads[1:]).value
        row(name, *(f"{load:,.0f}" for load in (*loads, limit)))


def overall(out: Path, samples: int) -> None:
    """The overall model's own surrogate, read in other ways. No reading needs a new analysis."""
    shell = with_every_flaw(imperfect_cylinder(FAMILY, FAMILY.imperfections, data.PUBLISHED_MESH))
    campaign = uq.Campaign(out / "overall")
    result = uq.fuzzy_analysis(shell.knockdown, samples=samples, campaign=campaign)
    inputs, quantile = dict(result.parameters), result.response.quantile(0.05)
    design = CutHDMR(inputs)
    least = inputs["edge_amplitude"].support[0]
    row("reading", "centroid", *KINDS)
    for name, function, parameters in (
        ("as it is", quantile, inputs),
        ("through a cut-HDMR", design.fit(design.points, quantile(design.points)), inputs),
        ("least amplitude", quantile, inputs | {"edge_amplitude": uq.Interval(least, least)}),
    ):
        shares = shares_by_kind(uq.sobol_indices(function, parameters).total)
        centroid = uq.alpha_cuts(function, parameters).centroid
        row(name, f"{centroid:.3f}", *(f"{share.value:.0%}" for share in shares.values()))


def halved(out: Path, samples: int) -> None:
    """About what scaling the edge from peak to trough would give."""
    shell = with_every_flaw(imperfect_cylinder(FAMILY, FAMILY.imperfections, data.PUBLISHED_MESH))
    amplitude = uq.Interval(*np.divide(shell.edge.amplitude.support, 2), name="edge_amplitude")
    shell = replace(shell, edge=replace(shell.edge, amplitude=amplitude))
    campaign = uq.Campaign(out / "halved")
    result = uq.fuzzy_analysis(shell.knockdown, samples=samples, campaign=campaign)
    shares = shares_by_kind(result.sensitivity["quantile_05"].total)
    row("centroid", *KINDS, "failed")
    row(shown(decide(result, None).centroid), *map(percent, shares.values()), result.failures.count)


def main() -> None:
    parts = {part.__name__: part for part in (rows, fuzzy, meshes, convergence, overall, halved)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("part", choices=parts)
    parser.add_argument("--out", type=Path, default=Path("results/delft"))
    parser.add_argument("--samples", type=int, default=100, help="of each run")
    options = parser.parse_args()
    warnings.simplefilter("ignore", sf.CoarseMeshWarning)
    parts[options.part](options.out, options.samples)


if __name__ == "__main__":
    main()
