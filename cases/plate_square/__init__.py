"""A simply supported square plate with random imperfections (Fina 2020, section 6.4.7).

An imperfect plate has no stability point, so the result is its load at the perfect plate's
critical shortening. The study is repeated on ever finer stochastic meshes.
"""

import argparse
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import product

import meshes
import shellfem as sf
import uq
from uq.buckling import ImperfectShell

from ..app import flags, running
from ..app.discretisation import Discretisation, choose
from ..app.report import Chapter, Study, comparison, publish
from ..app.report.formats import mesh_error
from .stochastic_mesh import Level, convergence_chapter

SIDE = 1000.0  # assumed, like the section: the source gives them in figures only
SECTION = sf.Homogeneous(sf.Isotropic(E=210_000, nu=0.3), thickness=10.0)
DEVIATION = 5.0
DEFAULT_SAMPLES = 200
DEFAULT_MESH, LINEAR_MESH = Discretisation(order=4), Discretisation()


@dataclass(frozen=True, kw_only=True)
class Plate:
    """A plate whose edge "right" is pushed towards the edge "left" by the load factor.

    The report is about the first of the `lengths_squared` and of the `nodes`.
    """

    title: str
    description: str
    model: Callable[[int], sf.Model]  # for an order of the elements
    published: tuple[float, float]  # the critical load per length, and the shortening
    lengths_squared: Sequence[float]  # ℓ in exp(−d² / ℓ)
    nodes: Sequence[int]  # of the stochastic meshes, along each side


def square_plate(order: int) -> sf.Model:
    count = 30 if order == 1 else round(24 / order)
    mesh = meshes.rectangle(width=SIDE, height=SIDE, n_x=count, n_y=count, order=order)
    return sf.Model(
        mesh.with_sets({"corner": [0]}),
        section=SECTION,
        supports=[
            sf.Support("left", "ux uz rx"),
            sf.Support("right", "uz rx"),
            sf.Support("bottom", "uz ry"),
            sf.Support("top", "uz ry"),
            sf.Support("corner", "uy"),
        ],
        loads=[sf.Displacement("right", ux=-1.0)],
    )


PLATE = Plate(
    title="Square plate",
    description="Simply supported on all edges, shortened in x and free to widen.",
    model=square_plate,
    published=(758.73, 0.361),
    lengths_squared=(1e4, 1e5),  # the second is assumed
    nodes=(31, 16, 11, 6, 3),
)


def imperfect_plate(
    model: sf.Model, *, shortening: float, length_squared: float, nodes: int
) -> ImperfectShell:
    """Its result is its load at a `shortening`. Stochastic nodes lie in a hole as well."""
    smooth = uq.SquaredExponential(length_squared=length_squared)
    axes = [uq.Axis(coordinate, smooth, nodes=nodes) for coordinate in model.mesh.points.T[:2]]
    field = uq.GaussianField(axes, variance=DEVIATION**2)
    return ImperfectShell(model, field, reaction="left", max_factor=shortening)


def parse(case: str, about: str | None, arguments: Sequence[str] | None) -> argparse.Namespace:
    counts = f"analyses on each stochastic mesh (default: {DEFAULT_SAMPLES})"
    parser = flags.parser(case, about, samples=counts, fuzzy=False)
    flags.add_order_flags(parser)
    flags.add_decision_flags(parser, fuzzy=False)
    parser.set_defaults(case=case, samples=DEFAULT_SAMPLES)
    return parser.parse_args(arguments)


def run(plate: Plate, options: argparse.Namespace) -> None:
    """One Monte Carlo study for each correlation and each stochastic mesh."""
    name = options.case + "{mesh}"
    mesh = choose(options, name=name, default=DEFAULT_MESH, published=LINEAR_MESH)
    with running.campaign(options, mesh=mesh) as campaign:
        running.announce(plate.title, mesh)
        model = running.converge(plate.model(mesh.order), mesh.converged)
        shortening = float(f"{sf.critical_point(model).factor:.4g}")
        levels: list[Level] = []
        for length, nodes in product(plate.lengths_squared, plate.nodes):
            print(f"ℓ = {length:,.0f} mm², {nodes} × {nodes} stochastic nodes", flush=True)
            shell = imperfect_plate(
                model, shortening=shortening, length_squared=length, nodes=nodes
            )
            folder = options.out / (f"l{length:.0f}-n{nodes}" if levels else "")
            own = replace(campaign, folder=folder)
            result = uq.monte_carlo(shell.knockdown, samples=options.samples, campaign=own)
            here = replace(own, workers=0, executor=None)  # quicker than starting the workers again
            _, check = running.with_mesh_error(shell, result, here, mesh.converged)
            levels.append(Level(length, nodes, shell, result, check))
        study = Study(
            title=plate.title,
            description=f"{plate.description} Assumed: 1000 × 1000 × 10 mm, E = 210,000 MPa, "
            f"ν = 0.3. The imperfection has σ = {DEVIATION:g} mm and the correlation "
            f"exp(−d² / ℓ), here with ℓ = {levels[0].length_squared:,.0f} mm². After M. Fina, "
            "dissertation, KIT 2020, section 6.4.",
            mesh=mesh.name_of(model),
            shell=levels[0].shell,
            result=levels[0].result,
            mesh_check=levels[0].check,
            length_unit="mm",
            force_unit="N",
            factor_label="shortening in mm",
            yield_stress=options.yield_stress,
            chapters=[_perfect(plate, levels[0]), convergence_chapter(levels)],
        )
        publish(study, options.out)


def _perfect(plate: Plate, level: Level) -> Chapter:
    point, error = level.shell.perfect, level.check.perfect_error if level.check else None
    pairs = {
        "critical load in N/mm": (level.shell.load(point) / SIDE, plate.published[0]),
        "critical shortening in mm": (point.factor, plate.published[1]),
    }
    text = f"The mesh error of the load is {mesh_error(error)}."
    return comparison("The perfect plate", pairs, text=text)


def main(arguments: Sequence[str] | None = None) -> None:
    run(PLATE, parse("plate_square", __doc__, arguments))
