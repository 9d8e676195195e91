"""The first stability point.

Each step asks the mode that softens fastest to give up most of its remaining stiffness. That is
load control towards a bifurcation and control of the mode's amplitude towards a limit point, so
the steps shrink by themselves and the last one can cross either kind.
"""

from dataclasses import dataclass

import numpy as np

from shellfem.analyses import modes
from shellfem.analyses.start import preloaded, require_growing_load
from shellfem.errors import AnalysisError, ModelError, StillStableError
from shellfem.model import Model
from shellfem.results import Path, StabilityPoint, State
from shellfem.runtime import threads
from shellfem.solvers.corrector import Plane, continues, correct, settle
from shellfem.solvers.equilibrium import Equilibrium
from shellfem.solvers.softening import Softening, reach_by_stresses, softening
from shellfem.sparse.backend import Precision

# The share of a mode's stiffness that a step aims to remove. The whole is safe while the stiffness
# keeps falling more slowly than predicted.
_FIRST_SHARE, _SHARE, _BOLD_SHARE, _CROSSING_SHARE = 0.8, 0.88, 1.0, 1.25
_NEAR = 0.03  # within this share of the load, the next point may well be the last
_MOST_DISTORTION = 0.25  # rotation or displacement gradient in one step
_MOST_STRAIN = 0.1
_MOST_STEPS = 200
_MOST_RETRIES = 14


class _MisledError(Exception):
    """Single precision was not enough."""


@dataclass(frozen=True)
class _Step:
    end: Equilibrium
    gained: float  # the change of λ
    predicted: float  # and what the tangent gave for it
    soft: Softening
    bound: float | None = None  # if `end` is unstable: how much λ gained on the way, at most
    next_share: float = _SHARE

    @property
    def straight(self) -> bool:
        return self.gained > 0.85 * self.predicted

    @property
    def crossed(self) -> bool:
        return self.bound is not None


@threads.claimed()
def critical_point(
    model: Model, *, tolerance: float = 1e-3, max_factor: float = np.inf
) -> StabilityPoint:
    """The first loss of stability as the loads grow, bracketed to a relative `tolerance`.

    A stable equilibrium, by its count of pivots, is the lower end of the bracket, and an unstable
    one gives the upper end. If there is none up to `max_factor` or to strains of 10 %, the
    `AnalysisError` says so and holds the path.
    """
    if not 1e-7 <= tolerance <= 0.1:
        raise ModelError(f"tolerance must lie between 1e-7 and 0.1, not {tolerance}.")
    if not max_factor > 0:
        raise ModelError(f"max_factor must be positive, not {max_factor}.")
    try:
        found = _search(model, Precision.SINGLE, tolerance, max_factor)
    except _MisledError:
        found = _search(model, Precision.MIXED, tolerance, max_factor)
    modes.warn_if_coarse(found.elements_per_half_wave)
    return found


def _search(
    model: Model, precision: Precision, tolerance: float, max_factor: float
) -> StabilityPoint:
    """Sketched factors may lead the way, but an exact count must confirm where it ends."""
    point = preloaded(model, precision)
    require_growing_load(point)
    sketched = point.precision is Precision.SINGLE
    states = [point.state(model)]
    step: _Step | None = None
    for _ in range(_MOST_STEPS):
        step = _advance(point, step, tolerance, max_factor)
        if sketched and (step is None or (step.crossed and not _surely_stable(point))):
            raise _MisledError
        if step is None:
            reason = "no equilibrium was found beyond it, however short the step"
            break
        if step.crossed:
            return _stability_point(model, point, step, states)
        point = step.end.recentred()
        states.append(point.state(model))
        if point.factor >= max_factor * (1 - 1e-12):
            reason = "the shell is still stable at max_factor"
            break
        if point.solution.largest_strain() > _MOST_STRAIN:
            reason = f"the shell is still stable, and its strains exceed {_MOST_STRAIN:.0%}"
            break
    else:
        reason = f"the shell is still stable after {_MOST_STEPS} steps"
    raise (AnalysisError if step is None else StillStableError)(
        f"No stability point up to the load factor {point.factor:.6g}: {reason}.",
        Path(tuple(states)),
    )


def _advance(
    point: Equilibrium, last: _Step | None, tolerance: float, max_factor: float
) -> _Step | None:
    """One step to a stable equilibrium on the same branch, or a short one to an unstable one."""
    soft = softening(point, point.matrix_rate(), last.soft.mode if last else None)
    width = tolerance * point.factor
    length = _first_length(point, soft, last, width)
    limit = min(_MOST_DISTORTION / point.distortion_rate, max_factor - point.factor)
    for retry in range(_MOST_RETRIES):
        by_mode = length < limit and 0.2 < length * soft.rate < 1.01 * _CROSSING_SHARE
        length = min(length, limit)
        if by_mode:
            plane = _softening_plane(point, soft)
        else:  # arc length, unless the step is to end on max_factor
            plane = Plane() if length >= max_factor - point.factor else Plane.across(point)
        end = correct(
            point,
            point.settled + length * point.slope,
            point.factor + length,
            plane,
            tolerance=_accuracy(point, soft, length, tolerance),
            persist=retry >= 2 or length <= width,
        )
        if end is None or end.factor > max_factor * (1 + 1e-12):
            length *= 0.5 if retry else 0.7
            continue
        if min(length, soft.distance) < max(_NEAR * point.factor, 3 * width):
            end.precision = Precision.MIXED
        kept, gained = _stiffness(end, soft.mode), end.factor - point.factor
        if kept > 0 and not end.negative_pivots:
            if gained > 0 and settle(end) and continues(point, end):
                share = length * soft.rate
                slowing = by_mode and kept > 1 - share + 0.3 * share**2
                return _Step(
                    end, gained, length, soft, next_share=_BOLD_SHARE if slowing else _SHARE
                )
            length /= 2
            continue
        # Unstable. The chord of the stiffness says which mode gave way, and about where.
        bound = _highest_gain(length, gained, kept)
        if kept > 0 or bound > width:
            chord = softening(point, end.matrix - point.matrix, soft.mode)
            soft = Softening(chord.rate / length, chord.mode)
        if bound <= width:
            return _Step(end, gained, length, soft, bound=bound)
        length = min(0.9 * soft.distance, (0.5 if retry else 0.8) * length)
    return None


def _first_length(point: Equilibrium, soft: Softening, last: _Step | None, width: float) -> float:
    if last is None:
        return _FIRST_SHARE * soft.distance
    # Over a limit point, which a bending path announces, λ gains only about half of the step.
    close = _CROSSING_SHARE * soft.distance * (1.0 if last.straight else 0.6) <= width
    length = (_CROSSING_SHARE if close else last.next_share) * soft.distance
    passed_unharmed = last.predicted > 1.2 * last.soft.distance
    if passed_unharmed or soft.distance > 0.7 * last.soft.distance:
        return max(length, min(reach_by_stresses(point, 1.0), 3 * last.predicted))
    return length


def _accuracy(point: Equilibrium, soft: Softening, length: float, tolerance: float) -> float:
    """An equilibrium must be the more exact, the nearer it is to the stability point."""
    remaining = max(1 - length * soft.rate, 0.1) * min(soft.distance / (point.factor + length), 1)
    return float(np.clip(1e-3 * remaining, 1e-3 * tolerance, 3e-5))


def _highest_gain(predicted: float, gained: float, kept: float) -> float:
    """A bound on λ within a step. Over a peak, the path stays below the tangents at its two ends.

    The slope at the far end, relative to the first, is about the stiffness that the mode has kept,
    or that of a parabola. The steeper one is taken, with a margin.
    """
    if kept > 0 or gained > predicted / 2:
        return max(predicted, gained)
    descent = 0.1 + 1.5 * max(-kept, 1 - 2 * gained / predicted)
    return (gained + descent * predicted) / (1 + descent)


def _surely_stable(point: Equilibrium) -> bool:
    if point.precision is not Precision.SINGLE:
        return True
    return not point.layout.backend.factorise(point.matrix, Precision.MIXED).negative_pivots


def _stiffness(point: Equilibrium, mode: np.ndarray) -> float:
    """φᵀ K φ. If it is negative, no factorisation is needed to prove instability."""
    return float(mode @ point.layout.pattern.multiply(point.matrix, mode))


def _softening_plane(point: Equilibrium, soft: Softening) -> Plane:
    """The plane on which φᵀ K φ is constant. Its gradient is the residual's curvature along φ."""
    equations, h = point.equations, 1e3 * point.equations.nudge(soft.mode, 0.0)
    less, more = (
        equations.residual(equations.shape(point.u + step * soft.mode, point.factor), point.factor)
        for step in (-h, h)
    )
    gradient = (less + more - 2 * equations.residual(point.shape, point.factor)) / h**2
    return Plane(gradient, -soft.rate - gradient @ point.slope)


def _stability_point(
    model: Model, point: Equilibrium, step: _Step, states: list[State]
) -> StabilityPoint:
    """Past a bifurcation the load follows the tangent; over a limit point it falls short."""
    vector, mode, resolution = modes.describe(point.solution, step.soft.mode)
    return StabilityPoint(
        model,
        point.factor,
        0,
        point.solution,
        bracket=(point.factor, point.factor + (step.bound or 0.0)),
        kind="bifurcation" if step.straight else "limit",
        mode=mode,
        elements_per_half_wave=resolution,
        _before=tuple(states[:-1]),
        _vector=vector,
    )
