"""Classical lamination theory, with first-order shear."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from shellfem.constitutive.laws import ElasticLaw
from shellfem.constitutive.materials import Material

SHEAR_CORRECTION = 5 / 6


@dataclass(frozen=True)
class Layer:
    """One ply on the elements of its section; the arrays have a row for each of those."""

    number: int
    elements: np.ndarray
    material: Material
    faces: np.ndarray  # (k, 2): the heights of its lower and upper face
    angle: np.ndarray  # radians
    stiffness: np.ndarray  # (k, 5, 5) in its own axes

    @property
    def strain_map(self) -> np.ndarray:
        """(k, 5, 5): from ε11, ε22, γ12, γ13, γ23 in the section's axes to the ply's."""
        c, s, zero = np.cos(self.angle), np.sin(self.angle), np.zeros_like(self.angle)
        rows = [
            [c * c, s * s, c * s, zero, zero],
            [s * s, c * c, -c * s, zero, zero],
            [-2 * c * s, 2 * c * s, c * c - s * s, zero, zero],
            [zero, zero, zero, c, s],
            [zero, zero, zero, -s, c],
        ]
        return np.moveaxis(np.array(rows), -1, 0)

    @property
    def moments(self) -> np.ndarray:
        """(3, k): ∫ dz, ∫ z dz and ∫ z² dz through the ply."""
        return np.array([np.diff(self.faces**power).ravel() / power for power in (1, 2, 3)])


def elastic_law(layers: Iterable[Layer], count: int) -> ElasticLaw:
    """The stiffness of the layers, integrated through the thickness of `count` elements."""
    stiffness, shear, thickness = np.zeros((count, 6, 6)), np.zeros((count, 2, 2)), np.zeros(count)
    for layer in layers:
        turned = layer.strain_map.mT @ layer.stiffness @ layer.strain_map
        a, b, d = layer.moments[..., None, None]
        plane = turned[:, :3, :3]
        stiffness[layer.elements] += np.block([[a * plane, b * plane], [b * plane, d * plane]])
        shear[layer.elements] += SHEAR_CORRECTION * a * turned[:, 3:, 3:]
        thickness[layer.elements] += a.ravel()
    return ElasticLaw(stiffness, shear, thickness)
