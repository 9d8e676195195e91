"""The measurements on the Delft cylinders in docs/cylinder-delft.md. Every part resumes.

python benchmarks/delft.py rows          the three published Monte Carlo rows
python benchmarks/delft.py fuzzy         the fuzzy study against independent Monte Carlo
python benchmarks/delft.py meshes        the mesh errors of imperfect shells
python benchmarks/delft.py convergence   the perfect shells' loads on each mesh
python benchmarks/delft.py overall       the overall model, read in other ways (delft-overall.md)
python benchmarks/delft.py halved        the overall model with an edge of half the size

The studies run on the published mesh, or with `--mesh default` on the case's converged one.
"""

import argparse
import time
import warnings
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

import shellfem as sf
import uq
from cases.app.discretisation import Discretisation
from cases.app.report.decision import decide
from cases.app.report.formats import percent, with_error
from cases.cylinder_delft import data, imperfect_cylinder
from cases.cylinder_delft.overall import KINDS, shares_by_kind, with_every_flaw
from uq.buckling import ImperfectShell
from uq.surrogates import CutHDMR

FAMILY = data.FAMILIES["A"]
POINTS = {name: data.SHELLS[name] for name in data.PUBLISHED_MONTE_CARLO}
POINTS["worst corner"] = data.Imperfections(0.012, 2000, 175)
SEEDS = {name: seed for seed, name in enumerate(POINTS, start=1)}  # the fuzzy study has seed 0
PUBLISHED = Discretisation(data.PUBLISHED_MESH)
MESHES = {"published": PUBLISHED, "default": FAMILY.converged_mesh}
REFERENCE_ORDER = 6  # on the default mesh's elements


@dataclass(frozen=True)
class Run:
    out: Path
    samples: int
    mesh: Discretisation

    def shell(self, imperfections: data.Imperfections = FAMILY.imperfections) -> ImperfectShell:
        return imperfect_cylinder(FAMILY, imperfections, self.mesh.size, self.mesh.order)

    def campaign(self, name: str, seed: int = 0) -> uq.Campaign:
        return uq.Campaign(self.out / f"{name} {self.mesh}".replace(" ", "-"), seed=seed)

    def monte_carlo(self, name: str) -> uq.MonteCarloResult:
        model, campaign = self.shell(POINTS[name]).knockdown, self.campaign(name, SEEDS[name])
        return uq.monte_carlo(model, samples=self.samples, campaign=campaign)


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def shown(estimate: uq.Estimate) -> str:
    return with_error(estimate.value, estimate.error)


def rows(run: Run) -> None:
    row("shell", "mean", "CoV", "5 % quantile", "published", "failed", "CPU seconds each")
    for name, published in data.PUBLISHED_MONTE_CARLO.items():
        result = run.monte_carlo(name)
        statistics = map(shown, (result.mean, result.cov, result.quantile_05))
        cost = f"{np.median(result.samples.cpu_seconds):.2f}"
        row(name, *statistics, published, result.failures.count, cost)


def fuzzy(run: Run) -> None:
    shell = run.shell()
    start, campaign = time.monotonic(), run.campaign("fuzzy")
    result = uq.fuzzy_analysis(shell.knockdown, samples=2000, tolerance=0.005, campaign=campaign)
    print(
        f"{len(result.samples)} analyses, {result.failures.count} failed, "
        f"{result.samples.cpu_seconds.sum():.0f} CPU seconds in all, "
        f"{time.monotonic() - start:.0f} s on the clock in this run; "
        f"largest errors {result.mean.error:.4f} and {result.quantile_05.error:.4f}"
    )
    row("point", "statistic", "regression", "Monte Carlo", "difference in standard errors")
    for name, imperfections in POINTS.items():
        plain = run.monte_carlo(name)
        point = np.array([[imperfections.variance, imperfections.l_h, imperfections.l_u]])
        point = point[:, [("variance", "l_h", "l_u").index(key) for key in result.parameters]]
        for statistic, surface, direct in (
            ("mean", result.response.mean(), plain.mean),
            ("5 % quantile", result.response.quantile(0.05), plain.quantile_05),
        ):
            fitted = uq.Estimate(surface(point)[0], surface.error(point)[0])
            distance = (fitted.value - direct.value) / np.hypot(fitted.error, direct.error)
            row(name, statistic, shown(fitted), shown(direct), f"{distance:+.1f}")


def meshes(run: Run) -> None:
    """The same imperfections on each mesh, against the reference order."""
    reference = replace(run, mesh=replace(FAMILY.converged_mesh, order=REFERENCE_ORDER))
    runs = [reference, *(replace(run, mesh=mesh) for mesh in MESHES.values())]
    perfect = [perfect_load(FAMILY, each.mesh) for each in runs]
    row("shell", "mesh", "error of the load in %", "error of the factor", "its mean")
    for name in ("A-12", "A-8", "worst corner"):
        exact, *others = (each.monte_carlo(name).samples.values for each in runs)
        for each, load, factors in zip(runs[1:], perfect[1:], others, strict=True):
            loads, change = 100 * (factors * load / (exact * perfect[0]) - 1), factors - exact
            row(
                name,
                each.mesh,
                f"{loads.min():+.1f} to {loads.max():+.1f}",
                f"{change.min():+.3f} to {change.max():+.3f}",
                with_error(change.mean(), change.std(ddof=1) / np.sqrt(len(change))),
            )


def perfect_load(family: data.Family, mesh: Discretisation) -> float:
    shell = imperfect_cylinder(family, family.imperfections, mesh.size, mesh.order)
    return shell.load(shell.perfect)


def convergence(run: Run) -> None:
    """Order 1 is extrapolated from 300x150 and 400x200."""
    row("family", "default mesh", "its load", f"order {REFERENCE_ORDER}", PUBLISHED, "extrapolated")
    for name, family in data.FAMILIES.items():
        default = family.converged_mesh
        chosen = default, replace(default, order=REFERENCE_ORDER), PUBLISHED
        loads = [perfect_load(family, mesh) for mesh in chosen]
        finer = [perfect_load(family, Discretisation((2 * n, n))) for n in (150, 200)]
        limit = sf.mesh_convergence(divisions=[150, 200], results=finer).value
        row(name, default, *(f"{load:,.0f}" for load in (*loads, limit)))


def overall(run: Run) -> None:
    """The overall model's own surrogate, read in other ways. No reading needs a new analysis."""
    shell = with_every_flaw(run.shell())
    campaign = run.campaign("overall")
    result = uq.fuzzy_analysis(shell.knockdown, samples=run.samples, campaign=campaign)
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


def halved(run: Run) -> None:
    """About what scaling the edge from peak to trough would give."""
    shell = with_every_flaw(run.shell())
    amplitude = uq.Interval(*np.divide(shell.edge.amplitude.support, 2), name="edge_amplitude")
    shell = replace(shell, edge=replace(shell.edge, amplitude=amplitude))
    campaign = run.campaign("halved")
    result = uq.fuzzy_analysis(shell.knockdown, samples=run.samples, campaign=campaign)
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
    parser.add_argument("--mesh", choices=MESHES, default="published")
    options = parser.parse_args()
    warnings.simplefilter("ignore", sf.CoarseMeshWarning)
    parts[options.part](Run(options.out, options.samples, MESHES[options.mesh]))


if __name__ == "__main__":
    main()
