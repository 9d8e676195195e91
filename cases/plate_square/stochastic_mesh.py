"""How fine must a stochastic mesh be? The same Monte Carlo study on several, as a chapter."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np

import uq
from uq.buckling import ImperfectShell, MeshCheck

from ..app.report import Chapter, Picture
from ..app.report.figures import BLUE, ORANGE, panels
from ..app.report.formats import NOT_ESTIMATED, with_error


@dataclass(frozen=True)
class Level:
    """The study with one correlation length on one stochastic mesh of `nodes` × `nodes`."""

    length_squared: float
    nodes: int
    shell: ImperfectShell
    result: uq.MonteCarloResult
    check: MeshCheck | None

    @property
    def statistics(self) -> dict[str, uq.Estimate]:
        mean, cov = self.result.mean, self.result.cov
        return {
            "mean": mean,
            "deviation": uq.Estimate(cov.value * mean.value, cov.error * mean.value),
        }

    @property
    def variance_error(self) -> float:
        return self.shell.imperfection.expansion.variance_error

    @property
    def mesh_error(self) -> float | None:
        """What the finite elements leave in a factor of the mean's size."""
        if self.check is None or not self.check.factors:
            return None
        return float(self.check.factor_error(self.result.mean.value))

    def numbers(self) -> dict[str, Any]:
        return {
            "length_squared": self.length_squared,
            "nodes": self.nodes,
            "variance_error": self.variance_error,
            "mesh_error": self.mesh_error,
            "failed": self.result.failures.count,
        } | {name: asdict(estimate) for name, estimate in self.statistics.items()}


def convergence_chapter(levels: Sequence[Level]) -> Chapter:
    levels = sorted(levels, key=lambda level: (level.length_squared, level.nodes))
    rows = [
        [
            f"{level.length_squared:,.0f}",
            f"{level.nodes} × {level.nodes}",
            f"{level.variance_error * 100:.1f} %",
            *(with_error(each.value, each.error) for each in level.statistics.values()),
            NOT_ESTIMATED if level.mesh_error is None else f"{level.mesh_error:.3f}",
            str(level.result.failures.count),
        ]
        for level in levels
    ]
    return Chapter(
        key="stochastic_mesh",
        heading="Convergence over the stochastic mesh",
        table=[
            ["ℓ, mm²", "nodes", "loss", "mean", "deviation", "mesh error", "failed"],
            *rows,
        ],
        text="A coarse stochastic mesh loses variance between its nodes, so the plate is too flat "
        "and too strong. The loss is that at the worst node of the finite-element mesh. "
        "Here ± is the sampling error alone, and the mesh error is that of the finite elements in "
        "the mean.",
        numbers={"levels": [level.numbers() for level in levels]},
        pictures=partial(_picture, levels),
    )


def _picture(levels: Sequence[Level]) -> Iterator[Picture]:
    figure, pair = panels(1, 2, height=3.4)
    groups = groupby(levels, key=lambda level: level.length_squared)
    for (length, group), colour in zip(groups, (BLUE, ORANGE), strict=False):
        own = list(group)
        for axes, name in zip(pair, ("mean", "deviation"), strict=True):
            values = np.array([level.statistics[name].value for level in own])
            ends = np.array([level.statistics[name].interval for level in own])
            axes.errorbar(
                [level.nodes for level in own],
                values,
                np.abs(ends.T - values),
                fmt="-o",
                color=colour,
                capsize=2,
                markersize=4,
                label=f"ℓ = {length:,.0f} mm²",
            )
    for axes, label in zip(pair, ("mean", "standard deviation"), strict=True):
        axes.set(xlabel="stochastic nodes along a side", ylabel=f"{label} of the factor")
    pair[0].legend(frameon=False)
    caption = "With 95 % confidence intervals, which leave out the mesh error."
    yield "Mean and scatter of the knock-down factor", figure, caption
