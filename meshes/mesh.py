"""The mesh: points, cells and named sets, checked on construction."""

import copy
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from math import isqrt

import numpy as np
from numpy.typing import ArrayLike

from meshes.errors import MeshError, name_items, warn
from meshes.geometry import selection, topology
from meshes.geometry.cells import (
    Labels,
    centres,
    check_shapes,
    corner_normals,
    corner_shares,
    node_normals,
    shortest_edge,
    unit,
)
from meshes.geometry.selection import Span
from meshes.geometry.shapes import MOST_ORDER, Shape, by_shape, padded, quadrilateral, triangle

Selection = ArrayLike | Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]

_SAME_PLACE = 0.01  # of the shortest edge: above a file's rounding, and far below the next node
_AS_LARGE = 0.99  # patches at a node are equal in size if they differ only by rounding


class Mesh:
    """A surface of quadrilaterals and triangles. It does not change once made.

    Nodes and elements count from zero, the quadrilaterals before the triangles. A normal follows
    the node order by the right-hand rule; elements that disagree with their neighbours are flipped,
    with a `MeshWarning`. Elements that meet at more than `fold_angle` degrees form a fold.

    A set is a list of indices, a boolean mask, or a function of the arrays x, y, z that returns a
    mask; for elements it gets their centres. `node_labels` and `element_labels` are what messages
    call them, such as their numbers in a file.

    Elements of the order p have (p + 1)² or (p + 1)(p + 2)/2 nodes at Gauss–Lobatto places: the
    corners, the inner nodes of each edge in turn, and then those inside, row by row.
    """

    _curved: np.ndarray | None = None  # the nodes of elements above order 1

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
        self.points = _coordinates(points)
        nodes = _element_nodes(quads, triangles, len(self.points))
        cells = _corners(nodes)
        if not 0 < fold_angle < 90:
            raise MeshError(f"fold_angle must lie between 0 and 90 degrees, not {fold_angle}.")
        self._labels = labels = Labels(
            _labels("node", node_labels, len(self.points)),
            _labels("element", element_labels, len(cells)),
        )
        corners = corner_normals(self.points, cells)
        check_shapes(self.points, cells, corners, labels)

        shared = topology.shared_edges(self.points, cells, fold_angle, labels)
        if (wrong := topology.misoriented(shared, labels)).size:
            elements = name_items("element", labels.elements[wrong])
            warn(f"Flipped {elements} to match the neighbours' normals.")
            nodes[wrong] = topology.flipped(nodes[wrong])
            cells = _corners(nodes)
            shared = topology.shared_edges(self.points, cells, fold_angle, labels)
        cells.flags.writeable = nodes.flags.writeable = False

        self.fold_angle = fold_angle
        self.cells = cells  #: (m, 4): the corners of all elements; a triangle repeats its last
        count = int(np.sum(cells[:, 2] != cells[:, 3]))
        self.quads, self.triangles = cells[:count], cells[count:, :3]
        self._curved = nodes if nodes.shape[1] > 4 else None
        self._patches = topology.smooth_patches(nodes, shared)
        self.node_sets = _sets("node", node_sets, self.points)
        self.element_sets = _sets("element", element_sets, self.centres)

    def __repr__(self) -> str:
        return (
            f"Mesh({len(self.points)} nodes, {len(self.quads)} quads, {len(self.triangles)} "
            f"triangles, node sets {list(self.node_sets)}, element sets {list(self.element_sets)})"
        )

    @property
    def order(self) -> int:
        """The degree of the elements' shape functions."""
        return isqrt(self.element_nodes.shape[1]) - 1

    @property
    def element_nodes(self) -> np.ndarray:
        """(m, (order + 1)²): all nodes of each element; a triangle repeats its last one."""
        return self.cells if self._curved is None else self._curved

    def by_shape(
        self, elements: np.ndarray | None = None
    ) -> Iterator[tuple[Shape, np.ndarray, np.ndarray]]:
        """The reference shape, the indices and the nodes of the quadrilaterals among the elements,
        and then those of the triangles."""
        return by_shape(self.element_nodes, elements)

    def with_sets(
        self,
        node_sets: Mapping[str, Selection] | None = None,
        element_sets: Mapping[str, Selection] | None = None,
    ) -> "Mesh":
        """The same mesh with more sets."""
        mesh = copy.copy(self)
        mesh.node_sets = self.node_sets | _sets("node", node_sets, self.points)
        mesh.element_sets = self.element_sets | _sets("element", element_sets, self.centres)
        return mesh

    def with_points(self, points: ArrayLike) -> "Mesh":
        """The same elements, sets and folds on moved nodes."""
        mesh = copy.copy(self)
        for name, attribute in vars(Mesh).items():
            if isinstance(attribute, cached_property):
                vars(mesh).pop(name, None)
        mesh.points = _coordinates(points)
        if mesh.points.shape != self.points.shape:
            raise MeshError(f"Expected {len(self.points)} points, got {len(mesh.points)}.")
        check_shapes(mesh.points, mesh.cells, mesh._corner_normals, self._labels)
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
        hundredth of the shortest element edge. `near`, a point, picks the one nearest node or,
        with `free_edge`, the whole rim that passes nearest, such as that of a hole.
        """
        nodes = selection.within(self.points, {"x": x, "y": y, "z": z}, self._tolerance(tolerance))
        if free_edge:
            nodes = np.intersect1d(nodes, selection.on_free_edges(self.points, self.cells, near))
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
        return _SAME_PLACE * shortest_edge(self.points, self.cells) if given is None else given

    @property
    def node_labels(self) -> np.ndarray:
        """(n,): each node's number or name in its file; by default its index."""
        return self._labels.nodes

    @property
    def element_labels(self) -> np.ndarray:
        """(m,): each element's number or name in its file; by default its index."""
        return self._labels.elements

    @cached_property
    def centres(self) -> np.ndarray:
        """(m, 3): the mean of each element's nodes."""
        return centres(self.points, self.cells)

    @cached_property
    def normals(self) -> np.ndarray:
        """(n, 3) unit normals. At a fold: the mean of the faces; under a stiffener: the skin's."""
        _, nodes, normals = self.patches
        shares = corner_shares(self.cells) if self.order == 1 else self._node_normals.any(axis=2)
        size = np.bincount(self._patches.ravel(), shares.ravel())
        largest = np.zeros(len(self.points))
        np.maximum.at(largest, nodes, size)
        total = np.zeros_like(self.points)
        np.add.at(total, nodes, normals * (size > _AS_LARGE * largest[nodes])[:, None])
        return unit(total)

    @cached_property
    def patches(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The smooth patches: one around a smooth node, several at a fold.

        Returns the patch of each of `element_nodes`, and each patch's node and unit normal.
        """
        labels = self._patches.ravel()
        nodes = np.empty(labels.max() + 1, int)
        nodes[labels] = self.element_nodes.ravel()
        total = [np.bincount(labels, part) for part in self._node_normals.reshape(-1, 3).T]
        return self._patches, nodes, unit(np.column_stack(total))

    @cached_property
    def _corner_normals(self) -> np.ndarray:
        return corner_normals(self.points, self.cells)

    @cached_property
    def _node_normals(self) -> np.ndarray:
        if self.order == 1:
            return self._corner_normals
        return node_normals(self.points, self.element_nodes)


def _array(name: str, values: ArrayLike, dtype: type | None = None) -> np.ndarray:
    try:
        return np.array(values, dtype, order="C")
    except (TypeError, ValueError) as error:
        raise MeshError(f"{name} must be numbers in rows of equal length: {error}") from None


def _coordinates(points: ArrayLike) -> np.ndarray:
    array = _array("points", points, float)
    if array.ndim != 2 or array.shape[1] != 3:
        raise MeshError(f"points must have the shape (n, 3), not {array.shape}.")
    if (faulty := np.flatnonzero(~np.isfinite(array).all(axis=1))).size:
        raise MeshError(f"{name_items('node', faulty)}: a coordinate is not a finite number.")
    array.flags.writeable = False
    return array


def _labels(noun: str, given: ArrayLike | None, count: int) -> np.ndarray:
    labels = np.arange(count) if given is None else _array(f"{noun}_labels", given)
    if labels.shape != (count,):
        raise MeshError(f"{noun}_labels has the shape {labels.shape}, for {count} {noun}s.")
    labels.flags.writeable = False
    return labels


def _indices(name: str, array: np.ndarray, noun: str, count: int) -> np.ndarray:
    if array.dtype.kind not in "iuf" or np.any(array != np.round(array)):
        raise MeshError(f"{name} must hold whole {noun} numbers.")
    if (outside := np.argwhere((array < 0) | (array >= count))).size:
        raise MeshError(
            f"{name}, entry {outside[0, 0]}, refers to {noun} {array[tuple(outside[0])]:g}, "
            f"but {noun}s are numbered from 0 to {count - 1}."
        )
    return array.astype(np.int64)


def _element_nodes(quads: ArrayLike, triangles: ArrayLike, count: int) -> np.ndarray:
    kinds = ("quads", quads, quadrilateral), ("triangles", triangles, triangle)
    orders, rows = {}, []
    for name, given, shape in kinds:
        if (array := _array(name, given)).size:
            sizes = {len(shape(order).lattice): order for order in range(1, MOST_ORDER + 1)}
            if array.ndim != 2 or array.shape[1] not in sizes:
                first, *more = sizes
                raise MeshError(
                    f"{name} must have the shape (m, {first}), not {array.shape}. Higher orders "
                    f"have rows of {', '.join(map(str, more))}."
                )
            orders[name] = order = sizes[array.shape[1]]
            rows.append(padded(_connectivity(name, array, count), (order + 1) ** 2))
    if not rows:
        raise MeshError("The mesh has no elements: give quads, triangles or both.")
    if len(set(orders.values())) > 1:
        raise MeshError(f"A mesh has one order, but these have {orders}.")
    return np.vstack(rows)


def _corners(element_nodes: np.ndarray) -> np.ndarray:
    return np.vstack([padded(n[:, : s.corners], 4) for s, _, n in by_shape(element_nodes)])


def _connectivity(name: str, array: np.ndarray, count: int) -> np.ndarray:
    array = _indices(name, array, "node", count)
    if (repeats := np.flatnonzero((np.diff(np.sort(array)) == 0).any(axis=1))).size:
        raise MeshError(
            f"{name}, entry {repeats[0]}, repeats a node: {array[repeats[0]].tolist()}. "
            "Give three-node elements as triangles."
        )
    return array


def _sets(
    noun: str, selections: Mapping[str, Selection] | None, places: np.ndarray
) -> dict[str, np.ndarray]:
    sets = {}
    for name, members in (selections or {}).items():
        label = f"The {noun} set {name!r}"
        chosen = _array(label, members(*places.T) if callable(members) else members).ravel()
        if chosen.dtype == bool:
            if len(chosen) != len(places):
                raise MeshError(f"{label} is a mask of {len(chosen)} for {len(places)} {noun}s.")
            chosen = np.flatnonzero(chosen)
        if not chosen.size:
            raise MeshError(f"{label} is empty.")
        sets[name] = np.unique(_indices(label, chosen, noun, len(places)))
    return sets
