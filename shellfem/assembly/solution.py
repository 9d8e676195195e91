"""A solution of the equations, and the nodal and element quantities that follow from it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shellfem.assembly.equations import Equations
from shellfem.assembly.kinematics import Configuration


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
    def configuration(self) -> Configuration:
        return self.equations.configuration(self.u, self.factor)

    @cached_property
    def displacements(self) -> np.ndarray:
        return self.scale * self.configuration.displacements

    @cached_property
    def rotations(self) -> np.ndarray:
        kinematics, configuration = self.equations.kinematics, self.configuration
        if kinematics.base is None:
            return self.scale * configuration.angles
        return kinematics.attitude(configuration).as_rotvec()

    @cached_property
    def reactions(self) -> np.ndarray:
        """(n, 6): the force and moment that supports and rigid bodies put on each node."""
        equations, configuration = self.equations, self.configuration
        kinematics, constraints = equations.kinematics, equations.structure.constraints
        imbalance = equations.imbalance(configuration, configuration.stresses, 1.0, self.factor)
        forces, on_directors = np.split(imbalance, [len(kinematics.axes)])
        moments, directors = np.zeros_like(forces), configuration.vectors[len(forces) :]
        np.add.at(moments, kinematics.director_nodes, np.cross(directors, on_directors))
        constraints.links.pass_on_moments(moments)
        # What remains along free axes is the error of the iteration, not a reaction.
        axes = kinematics.axes[:, :3] * constraints.free[:, :3, None]
        forces -= np.einsum("nai,naj,nj->ni", axes, axes, forces)
        moments[constraints.free[:, 3:].all(axis=1)] = moments[constraints.tilting] = 0.0
        return self.scale * np.hstack([forces, moments])

    @property
    def positions(self) -> np.ndarray:
        """Where equilibrium holds: the deformed points, or in a linear analysis the undeformed."""
        return self.equations.structure.points + self.configuration.displacements

    @cached_property
    def fields(self) -> dict[str, np.ndarray]:
        """Results for each element of the mesh."""
        structure = self.equations.structure
        responses = zip(structure.shells, self.configuration.responses, strict=False)
        parts = [shells.fields(response) for shells, response in responses]
        return {key: self.scale * structure.on_elements(p[key] for p in parts) for key in parts[0]}

    def variation(self, du: np.ndarray) -> np.ndarray:
        """How the vectors move along a change of the unknowns."""
        h = self.equations.difference_step(du, 0.0)
        less, more = (self.equations.configuration(self.u + s * du, self.factor) for s in (-h, h))
        return (more.changes - less.changes) / (2 * h)
