"""The failure probability of a laminated plate with a hole under pressure (Menz et al. 2020).

Each of six plies has a random thickness and angle, and failure is by Tsai–Hill. The plate's size,
supports and pressure, and the plies' elastic constants, are assumed. Units: N, mm.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy import stats

import meshes
import shellfem as sf

from .app import flags, running
from .app.chapters.reduced_basis import LinearProblem, compare
from .app.report import publish_chapters

MESH = meshes.plate_with_hole(width=100, height=100, diameter=30, n_x=8, n_y=8, n_radial=6)
PRESSURE = 0.065
STRENGTH = sf.Strength(Xt=997, Xc=847, Yt=38, Yc=198, S=60)
PLY = sf.Orthotropic(
    E1=181_000, E2=10_300, nu12=0.28, G12=7170, G13=7170, G23=3500, strength=STRENGTH
)
ANGLES = (0, 45, -45, -45, 45, 0)
INPUTS = {f"thickness_{k}": stats.gamma(100, scale=0.002) for k in range(1, 7)}  # 0.2 ± 0.02
INPUTS |= {f"angle_{k}": stats.uniform(angle - 2.5, 5) for k, angle in enumerate(ANGLES, 1)}
SAMPLES, POPULATION = 2000, 20_000


def plate(**layup: float) -> sf.Model:
    """All four edges are hinged."""
    plies = [
        sf.Ply(PLY, thickness=layup[f"thickness_{k}"], angle=layup[f"angle_{k}"])
        for k in range(1, 7)
    ]
    return sf.Model(
        MESH,
        section=sf.Laminate(plies, direction=(1, 0, 0)),
        supports=[sf.Support(edge, "ux uy uz") for edge in ("left", "right", "bottom", "top")],
        loads=[sf.Pressure(PRESSURE, follower=False)],
    )


def system(**layup: float) -> Any:
    return sf.linear_system(plate(**layup))


def reserve(u: np.ndarray, system: Any, _: Mapping[str, float]) -> float:
    """The share by which the pressure could still grow."""
    return float(system.state(u).tsai_hill.max() ** -0.5 - 1)


PROBLEM = LinearProblem(system, reserve, INPUTS, tolerance=2e-4)  # stresses err more than u does


def main(arguments: Sequence[str] | None = None) -> None:
    parser = flags.parser(
        "plate_reliability",
        __doc__,
        samples=f"of plain Monte Carlo (default: {SAMPLES})",
        fuzzy=False,
    )
    options = parser.parse_args(arguments)
    with running.campaign(options, name="plate_reliability") as campaign:
        samples, chapter = compare(
            PROBLEM, samples=options.samples or SAMPLES, population=POPULATION, campaign=campaign
        )
        nominal = plate(**{name: law.mean() for name, law in INPUTS.items()})
        sf.write_vtu(options.out / "nominal.vtu", sf.linear_static(nominal))
        publish_chapters("A laminated plate with a hole", __doc__, samples, [chapter], options.out)


if __name__ == "__main__":
    main()
