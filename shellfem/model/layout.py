"""All that a model shares with its imperfect versions, worked out once."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from meshes import Mesh
from meshes.geometry import area_vectors, unit
from shellfem import values
from shellfem.assembly.numbering import Numbering
from shellfem.constraints.map import Constraints
from shellfem.constraints.nodes import Nodes
from shellfem.constraints.rigidity import looseness
from shellfem.errors import ModelError
from shellfem.model.layup import Layup
from shellfem.model.loads import Displacement, Load
from shellfem.model.sections import Section
from shellfem.model.supports import Restraint, RigidBody, Symmetry
from shellfem.sparse.backend import Backend
from shellfem.sparse.cholmod import Cholmod
from shellfem.sparse.multifrontal import Multifrontal
from shellfem.sparse.pattern import Pattern

BACKENDS: dict[str, type[Multifrontal | Cholmod]] = {
    "multifrontal": Multifrontal,
    "cholmod": Cholmod,
}
_LAST_BACKEND: WeakKeyDictionary[Mesh, tuple[object, Backend]] = WeakKeyDictionary()
_FLAT = 1e-3  # radians between the normals at an element's corners
_SLENDER = 3.0  # length to width


class Layout:
    def __init__(
        self,
        mesh: Mesh,
        section: Section | Mapping[str, Section],
        supports: Sequence[Restraint],
        loads: Sequence[Load],
        backend: str,
        membrane: str,
    ) -> None:
        self.mesh, self._backend = mesh, backend
        self.layup = Layup(mesh, section)
        self.nodes = Nodes(mesh, [body for body in supports if isinstance(body, RigidBody)])
        self._mirrors = [plane for plane in supports if isinstance(plane, Symmetry)]
        self._normals = self.directors(mesh)[self.nodes.patch]
        self.constraints = Constraints(
            self.nodes,
            self._normals,
            [support for support in supports if not isinstance(support, RigidBody)]
            + [load for load in loads if isinstance(load, Displacement)],
        )
        self.enhanced = _would_lock(mesh) | (membrane == "enhanced")
        areas = np.linalg.norm(area_vectors(mesh.points, mesh.cells), axis=1)
        self.element_size = float(np.sqrt(areas.mean()))

    def directors(self, mesh: Mesh) -> np.ndarray:
        """The patches' normals. On a plane of symmetry they are those of the whole shell."""
        _, nodes, normals = mesh.patches
        for plane in self._mirrors:
            across = values.direction("normal", plane.normal)
            lean = normals @ across
            smooth = np.abs(lean) < np.sin(np.radians(mesh.fold_angle / 2))
            mirrored = smooth & np.isin(nodes, self.nodes.of(plane.set))
            normals = unit(normals - np.outer(mirrored * lean, across))
        return normals

    @cached_property
    def assembled(self) -> Numbering:
        """What elements assemble into: the unknowns, and the slots tied to rigid bodies."""
        return Numbering(self.constraints.free | self.constraints.linked, self.mesh.cells)

    @cached_property
    def unknowns(self) -> Numbering:
        if not self.constraints.free.any():
            raise ModelError("Every node is held in every direction: there is nothing to solve.")
        if not self.nodes.tied.size:
            return self.assembled
        cells, masters = self.mesh.cells, self.nodes.master[self.mesh.cells]
        return Numbering(
            self.constraints.free, np.hstack([cells, np.where(masters < 0, cells, masters)])
        )

    @property
    def pattern(self) -> Pattern:
        return self.unknowns.pattern

    @cached_property
    def offsets(self) -> np.ndarray:
        return self.assembled.offsets()

    @cached_property
    def metric(self) -> np.ndarray:
        """Weights that make a length of each unknown."""
        return np.where(self.unknowns.slots % 6 < 3, 1.0, self.element_size)

    @cached_property
    def backend(self) -> Backend:
        """Successive models on one mesh share it, if only their sections or loads differ."""
        key = self._backend, self.constraints.free.tobytes(), self.nodes.master.tobytes()
        last = _LAST_BACKEND.get(self.mesh)
        if last is None or last[0] != key:
            last = _LAST_BACKEND[self.mesh] = key, BACKENDS[self._backend](self.pattern)
        return last[1]

    @cached_property
    def looseness(self) -> str:
        """How the model can move as a rigid body; empty if it cannot."""
        return looseness(self.mesh.cells, self.nodes, self._normals, self.constraints)

    def require_supported(self) -> None:
        if self.looseness:
            raise ModelError(
                f"The model is under-supported: {self.looseness} as a rigid body. Add supports "
                "that prevent this."
            )

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in vars(Layout)}


def _would_lock(mesh: Mesh) -> np.ndarray:
    """The elements that are flat or slender, where in-plane bending needs the enhanced membrane."""
    patches, _, normals = mesh.patches
    flat = np.ptp(normals[patches], axis=1).max(axis=1) < _FLAT
    sides = np.linalg.norm([[-1, 1, 1, -1], [-1, -1, 1, 1]] @ mesh.points[mesh.cells], axis=2)
    return flat | (sides.max(axis=1) > _SLENDER * sides.min(axis=1))
