"""The model's nodes: those of the mesh, then the reference nodes that its constraints add."""

import numpy as np

from meshes import Mesh
from meshes.errors import name_items
from shellfem import values

# Sheets that meet at a node with normals this nearly parallel give it no third rotation to resist.
_PARALLEL = np.cos(np.radians(2.0))


class Nodes:
    def __init__(self, mesh: Mesh) -> None:
        self.points, self.sets = mesh.points, dict(mesh.node_sets)
        self._labels = mesh.node_labels
        self._added: list[str] = []

        _, patch_nodes, normals = mesh.patches
        self.patch = np.zeros(len(self.points), int)  #: one of the node's smooth patches
        self.patch[patch_nodes] = np.arange(len(patch_nodes))
        self.on_shell = np.isin(np.arange(len(self.points)), patch_nodes)
        self.used = self.on_shell.copy()  #: it has freedoms
        self.smooth = self.on_shell.copy()  #: it has two rotations, not three
        alignment = np.abs(np.sum(normals * normals[self.patch[patch_nodes]], axis=1))
        self.smooth[patch_nodes[alignment < _PARALLEL]] = False

    def __len__(self) -> int:
        return len(self.points)

    def add(self, name: str, position: np.ndarray) -> None:
        """A new node, which is a set of its own."""
        self.sets[name] = np.array([len(self)])
        self._added.append(name)
        self.points = np.vstack([self.points, position])
        self.patch, self.on_shell, self.used, self.smooth = (
            np.pad(each, (0, 1)) for each in (self.patch, self.on_shell, self.used, self.smooth)
        )

    def give_six_freedoms(self, nodes: np.ndarray) -> None:
        self.used[nodes], self.smooth[nodes] = True, False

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
