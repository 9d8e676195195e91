"""The mesh: points, elements and named sets, checked on construction."""

import copy
from collections.abc import Mapping
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from meshes.errors import MeshError, name_items, warn
from meshes.geometry import selection, topology
from meshes.geometry.arrays import (
    Selection,
    as_element_nodes,
    as_labels,
    as_points,
    as_sets,
    completed,
)
from meshes.geometry.cells import Labels
from meshes.geometry.checks import check_shapes
from meshes.geometry.selection import Span
from meshes.geometry.sets import carried
from meshes.geometry.subdivision import Subdivision
from meshes.geometry.surface import Surface
from meshes.recovery import recovered

_SAME_PLACE = 0.01  # of the shortest step: above a file's rounding, and far below the next node


class Mesh(Surface):
    """A surface of quadrilaterals and triangles. It does not change once made.

    Nodes and elements count from zero, the quadrilaterals before the triangles. A normal follows
    the node order by the right-hand rule; elements that disagree with their neighbours are flipped,
    with a `MeshWarning`. Elements that meet at more than `fold_angle` degrees form a fold.

    A set is a list of indices, a boolean mask, or a function of the arrays x, y, z that returns a
    mask; for elements it gets their centres. `node_labels` and `element_labels` are what messages
    call them, such as their numbers in a file.

    Elements of the order p have (p + 1)² or (p + 1)(p + 2)/2 nodes at Gauss–Lobatto places: the
    corners, the inner nodes of each edge in turn, and then those inside, row by row. Quadrilaterals
    of eight nodes get their centres as further points.
    """

    def __init__(
        self,
        points: ArrayLike,
        quads: ArrayLike = (),
        *,
        triangles: ArrayLike = (),
        node_sets: Mapping[str, Selection] | None = None,
        element_sets: Mapping[str, Selection] | None = None,
        fold_angle: float = 25.0,
        node_labels: ArrayLike | None = None,
        element_labels: ArrayLike | None = None,
    ) -> None:
        given = as_points(points)
        points, quads = completed(given, quads)
        nodes, added = as_element_nodes(quads, triangles, len(points)), len(points) - len(given)
        if not 0 < fold_angle < 90:
            raise MeshError(f"fold_angle must lie between 0 and 90 degrees, not {fold_angle}.")
        self._labels = labels = Labels(
            as_labels("node", node_labels, len(given), added),
            as_labels("element", element_labels, len(nodes)),
        )
        check_shapes(points, nodes, labels)

        shared = topology.shared_edges(points, nodes, fold_angle, labels)
        if (wrong := topology.misoriented(shared, labels)).size:
            elements = name_items("element", labels.elements[wrong])
            warn(f"Flipped {elements} to match the neighbours' normals.")
            nodes[wrong] = topology.flipped(nodes[wrong])
            shared = topology.shared_edges(points, nodes, fold_angle, labels)

        super().__init__(points, nodes, topology.smooth_patches(nodes, shared))
        self.fold_angle = fold_angle
        self.node_sets = {
            name: np.r_[members, nodes[:added, -1][np.isin(nodes[:added, :8], members).all(axis=1)]]
            for name, members in as_sets("node", node_sets, given).items()
        }
        self.element_sets = as_sets("element", element_sets, self.centres)

    def __repr__(self) -> str:
        order = f" of order {self.order}" if self.order > 1 else ""
        return (
            f"Mesh({len(self.points)} nodes, {len(self.quads)} quads, {len(self.triangles)} "
            f"triangles{order}, node sets {list(self.node_sets)}, "
            f"element sets {list(self.element_sets)})"
        )

    def with_sets(
        self,
        node_sets: Mapping[str, Selection] | None = None,
        element_sets: Mapping[str, Selection] | None = None,
    ) -> "Mesh":
        """The same mesh with more sets."""
        mesh = copy.copy(self)
        mesh.node_sets = self.node_sets | as_sets("node", node_sets, self.points)
        mesh.element_sets = self.element_sets | as_sets("element", element_sets, self.centres)
        return mesh

    def with_points(self, points: ArrayLike) -> "Mesh":
        """The same elements, sets and folds on moved nodes."""
        mesh = copy.copy(self)
        for name, attribute in vars(Surface).items():
            if isinstance(attribute, cached_property):
                vars(mesh).pop(name, None)
        mesh.points = as_points(points)
        if mesh.points.shape != self.points.shape:
            raise MeshError(f"Expected {len(self.points)} points, got {len(mesh.points)}.")
        check_shapes(mesh.points, mesh.element_nodes, self._labels)
        return mesh

    def with_order(self, order: int) -> "Mesh":
        """The same elements, sets and folds at another order, on the surface that the nodes imply.

        That surface is smooth between the folds, and exact where it is a plane, cylinder, cone or
        sphere. Nodes of order 1 keep their indices. A node set grows along the edges and over the
        elements that it holds whole, but a line of nodes does not cut corners.
        """
        return self._subdivided(Subdivision(self, order, 1))

    def _subdivided(self, parts: Subdivision) -> "Mesh":
        if parts.order == self.order and parts.splits == 1:
            return self
        mesh = Mesh.__new__(Mesh)
        points = recovered(self, parts, self.fold_angle, self._labels)
        Surface.__init__(mesh, points, parts.element_nodes, parts.patches)
        mesh.fold_angle = self.fold_angle
        kept, parents = self.node_labels[parts.kept >= 0], self.element_labels[parts.parents]
        mesh._labels = Labels(
            as_labels("node", kept, len(kept), len(points) - len(kept)),
            as_labels("element", parents if parts.splits == 1 else None, len(parents)),
        )
        check_shapes(points, mesh.element_nodes, Labels(mesh.node_labels, parents))
        mesh.node_sets = {
            name: carried(self, parts, name, nodes, self.node_labels)
            for name, nodes in self.node_sets.items()
        }
        mesh.element_sets = {
            name: np.flatnonzero(np.isin(parts.parents, elements))
            for name, elements in self.element_sets.items()
        }
        return mesh

    def select_nodes(
        self,
        *,
        x: Span = None,
        y: Span = None,
        z: Span = None,
        free_edge: bool = False,
        near: ArrayLike | None = None,
        tolerance: float | None = None,
    ) -> np.ndarray:
        """The nodes that meet every condition, for `with_sets`.

        A coordinate is a value or a pair (lowest, highest), to within `tolerance`: by default a
        hundredth of the shortest step between nodes. `near`, a point, picks the one nearest node
        or, with `free_edge`, the whole rim that passes nearest, such as that of a hole.
        """
        nodes = selection.within(self.points, {"x": x, "y": y, "z": z}, self._tolerance(tolerance))
        if free_edge:
            rim = selection.on_free_edges(self.points, self.element_nodes, near)
            nodes = np.intersect1d(nodes, rim)
            if not nodes.size:
                raise MeshError("No node of the free edge lies at these coordinates.")
        elif near is not None:
            nodes = np.array([selection.nearest(self.points, nodes, near)])
        return nodes

    def select_elements(
        self, *, x: Span = None, y: Span = None, z: Span = None, tolerance: float | None = None
    ) -> np.ndarray:
        """The elements whose centres have these coordinates, as in `select_nodes`."""
        return selection.within(self.centres, {"x": x, "y": y, "z": z}, self._tolerance(tolerance))

    def _tolerance(self, given: float | None) -> float:
        if given is not None:
            return given
        steps = np.diff(self.points[topology.sides(self.element_nodes)], axis=2)
        lengths = np.linalg.norm(steps, axis=-1)
        return _SAME_PLACE * float(lengths[lengths > 0].min())

    @property
    def node_labels(self) -> np.ndarray:
        """(n,): each node's number or name in its file; by default its index."""
        return self._labels.nodes

    @property
    def element_labels(self) -> np.ndarray:
        """(m,): each element's number or name in its file; by default its index."""
        return self._labels.elements
