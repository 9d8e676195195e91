"""A pressure that follows the surface."""

import numpy as np

from meshes.geometry import Shape
from shellfem.elements.block import ElementBlock, Matrix
from shellfem.elements.surface import gauss_rule

_CROSS = np.cross(np.eye(3)[:, None], np.eye(3))  # (u × v)[a] = _CROSS[a, b, c] u[b] v[c]


class FollowerPressure(ElementBlock):
    """Against the normal of deformed elements, with a value for each or for each Gauss point."""

    def __init__(self, shape: Shape, nodes: np.ndarray) -> None:
        self.nodes = self.vectors = nodes
        self._rule = gauss_rule(shape)

    def add_forces(self, forces: np.ndarray, vectors: np.ndarray, stresses: np.ndarray) -> None:
        areas = self._rule.area_vectors(vectors[self.nodes])
        pushes = self._rule.values.T @ (stresses.reshape(len(areas), -1, 1) * areas)
        for total, part in zip(forces.T, pushes.reshape(-1, 3).T, strict=True):
            total += np.bincount(self.nodes.ravel(), part, len(total))

    def add_tangent(
        self, matrix: Matrix, vectors: np.ndarray, stresses: np.ndarray, moduli: np.ndarray | None
    ) -> None:
        """The symmetric part. Summed over the elements, nothing else remains unless the pressure
        varies or acts up to a free edge; then the load has no potential."""
        rule, (m, n) = self._rule, self.nodes.shape
        # Node i's force changes by δx_j × N_i (N_j,ξ x,η − N_j,η x,ξ), times the pressure.
        pairs = np.einsum("k,ki,akj->ijak", rule.weights, rule.values, rule.gradients)
        along_xi, along_eta = stresses.reshape(m, -1, 1) * rule.tangents(vectors[self.nodes])
        arms = (pairs - pairs.swapaxes(0, 1)).reshape(n * n, -1) @ np.hstack([along_eta, -along_xi])
        matrix.add(self, np.tensordot(arms.reshape(m, n, n, 3), _CROSS / 2, (3, 2)))
