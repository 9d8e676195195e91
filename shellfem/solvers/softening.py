"""How far the next stability point is, if the tangent stiffness went on changing linearly.

K + Δλ K′ is singular at Δλ = 1/μ for each eigenvalue of −K′ φ = μ K φ. A few Krylov steps on the
factor that is there anyway give the extreme ones.
"""

from dataclasses import dataclass

import numpy as np

from shellfem.solvers.equilibrium import Equilibrium, Operator
from shellfem.sparse.backend import Precision

_LEAST_STEPS, _MOST_STEPS = 4, 20  # fewer can miss the softest mode; more cost a factorisation
# Relative to μ. A step removes only most of the stiffness, so a rough value does; Arnoldi's
# estimate of its own error is less reliable than Lanczos'.
_LANCZOS_ACCURACY, _ARNOLDI_ACCURACY = 0.1, 0.05
_GUESS_WEIGHT = 0.01  # beside the noise; the first solve magnifies a soft mode a hundredfold anyway
_DOUBLE_NOISE, _SINGLE_NOISE = 1e-6, 1e-4  # a new Krylov vector this small is rounding
_NEARLY_REAL = 0.3  # an unconverged real eigenvalue can have this much of an imaginary part
_SAFE_SHARE = 0.4  # of the distance by stresses alone, which leaves out the change of shape


@dataclass(frozen=True)
class Softening:
    rate: float  # the largest μ
    mode: np.ndarray

    @property
    def distance(self) -> float:
        return 1 / self.rate if self.rate > 0 else np.inf


def softening(
    point: Equilibrium,
    change: Operator,
    guess: np.ndarray | None,
    *,
    accuracy: float | None = None,
) -> Softening:
    """The mode that loses its stiffness first as `change` is added to the tangent.

    At a stable point this is Lanczos' method in the energy product, and φᵀ K φ = 1. At an unstable
    one it is Arnoldi's.
    """
    pattern, definite = point.numbering.pattern, point.negative_pivots == 0
    accuracy = accuracy or (_LANCZOS_ACCURACY if definite else _ARNOLDI_ACCURACY)
    weights = point.numbering.metric**2
    steps = min(_MOST_STEPS, pattern.size)
    basis, duals = np.empty((2, steps + 1, pattern.size))
    projection = np.zeros((steps + 1, steps))

    def extend(k: int, load: np.ndarray) -> np.ndarray:
        vector = point.factorisation.solve(load)
        dual = load if definite else weights * vector
        overlap = duals[:k] @ vector
        vector, dual = vector - overlap @ basis[:k], dual - overlap @ duals[:k]
        size = np.sqrt(max(vector @ dual, 0.0))
        basis[k], duals[k] = vector / (size or 1.0), dual / (size or 1.0)
        return np.r_[overlap, size]

    # Noise lets in the modes that the guess lacks for reasons of symmetry.
    start = np.random.default_rng(0).standard_normal(pattern.size)
    diagonal = np.abs(pattern.diagonal(point.matrix))
    start /= np.sqrt(diagonal * pattern.size)
    if guess is not None and guess.any():
        start += _GUESS_WEIGHT * guess / np.sqrt(diagonal @ guess**2)
    extend(0, change(start))
    noise = _DOUBLE_NOISE if point.precision is Precision.DOUBLE else _SINGLE_NOISE
    for k in range(1, steps + 1):
        projection[: k + 1, k - 1] = extend(k, -change(basis[k - 1]))
        rates, vectors = np.linalg.eig(projection[:k, :k])
        real = np.abs(rates.imag) <= _NEARLY_REAL * np.abs(rates)
        best = np.argmax(np.where(real, rates.real, -np.inf))
        rate, vector = rates[best].real, vectors[:, best].real
        converged = k >= _LEAST_STEPS and projection[k, k - 1] * abs(vector[-1]) < accuracy * rate
        if converged or projection[k, k - 1] <= noise * np.abs(rates).max():
            break
    return Softening(float(rate), vector @ basis[:k] / np.linalg.norm(vector))


def distance_by_stresses(point: Equilibrium, heading: float) -> float:
    """A safe change of λ where the distance above is spurious, and recedes with every step.

    When a thin shell merely turns, the linear change of its tangent is indefinite after a rotation
    of about thickness/length. Only stresses can truly destabilise it, so ask those alone.
    """
    change = point.times(heading * point.stress_matrix_rate())
    return _SAFE_SHARE * softening(point, change, None).distance
