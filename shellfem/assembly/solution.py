"""A solution of the equations, and the nodal and element quantities that follow from it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shellfem.assembly.equations import Equations
from shellfem.assembly.kinematics import Shape


@dataclass(frozen=True)
class Solution:
    """The unknowns at a load factor. Every result is multiplied by `scale`.

    A linear analysis solves for a load so small that the nonlinear terms vanish in rounding, and
    scales the answer up.
    """

    equations: Equations
    u: np.ndarray
    factor: float
    scale: float = 1.0

    @property
    def shape(self) -> Shape:
        return self.equations.shape(self.u, self.factor)

    @cached_property
    def displacements(self) -> np.ndarray:
        return self.scale * self.shape.displacements

    @cached_property
    def rotations(self) -> np.ndarray:
        chart, shape = self.equations.chart, self.shape
        return (
            self.scale * shape.angles if chart.base is None else chart.attitude(shape).as_rotvec()
        )

    @cached_property
    def reactions(self) -> np.ndarray:
        """(n, 6): the force and moment that supports and rigid bodies put on each node."""
        equations, shape = self.equations, self.shape
        nodes, free = equations.layout.nodes, equations.layout.constraints.free
        forces, on_directors = equations.imbalance(shape, shape.stresses, 1.0, self.factor)
        moments = np.zeros_like(forces)
        np.add.at(
            moments, equations.structure.director_nodes, np.cross(shape.directors, on_directors)
        )
        np.add.at(moments, nodes.master[nodes.clamped], moments[nodes.clamped])
        # What remains along free axes is the error of the iteration, not a reaction.
        axes = equations.chart.axes[:, :3] * free[:, :3, None]
        forces -= np.einsum("nai,naj,nj->ni", axes, axes, forces)
        moments[free[:, 3:].all(axis=1)] = moments[equations.layout.constraints.swivels] = 0.0
        return self.scale * np.hstack([forces, moments])

    @property
    def positions(self) -> np.ndarray:
        """Where equilibrium holds: the deformed points, or in a linear analysis the undeformed."""
        return self.shape.points

    @cached_property
    def section_strains(self) -> np.ndarray:
        return self.scale * self.equations.structure.section_strains(self.shape.strains)

    @cached_property
    def shear_forces(self) -> np.ndarray:
        """The mean over each element: the edges' stresses times the edges, per area."""
        structure = self.equations.structure
        x = structure.points[structure.mesh.cells]
        total = np.einsum("ec,eci->ei", self.shape.stresses[:, 10:], np.roll(x, -1, axis=1) - x)
        areas = 0.5 * np.linalg.norm(np.cross(x[:, 2] - x[:, 0], x[:, 3] - x[:, 1]), axis=1)
        return self.scale * np.einsum("eai,ei->ea", structure.frames[:, :2], total) / areas[:, None]

    def largest_strain(self) -> float:
        strains, thickness = np.abs(self.section_strains), self.equations.layout.layup.thickness
        return float(np.max(strains[:, :3] + 0.5 * thickness[:, None] * strains[:, 3:]))

    def variation(self, du: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """How the points and the directors move along a change of the unknowns."""
        h = self.equations.nudge(du, 0.0)
        less, more = (self.equations.shape(self.u + step * du, self.factor) for step in (-h, h))
        return (
            (more.displacements - less.displacements) / (2 * h),
            (more.director_changes - less.director_changes) / (2 * h),
        )
