"""The fuzzy acceleration of a mass on a cantilever over time (Fina 2020, section 7.6.3).

The bending stiffness is fuzzy. A few runs give a surrogate of the whole time history, whose
α-cuts are held against dense sampling of the closed form. The cantilever's length is assumed.
"""

from collections.abc import Sequence

import numpy as np

import uq
from uq import designs, surrogates

from .app import flags, running
from .app.report import Chapter, Picture, cuts, fuzzy_table, publish_chapters

LENGTH = 10.0  # m, assumed
MASS = 1000.0  # kg
RELEASE = 0.01  # m, the deflection at rest
STIFFNESS = {"EI": uq.Triangular(1e6, 3e6, 5e6)}  # N m²
TIMES = np.linspace(0, 5, 501)  # s
SAMPLES = 20


def acceleration(EI: float | np.ndarray) -> np.ndarray:
    """In m/s² at each time; equations 7.157 and 7.160."""
    squared = 3 * EI / LENGTH**3 / MASS
    return -RELEASE * squared * np.cos(np.sqrt(squared) * TIMES)


def largest_difference(process: uq.FuzzyProcess) -> float:
    """From the extremes over 2,001 stiffnesses in each cut."""
    cuts = map(STIFFNESS["EI"].cut, process.alpha)
    dense = (acceleration(np.linspace(low, high, 2001)[:, None]) for low, high in cuts)
    exact = np.array([(each.min(axis=0), each.max(axis=0)) for each in dense])
    return float(np.abs(np.stack([process.lower, process.upper], axis=1) - exact).max())


def main(arguments: Sequence[str] | None = None) -> None:
    parser = flags.parser(
        "oscillator", __doc__, samples=f"stiffnesses to run (default: {SAMPLES})", fuzzy=False
    )
    options = parser.parse_args(arguments)
    with running.campaign(options, name="oscillator") as campaign:
        points = designs.chebyshev(STIFFNESS, levels=options.samples or SAMPLES)
        samples = uq.evaluate(acceleration, STIFFNESS, points, campaign=campaign)
        process = uq.fuzzy_process(surrogates.Lagrange().fit(points, samples.values), STIFFNESS)
        difference = largest_difference(process)

        def pictures() -> list[Picture]:
            from uq import plots

            figure = plots.process(
                process, TIMES, label="acceleration in m/s²", time_label="time in s"
            )
            return [("Fuzzy process", figure, "The cuts widen as the frequencies drift apart.")]

        chapter = Chapter(
            key="process",
            heading="Acceleration in m/s² ± standard error",
            text=f"No bound differs from dense sampling by more than {difference:.1g} m/s².",
            table=fuzzy_table({f"{TIMES[step]:g} s": process[step] for step in (100, 250)}),
            numbers={"times": TIMES, **cuts(process)} | {"difference": difference},
            pictures=pictures,
        )
        publish_chapters("An oscillator", __doc__, samples, [chapter], options.out)


if __name__ == "__main__":
    main()
