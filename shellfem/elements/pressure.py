"""Surface loads: consistent nodal forces, and a pressure that follows the surface."""

import numpy as np

from shellfem.elements.block import ElementBlock, Matrix

_XI, _ETA = np.array([-1, 1, 1, -1]), np.array([-1, -1, 1, 1])
# Shape functions (Gauss point, corner) and their derivatives.
_ALONG_XI, _ALONG_ETA = (1 + np.outer(sign / np.sqrt(3), sign) for sign in (_XI, _ETA))
_N, _N_XI, _N_ETA = _ALONG_XI * _ALONG_ETA / 4, _XI * _ALONG_ETA / 4, _ETA * _ALONG_XI / 4
# ∫ N_i x,ξ × x,η = ½ Σ_jk _VOLUME[i, j, k] x_j × x_k, so it changes by δx_j × _VOLUME[i, j, k] x_k.
_VOLUME = np.einsum("gi,gj,gk->ijk", _N, _N_XI, _N_ETA)
_VOLUME = _VOLUME - _VOLUME.swapaxes(1, 2)
_CROSS = np.cross(np.eye(3)[:, None], np.eye(3))  # (u × v)[a] = _CROSS[a, b, c] u[b] v[c]
_STIFFNESS = np.einsum("ijk,abc->kcijab", _VOLUME - _VOLUME.swapaxes(0, 1), _CROSS / 2)


def corner_areas(points: np.ndarray, cells: np.ndarray) -> np.ndarray:
    """The area vectors (m, 4, 3) that belong to each corner."""
    x = points[cells] - points[cells[:, :1]]
    return _N.T @ np.cross(_N_XI @ x, _N_ETA @ x)


def corner_weights(points: np.ndarray, cells: np.ndarray) -> np.ndarray:
    """The areas (m, 4) that belong to each corner."""
    return np.linalg.norm(corner_areas(points, cells), axis=2)


class FollowerPressure(ElementBlock):
    """A pressure against the normal of each deformed cell."""

    def __init__(self, cells: np.ndarray) -> None:
        self.nodes = self.vectors = cells

    def add_forces(self, forces: np.ndarray, vectors: np.ndarray, stresses: np.ndarray) -> None:
        pushes = stresses[:, None, None] * corner_areas(vectors, self.nodes)
        for total, part in zip(forces.T, pushes.reshape(-1, 3).T, strict=True):
            total += np.bincount(self.nodes.ravel(), part, len(total))

    def add_tangent(
        self, matrix: Matrix, vectors: np.ndarray, stresses: np.ndarray, moduli: np.ndarray | None
    ) -> None:
        """The symmetric part. Summed over the elements, nothing else remains unless the pressure
        varies or acts up to a free edge; then the load has no potential."""
        x = vectors[self.nodes] - vectors[self.nodes[:, :1]]
        matrix.add(self, np.tensordot(stresses[:, None, None] * x, _STIFFNESS, 2))
