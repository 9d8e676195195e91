"""One model's undeformed geometry, elements and loads."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from meshes import Mesh
from shellfem.constraints.map import tangent_axes
from shellfem.elements.shell.integration import integrate
from shellfem.elements.shell.kinematics import Elements
from shellfem.model.layout import Layout
from shellfem.model.loading import collect
from shellfem.model.loads import Load


class Structure:
    """A *director* here is any vector that turns with a node. They are, in this order:

    the normals of the smooth patches; the arms from reference nodes to their tied nodes; and a
    triad at each node with three rotations and a moment, for the moment to act on.
    """

    def __init__(self, layout: Layout, mesh: Mesh, loads: Sequence[Load]) -> None:
        self.layout, self.mesh = layout, mesh
        nodes = layout.nodes
        self.points = np.vstack([mesh.points, nodes.points[len(mesh.points) :]])
        self.growing = collect(layout, mesh, self.points, loads, constant=False)
        self.constant = collect(layout, mesh, self.points, loads, constant=True)

        normals, masters = layout.directors(mesh), nodes.master[nodes.tied]
        twisted = self.growing.moments.any(axis=1) | self.constant.moments.any(axis=1)
        triads, tilted = (np.flatnonzero(twisted & kind) for kind in (~nodes.smooth, nodes.smooth))
        arms = self.points[nodes.tied] - self.points[masters]
        self.directors = np.vstack([normals, arms, np.tile(np.eye(3), (len(triads), 1))])
        self.director_nodes = np.r_[mesh.patches[1], masters, np.repeat(triads, 3)].astype(np.int64)
        self.arms = slice(len(normals), len(normals) + len(arms))
        # A moment M acts as the force M × d on a normal, or as half that on each of a triad.
        self.handles = np.r_[nodes.patch[tilted], self.arms.stop : len(self.directors)].astype(int)
        self.handle_shares = np.r_[np.ones(len(tilted)), np.full(3 * len(triads), 0.5)][:, None]

        self.axes = layout.constraints.axes.copy()
        swivels = layout.constraints.swivels
        self.axes[swivels, 3:] = tangent_axes(normals[nodes.patch[swivels]])

    @cached_property
    def _integrals(self) -> tuple[np.ndarray, ...]:
        layup = self.layout.layup
        tables = layup.directions, layup.stiffness, layup.compliance, layup.shear
        return integrate(self._cells, self.points, *tables, self.layout.enhanced)

    @cached_property
    def _cells(self) -> np.ndarray:
        return self.mesh.cells.astype(np.uint32)

    @cached_property
    def elements(self) -> Elements:
        return Elements(self._cells, self.mesh.patches[0].astype(np.uint32), *self._integrals[:3])

    @property
    def frames(self) -> np.ndarray:
        """(m, 3, 3): each element's 0° direction, 90° direction and normal."""
        return self._integrals[3]

    def section_strains(self, strains: np.ndarray) -> np.ndarray:
        """(m, 6): ε11, ε22, γ12 and the three curvatures, from the elements' own strains."""
        centre = strains[:, :10].reshape(-1, 2, 5)[:, :, :3]
        return np.einsum("eij,ekj->eki", self._integrals[4], centre).reshape(-1, 6)

    @cached_property
    def _diagonals(self) -> np.ndarray:
        return _diagonal_lengths(self.points, self.mesh.cells)

    def distortion(self, motion: np.ndarray) -> float:
        """The largest rotation or displacement gradient in a motion (n, 6)."""
        gradient = _diagonal_lengths(motion[:, :3], self.mesh.cells) / self._diagonals
        return float(max(gradient.max(), np.abs(motion[:, 3:]).max()))


def _diagonal_lengths(field: np.ndarray, cells: np.ndarray) -> np.ndarray:
    spans = np.take(field, cells[:, 2:], axis=0) - np.take(field, cells[:, :2], axis=0)
    return np.sqrt(np.einsum("eci,eci->ec", spans, spans))
