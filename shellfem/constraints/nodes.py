"""The model's nodes: those of the mesh, then the reference nodes that rigid bodies add."""

from collections.abc import Sequence

import numpy as np

from meshes import Mesh
from meshes.errors import name_items
from shellfem import values
from shellfem.errors import ModelError
from shellfem.model.supports import RigidBody

_PARALLEL = np.cos(np.radians(2.0))


class Nodes:
    def __init__(self, mesh: Mesh, bodies: Sequence[RigidBody]) -> None:
        self.points, self.sets = mesh.points, dict(mesh.node_sets)
        self._labels = mesh.node_labels
        self._added: list[str] = []
        references = [self._add_reference(body) for body in bodies]
        count = len(self.points)

        self.master = np.full(count, -1)  #: the reference node that a node is tied to, or −1
        self.clamped = np.zeros(count, bool)  #: it also turns with that node
        for body, reference in zip(bodies, references, strict=True):
            tied = np.setdiff1d(self.sets[body.set], reference)
            taken = (self.master[tied] >= 0) | np.isin(tied, references)
            if taken.any():
                raise ModelError(
                    f"The rigid body on {body.set!r} shares {self.name(tied[taken])} "
                    "with another one. Make them one body."
                )
            self.master[tied], self.clamped[tied] = reference, not body.pinned
        self.tied = np.flatnonzero(self.master >= 0)

        _, patch_nodes, normals = mesh.patches
        self.patch = np.zeros(count, int)  #: one of the node's patches
        self.patch[patch_nodes] = np.arange(len(patch_nodes))
        self.smooth = np.zeros(count, bool)  #: it has two rotations, not three
        self.smooth[patch_nodes] = True
        self.used = self.smooth | (self.master >= 0)
        self.used[references] = True
        self.clamped[self.tied] |= ~self.smooth[self.tied]
        alignment = np.abs(np.sum(normals * normals[self.patch[patch_nodes]], axis=1))
        self.smooth[patch_nodes[alignment < _PARALLEL]] = False
        self.smooth[references] = False
        self.smooth[self.clamped] = False

    def of(self, name: str) -> np.ndarray:
        return values.look_up("node", name, self.sets)

    def name(self, nodes: np.ndarray) -> str:
        """Some nodes, as a message calls them. A file has no number for an added one."""
        count = len(self._labels)
        from_file = not np.array_equal(self._labels, np.arange(count))
        added = [
            repr(name) if from_file else f"{index} ({name!r})"
            for index, name in enumerate(self._added, count)
        ]
        return name_items("node", np.array([*self._labels, *added], object)[nodes])

    def _add_reference(self, body: RigidBody) -> int:
        members = self.of(body.set)
        if body.reference not in self.sets:
            at = self.points[members].mean(axis=0) if body.at is None else body.at
            self.sets[body.reference] = np.array([len(self.points)])
            self._added.append(body.reference)
            self.points = np.vstack([self.points, values.vector("at", at)])
        elif len(self.sets[body.reference]) != 1 or body.at is not None:
            raise ModelError(
                f"The reference {body.reference!r} of a rigid body must be a new name, or a set "
                "of one node (and then takes no position)."
            )
        return int(self.sets[body.reference][0])
