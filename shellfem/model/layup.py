"""The sections, evaluated on every element."""

from collections.abc import Iterator, Mapping

import numpy as np

from meshes import Mesh
from meshes.errors import name_items
from meshes.geometry import area_vectors, unit
from shellfem import values
from shellfem.constitutive.lamination import Layer, elastic_law
from shellfem.elements.shell.block import Wall
from shellfem.errors import ModelError
from shellfem.model.sections import Laminate, Section, as_laminate

_LEAST_PROJECTION = np.sin(np.radians(1.0))  # nearer the normal, a direction's projection is noise
_LEVEL = 0.9  # the cosine between the normal and z from which z is no good default direction


class Layup:
    """The `elastic` law has a row for each element, in the axes of its section."""

    def __init__(self, mesh: Mesh, section: Section | Mapping[str, Section]) -> None:
        self._mesh = mesh
        self._assigned = assigned = _assign(mesh, section)
        self._regions = [(elements, as_laminate(own)) for elements, own in assigned]
        self.most_plies = max(len(laminate.plies) for _, laminate in self._regions)
        self._directions = np.empty((len(mesh.cells), 3))
        for elements, laminate in self._regions:
            self._directions[elements] = _directions(mesh, elements, laminate)
        self.elastic = elastic_law(self.layers(), len(mesh.cells))

    def walls(self) -> Iterator[Wall]:
        """One for each section with a law of its own, and one for all the elastic ones."""
        linear = np.ones(len(self._directions), bool)
        for elements, section in self._assigned:
            elastic = self.elastic.on(elements)
            if (law := section._law(elastic)) is not elastic:
                linear[elements] = False
                yield Wall(elements, self._directions[elements], elastic, law, self.masses)
        if (elements := np.flatnonzero(linear)).size:
            elastic = self.elastic if linear.all() else self.elastic.on(elements)
            yield Wall(elements, self._directions[elements], elastic, elastic, self.masses)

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
        moments = np.zeros((3, len(self._mesh.cells)))
        elements = np.arange(len(self._mesh.cells)) if elements is None else elements
        for layer in self.layers():
            if layer.material.density is not None:
                density = values.on_elements(
                    "density", layer.material.density, self._mesh, layer.elements
                )
                values.require_positive(density=density)
                moments[:, layer.elements] += density * layer.moments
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
) -> list[tuple[np.ndarray, Section]]:
    named = section.items() if isinstance(section, Mapping) else [(None, section)]
    regions = [(values.elements_of(mesh, name), own) for name, own in named]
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
        return np.where(np.abs(normals[:, 2:]) < _LEVEL, [0.0, 0.0, 1.0], [1.0, 0.0, 0.0])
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
