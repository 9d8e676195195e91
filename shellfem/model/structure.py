"""One model as the assembly sees it: vectors, element blocks, constraints and load cases."""

from collections.abc import Iterable, Sequence

import numpy as np

from meshes import Mesh
from shellfem.elements.block import DeformableBlock, Vectors
from shellfem.elements.curved.block import CurvedShells
from shellfem.elements.shell.block import Shells
from shellfem.errors import ModelError
from shellfem.model.layout import Layout
from shellfem.model.loading import AppliedLoads, Followers, Loading
from shellfem.model.loads import Load


class Structure:
    """Its `vectors` are the nodes' positions, the normals of the smooth patches, and then the
    directors that links and blocks add."""

    def __init__(self, layout: Layout, mesh: Mesh) -> None:
        self.layout, self.mesh = layout, mesh
        self.nodes, self.constraints = layout.nodes, layout.constraints
        self.points = np.vstack([mesh.points, self.nodes.points[len(mesh.points) :]])
        vectors, normals = Vectors(self.points), layout.directors(mesh)
        self.axes = self.constraints.axes(normals[self.nodes.patch])

        directors = vectors.add_directors(mesh.patches[1], normals)[mesh.patches[0]]
        self.shells = list(self._shells(vectors.values, directors))
        self.blocks: list[DeformableBlock] = [*self.shells]
        for support in layout.supports:
            self.blocks += support._blocks(self.nodes, vectors)
        links = self.constraints.links
        arms = self.points[links.nodes] - self.points[links.masters]
        self.arms = vectors.add_directors(links.masters, arms)  #: the links' arms among the vectors

        growing, constant = (
            self._applied([load for load in layout.loads if load.constant == kind])
            for kind in (False, True)
        )
        self.followers = Followers(layout, vectors, [growing, constant])
        self.vectors, self.vector_nodes = vectors.values, vectors.nodes
        self.growing = self._loading(growing, constant=False)
        self.constant = self._loading(constant, constant=True)

    def loading(self, loads: Sequence[Load]) -> Loading:
        """The case of some of the growing loads, with all the growing displacements."""
        return self._loading(self._applied(loads), constant=False)

    def on_elements(self, parts: Iterable[np.ndarray]) -> np.ndarray:
        """One array over the mesh's elements, from one for each block of shells."""
        order = np.concatenate([shells.wall.elements for shells in self.shells])
        return np.concatenate(list(parts))[np.argsort(order)]

    def elements_per_half_wave(self, changes: np.ndarray) -> float:
        """For a wave that advances by κ per element, difference / sum across it is tan(κ/2). The
        worse of the mesh's two directions counts. Higher orders count node spacings, and their
        derivatives give κ/2 itself."""
        *differences, level = np.sum([own.tilt_squares(changes) for own in self.shells], axis=0)
        advance = 2 * np.arctan2(np.sqrt(max(differences)), np.sqrt(level))
        advance = advance if self.mesh.order == 1 else 2 * np.tan(advance / 2)
        return float(np.pi / advance) if advance else np.inf

    @property
    def rigid_body_motions(self) -> str:
        return self.layout.rigid_body_motions(self.blocks)

    def require_supported(self) -> None:
        if self.rigid_body_motions:
            raise ModelError(
                f"The model is under-supported: {self.rigid_body_motions} as a rigid body. Add "
                "supports that prevent this."
            )

    def _shells(
        self, vectors: np.ndarray, directors: np.ndarray
    ) -> Iterable[Shells | CurvedShells]:
        share = self.layout.fully_integrated(self.mesh)
        for wall in self.layout.walls:
            own = wall.elements
            if self.mesh.order == 1:
                yield Shells(vectors, self.mesh.cells[own], directors[own], wall, share[own])
            else:
                [(shape, _, nodes)] = self.mesh.by_shape(own)
                yield CurvedShells(vectors, nodes, directors[own, : nodes.shape[1]], wall, shape)

    def _applied(self, loads: Sequence[Load]) -> AppliedLoads:
        return AppliedLoads(self.layout, self.mesh, self.points, loads)

    def _loading(self, loads: AppliedLoads, *, constant: bool) -> Loading:
        forces = np.vstack([loads.forces, loads.on_normals])
        forces = np.pad(forces, [(0, len(self.vectors) - len(forces)), (0, 0)])
        prescribed = self.constraints.prescribed(self.axes, constant=constant)
        return Loading(forces, self.followers.values(loads), prescribed)
