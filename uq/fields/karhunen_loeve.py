"""The modes of a correlation on a stochastic mesh, carried to all points by EOLE."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..errors import ParameterError
from .correlation import Correlation
from .spaces import Space

NEGLIGIBLE = 1e-10  # eigenvalues below this share of the largest are rounding noise
MAX_OVERSHOOT = 2.0  # how much larger a mode may be between the nodes than on them
MAX_NODES = 10_000  # a dense eigenproblem beyond this takes many minutes and gigabytes
MAX_ENTRIES = 2 * 10**8  # points times nodes: 1.6 GB
MAX_AUTO_NODES = 2_000  # the search solves an eigenproblem for each size that it tries
CHUNK = 2**20  # entries of the correlation matrix that are formed at a time


@dataclass(frozen=True)
class Root:
    """`matrix[rows] @ ξ` has the correlation of an axis, for independent standard normal ξ."""

    matrix: np.ndarray  # one row for each distinct coordinate
    rows: np.ndarray
    eigenvalues: np.ndarray  # of the correlation matrix on the nodes, rising
    kept: np.ndarray

    @cached_property
    def variances(self) -> np.ndarray:
        return np.einsum("pn,pn->p", self.matrix, self.matrix)


def expand(
    space: Space, nodes: np.ndarray, correlation: Correlation, captured: float | None
) -> Root:
    """R(points, nodes) · R(nodes, nodes)^(−1/2).

    The inverse root is the symmetric one, V λ^(−1/2) Vᵀ. It does not depend on which
    eigenvectors LAPACK picks for the equal eigenvalues of a ring, so a sample is the same on
    every machine and varies continuously with the parameters.
    """
    if len(nodes) > MAX_NODES or len(nodes) * len(space.points) > MAX_ENTRIES:
        most = min(MAX_NODES, MAX_ENTRIES // len(space.points))
        raise ParameterError(
            f"an expansion on {len(nodes):,} points is too large (limit {most:,}); "
            "give the axis a coarser stochastic mesh with nodes="
        )
    eigenvalues, vectors = _spectrum(space, nodes, correlation)
    kept = _kept(eigenvalues, captured)
    values, vectors = eigenvalues[kept], vectors[:, kept]
    basis = vectors.T if captured is None else _fixed_basis(vectors)
    matrix = np.empty((len(space.points), basis.shape[1]))
    modes = matrix[:, : len(values)]  # in place, since this is the one large array
    for part in _chunks(len(matrix), len(nodes)):
        modes[part] = correlation(space.distances(space.points[part], nodes)) @ (vectors / values)
    sizes = np.sqrt(values)
    if eigenvalues[0] < -NEGLIGIBLE * eigenvalues[-1]:
        sizes *= _damping(modes, values, len(nodes))
    for part in _chunks(len(matrix), len(nodes)):
        matrix[part] = (modes[part] * sizes) @ basis
    return Root(matrix, space.rows, eigenvalues, kept)


def fewest_nodes(space: Space, correlation: Correlation, error: float, *, start: int) -> int:
    """The first of a growing series of stochastic meshes that loses at most `error`."""
    count, most = start, min(MAX_AUTO_NODES, MAX_ENTRIES // len(space.points))
    while count < len(space.points):
        lost = _variance_lost(space, count, correlation, error)
        if lost <= error:
            break
        if count >= most:
            raise ParameterError(
                f"a stochastic mesh of {count:,} nodes still loses {lost:.2g} of the variance; "
                "allow that with variance_error=, or use a smoother or longer correlation"
            )
        growth = count // 8 if lost < 4 * error else count // 3  # smaller steps near the goal
        count = min(most, count + max(1, growth))
    return count


def _variance_lost(space: Space, count: int, correlation: Correlation, allowed: float) -> float:
    """At the worst point; or at a probe, if that already loses more than is allowed."""
    nodes, lost = space.nodes(count), 0.0
    eigenvalues, vectors = _spectrum(space, nodes, correlation)
    kept = _kept(eigenvalues, None)
    weights = vectors[:, kept] / np.sqrt(eigenvalues[kept])
    for points in (space.probes(count), space.points):
        for part in _chunks(len(points), count):
            series = correlation(space.distances(points[part], nodes)) @ weights
            lost = max(lost, 1 - np.sum(series**2, axis=1).min())
        if lost > allowed:
            break
    return lost


def _spectrum(
    space: Space, nodes: np.ndarray, correlation: Correlation
) -> tuple[np.ndarray, np.ndarray]:
    distances = space.distances(nodes, nodes)
    matrix = correlation((distances + distances.T) / 2)
    if np.shape(matrix) != distances.shape or not np.all(np.isfinite(matrix)):
        raise ParameterError("the correlation must give one finite value for each distance")
    return np.linalg.eigh(matrix)


def _kept(eigenvalues: np.ndarray, captured: float | None) -> np.ndarray:
    """At least one mode, and of equal ones all or none."""
    noise = NEGLIGIBLE * eigenvalues[-1]
    least = noise
    if captured is not None:
        falling = eigenvalues[eigenvalues > noise][::-1]
        last = np.searchsorted(np.cumsum(falling)[:-1], captured * falling.sum())
        least = max(noise, falling[last] - noise)
    return eigenvalues > least


def _fixed_basis(vectors: np.ndarray) -> np.ndarray:
    """One variable for each mode, turned so that the eigenvectors' signs and mixing drop out."""
    reference = np.random.default_rng(0).standard_normal(vectors.shape[::-1]).T
    left, _, right = np.linalg.svd(vectors.T @ reference)
    return left @ right


def _damping(modes: np.ndarray, eigenvalues: np.ndarray, n_nodes: int) -> np.ndarray:
    """Factors that keep the modes of an invalid correlation bounded between the nodes.

    EOLE divides by the eigenvalue. For a valid correlation the numerator vanishes with it. For an
    invalid one it does not, and the field would blow up wherever an eigenvalue changes sign.
    """
    equal = np.abs(eigenvalues[:, None] - eigenvalues) <= NEGLIGIBLE * eigenvalues[-1]
    mean_square = equal @ np.einsum("pn,pn->n", modes, modes) / len(modes) / equal.sum(axis=1)
    overshoot = np.sqrt(n_nodes * mean_square)
    return MAX_OVERSHOOT / np.maximum(overshoot, MAX_OVERSHOOT)


def _chunks(rows: int, columns: int) -> Iterator[slice]:
    step = max(1, CHUNK // columns)
    return (slice(start, start + step) for start in range(0, rows, step))
