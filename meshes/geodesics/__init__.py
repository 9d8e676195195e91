"""Distance along the surface of a mesh. It needs numba, so `import meshes` leaves it out."""

import numpy as np

from meshes.geodesics.fronts import spread
from meshes.mesh import Mesh

__all__ = ["Geodesics"]


class Geodesics:
    """Call it with a node, for the distance to every node; infinite if no path leads there."""

    def __init__(self, mesh: Mesh) -> None:
        quads = mesh.quads
        triangles = np.vstack([quads[:, [0, 1, 2]], quads[:, [0, 2, 3]], mesh.triangles])
        corners = np.vstack([np.roll(triangles, turn, axis=1) for turn in range(3)])
        corners = corners[np.argsort(corners[:, 0], kind="stable")].astype(np.int64)
        self._points = np.array(mesh.points, dtype=float, order="C")
        self._starts = np.searchsorted(corners[:, 0], np.arange(len(mesh.points) + 1))
        self._opposite = np.ascontiguousarray(corners[:, 1:])

    def __call__(self, source: int) -> np.ndarray:
        return spread(self._points, self._starts, self._opposite, int(source))
