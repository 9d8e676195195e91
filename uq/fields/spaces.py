"""Where the points of an axis lie: their distances, and stochastic meshes spread over them."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from itertools import islice

import numpy as np
from scipy.spatial.distance import cdist

import meshes

DISTINCT = 1e10  # coordinates closer than their extent over this are the same place
TIE = 1e-6  # distances that differ by less count as equal, so that rounding picks no node
UNCONNECTED = 1e6  # the distance between separate parts of a mesh, in sizes of the mesh
PROBE_EVERY = 7  # of the points of a surface: a first look at a seventh of the cost


class Space(ABC):
    """`points` are the distinct places; `rows` says which of them each point of the axis is."""

    points: np.ndarray
    rows: np.ndarray

    def __init__(self) -> None:
        self._order: list[int] = []

    @abstractmethod
    def distances(self, points: np.ndarray, nodes: np.ndarray) -> np.ndarray: ...

    def nodes(self, count: int) -> np.ndarray:
        """A stochastic mesh in which each node is the point farthest from those before it."""
        if len(self._order) < min(count, len(self.points)):
            self._order = list(islice(self._farthest_first(), count))
        return self.points[self._order[:count]]

    def probes(self, count: int) -> np.ndarray:
        """The points at which the stochastic mesh of `count` nodes is likely to be worst."""
        return self.nodes(2 * count)[count:]

    def _farthest_first(self) -> Iterator[int]:
        gaps = self.distances(self.points, self.points[:1])[:, 0]
        for step in range(len(self.points)):
            index = int(np.argmax(gaps >= gaps.max() * (1 - TIE)))
            yield index
            own = self.distances(self.points, self.points[index, None])[:, 0]
            gaps = np.minimum(gaps, own) if step else own


class Flat(Space):
    """Straight-line distance, or with a `circumference` the shorter way round a ring."""

    def __init__(self, coordinates: np.ndarray, circumference: float | None) -> None:
        super().__init__()
        extent = np.ptp(coordinates) or 1.0
        keys = np.round((coordinates - coordinates.min()) / extent * DISTINCT).astype(np.int64)
        keys = keys[:, 0] if keys.shape[1] == 1 else keys
        _, first, rows = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        self.points, self.rows = coordinates[first], rows.ravel()
        self._circumference = circumference
        self._ends = coordinates.min(), coordinates.max()

    def distances(self, points: np.ndarray, nodes: np.ndarray) -> np.ndarray:
        distance = cdist(points, nodes)
        if self._circumference is not None:
            distance %= self._circumference
            distance = np.minimum(distance, self._circumference - distance)
        return distance

    def nodes(self, count: int) -> np.ndarray:
        """On a line or a ring the nodes are evenly spaced."""
        if self.points.shape[1] > 1:
            return super().nodes(count)
        if self._circumference is None:
            return np.linspace(*self._ends, count)[:, None]
        return np.linspace(0, self._circumference, count, endpoint=False)[:, None]

    def probes(self, count: int) -> np.ndarray:
        if self.points.shape[1] > 1:
            return super().probes(count)
        nodes = self.nodes(count)
        return (nodes[:-1] + nodes[1:]) / 2


class Curved(Space):
    """Distance along a mesh, whose node numbers are the points. Distances from each stochastic
    node are kept, since they serve every correlation length."""

    def __init__(self, mesh: meshes.Mesh) -> None:
        from meshes.geodesics import Geodesics  # loads numba, which flat fields do without

        super().__init__()
        self.points = self.rows = np.arange(len(mesh.points))
        self._geodesics = Geodesics(mesh)
        self._known: dict[int, np.ndarray] = {}
        self._unconnected = UNCONNECTED * np.ptp(mesh.points)

    def distances(self, points: np.ndarray, nodes: np.ndarray) -> np.ndarray:
        for node in set(nodes.tolist()) - set(self._known):
            self._known[node] = self._geodesics(node).clip(max=self._unconnected)
        return np.column_stack([self._known[node][points] for node in nodes.tolist()])

    def probes(self, count: int) -> np.ndarray:
        """Sweeps from further nodes would cost more than they save."""
        return self.points[::PROBE_EVERY]
