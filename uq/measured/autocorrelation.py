"""The variance of one measured shell, and its correlation along the axis and around it."""

from dataclasses import dataclass

import numpy as np

from meshes.measurements import Measurement

from ..errors import ParameterError, require_count

GRID = (96, 41)  # points around and along, which resolve 48 waves and 40 half-waves


@dataclass(frozen=True, eq=False)
class Autocorrelation:
    """`along[k]` is the correlation at the distance `lags_along[k]`, and likewise around, up to
    half the ring. On a cone, distances are heights and arcs at the mean radius."""

    variance: float
    lags_along: np.ndarray
    along: np.ndarray
    lags_around: np.ndarray
    around: np.ndarray


def autocorrelation(shell: Measurement, *, grid: tuple[int, int] = GRID) -> Autocorrelation:
    """Estimate on a grid of points around and along, after removing the overall mean.

    The covariances are averaged over all rows and then divided by the variance. Along the axis
    the estimator is the biased one, which divides by the number of points, not of pairs.
    """
    n_around, n_along = grid
    require_count("the grid's points around", n_around, at_least=8)
    require_count("the grid's points along", n_along, at_least=4)
    w = shell.grid(n_around, n_along)
    w = w - w.mean()
    if w.std() <= 1e-12 * shell.nominal.radius:
        raise ParameterError(f"{shell.name} has no deviations, so it has no correlation")
    along = np.array([np.vdot(w[lag:], w[: n_along - lag]) for lag in range(n_along)])
    around = np.array([np.vdot(w, np.roll(w, lag, axis=1)) for lag in range(n_around // 2 + 1)])
    return Autocorrelation(
        variance=float(w.var()),
        lags_along=np.linspace(0, shell.nominal.length, n_along),
        along=along / along[0],
        lags_around=np.arange(len(around)) * 2 * np.pi * shell.nominal.mean_radius / n_around,
        around=around / around[0],
    )
