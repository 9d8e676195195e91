"""The sections, evaluated on every element."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from meshes import Mesh
from meshes.errors import name_items
from meshes.geometry import area_vectors, unit
from shellfem import values
from shellfem.constitutive.materials import Material
from shellfem.errors import ModelError
from shellfem.model.sections import Laminate, Section, as_laminate

SHEAR_CORRECTION = 5 / 6
_LEAST_PROJECTION = np.sin(np.radians(1.0))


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


class Layup:
    """Stiffness tables with a row for each element, in the axes of its section."""

    def __init__(self, mesh: Mesh, section: Section | Mapping[str, Section]) -> None:
        self._mesh = mesh
        self._regions = _assign(mesh, section)
        count = len(mesh.cells)
        self.stiffness, self.shear = np.zeros((count, 6, 6)), np.zeros((count, 2, 2))
        self.thickness, self.directions = np.zeros(count), np.empty((count, 3))
        self.most_plies = max(len(laminate.plies) for _, laminate in self._regions)
        for elements, laminate in self._regions:
            self.directions[elements] = _directions(mesh, elements, laminate)
        for layer in self.layers():
            turned = layer.strain_map.mT @ layer.stiffness @ layer.strain_map
            a, b, d = (np.diff(layer.faces**power)[..., None] / power for power in (1, 2, 3))
            plane = turned[:, :3, :3]
            self.stiffness[layer.elements] += np.block(
                [[a * plane, b * plane], [b * plane, d * plane]]
            )
            self.shear[layer.elements] += SHEAR_CORRECTION * a * turned[:, 3:, 3:]
            self.thickness[layer.elements] += a.ravel()

    @cached_property
    def compliance(self) -> np.ndarray:
        return np.linalg.inv(self.stiffness)

    def layers(self) -> Iterator[Layer]:
        for elements, laminate in self._regions:

            def evaluate(name: str, field: values.Field, on: np.ndarray = elements) -> np.ndarray:
                return values.on_elements(name, field, self._mesh, on)

            thicknesses = [evaluate("thickness", ply.thickness) for ply in laminate.plies]
            if (faulty := elements[np.min(thicknesses, axis=0) <= 0]).size:
                raise ModelError(f"thickness is not positive on {_name(self._mesh, faulty)}.")
            height = evaluate("offset", laminate.offset) - sum(thicknesses) / 2
            for number, (ply, thickness) in enumerate(
                zip(laminate.plies, thicknesses, strict=True)
            ):
                faces = np.column_stack([height, height := height + thickness])
                angle = np.radians(evaluate("angle", ply.angle))
                stiffness = ply.material._stiffness(evaluate)
                yield Layer(number, elements, ply.material, faces, angle, stiffness)

    def masses(self, elements: np.ndarray | None = None) -> np.ndarray:
        """(3, elements): the mass per area, and its first and second moment about the mesh."""
        moments = np.zeros((3, len(self.thickness)))
        elements = np.arange(len(self.thickness)) if elements is None else elements
        for layer in self.layers():
            if layer.material.density is not None:
                density = values.on_elements(
                    "density", layer.material.density, self._mesh, layer.elements
                )
                values.require_positive(density=density)
                for row, power in zip(moments, (1, 2, 3), strict=True):
                    row[layer.elements] += density * np.diff(layer.faces**power).ravel() / power
            elif (faulty := np.intersect1d(layer.elements, elements)).size:
                raise ModelError(
                    "Gravity and dynamics need the material's density on "
                    f"{_name(self._mesh, faulty)}."
                )
        return moments[:, elements]


def _name(mesh: Mesh, elements: np.ndarray) -> str:
    return name_items("element", mesh.element_labels[elements])


def _assign(
    mesh: Mesh, section: Section | Mapping[str, Section]
) -> list[tuple[np.ndarray, Laminate]]:
    named = section.items() if isinstance(section, Mapping) else [(None, section)]
    regions = [(values.elements_of(mesh, name), as_laminate(own)) for name, own in named]
    count = np.zeros(len(mesh.cells), int)
    for elements, _ in regions:
        count[elements] += 1
    for faulty, fault in ((count == 0, "no section"), (count > 1, "more than one section")):
        if faulty.any():
            raise ModelError(
                f"There is {fault} on {_name(mesh, np.flatnonzero(faulty))}. Each "
                "element must be in exactly one of the sets that have a section."
            )
    return regions


def _directions(mesh: Mesh, elements: np.ndarray, laminate: Laminate) -> np.ndarray:
    normals = unit(area_vectors(mesh.points, mesh.cells[elements]))
    if laminate.direction is None:  # z, or x where the surface is nearly level
        return np.where(np.abs(normals[:, 2:]) < 0.9, [0.0, 0.0, 1.0], [1.0, 0.0, 0.0])
    given = laminate.direction
    parts = given(*mesh.centres[elements].T) if callable(given) else list(np.asarray(given))
    if len(parts) != 3:
        raise ModelError("A direction function must return three components.")
    centres = mesh.centres[elements]
    directions = unit(np.column_stack([values.at_points("direction", p, centres) for p in parts]))
    projected = np.linalg.norm(np.cross(directions, normals), axis=1)
    if (faulty := elements[projected < _LEAST_PROJECTION]).size:
        raise ModelError(
            f"The section's direction is within 1° of the normal on {_name(mesh, faulty)}, "
            "so it defines no 0°. Choose a direction along the surface."
        )
    return directions
