"""The fuzzy buckling load of a leaning pile in elastic soil (Fina 2020, section 7.6.2).

The soil's stiffness is normal with a fuzzy mean; the embedded length and the lean are fuzzy. The
load has a closed form, so the estimate can be held against the exact fuzzy mean.
"""

from collections.abc import Sequence

import numpy as np
from scipy import stats

import uq

from .app import flags, running
from .app.report import Chapter, Picture, cuts, fuzzy_table, publish_chapters, reservations

LENGTH = 20.0  # m
SCATTER = 7.0  # MN/m², of the stiffness; table 7.5 misprints it as 7000
RANGES = {
    "stiffness": uq.Triangular(40, 70, 100, name="stiffness"),  # its mean, in MN/m²
    "embedded": uq.Triangular(4, 6, 7),  # m
    "lean": uq.Triangular(0.087, 0.175, 0.349),  # rad
}
SAMPLES = 1000


def critical_load(stiffness: np.ndarray, embedded: np.ndarray, lean: np.ndarray) -> np.ndarray:
    """In MN; equation 7.153."""
    return stiffness * embedded**3 / (3 * LENGTH) * (1 - np.sin(lean) ** (2 / 3)) ** 1.5


def exact_mean() -> uq.FuzzyEstimate:
    """The load is linear in the stiffness, so its mean is the load at the mean stiffness."""
    return uq.alpha_cuts(lambda points: critical_load(*points.T), RANGES)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = flags.parser("bored_pile", __doc__, samples=f"default: {SAMPLES}")
    options = parser.parse_args(arguments)
    inputs = RANGES | {"stiffness": stats.norm(RANGES["stiffness"], SCATTER)}
    with running.campaign(options, name="bored_pile") as campaign:
        problem = uq.Problem(critical_load, inputs)
        result = running.fuzzy_study(problem, options, campaign, default_samples=SAMPLES)

        def pictures() -> list[Picture]:
            from uq import plots

            caption = "The bands are 95 % confidence intervals."
            return [
                ("Membership", plots.membership(result, label="critical load in MN"), caption),
                ("Sobol' indices", plots.sensitivity(result), caption),
            ]

        numbers = {"mean": result.mean, "exact": exact_mean(), "quantile_05": result.quantile_05}
        chapter = Chapter(
            key="fuzzy",
            heading="Critical load in MN ± standard error",
            text=reservations(result, options.tolerance),
            table=fuzzy_table(dict(zip(("mean", "exact", "5 %"), numbers.values(), strict=True))),
            numbers={name: cuts(number) for name, number in numbers.items()},
            pictures=pictures,
        )
        publish_chapters("A bored pile", __doc__, result.samples, [chapter], options.out)


if __name__ == "__main__":
    main()
