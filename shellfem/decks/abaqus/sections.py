"""*SHELL SECTION, homogeneous or composite."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from meshes.errors import ReadError
from meshes.io import Record
from meshes.io.abaqus import Assembly, Keyword, Scope, at_most, key
from shellfem.decks.abaqus import orientations
from shellfem.decks.abaqus.materials import Materials
from shellfem.decks.description import Region, at_centres, errors_at
from shellfem.model import Isotropic, Ply

_PARAMETERS = (
    "ELSET", "MATERIAL", "COMPOSITE", "ORIENTATION", "OFFSET", "SYMMETRIC", "LAYUP", "CONTROLS",
    "SECTION INTEGRATION", "POISSON", "TEMPERATURE",
)  # fmt: skip


def read_regions(assembly: Assembly) -> Iterator[Region]:
    materials = Materials(assembly)
    for scope in assembly.scopes:
        for keyword in scope.all("SHELL SECTION", "SHELL GENERAL SECTION"):
            keyword.allow(*_PARAMETERS)
            elements = scope.elements.find(keyword.value("ELSET"))
            if elements.size:
                yield _Section(assembly, scope, keyword, elements).region(materials)


class _Section:
    def __init__(
        self, assembly: Assembly, scope: Scope, keyword: Keyword, elements: np.ndarray
    ) -> None:
        self._assembly, self._scope, self._keyword = assembly, scope, keyword
        self._elements = elements
        self._normals = at_centres(assembly.draft, elements)[2]

    def region(self, materials: Materials) -> Region:
        keyword = self._keyword
        if composite := keyword.option("COMPOSITE") is not None:
            rows = [at_most(row, 5) for row in keyword.data()]
            layers = [materials.find(row, 2) for row in rows]
        else:
            layers = [materials.find(keyword.value("MATERIAL"))]
            rows = [at_most(row, 2) for row in keyword.data(1, 1)]
        isotropic = all(isinstance(material, Isotropic) for material in layers)
        turned = composite and not isotropic
        direction = self._direction(matters=not isotropic)
        plies = []
        for row, material in zip(rows, layers, strict=True):
            with errors_at(row):
                angle = self._angle(row, direction) if turned else 0.0
                plies.append(Ply(material, row.real(0), angle))
        total = sum(row.real(0) for row in rows)
        if keyword.option("SYMMETRIC") is not None:
            plies, total = plies + plies[::-1], 2 * total
        return Region(self._elements, plies, direction, -self._offset() * total)

    def _offset(self) -> float:
        """From the middle to the nodes, in thicknesses."""
        given = key(self._keyword.option("OFFSET") or "")
        named = {"": 0.0, "SPOS": 0.5, "SNEG": -0.5}
        return named[given] if given in named else self._keyword.value("OFFSET").real(0)

    def _direction(self, *, matters: bool) -> np.ndarray:
        """For an isotropic section it gives only the axes of the results."""
        keyword, rotated = self._keyword, not np.allclose(self._scope.rotation, np.eye(3))
        if keyword.option("ORIENTATION"):
            try:
                return self._oriented(keyword.value("ORIENTATION"), 0)
            except ReadError:
                if matters:
                    raise
        elif matters and rotated and not all(map(_names_orientation, keyword.rows)):
            raise keyword.error(
                f"the instance {self._scope.name!r} is rotated, so this anisotropic section needs "
                "an ORIENTATION."
            )
        return orientations.default_directions(self._normals)

    def _angle(self, row: Record, direction: np.ndarray) -> Any:
        if not _names_orientation(row):
            return row.real(3, 0.0)
        own = self._oriented(row, 3)
        sine = np.sum(np.cross(direction, own) * self._normals, axis=1)
        return np.degrees(np.arctan2(sine, np.sum(direction * own, axis=1))).round(9)

    def _oriented(self, row: Record, index: int) -> np.ndarray:
        scope, keyword = self._assembly.definition("ORIENTATION", self._scope, row, index)
        return orientations.directions(self._assembly, scope, keyword, self._elements)


def _names_orientation(row: Record) -> bool:
    return bool(row.text(3)) and row.text(3)[0] not in "+-.0123456789"
