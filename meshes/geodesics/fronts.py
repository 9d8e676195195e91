"""The fast marching method on triangles.

A front spreads from the source, and crosses each triangle as a circle about the source's image in
that triangle's plane. This is exact where the surface unrolls flat and the source is in sight, and
converges with the mesh elsewhere. Paths along edges alone would be up to 41 % too long.
"""

import heapq

import numba
import numpy as np

_LEAST_GAIN = 1e-7  # of a distance: rounding must not send a node back to the front for ever


@numba.njit(cache=True)
def spread(points: np.ndarray, starts: np.ndarray, opposite: np.ndarray, source: int) -> np.ndarray:
    """As Dijkstra's search, but a node returns to the front whenever its distance improves."""
    distance = np.full(len(points), np.inf)
    distance[source] = 0.0
    front = [(0.0, source)]
    while front:
        reach, a = heapq.heappop(front)
        if reach > distance[a]:
            continue
        for edge in range(starts[a], starts[a + 1]):
            for side in range(2):
                b, c = opposite[edge, side], opposite[edge, 1 - side]
                found = _across(
                    _length(points, a, b), _length(points, a, c), _length(points, b, c),
                    reach, distance[b],
                )  # fmt: skip
                if found < distance[c] * (1 - _LEAST_GAIN):
                    distance[c] = found
                    heapq.heappush(front, (found, c))
    return distance


@numba.njit(cache=True)
def _across(ab: float, ac: float, bc: float, to_a: float, to_b: float) -> float:
    """The distance to the corner c of a triangle, from those to a and b. Here a is the origin,
    b lies on the x axis, c above it and the source below."""
    if abs(to_a - to_b) < ab < to_a + to_b:
        c_x, s_x = (ac**2 - bc**2 + ab**2) / (2 * ab), (to_a**2 - to_b**2 + ab**2) / (2 * ab)
        c_y, s_y = np.sqrt(max(ac**2 - c_x**2, 0.0)), np.sqrt(max(to_a**2 - s_x**2, 0.0))
        if 0 < s_x * c_y + c_x * s_y < ab * (c_y + s_y):  # the straight line crosses the edge ab
            return np.sqrt((c_x - s_x) ** 2 + (c_y + s_y) ** 2)
    return to_a + ac


@numba.njit(cache=True)
def _length(points: np.ndarray, a: int, b: int) -> float:
    x, y, z = points[a, 0] - points[b, 0], points[a, 1] - points[b, 1], points[a, 2] - points[b, 2]
    return np.sqrt(x * x + y * y + z * z)
