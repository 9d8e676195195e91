"""What the propfan case shows."""

from collections.abc import Mapping

import numpy as np

import shellfem as sf
import uq
from uq.surrogates import Fit

from ..app.report import Chapter, Picture, cuts, fuzzy_table
from ..app.report.figures import BLUE, ORANGE, panels
from ..app.report.formats import mesh_error

SHOWN = (1.5, 2.5, 5.0)  # s; the dissertation looks at the first two
SOBOL_SAMPLES = 1024  # fewer than by default, since each is a whole history


def shown_forces(motion: sf.Motion) -> np.ndarray:
    return np.interp(SHOWN, motion.times, motion.reaction("hub")[:, 1])


def chapters(
    motion: sf.Motion,
    rigid: np.ndarray,
    mean: Fit,
    parameters: Mapping[str, uq.FuzzyNumber],
    error: float | None,
) -> list[Chapter]:
    """`mean` is the surrogate of the support force at each time but the first, and `error` the mesh
    error of the perfect blade's `shown_forces`."""
    times = motion.times[1:]
    steps = {f"{times[k]:g} s": k for k in (int(np.abs(times - at).argmin()) for at in SHOWN)}
    return [
        _force(uq.fuzzy_process(mean, parameters), times, steps, error),
        _shares(uq.sobol_indices(mean, parameters, samples=SOBOL_SAMPLES), times, steps),
        _check(motion, rigid),
    ]


def _force(
    process: uq.FuzzyProcess, times: np.ndarray, steps: Mapping[str, int], error: float | None
) -> Chapter:
    def pictures() -> list[Picture]:
        from uq import plots

        figure = plots.process(process, times, label="mean force in N", time_label="time in s")
        return [
            (
                "The fuzzy force over time",
                figure,
                "The cuts widen as the blades' angles drift apart.",
            )
        ]

    return Chapter(
        key="process",
        heading="Mean support force along y in N ± standard error",
        text="The errors cover the surrogate and the blades' scatter, not the time step or the "
        f"mesh. For the perfect blade at these times, the mesh error is {mesh_error(error)}.",
        table=fuzzy_table({name: process[step] for name, step in steps.items()}),
        numbers={"times": times, "mesh_error": error, **cuts(process)},
        pictures=pictures,
    )


def _shares(indices: uq.SobolIndices, times: np.ndarray, steps: Mapping[str, int]) -> Chapter:
    def pictures() -> list[Picture]:
        from uq import plots

        caption = "With interactions, so the shares can sum to more than one. Bands are 95 %."
        return [
            (
                "The indices over time",
                plots.sensitivity_over(indices, times, time_label="time in s"),
                caption,
            )
        ]

    total = indices.total.items()
    return Chapter(
        key="sobol",
        heading="Total Sobol' indices ± standard error",
        table=[["", *steps]]
        + [
            [name, *(f"{each.value[k]:.2f} ± {each.error[k]:.2f}" for k in steps.values())]
            for name, each in total
        ],
        numbers={name: {"value": each.value, "error": each.error} for name, each in total},
        pictures=pictures,
    )


def _check(motion: sf.Motion, rigid: np.ndarray) -> Chapter:
    force = motion.reaction("hub")[:, 1]
    difference = float(np.abs(force - rigid).max() / np.abs(rigid).max())
    turns = np.unwrap([state.rotation_of("hub")[2] for state in motion])[-1] / (2 * np.pi)

    def pictures() -> list[Picture]:
        figure, (axes,) = panels(1, 1, height=3.4)
        axes.plot(motion.times, force, color=BLUE, label="shell")
        axes.plot(motion.times, rigid, "--", color=ORANGE, label="rigid body")
        axes.set(xlabel="time in s", ylabel="support force in N")
        axes.legend(frameon=False)
        return [("Shell and rigid body", figure, "At the most plausible density and torque.")]

    return Chapter(
        key="rigid_body",
        heading="The perfect blade beside a rigid one",
        text=f"Over {turns:.2f} turns, the support force differs from the rigid-body formula by at "
        f"most {difference * 100:.1f} % of its peak. blade.pvd shows the motion in ParaView.",
        numbers={"turns": turns, "difference": difference},
        pictures=pictures,
    )
