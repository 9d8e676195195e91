"""Surface loads: consistent nodal forces, and the stiffness of a pressure that follows."""

import numpy as np

_XI, _ETA = np.array([-1, 1, 1, -1]), np.array([-1, -1, 1, 1])
# Shape functions (Gauss point, corner) and their derivatives.
_ALONG_XI, _ALONG_ETA = (1 + np.outer(sign / np.sqrt(3), sign) for sign in (_XI, _ETA))
_N, _N_XI, _N_ETA = _ALONG_XI * _ALONG_ETA / 4, _XI * _ALONG_ETA / 4, _ETA * _ALONG_XI / 4
# ∫ N_i x,ξ × x,η = ½ Σ_jk _VOLUME[i, j, k] x_j × x_k
_VOLUME = np.einsum("gi,gj,gk->ijk", _N, _N_XI, _N_ETA)
_VOLUME = _VOLUME - _VOLUME.swapaxes(1, 2)


def corner_areas(points: np.ndarray, cells: np.ndarray) -> np.ndarray:
    """The area vectors (m, 4, 3) that belong to each corner."""
    x = points[cells] - points[cells[:, :1]]
    return _N.T @ np.cross(_N_XI @ x, _N_ETA @ x)


def corner_weights(points: np.ndarray, cells: np.ndarray) -> np.ndarray:
    """The areas (m, 4) that belong to each corner."""
    return np.linalg.norm(corner_areas(points, cells), axis=2)


def nodal_forces(points: np.ndarray, cells: np.ndarray, pressure: np.ndarray) -> np.ndarray:
    return gather(-pressure[:, None, None] * corner_areas(points, cells), cells, len(points))


def gather(corner_vectors: np.ndarray, cells: np.ndarray, count: int) -> np.ndarray:
    parts = corner_vectors.reshape(-1, 3).T
    return np.column_stack([np.bincount(cells.ravel(), part, count) for part in parts])


def load_stiffness(
    points: np.ndarray, cells: np.ndarray, pressure: np.ndarray, axes: np.ndarray
) -> np.ndarray:
    """The symmetric part (m, 4, 3, 4, 3) of −∂force/∂position, in each node's axes.

    Summed over the elements, nothing else remains unless the pressure varies or acts up to a free
    edge; then the load has no potential.
    """
    x = points[cells] - points[cells[:, :1]]
    arms = np.einsum("ikj,ejc->eikc", _VOLUME, x)  # force i changes by δx_k × arm
    arms = 0.5 * pressure[:, None, None, None] * (arms - arms.swapaxes(1, 2))
    own = axes[cells, :3]
    turned = np.cross(own[:, None], arms[:, :, :, None])
    return np.ascontiguousarray(np.einsum("eiac,eikbc->eiakb", own, turned))
