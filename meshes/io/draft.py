"""A mesh as its file has it, and the way from there to a checked `Mesh`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from meshes.errors import MeshError, ReadError, name_items
from meshes.geometry import is_triangle
from meshes.geometry.topology import weld
from meshes.io import checks
from meshes.io.text import LARGEST, MOST_ITEMS
from meshes.mesh import Mesh

#: What to do about elements that are no linear shells.
SOLID = "is a solid element. Mesh the shell's mid-surface with quadrilaterals or triangles instead"
QUADRATIC = (
    "is of second or higher order. Export the mesh with linear elements (4 or 3 nodes), and "
    "twice as many in each direction"
)


@dataclass(frozen=True, kw_only=True)
class Draft:
    """Every node and shell element, in the file's order. Cells and sets hold indices."""

    path: Path
    points: np.ndarray
    cells: np.ndarray  # (m, 4); a triangle repeats its last node
    node_labels: np.ndarray
    element_labels: np.ndarray
    node_sets: dict[str, np.ndarray]
    element_sets: dict[str, np.ndarray]

    def __post_init__(self) -> None:
        if not len(self.cells):
            raise ReadError(f"{self.path} holds no shell elements: quadrilaterals or triangles.")
        if max(len(self.points), len(self.cells)) > MOST_ITEMS:
            raise ReadError(f"{self.path} passes the limit of {MOST_ITEMS:,} nodes or elements.")
        if (faulty := self.node_labels[~(np.abs(self.points) < LARGEST).all(axis=1)]).size:
            nodes = name_items("node", faulty)
            raise ReadError(f"{self.path}: a coordinate of {nodes} is not a usable number.")

    def welded(self, distance: float) -> "Draft":
        """With one node for all that lie within this distance of each other."""
        diagonals = self.points[self.cells[:, 2]] - self.points[self.cells[:, 0]]
        size = np.median(np.linalg.norm(diagonals, axis=1))
        if not 0 <= distance < size / 2:
            raise MeshError(
                f"weld must be a distance well below the size of the elements, about {size:.3g}; "
                f"not {distance}."
            )
        points, index = weld(self.points, distance)
        return replace(
            self,
            points=points,
            cells=index[self.cells],
            node_labels=self.node_labels[np.unique(index, return_index=True)[1]],
            node_sets={name: np.unique(index[nodes]) for name, nodes in self.node_sets.items()},
        )


@dataclass(frozen=True)
class Imported:
    """The mesh, and where its nodes and elements are in the draft."""

    mesh: Mesh
    nodes: np.ndarray
    elements: np.ndarray
    flipped: np.ndarray  # (m,): the element's normal is opposite to the file's


def to_mesh(
    draft: Draft, *, bodies: Sequence[np.ndarray] = (), auxiliary: Sequence[int] = ()
) -> Imported:
    """Check and repair a draft, and warn of what was found.

    Nodes without an element are left out, except those of rigid `bodies`; the `auxiliary` ones
    have served another purpose, and go without a warning.
    """
    cells = _without_repeats(draft)
    elements = np.argsort(is_triangle(cells), kind="stable")
    nodes = np.unique(np.concatenate([cells.ravel(), *bodies]))
    used = np.union1d(nodes, np.array(auxiliary, int))
    checks.report_unused(draft.path, np.delete(draft.node_labels, used))

    node_index, element_index = np.full(len(draft.points), -1), np.argsort(elements)
    node_index[nodes] = np.arange(len(nodes))
    cells = node_index[cells[elements]]
    try:
        mesh = Mesh(
            draft.points[nodes],
            cells[~is_triangle(cells)],
            triangles=cells[is_triangle(cells), :3],
            node_sets=_renumbered(draft.node_sets, node_index),
            element_sets=_renumbered(draft.element_sets, element_index),
            node_labels=draft.node_labels[nodes],
            element_labels=draft.element_labels[elements],
        )
    except MeshError as error:
        raise ReadError(f"{draft.path}: {error}") from None
    checks.report_duplicates(draft.path, mesh)
    checks.report_pieces(draft.path, mesh, [node_index[body] for body in bodies])
    return Imported(mesh, nodes, elements, (mesh.cells != cells).any(axis=1))


def _without_repeats(draft: Draft) -> np.ndarray:
    """The cells, with a triangle for each quadrilateral that has an edge of no length."""
    cells = draft.cells.copy()
    distinct = (np.diff(np.sort(cells)) != 0).sum(axis=1) + 1
    leaves = cells != np.roll(cells, -1, axis=1)
    if (faulty := (distinct < 3) | (leaves.sum(axis=1) != distinct)).any():
        raise ReadError(
            f"{draft.path}: {name_items('element', draft.element_labels[faulty])}: degenerate, "
            "with the same node twice and no area. Delete such elements, or mesh again."
        )
    collapsed = (distinct == 3) & ~is_triangle(cells)
    if collapsed.any():
        cells[collapsed] = cells[collapsed][leaves[collapsed]].reshape(-1, 3)[:, [0, 1, 2, 2]]
        elements = name_items("element", draft.element_labels[collapsed])
        checks.warn(draft.path, f"made triangles of the collapsed quadrilateral {elements}.")
    return cells


def _renumbered(sets: dict[str, np.ndarray], index: np.ndarray) -> dict[str, np.ndarray]:
    moved = {name: index[members] for name, members in sets.items()}
    return {name: members[members >= 0] for name, members in moved.items() if (members >= 0).any()}


def grouped(values: np.ndarray) -> dict[int, np.ndarray]:
    """The ascending indices at which each whole number stands."""
    order = np.argsort(values, kind="stable")
    distinct, starts = np.unique(values[order], return_index=True)
    return dict(zip(distinct.tolist(), np.split(order, starts[1:]), strict=False))
