"""Distance along the surface of a mesh. It needs numba, so `import meshes` leaves it out."""

import numpy as np

from meshes.geodesics.fronts import spread
from meshes.geometry.shapes import Shape
from meshes.mesh import Mesh

__all__ = ["Geodesics"]


class Geodesics:
    """Call it with a node, for the distance to every node; infinite if no path leads there."""

    def __init__(self, mesh: Mesh) -> None:
        triangles = np.vstack(
            [nodes[:, _tiles(s)].reshape(-1, 3) for s, _, nodes in mesh.by_shape()]
        )
        corners = np.vstack([np.roll(triangles, turn, axis=1) for turn in range(3)])
        corners = corners[np.argsort(corners[:, 0], kind="stable")].astype(np.int64)
        self._points = np.array(mesh.points, dtype=float, order="C")
        self._starts = np.searchsorted(corners[:, 0], np.arange(len(mesh.points) + 1))
        self._opposite = np.ascontiguousarray(corners[:, 1:])

    def __call__(self, source: int) -> np.ndarray:
        return spread(self._points, self._starts, self._opposite, int(source))


def _tiles(shape: Shape) -> np.ndarray:
    """(k, 3): the flat triangles between an element's nodes."""
    node = np.full((shape.order + 1,) * 2, -1)
    node[*shape.lattice.T] = np.arange(len(shape.lattice))
    a, b, c, d = node[:-1, :-1], node[1:, :-1], node[1:, 1:], node[:-1, 1:]
    halves = [(a, b, c), (a, c, d)] if shape.corners == 4 else [(a, b, d), (b, c, d)]
    tiles = np.moveaxis(np.array(halves), 1, -1).reshape(-1, 3)
    return tiles[tiles.min(axis=1) >= 0]
