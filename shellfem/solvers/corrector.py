"""From a predicted point back to equilibrium, within a plane that picks the point on the path."""

from dataclasses import dataclass

import numpy as np

from shellfem.assembly.kinematics import Shape
from shellfem.solvers.equilibrium import Equilibrium

_MOST_ITERATIONS = 25
_MOST_NEWTON_ITERATIONS = 12
_WILD_ANGLE = 2.5  # radians from the chart's base: the iteration has run away


@dataclass(frozen=True)
class Plane:
    """Corrections keep `normal`·u + `weight` λ unchanged. Without a normal, λ stays."""

    normal: np.ndarray | None = None
    weight: float = 1.0

    @classmethod
    def across(cls, point: Equilibrium) -> "Plane":
        """At right angles to the path, as in Riks' arc-length method."""
        return cls(point.layout.metric**2 * point.slope, point.equations.prescribed_length**2)

    def value(self, u: np.ndarray, factor: float) -> float:
        return self.weight * factor + (0.0 if self.normal is None else float(self.normal @ u))

    def step(self, correction: np.ndarray, slope: np.ndarray) -> np.ndarray:
        """The correction plus as much of the path's direction as keeps the plane; λ is last."""
        dfactor = -self.value(correction, 0.0) / self.value(slope, 1.0)
        return np.append(correction + dfactor * slope, dfactor)


def correct(
    origin: Equilibrium,
    u: np.ndarray,
    factor: float,
    plane: Plane,
    *,
    tolerance: float,
    persist: bool = True,
    newton_only: bool = False,
) -> Equilibrium | None:
    """The equilibrium near (u, factor), or None. `tolerance` is relative, in the energy norm.

    Iterating on the origin's factor is much cheaper than Newton's method, but cannot cope with
    large rotations. If it fails for another reason, Newton's method is tried only to `persist`.
    """
    guess = np.append(u, factor)
    found, rotated = (None, True) if newton_only else _accelerated(origin, guess, plane, tolerance)
    if found is None and (persist or rotated):
        found = _newton(origin, guess, plane, tolerance)
    return None if found is None else origin.at(found[:-1], found[-1])


def _converged(
    origin: Equilibrium,
    shape: Shape,
    y: np.ndarray,
    step: np.ndarray,
    error: float,
    tolerance: float,
) -> bool:
    size, change = (np.linalg.norm(origin.layout.metric * part[:-1]) for part in (y, step))
    if change <= 1e-13 * size:  # rounding: a rigid motion has no energy to compare with
        return True
    return bool(error <= tolerance**2 * shape.work and change <= 100 * tolerance * size)


def _accelerated(
    origin: Equilibrium, y: np.ndarray, plane: Plane, tolerance: float
) -> tuple[np.ndarray | None, bool]:
    """Anderson's method: move to the mix of all iterates whose correction is least.

    Also returns whether the attempt was given up at once because of large rotations.
    """
    equations, definite = origin.equations, origin.negative_pivots == 0
    targets = np.empty((_MOST_ITERATIONS, len(y)))
    corrections = np.empty((_MOST_ITERATIONS, len(y) - 1))
    products = np.empty((_MOST_ITERATIONS, _MOST_ITERATIONS))
    for k in range(_MOST_ITERATIONS):
        shape = equations.shape(y[:-1], y[-1])
        imbalance = -equations.residual(shape, y[-1])
        corrections[k] = origin.factorisation.solve(imbalance)
        step, error = plane.step(corrections[k], origin.slope), abs(corrections[k] @ imbalance)
        targets[k] = y + step
        if _converged(origin, shape, y, step, error, tolerance):
            return targets[k].copy(), False
        if k == 0 and error > 0.25 * abs(shape.work - origin.shape.work):
            return None, True

        dual = imbalance if definite else origin.layout.metric**2 * corrections[k]
        products[k, : k + 1] = products[: k + 1, k] = corrections[: k + 1] @ dual
        sizes = np.diag(products)[: k + 1]
        stalled = k >= 8 and sizes[-5:].min() > 0.5 * sizes[:-5].min()
        if stalled or not 0 < sizes[k] < 1e3 * sizes[0]:
            break
        recent = slice(max(0, k - 7), k + 1)
        y = _least_mix(products[recent, recent]) @ targets[recent]
    return None, False


def _least_mix(products: np.ndarray) -> np.ndarray:
    """The weights that sum to one and minimise wᵀ products w."""
    scale = np.diag(products) ** -0.5
    regular = products * np.outer(scale, scale) + 1e-6 * np.eye(len(scale))
    weights = scale * np.linalg.solve(regular, scale)
    return weights / weights.sum()


def _newton(
    origin: Equilibrium, y: np.ndarray, plane: Plane, tolerance: float
) -> np.ndarray | None:
    """Newton's method, with the geometric stiffness from linearly extrapolated stresses.

    The true stresses of an iterate are mostly the false stretching of a straight step along a
    curve. Leaving that out allows far longer steps (Magisano, Leonetti and Garcea's idea).
    """
    equations = origin.equations
    shape, previous = origin.shape, np.append(origin.u, origin.factor)
    for _ in range(_MOST_NEWTON_ITERATIONS):
        near = previous + 1e-4 * (y - previous)
        stresses = shape.stresses + 1e4 * (
            equations.shape(near[:-1], near[-1]).stresses - shape.stresses
        )
        shape = equations.shape(y[:-1], y[-1])
        if not (np.abs(shape.angles).max() < _WILD_ANGLE and np.isfinite(shape.work)):
            break
        matrix = equations.tangent(shape, y[-1], stresses)
        factorisation = origin.layout.backend.factorise(matrix, origin.precision)
        imbalance = -equations.residual(shape, y[-1])
        correction = factorisation.solve(imbalance)
        step = plane.step(correction, factorisation.solve(equations.load_rate(y[:-1], y[-1])))
        if _converged(origin, shape, y, step, abs(correction @ imbalance), tolerance):
            return y + step
        previous, y = y, y + step
    return None


def settle(point: Equilibrium) -> bool:
    """Correct a stable point twice more; False if no true equilibrium lies next to it.

    Just beyond a local limit point the residual can be tiny beside the energy of the whole shell,
    and yet have no zero. Newton's method then shrinks its step by less than four.
    """
    shape, errors = point.shape, []
    for _ in range(2):
        imbalance = -point.equations.residual(shape, point.factor)
        correction = point.factorisation.solve(imbalance)
        errors.append(correction @ imbalance)
        if errors[-1] <= 1e-17 * shape.work:
            return True
        point.settled = point.settled + correction
        shape = point.equations.shape(point.settled, point.factor)
    return bool(errors[1] < 0.15**2 * errors[0])


def continues(before: Equilibrium, after: Equilibrium) -> bool:
    """Whether a step stayed on its branch, for a load that did not turn back.

    On one branch the chord lies between the slopes at its ends. After a snap it is far longer.
    """
    dfactor, metric = after.factor - before.factor, before.layout.metric
    chord = after.settled - before.settled
    first, last = dfactor * before.slope, dfactor * after.slope
    turns = before.layout.unknowns.slots % 6 >= 3

    def size(vector: np.ndarray) -> np.ndarray:
        lengths = np.abs(metric * vector)
        return np.array([lengths.max(), lengths.max(where=turns, initial=0.0)])

    allowed = 0.6 * size(last - first) + 0.1 * size(chord) + 1e-2 * size(chord)[0]
    return bool(np.all(size(chord - (first + last) / 2) <= allowed))
