"""The first stability point."""

import numpy as np

from shellfem.analyses import modes
from shellfem.analyses.continuation import NO_EQUILIBRIUM, stability_point, state_at
from shellfem.analyses.start import preloaded, require_growing_load
from shellfem.errors import AnalysisError, ModelError, StillStableError
from shellfem.model import Model
from shellfem.results import Path, StabilityPoint
from shellfem.runtime import threads
from shellfem.solvers.corrector import Plane
from shellfem.solvers.equilibrium import Equilibrium
from shellfem.solvers.stepper import Stepper
from shellfem.sparse.backend import Precision

_MOST_STRAIN = 0.1  # far beyond where a material is elastic
_MOST_STEPS = 200  # a search that succeeds takes about ten


class _PrecisionError(Exception):
    """Single precision was not enough."""


@threads.claimed()
def critical_point(
    model: Model, *, tolerance: float = 1e-3, max_factor: float = np.inf
) -> StabilityPoint:
    """The first loss of stability as the loads grow, bracketed to a relative `tolerance`.

    A stable equilibrium, by its count of pivots, is the lower end of the bracket, and an unstable
    one gives the upper end. If there is none up to `max_factor` or to strains of 10 %, a
    `StillStableError` says so and holds the path.
    """
    if not 1e-7 <= tolerance <= 0.1:
        raise ModelError(f"tolerance must lie between 1e-7 and 0.1, not {tolerance}.")
    if not max_factor > 0:
        raise ModelError(f"max_factor must be positive, not {max_factor}.")
    try:
        found = _search(model, Precision.SINGLE, tolerance, max_factor)
    except _PrecisionError:
        found = _search(model, Precision.MIXED, tolerance, max_factor)
    modes.warn_if_coarse(found)
    return found


def _search(
    model: Model, precision: Precision, tolerance: float, max_factor: float
) -> StabilityPoint:
    """Factors in single precision may lead the way, but an exact count must confirm its end."""
    point = preloaded(model, precision)
    require_growing_load(point)
    single = point.precision is Precision.SINGLE
    states, stepper = [state_at(model, point)], Stepper(point, tolerance, Plane())

    def failure(kind: type[AnalysisError], reason: str) -> AnalysisError:
        message = f"No stability point up to the load factor {states[-1].factor:.6g}: {reason}."
        return kind(message, Path(tuple(states)))

    for _ in range(_MOST_STEPS):
        step = stepper.advance(max_factor)
        if single and (step is None or (step.bracket and not _surely_stable(point))):
            raise _PrecisionError
        if step is None:
            raise failure(AnalysisError, NO_EQUILIBRIUM)
        if step.bracket:
            return stability_point(states, step)
        point = stepper.point
        states.append(state_at(model, point))
        if step.landed:
            raise failure(StillStableError, "the shell is still stable at max_factor")
        if point.configuration.largest_strain() > _MOST_STRAIN:
            reason = f"the shell is still stable, and its strains exceed {_MOST_STRAIN:.0%}"
            raise failure(StillStableError, reason)
    raise failure(StillStableError, f"the shell is still stable after {_MOST_STEPS} steps")


def _surely_stable(point: Equilibrium) -> bool:
    if point.precision is not Precision.SINGLE:
        return True
    return not point.numbering.backend.factorise(point.matrix, Precision.MIXED).negative_pivots
