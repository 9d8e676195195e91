"""The cylinder or cone that lies closest to a cloud of points."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import least_squares
from scipy.spatial import KDTree

_SEARCH_POINTS = 1500  # enough to find the axis, and quick to fit three times
_FIT_POINTS = 100_000  # more would cost time and no longer move the fit
_NEIGHBOURS = 10  # points that give a local normal: enough to average noise, and still nearly flat
_FAR_OUT = 3  # median distances from the middle, beyond which a point may not spoil the first guess
_MOST_EVALUATIONS = 60  # a fit about the right axis needs few; this cuts the wrong ones short
_MEDIAN_TO_DEVIATION = 1.4826  # the standard deviation of a normal variable over its median size
_STRAY_SCATTERS = 10.0  # a stray point is this many robust deviations away from the surface
_STRAY_SHARE = 0.01  # and at least this share of the radius


@dataclass(frozen=True)
class Cone:
    """The radius at the height z above `origin` is `radius` + `slope` z."""

    origin: np.ndarray
    axis: np.ndarray
    radius: float
    slope: float

    def coordinates(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The angle and height of each point's foot on the surface, and its outward distance."""
        x, y, z = self.frame @ (points - self.origin).T
        radial = np.hypot(x, y) - self.radius - self.slope * z
        secant = np.hypot(1, self.slope)
        return np.arctan2(y, x), z + radial * self.slope / secant**2, radial / secant

    def distances(self, points: np.ndarray) -> np.ndarray:
        return self.coordinates(points)[2]

    @property
    def frame(self) -> np.ndarray:
        """Rows x, y, z. Angles start at the global axis after the one nearest to the cone's."""
        start = np.eye(3)[(np.argmax(np.abs(self.axis)) + 1) % 3]
        start -= (start @ self.axis) * self.axis
        start /= np.linalg.norm(start)
        return np.array([start, np.cross(self.axis, start), self.axis])

    def reversed(self) -> "Cone":
        return replace(self, axis=-self.axis, slope=-self.slope)

    def raised(self, height: float) -> "Cone":
        """The same surface, with its origin that much further up."""
        return replace(
            self, origin=self.origin + height * self.axis, radius=self.radius + height * self.slope
        )

    def strays(self, points: np.ndarray) -> np.ndarray:
        """A mask of the points that belong to something else, such as a fixture."""
        distance = np.abs(self.distances(points))
        scatter = _MEDIAN_TO_DEVIATION * np.median(distance)
        return distance > max(_STRAY_SCATTERS * scatter, _STRAY_SHARE * self.radius)


def best_fit(points: np.ndarray, *, tapered: bool) -> Cone:
    """Least squares of the distances, without stray points; a cylinder unless `tapered`.

    The origin lies half way along the points, and the axis within 55° of +x, +y or +z.
    """
    few = _subsample(points, _SEARCH_POINTS)
    candidates = [
        _refined(_first_guess(few, axis, tapered), few, tapered, "soft_l1") for axis in _axes(few)
    ]
    cone = min(candidates, key=lambda cone: float(np.median(np.abs(cone.distances(few)))))
    cone = _refined(cone, _subsample(points[~cone.strays(points)], _FIT_POINTS), tapered, "linear")
    if cone.axis[np.argmax(np.abs(cone.axis))] < 0:
        cone = cone.reversed()
    heights = cone.coordinates(points[~cone.strays(points)])[1]
    return cone.raised((heights.min() + heights.max()) / 2)


def _subsample(points: np.ndarray, count: int) -> np.ndarray:
    return np.random.default_rng(0).permutation(points)[:count] if len(points) > count else points


def _axes(points: np.ndarray) -> np.ndarray:
    """The principal directions of the normals. Those of the points will not do: they are all
    alike when a cylinder is √6 radii long."""
    patches = points[KDTree(points).query(points, min(_NEIGHBOURS, len(points)))[1]]
    patches -= patches.mean(axis=1, keepdims=True)
    normals = np.linalg.eigh(patches.mT @ patches)[1][..., 0]
    return np.linalg.eigh(normals.T @ normals)[1].T


def _first_guess(points: np.ndarray, axis: np.ndarray, tapered: bool) -> Cone:
    """With a given axis, x² + y² is linear in the centre and a parabola in z."""
    cone = Cone(np.median(points, axis=0), axis, 0.0, 0.0)
    local = (points - cone.origin) @ cone.frame.T
    size = np.linalg.norm(local, axis=1)
    x, y, z = local[size <= _FAR_OUT * np.median(size)].T
    terms = np.column_stack([2 * x, 2 * y, np.ones_like(z), z, z**2][: 5 if tapered else 3])
    centre = np.linalg.lstsq(terms, x**2 + y**2)[0][:2]
    line = np.linalg.lstsq(terms[:, 2:4], np.hypot(x - centre[0], y - centre[1]))[0]
    return Cone(cone.origin + centre @ cone.frame[:2], axis, line[0], line[1] if tapered else 0.0)


def _refined(cone: Cone, points: np.ndarray, tapered: bool, loss: str) -> Cone:
    across, size = cone.frame[:2], abs(cone.radius) or 1.0

    def changed(steps: np.ndarray) -> Cone:
        axis = cone.axis + steps[:2] @ across
        return Cone(
            cone.origin + size * steps[2:4] @ across,
            axis / np.linalg.norm(axis),
            float(cone.radius + size * steps[4]),
            float(cone.slope + steps[5:].sum()),
        )

    best = least_squares(
        lambda steps: changed(steps).distances(points) / size,
        np.zeros(6 if tapered else 5),
        loss=loss,
        f_scale=_STRAY_SHARE / 3,
        max_nfev=_MOST_EVALUATIONS,
    )
    return changed(best.x)
