"""The lowest positive factors of (K + Λ G) φ = 0, with proof that none is missing.

K + σ G has as many negative pivots as there are factors between 0 and σ. That count places a shift
just below the first factor, where ARPACK converges fast even in a cluster, and checks the result.
"""

import numpy as np
import scipy.linalg
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

from shellfem.errors import AnalysisError
from shellfem.solvers.equilibrium import Equilibrium
from shellfem.solvers.softening import softening
from shellfem.sparse.backend import Factorisation

_DENSE_SIZE = 300  # unknowns, up to which a dense solver is faster
# How far above the last factor the pivots are counted. Very narrow elements round the factors and
# the count so much that the nearer places fail; beyond the last, rounding would show in a result.
_MARGINS = 1e-5, 1e-4, 1e-3
_EQUAL = 1e-8  # with factors this close, rounding decides which mix of their modes is found
# The estimate of the first factor, and the first shift just below its error. A shift is good enough
# from the last share on.
_ESTIMATE_ACCURACY, _FIRST_SHIFT, _CLOSE_SHIFT = 0.01, 0.97, 0.9
_ATTEMPTS, _EXTRA_MODES = 8, 10  # to collect the members of a cluster that ARPACK dropped
_ARPACK = {"tol": 1e-9, "maxiter": 60}  # few restarts: what has converged is kept and deflated
_LEAST_BASIS = 30  # vectors, to separate the close factors of a cylinder


def lowest_modes(
    point: Equilibrium, change: np.ndarray, count: int, limit: float
) -> tuple[np.ndarray, np.ndarray]:
    """Up to `count` factors below `limit`, and their vectors as rows."""
    pattern = point.numbering.pattern
    if pattern.size <= max(_DENSE_SIZE, 4 * count):
        dense = (pattern.to_scipy(values).toarray() for values in (-change, point.matrix))
        rates, columns = scipy.linalg.eigh(*dense)
        wanted = np.flatnonzero(rates > 1 / limit)[::-1]
        factors, vectors = 1 / rates[wanted], columns.T[wanted]
    else:
        factors, vectors = _sparse_modes(point, change, count, limit)
    return factors[:count], _fix_basis(factors, vectors)[:count]


def _sparse_modes(
    point: Equilibrium, change: np.ndarray, count: int, limit: float
) -> tuple[np.ndarray, np.ndarray]:
    backend, size = point.numbering.backend, point.numbering.pattern.size

    def shifted(shift: float) -> Factorisation:
        return backend.factorise(point.matrix + shift * change)

    factors, vectors = np.empty(0), np.empty((0, size))
    estimate = softening(point, point.times(change), None, accuracy=_ESTIMATE_ACCURACY)
    above = estimate.distance  # never too low
    if above >= limit:
        above, count = limit, min(count, shifted(limit).negative_pivots)
        if not count:
            return factors, vectors
    below, factorisation, shift = 0.0, point.factorisation, _FIRST_SHIFT * above
    while below < _CLOSE_SHIFT * above:
        trial = shifted(shift)
        if trial.negative_pivots:
            above = shift
        else:
            below, factorisation = shift, trial
        shift = np.sqrt(below * above) if below else 0.5 * above

    missing = count
    for attempt in range(_ATTEMPTS):
        rates, found = _arpack(point, change, below, factorisation, vectors, missing + 1, attempt)
        real = rates > 1 / (limit - below)
        factors = np.r_[factors, below + 1 / rates[real]]
        order = np.argsort(factors)
        factors, vectors = factors[order], np.vstack([vectors, found[real]])[order]
        for margin in _MARGINS:
            check = factors[count - 1] * (1 + margin) if len(factors) >= count else limit
            if (missing := shifted(check).negative_pivots - int(np.sum(factors < check))) >= 0:
                break
        if missing == 0:
            return factors[factors < check], vectors[factors < check]
        if missing < 0:
            break
        missing = min(missing, count + _EXTRA_MODES)
    raise AnalysisError(
        f"The eigenvalues below the factor {check:.6g} disagree with the count of pivots there. "
        "The stiffness is too ill-conditioned: look for tiny elements or a nearly loose part."
    )


def _arpack(
    point: Equilibrium,
    change: np.ndarray,
    shift: float,
    factorisation: Factorisation,
    known: np.ndarray,
    count: int,
    seed: int,
) -> tuple[np.ndarray, np.ndarray]:
    """The largest μ of −G φ = μ (K + shift G) φ, apart from those of the known vectors."""
    pattern = point.numbering.pattern
    stiffness, shape = point.matrix + shift * change, (pattern.size, pattern.size)
    duals = np.array([pattern.multiply(stiffness, vector) for vector in known]).reshape(known.shape)

    def soften(vector: np.ndarray) -> np.ndarray:  # scaled so that the wanted μ are not small
        load = -shift * pattern.multiply(change, vector - (duals @ vector) @ known)
        return load - (known @ load) @ duals

    try:
        rates, columns = eigsh(
            LinearOperator(shape, soften, dtype=float),
            count,
            LinearOperator(shape, lambda vector: pattern.multiply(stiffness, vector), dtype=float),
            Minv=LinearOperator(shape, factorisation.solve, dtype=float),
            which="LA",
            v0=np.random.default_rng(seed).standard_normal(pattern.size) / point.numbering.metric,
            ncv=min(max(2 * count + 1, _LEAST_BASIS), pattern.size),
            **_ARPACK,
        )
    except ArpackNoConvergence as partial:
        rates, columns = partial.eigenvalues, partial.eigenvectors
    return rates / shift, columns.T


def _fix_basis(factors: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """Any mix of modes with equal factors is a mode. Choose one that no rounding error decides."""
    starts = np.flatnonzero(np.diff(factors) > _EQUAL * factors[1:]) + 1
    clusters = np.split(vectors, starts)
    for cluster in clusters:
        if len(cluster) > 1:
            probes = np.random.default_rng(0).standard_normal(cluster.shape)
            cluster[:] = np.linalg.qr(cluster @ probes.T)[0].T @ cluster
    return vectors
