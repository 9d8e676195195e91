"""From the values of the freedoms to a deformed configuration, and back from forces to freedoms.

A rotation vector is singular at half a turn, so rotations are measured from a *base* attitude that
is updated when they grow. Between updates the unknowns form an ordinary vector space.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.spatial.transform import Rotation

from shellfem.assembly import rotations
from shellfem.elements.block import Response
from shellfem.model.structure import Structure
from shellfem.runtime.jit import kernel

#: One entry for each of a structure's blocks, or None before the first step.
History = tuple[Any, ...] | None


@dataclass(frozen=True)
class Configuration:
    """A deformed shape, reached from the last equilibrium, which had the `old_history`."""

    structure: Structure
    changes: np.ndarray  # (k, 3): of the vectors, from the undeformed shape
    angles: np.ndarray  # (n, 3): rotation vectors from the base attitude
    director_rates: np.ndarray  # (k − n, 3, 3): per rotation about each of the node's axes
    old_history: History

    @cached_property
    def vectors(self) -> np.ndarray:
        return self.structure.vectors + self.changes

    @property
    def displacements(self) -> np.ndarray:
        return self.changes[: len(self.angles)]

    @cached_property
    def responses(self) -> list[Response]:
        blocks = self.structure.blocks
        histories = self.old_history or [None] * len(blocks)
        return [b.respond(self.changes, old) for b, old in zip(blocks, histories, strict=True)]

    @property
    def stresses(self) -> list[np.ndarray]:
        return [response.stresses for response in self.responses]

    @property
    def history(self) -> tuple[Any, ...]:
        return tuple(response.history for response in self.responses)

    @property
    def work(self) -> float:
        """Stress times strain: twice the strain energy, if the material is linear."""
        return float(sum(np.vdot(each.strains, each.stresses) for each in self.responses))

    def largest_strain(self, since: "Configuration | None" = None) -> float:
        """That of the material, or its largest change `since` another configuration."""
        strains = [response.strains for response in self.responses]
        if since is not None:
            strains = [new - old.strains for new, old in zip(strains, since.responses, strict=True)]
        return max(
            b.largest_strain(own) for b, own in zip(self.structure.blocks, strains, strict=True)
        )

    def stress_change(self, since: "Configuration", scale: float) -> list[np.ndarray]:
        """A multiple of how the stresses differ from another configuration's."""
        return [scale * (new - old) for new, old in zip(self.stresses, since.stresses, strict=True)]


@dataclass(frozen=True)
class Kinematics:
    structure: Structure
    axes: np.ndarray  # (n, 6, 3): of the nodes' freedoms
    directors: np.ndarray  # in the base attitude
    base: Rotation | None = None

    @classmethod
    def undeformed(cls, structure: Structure) -> "Kinematics":
        return cls(structure, structure.axes, structure.vectors[len(structure.points) :])

    @property
    def director_nodes(self) -> np.ndarray:
        return self.structure.vector_nodes[len(self.axes) :]

    def in_global_axes(self, freedoms: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The translations of the independent nodes, and the rotations of all, each (n, 3)."""
        translations, angles = _to_global(self.axes, freedoms)
        self.structure.constraints.links.follow_rotations(angles)
        return translations, angles

    def configuration(self, freedoms: np.ndarray, history: History = None) -> Configuration:
        """The one in which the independent freedoms (n, 6) have these values."""
        structure = self.structure
        translations, angles = self.in_global_axes(freedoms)
        turns, rates = rotations.turn(self.directors, self.director_nodes, angles, self.axes)
        if self.base is not None:
            turns += self.directors - structure.vectors[len(angles) :]
        return Configuration(structure, self.joined(translations, turns), angles, rates, history)

    def joined(self, of_nodes: np.ndarray, of_directors: np.ndarray) -> np.ndarray:
        """The changes of all vectors, from those of the independent nodes and the directors."""
        changes = np.concatenate([of_nodes, of_directors])
        self.structure.constraints.links.follow_translations(changes, self.structure.arms)
        return changes

    def on_freedoms(self, configuration: Configuration, forces: np.ndarray) -> np.ndarray:
        """The work (n, 6) of forces on the vectors, per unit motion of each freedom."""
        work = _to_freedoms(self.axes, self.director_nodes, configuration.director_rates, forces)
        self.structure.constraints.links.pass_on_moments(work[:, 3:], self.axes[:, 3:])
        return work

    def attitude(self, configuration: Configuration) -> Rotation:
        """Each node's rotation from the undeformed shape."""
        turned = Rotation.from_rotvec(configuration.angles)
        return turned if self.base is None else turned * self.base

    def based_on(self, configuration: Configuration) -> "Kinematics":
        """With this configuration as the base. Axes that merely span a tangent plane turn along."""
        axes, tilting = self.axes.copy(), self.structure.constraints.tilting
        if tilting.size:
            axes[tilting, 3:] @= Rotation.from_rotvec(configuration.angles[tilting]).as_matrix().mT
        directors = configuration.vectors[len(axes) :]
        return Kinematics(self.structure, axes, directors, self.attitude(configuration))


@kernel
def _to_global(axes: np.ndarray, freedoms: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    translations, angles = np.zeros((len(axes), 3)), np.zeros((len(axes), 3))
    for node in range(len(axes)):
        for k in range(3):
            for i in range(3):
                translations[node, i] += freedoms[node, k] * axes[node, k, i]
                angles[node, i] += freedoms[node, 3 + k] * axes[node, 3 + k, i]
    return translations, angles


@kernel
def _to_freedoms(
    axes: np.ndarray, director_nodes: np.ndarray, rates: np.ndarray, forces: np.ndarray
) -> np.ndarray:
    work = np.zeros((len(axes), 6))
    for node in range(len(axes)):
        for k in range(3):
            for i in range(3):
                work[node, k] += axes[node, k, i] * forces[node, i]
    for director, node in enumerate(director_nodes):
        for k in range(3):
            for i in range(3):
                work[node, 3 + k] += rates[director, k, i] * forces[len(axes) + director, i]
    return work
