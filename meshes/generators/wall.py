"""The wall of a cylinder, cone or panel, as a surface to mesh.

A place on it is the complex number u + iv, with u from 0 to 1 around and v from 0 to 1 along.
"""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Wall:
    """A cone about z that spans `span` radians."""

    radius: float
    top_radius: float
    length: float
    span: float

    @property
    def closed(self) -> bool:
        return self.span == 2 * np.pi

    @property
    def slant(self) -> float:
        return float(np.hypot(self.length, self.top_radius - self.radius))

    def girth(self, v: np.ndarray) -> np.ndarray:
        return self.span * (self.radius + (self.top_radius - self.radius) * v)

    def surface(self, u: np.ndarray, v: np.ndarray) -> tuple[np.ndarray, ...]:
        radius = self.girth(v) / self.span
        return radius * np.cos(self.span * u), radius * np.sin(self.span * u), self.length * v

    def points(self, places: np.ndarray) -> np.ndarray:
        return np.column_stack(self.surface(places.real, places.imag))

    def between(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        """The difference of two places, the shorter way round."""
        steps = end - start
        return steps - self.closed * np.round(steps.real)

    def offsets(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        """That difference as lengths on the surface: real around, imaginary along."""
        steps = self.between(start, end)
        return steps.real * self.girth(end.imag) + 1j * steps.imag * self.slant

    def moved(self, start: np.ndarray, offsets: np.ndarray) -> np.ndarray:
        """The places at those offsets."""
        v = start.imag + offsets.imag / self.slant
        u = start.real + offsets.real / self.girth(v.clip(0, 1))
        return (u % 1 if self.closed else u) + 1j * v

    def margins(self, places: np.ndarray) -> np.ndarray:
        """The distance to the nearest edge, negative outside."""
        along = (0.5 - np.abs(places.imag - 0.5)) * self.slant
        around = (0.5 - np.abs(places.real - 0.5)) * self.girth(places.imag.clip(0, 1))
        return along if self.closed else np.minimum(along, around)

    def flattened(self, places: np.ndarray) -> np.ndarray:
        """Mercator's map, which keeps angles, and u as it is."""
        taper = self.top_radius / self.radius - 1
        rise = np.log1p(taper * places.imag) / taper if taper else places.imag
        return places.real + 1j * rise * self.slant / (self.span * self.radius)
