"""The sections, evaluated on every element."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from meshes import Mesh
from meshes.errors import name_items
from meshes.geometry import area_vectors, is_triangle, unit
from shellfem import values
from shellfem.constitutive.lamination import Layer, elastic_law
from shellfem.constitutive.laws import ElasticLaw
from shellfem.elements.wall import Wall
from shellfem.errors import ModelError
from shellfem.model.sections import Laminate, Section, as_laminate

_LEAST_PROJECTION = np.sin(np.radians(1.0))  # nearer the normal, a direction's projection is noise
_LEVEL = 0.9  # the cosine between the normal and z from which z is no good default direction


class Layup:
    """The `elastic` law has a row for each of the `places` in each element, in the axes of its
    section. The `elements` of its layers are such rows too."""

    def __init__(
        self,
        mesh: Mesh,
        section: Section | Mapping[str, Section],
        places: values.Places = values.centre,
    ) -> None:
        self._mesh, self._places, self._count = mesh, places, values.count(mesh, places)
        self._assigned = assigned = _assign(mesh, section)
        self._regions = [(elements, as_laminate(own)) for elements, own in assigned]
        self.most_plies = max(len(laminate.plies) for _, laminate in self._regions)
        self._directions = np.empty((len(mesh.cells) * self._count, 3))
        for elements, laminate in self._regions:
            self._directions[self._rows(elements)] = _directions(mesh, elements, laminate, places)

    @cached_property
    def elastic(self) -> ElasticLaw:
        return elastic_law(self.layers(), len(self._directions))

    def walls(self) -> Iterator[Wall]:
        """One for each section with a law of its own, and one for all the elastic ones. Above order
        1, quadrilaterals and triangles have theirs apart."""
        apart = is_triangle(self._mesh.cells) & (self._mesh.order > 1)
        for linear in (~apart, apart.copy()):
            for elements, section in self._assigned:
                if (own := elements[linear[elements]]).size:
                    wall = self._wall(own)
                    if (law := section._law(wall.elastic)) is not wall.elastic:
                        linear[own] = False
                        yield replace(wall, law=law)
            if linear.any():
                yield self._wall(np.flatnonzero(linear))

    def layers(self) -> Iterator[Layer]:
        for elements, laminate in self._regions:
            evaluate = partial(self._evaluate, elements)
            thicknesses = [evaluate("thickness", ply.thickness) for ply in laminate.plies]
            thinnest = np.min(thicknesses, axis=0).reshape(len(elements), -1).min(axis=1)
            if (faulty := elements[thinnest <= 0]).size:
                raise ModelError(f"thickness is not positive on {_name(self._mesh, faulty)}.")
            height = evaluate("offset", laminate.offset) - sum(thicknesses) / 2
            for number, (ply, thickness) in enumerate(
                zip(laminate.plies, thicknesses, strict=True)
            ):
                faces = np.column_stack([height, height := height + thickness])
                angle = np.radians(evaluate("angle", ply.angle))
                stiffness = ply.material._stiffness(evaluate)
                yield Layer(number, self._rows(elements), ply.material, faces, angle, stiffness)

    def masses(self, elements: np.ndarray | None = None) -> np.ndarray:
        """(3, rows): the mass per area, and its first and second moment about the mesh."""
        moments = np.zeros((3, len(self._directions)))
        elements = np.arange(len(self._mesh.cells)) if elements is None else elements
        for layer in self.layers():
            own = layer.elements[:: self._count] // self._count
            if layer.material.density is not None:
                density = self._evaluate(own, "density", layer.material.density)
                values.require_positive(density=density)
                moments[:, layer.elements] += density * layer.moments
            elif (faulty := np.intersect1d(own, elements)).size:
                raise ModelError(
                    "Gravity and dynamics need the material's density on "
                    f"{_name(self._mesh, faulty)}."
                )
        return moments[:, self._rows(elements)]

    def _evaluate(self, elements: np.ndarray, name: str, field: values.Field) -> np.ndarray:
        return values.on_elements(name, field, self._mesh, elements, self._places)

    def _rows(self, elements: np.ndarray) -> np.ndarray:
        return values.rows(elements, self._count)

    def _wall(self, elements: np.ndarray) -> Wall:
        rows = self._rows(elements)
        elastic = self.elastic if len(rows) == len(self._directions) else self.elastic.on(rows)
        return Wall(elements, self._directions[rows], elastic, elastic, self.masses)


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


def _directions(
    mesh: Mesh, elements: np.ndarray, laminate: Laminate, places: values.Places
) -> np.ndarray:
    normals = unit(area_vectors(mesh.points, mesh.cells[elements]))
    normals = np.repeat(normals, count := values.count(mesh, places), axis=0)
    if laminate.direction is None:  # z, or x where the surface is nearly level
        return np.where(np.abs(normals[:, 2:]) < _LEVEL, [0.0, 0.0, 1.0], [1.0, 0.0, 0.0])
    given, points = laminate.direction, values.interpolated(mesh.points, mesh, elements, places)
    parts = given(*points.T) if callable(given) else list(np.asarray(given))
    if len(parts) != 3:
        raise ModelError("A direction function must return three components.")
    directions = unit(np.column_stack([values.at_points("direction", p, points) for p in parts]))
    projected = np.linalg.norm(np.cross(directions, normals), axis=1).reshape(-1, count)
    if (faulty := elements[projected.min(axis=1) < _LEAST_PROJECTION]).size:
        raise ModelError(
            f"The section's direction is within 1° of the normal on {_name(mesh, faulty)}, "
            "so it defines no 0°. Choose a direction along the surface."
        )
    return directions
