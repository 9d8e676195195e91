"""All that a model shares with its imperfect versions, worked out once on the perfect mesh."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from meshes import Mesh
from meshes.geometry import unit
from shellfem import values
from shellfem.constraints.map import ConstraintMap
from shellfem.constraints.nodes import Nodes
from shellfem.constraints.rigidity import rigid_body_motions
from shellfem.elements.block import DeformableBlock
from shellfem.elements.shell.membrane import fully_integrated_share, smooth_faces
from shellfem.elements.surface import gauss_places, node_places
from shellfem.model.layup import Layup
from shellfem.model.loads import Displacement, Load
from shellfem.model.sections import Section
from shellfem.model.supports import Restraint, Symmetry
from shellfem.sparse.cholmod import Cholmod
from shellfem.sparse.multifrontal import Multifrontal

BACKENDS: dict[str, type[Multifrontal | Cholmod]] = {
    "multifrontal": Multifrontal,
    "cholmod": Cholmod,
}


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
        self.mesh, self.supports, self.loads, self.backend = mesh, supports, loads, backend
        self.layup = Layup(mesh, section)  #: at the elements' centres
        #: As the elements integrate it.
        self.integrated = self.layup if mesh.order == 1 else Layup(mesh, section, gauss_places)
        self.walls = list(self.integrated.walls())
        self.nodes = Nodes(mesh)
        for support in supports:
            support._add_nodes(self.nodes)
        self.normals = self.directors(mesh)[self.nodes.patch]  #: one for each node
        sources: list[Restraint | Displacement] = [*supports]
        sources += [load for load in loads if isinstance(load, Displacement)]
        constraints = [each for source in sources for each in source._constraints(self.nodes)]
        self.constraints = ConstraintMap(self.nodes, self.normals, constraints)
        self._faces = smooth_faces(mesh) if membrane == "auto" and mesh.order == 1 else None
        self._section = section
        self._motions: str | None = None

    @cached_property
    def nodal_layup(self) -> Layup:
        """Where stresses peak: at the elements' nodes, or at order 1 at their centres."""
        return self.layup if self.mesh.order == 1 else Layup(self.mesh, self._section, node_places)

    def directors(self, mesh: Mesh) -> np.ndarray:
        """The patches' normals. On a plane of symmetry they are those of the whole shell."""
        _, nodes, normals = mesh.patches
        for plane in self.supports:
            if isinstance(plane, Symmetry):
                across = values.direction("normal", plane.normal)
                lean = normals @ across
                smooth = np.abs(lean) < np.sin(np.radians(mesh.fold_angle / 2))
                mirrored = smooth & np.isin(nodes, self.nodes.of(plane.set))
                normals = unit(normals - np.outer(mirrored * lean, across))
        return normals

    def fully_integrated(self, mesh: Mesh) -> np.ndarray:
        """Each element's share of the dissertation's membrane."""
        if self._faces is None:
            return np.zeros(len(mesh.cells))
        return fully_integrated_share(mesh, self._faces)

    def rigid_body_motions(self, blocks: Sequence[DeformableBlock]) -> str:
        """In words. The blocks of every imperfect version give the same."""
        if self._motions is None:
            self._motions = rigid_body_motions(blocks, self.nodes, self.normals, self.constraints)
        return self._motions
