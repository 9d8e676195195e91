"""An imperfect cylinder through its collapse to the load that it carries afterwards.

Past the first stability point, a static path winds back and forth through unstable states that no
real shell visits. In time the shell simply snaps, and damping brings it to rest. This is a Delft
ST shell, elastic throughout, with a random imperfection and the assumed density of steel.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import shellfem as sf
import uq
from uq.buckling import ImperfectShell

from .app import flags, running
from .app.discretisation import Discretisation, choose
from .app.report import Chapter, Picture, publish_chapters
from .app.report.figures import panels
from .app.report.formats import mesh_error
from .cylinder_delft import data, with_surface

DENSITY = 7.9e-9  # t/mm³
FAMILY = data.FAMILIES["ST"]
DEFAULT_MESH, LINEAR_MESH = FAMILY.converged_mesh, Discretisation((112, 28))
PUSH = 1.15  # the final shortening, over the perfect shell's critical one
RAMP, DURATION, STEP = 20, 60, 0.5  # in periods of the slowest vibration
SPECTRAL_RADIUS = 0.2  # low, to damp the fast vibrations that the steps do not resolve
STEPS_PER_FRAME = 4  # in collapse.pvd
SAMPLES = 2


@dataclass(frozen=True, eq=False)
class Collapse:
    """One random shell from its stability point on, pushed to `shortening` and held there."""

    model: sf.Model
    imperfection: Any  # a random field
    shortening: float
    period: float

    def run(self, rng: np.random.Generator) -> sf.Motion:
        model = self.model.with_imperfection(self.imperfection.sample(rng))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", sf.CoarseMeshWarning)  # the report says it
            point = sf.critical_point(model)

        def shortening(time: float) -> float:
            share = np.sin(np.pi / 2 * min(time / self.period / RAMP, 1)) ** 2
            return point.factor + share * (self.shortening - point.factor)

        return sf.follow_motion(
            model,
            duration=DURATION * self.period,
            step=STEP * self.period,
            history=shortening,
            start=point,
            scheme=sf.GeneralisedAlpha(spectral_radius=SPECTRAL_RADIUS),
            damping=2 * np.pi / self.period,  # half the critical damping of that vibration
        )

    def __call__(self, rng: np.random.Generator) -> np.ndarray:
        """The shortening, the load and the share of kinetic energy, at each time."""
        motion = self.run(rng)
        kinetic = [state.kinetic_energy / state.strain_energy for state in motion]
        return np.array([motion.factors, motion.reaction("bottom")[:, 2], kinetic])


def collapse(shell: ImperfectShell) -> Collapse:
    steel = sf.Isotropic(E=FAMILY.modulus, nu=data.POISSON, density=DENSITY)
    model = replace(shell.model, section=sf.Homogeneous(steel, thickness=FAMILY.thickness))
    period = 1 / sf.natural_frequencies(model).frequencies[0]
    rounded = (float(f"{value:.3g}") for value in (PUSH * shell.perfect.factor, period))
    return Collapse(model, shell.imperfection, *rounded)


def buckling_error(shell: ImperfectShell, count: int, campaign: uq.Campaign) -> float | None:
    """The mesh error of the first stability points: a seed gives the same shells in any study."""
    if shell.model.mesh.order == 1:
        return None
    unsaved = replace(campaign, folder=None)
    points = uq.monte_carlo(shell.knockdown, samples=count, campaign=unsaved)
    _, check = running.with_mesh_error(shell, points, campaign, None)
    return check.load_error if check else None


def chapter(samples: uq.Samples, mesh: str, order: int, error: float | None) -> Chapter:
    done = np.flatnonzero(~samples.failed)
    shortening, load, kinetic = samples.values[done].swapaxes(0, 1)

    def pictures() -> list[Picture]:
        figure, (axes,) = panels(1, 1, height=3.8)
        for index, x, y in zip(done, shortening, load / 1000, strict=True):
            axes.plot([0, *x], [0, *y], "-o", markevery=[1, -1], label=f"sample {index}")
        axes.set(xlabel="shortening in mm", ylabel="load in kN", xlim=(0, None), ylim=(0, None))
        axes.legend(frameon=False)
        return [("Collapse", figure, "Dots mark the first stability point and the end.")]

    rows = zip(done, load[:, 0], load[:, -1], kinetic[:, -1], strict=True)
    return Chapter(
        key="collapse",
        heading="Loads in N",
        text=f"On the {mesh} mesh of order {order}, at a final shortening of "
        f"{shortening[0, -1]:g} mm. The mesh error of the first stability points is "
        f"{mesh_error(error)}. That of the loads after the collapse was not estimated. A "
        "shell is at rest when its kinetic energy is a small share of its strain energy. "
        f"collapse.pvd shows sample {done[0]} in ParaView.",
        table=[["sample", "first stability point", "after the collapse", "kinetic share"]]
        + [
            [str(k), f"{first:,.0f}", f"{last:,.0f}", f"{left:.0e}"]
            for k, first, last, left in rows
        ],
        numbers={"sample": done, "buckling_load": load[:, 0], "final_load": load[:, -1]}
        | {"kinetic_share": kinetic[:, -1], "mesh": mesh, "order": order, "mesh_error": error},
        pictures=pictures,
    )


def main(arguments: Sequence[str] | None = None) -> None:
    parser = flags.parser(
        "cylinder_collapse", __doc__, samples=f"number of shells (default: {SAMPLES})", fuzzy=False
    )
    flags.add_mesh_flags(parser, published=LINEAR_MESH.size)
    options = parser.parse_args(arguments)
    title, name = "A cylinder's collapse", "cylinder_collapse-{mesh}"
    mesh = choose(options, name=name, default=DEFAULT_MESH, published=LINEAR_MESH)
    with running.campaign(options, mesh=mesh) as campaign:
        running.announce(title, mesh)
        model = running.converge(FAMILY.design.model(mesh.size, mesh.order), mesh.converged)
        shell = with_surface(model, FAMILY, data.SHELLS["ST-6"])
        case = collapse(shell)
        samples = uq.sample(case, samples=options.samples or SAMPLES, campaign=campaign)
        error = buckling_error(shell, len(samples), campaign)
        print("Running one shell again, for ParaView.", flush=True)
        motion = case.run(samples.generator(int(samples.failed.argmin())))
        sf.write_pvd(options.out / "collapse.pvd", sf.Motion(motion.states[::STEPS_PER_FRAME]))
        loads = chapter(samples, mesh.name_of(model), model.mesh.order, error)
        publish_chapters(title, __doc__, samples, [loads], options.out)


if __name__ == "__main__":
    main()
