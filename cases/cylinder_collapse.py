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

from .app import flags, running
from .app.report import Chapter, Picture, publish_chapters
from .app.report.figures import panels
from .cylinder_delft import data, imperfect_cylinder

DENSITY = 7.9e-9  # t/mm³
MESH = (112, 28)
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


def collapse(size: tuple[int, int]) -> Collapse:
    family = data.FAMILIES["ST"]
    shell = imperfect_cylinder(family, data.SHELLS["ST-6"], size)
    steel = sf.Isotropic(E=family.modulus, nu=data.POISSON, density=DENSITY)
    model = replace(shell.model, section=sf.Homogeneous(steel, thickness=family.thickness))
    period = 1 / sf.natural_frequencies(model).frequencies[0]
    rounded = (float(f"{value:.3g}") for value in (PUSH * shell.perfect.factor, period))
    return Collapse(model, shell.imperfection, *rounded)


def chapter(samples: uq.Samples, mesh: str) -> Chapter:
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
        text=f"On a coarse mesh of {mesh}, at a final shortening of {shortening[0, -1]:g} mm. A "
        "shell is at rest when its kinetic energy is a small share of its strain energy. "
        f"collapse.pvd shows sample {done[0]} in ParaView.",
        table=[["sample", "first stability point", "after the collapse", "kinetic share"]]
        + [
            [str(k), f"{first:,.0f}", f"{last:,.0f}", f"{left:.0e}"]
            for k, first, last, left in rows
        ],
        numbers={"sample": done, "buckling_load": load[:, 0], "final_load": load[:, -1]}
        | {"kinetic_share": kinetic[:, -1], "mesh": mesh},
        pictures=pictures,
    )


def main(arguments: Sequence[str] | None = None) -> None:
    parser = flags.parser(
        "cylinder_collapse", __doc__, samples=f"number of shells (default: {SAMPLES})", fuzzy=False
    )
    flags.add_mesh_flag(parser, MESH)
    options = parser.parse_args(arguments)
    title, mesh = "A cylinder's collapse", "{}x{}".format(*options.mesh)
    with running.campaign(options, name=f"cylinder_collapse-{mesh}") as campaign:
        running.announce(title, mesh)
        model = collapse(options.mesh)
        samples = uq.sample(model, samples=options.samples or SAMPLES, campaign=campaign)
        print("Running one shell again, for ParaView.", flush=True)
        motion = model.run(samples.generator(int(samples.failed.argmin())))
        sf.write_pvd(options.out / "collapse.pvd", sf.Motion(motion.states[::STEPS_PER_FRAME]))
        publish_chapters(title, __doc__, samples, [chapter(samples, mesh)], options.out)


if __name__ == "__main__":
    main()
