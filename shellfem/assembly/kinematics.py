"""Coordinates for the deformed shape.

A rotation vector is singular at half a turn, so rotations are measured from a *base* attitude that
is moved along when they grow. Within one chart the unknowns form an ordinary vector space.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial.transform import Rotation

from shellfem.assembly import rotations
from shellfem.elements.shell.forces import strains_and_stresses
from shellfem.model.structure import Structure
from shellfem.runtime.jit import kernel


@dataclass(frozen=True)
class Shape:
    """A deformed shape."""

    structure: Structure
    displacements: np.ndarray  # (n, 3)
    angles: np.ndarray  # (n, 3): rotation vectors from the chart's base
    director_changes: np.ndarray  # from the undeformed shape
    director_rates: np.ndarray  # per rotation slot

    @cached_property
    def points(self) -> np.ndarray:
        return self.structure.points + self.displacements

    @cached_property
    def directors(self) -> np.ndarray:
        return self.structure.directors + self.director_changes

    @cached_property
    def _response(self) -> tuple[np.ndarray, np.ndarray]:
        s = self.structure
        return strains_and_stresses(
            s.elements, s.points, s.directors, self.displacements, self.director_changes
        )

    @property
    def strains(self) -> np.ndarray:
        return self._response[0]

    @property
    def stresses(self) -> np.ndarray:
        return self._response[1]

    @property
    def work(self) -> float:
        """Twice the strain energy."""
        return float(np.vdot(self.strains, self.stresses))


@dataclass(frozen=True)
class Chart:
    structure: Structure
    axes: np.ndarray  # (n, 6, 3): of the nodes' slots
    directors: np.ndarray  # in the base attitude
    base: Rotation | None = None

    @classmethod
    def undeformed(cls, structure: Structure) -> "Chart":
        return cls(structure, structure.axes, structure.directors)

    def shape(self, slots: np.ndarray) -> Shape:
        """The shape in which the nodes' slots (n, 6) have these values."""
        structure, nodes = self.structure, self.structure.layout.nodes
        displacements, angles = _to_global(self.axes, slots)
        if nodes.tied.size:
            angles[nodes.clamped] = angles[nodes.master[nodes.clamped]]
        changes, rates = rotations.turn(self.directors, structure.director_nodes, angles, self.axes)
        if self.base is not None:
            changes += self.directors - structure.directors
        displacements[nodes.tied] = (
            displacements[nodes.master[nodes.tied]] + changes[structure.arms]
        )
        return Shape(structure, displacements, angles, changes, rates)

    def slot_forces(
        self, shape: Shape, on_points: np.ndarray, on_directors: np.ndarray
    ) -> np.ndarray:
        """The work (n, 6) of forces on points and directors, per unit motion of each slot."""
        nodes = self.structure.layout.nodes
        forces = _to_slots(
            self.axes, self.structure.director_nodes, shape.director_rates, on_points, on_directors
        )
        if nodes.tied.size:
            np.add.at(forces[:, 3:], nodes.master[nodes.clamped], forces[nodes.clamped, 3:])
        return forces

    def attitude(self, shape: Shape) -> Rotation:
        """Each node's rotation from the undeformed shape."""
        turned = Rotation.from_rotvec(shape.angles)
        return turned if self.base is None else turned * self.base

    def centred_on(self, shape: Shape) -> "Chart":
        axes, swivels = self.axes.copy(), self.structure.layout.constraints.swivels
        if swivels.size:
            axes[swivels, 3:] @= Rotation.from_rotvec(shape.angles[swivels]).as_matrix().mT
        return Chart(self.structure, axes, shape.directors, self.attitude(shape))


@kernel
def _to_global(axes: np.ndarray, slots: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    displacements, angles = np.zeros((len(slots), 3)), np.zeros((len(slots), 3))
    for node in range(len(slots)):
        for k in range(3):
            for i in range(3):
                displacements[node, i] += slots[node, k] * axes[node, k, i]
                angles[node, i] += slots[node, 3 + k] * axes[node, 3 + k, i]
    return displacements, angles


@kernel
def _to_slots(
    axes: np.ndarray,
    director_nodes: np.ndarray,
    rates: np.ndarray,
    on_points: np.ndarray,
    on_directors: np.ndarray,
) -> np.ndarray:
    forces = np.zeros((len(axes), 6))
    for node in range(len(axes)):
        for k in range(3):
            for i in range(3):
                forces[node, k] += axes[node, k, i] * on_points[node, i]
    for director, node in enumerate(director_nodes):
        for k in range(3):
            for i in range(3):
                forces[node, 3 + k] += rates[director, k, i] * on_directors[director, i]
    return forces
