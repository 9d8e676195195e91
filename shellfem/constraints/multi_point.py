"""Multi-point constraints: nodes that follow other nodes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shellfem.constraints.nodes import Nodes
from shellfem.errors import ModelError


@dataclass(frozen=True, eq=False)
class MultiPoint:
    """Each of `nodes` moves by the weighted sum of what a rigid arm from each of its `masters`
    would give it. Unless it is `pinned`, it also turns by the weighted sum of their rotations."""

    name: str  # as a message calls it
    nodes: np.ndarray  # (k,)
    masters: np.ndarray  # (k, j)
    weights: np.ndarray  # (k, j)
    pinned: bool = False


class Links:
    """All multi-point constraints, as one *link* for each dependent node and each of its masters.

    A link's arm is a director of its master, so a dependent node's displacement is linear in the
    changes of vectors, and the stiffness of a turning arm arises like that of any director.
    """

    def __init__(self, nodes: Nodes, constraints: Sequence[MultiPoint]) -> None:
        self.dependent = np.zeros((len(nodes), 6), bool)  #: the freedoms that follow others
        none = np.empty(0, int)
        self.masters = np.concatenate([none, *(each.masters.ravel() for each in constraints)])
        self.weights = np.concatenate([none, *(each.weights.ravel() for each in constraints)])[
            :, None
        ]
        self.nodes = np.concatenate(
            [none, *(np.repeat(each.nodes, each.masters.shape[1]) for each in constraints)]
        )
        for each in constraints:
            taken = self.dependent[each.nodes, 0] | np.isin(each.nodes, self.masters)
            if taken.any():
                raise ModelError(
                    f"{each.name} shares {nodes.name(each.nodes[taken])} with another one. "
                    "Make them one body."
                )
            # Off the shell, nothing would resist the rotation of a pinned node.
            clamped = each.nodes[~nodes.on_shell[each.nodes]] if each.pinned else each.nodes
            self.dependent[each.nodes, :3] = self.dependent[clamped, 3:] = True
            nodes.give_six_freedoms(clamped)
        self.clamped = np.flatnonzero(
            self.dependent[self.nodes, 3]
        )  #: the links that pass rotations

    def __len__(self) -> int:
        return len(self.nodes)

    def follow_rotations(self, rotations: np.ndarray) -> None:
        """Fill in the rotations (n, 3) of dependent nodes, which must be zero."""
        if len(own := self.clamped):
            np.add.at(rotations, self.nodes[own], self.weights[own] * rotations[self.masters[own]])

    def follow_translations(self, changes: np.ndarray, arms: np.ndarray) -> None:
        """Likewise their displacements, among the changes of all vectors, which `arms` index."""
        if len(self):
            np.add.at(changes, self.nodes, self.weights * (changes[self.masters] + changes[arms]))

    def pass_on_forces(self, forces: np.ndarray, arms: np.ndarray) -> None:
        """The transpose: the force on a dependent node also acts on its masters and their arms."""
        if len(self):
            forces[arms] = self.weights * forces[self.nodes]
            np.add.at(forces, self.masters, forces[arms])

    def pass_on_moments(self, moments: np.ndarray, axes: np.ndarray | None = None) -> None:
        """Likewise the moment on a clamped node. `axes` are those in which masters have theirs."""
        if len(own := self.clamped):
            masters, passed = self.masters[own], self.weights[own] * moments[self.nodes[own]]
            if axes is not None:
                passed = np.einsum("kai,ki->ka", axes[masters], passed)
            np.add.at(moments, masters, passed)
