"""From a file's elements to complete ones of one order, on the same surface.

A file's nodes are evenly spaced, and its elements may lack some or have a lower order than their
neighbours. Each edge takes the curve of the element that has the most nodes on it.
"""

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy import sparse

from meshes.errors import MeshError, name_items
from meshes.geometry import Labels, Shape, lobatto
from meshes.io.rows import ABSENT, by_shape, even_places, has_length, joined, order_of, parts

_DIGITS = 13  # of a weight, so that what is 0 or 1 but for rounding becomes exactly that

#: The nodes (m, a) lie at these weights (a, b) of the nodes (m, b).
Placing = tuple[np.ndarray, np.ndarray, np.ndarray]


def complete(rows: np.ndarray, labels: Labels) -> tuple[np.ndarray, sparse.csr_array]:
    """The complete rows, and the weights of the file's nodes in each node at its Gauss–Lobatto
    place. The file's nodes keep their indices, and the added ones follow."""
    corners, own_sides, inside = parts(rows)
    sides, on_edges = _edges(rows, labels)
    inside = _unless_collapsed(inside, own_sides, has_length(rows))
    rows = joined(corners, sides, inside, order_of(rows))
    inside, on_faces = _faces(rows, on_edges.shape[0])
    return joined(corners, sides, inside, order_of(rows)), on_faces @ on_edges


def _edges(rows: np.ndarray, labels: Labels) -> tuple[np.ndarray, sparse.csr_array]:
    """The inner nodes of all sides, and their weights."""
    (corners, sides, _), real = parts(rows), has_length(rows)
    order, count = order_of(rows), len(labels.nodes)
    ends = np.stack([corners, np.roll(corners, -1, axis=1)], axis=2)[real]
    backward = ends[:, 0] > ends[:, 1]
    ends, inner = np.sort(ends), _turned(sides[real], backward)
    sizes = np.sum(inner != ABSENT, axis=1)
    fullest = np.argsort(-sizes, kind="stable")
    keys = ends @ [count, 1]
    distinct, first = np.unique(keys[fullest], return_index=True)
    chosen, edge = fullest[first], np.searchsorted(distinct, keys)
    differs = (sizes == sizes[chosen][edge]) & (inner != inner[chosen][edge]).any(axis=1)
    if differs.any():
        side = differs.argmax()
        one, other = labels.elements[np.nonzero(real)[0][[chosen[edge[side]], side]]]
        raise MeshError(
            f"Elements {one} and {other} share the corner "
            f"{name_items('node', labels.nodes[ends[side]])}, but not the nodes between them. "
            "Merge those in the mesher, or read the mesh with weld=."
        )
    ends, inner, sizes = ends[chosen], inner[chosen], sizes[chosen]
    _require_one_role(np.unique(corners), inner, parts(rows)[2], labels=labels)

    nodes, placings = _numbered(inner, sizes < order - 1, count), []
    for size in np.unique(sizes):
        own = sizes == size
        even = legvander(np.linspace(-1, 1, size + 2), size + 1)
        weights = legvander(lobatto(order)[0][1:-1], size + 1) @ np.linalg.inv(even)
        placings.append((nodes[own], weights, np.c_[ends[own, 0], inner[own, :size], ends[own, 1]]))
    sides = np.full_like(sides, ABSENT)
    sides[real] = _turned(nodes[edge], backward)
    return sides, _matrix(placings, count)


def _faces(rows: np.ndarray, count: int) -> tuple[np.ndarray, sparse.csr_array]:
    """The nodes inside, and their weights: on the surface that the rim spans, plus the bulge that
    the element's own inner nodes give."""
    inside, placings, total = np.full_like(parts(rows)[2], ABSENT), [], count
    for shape, elements, nodes in by_shape(rows):
        rim, given = np.hsplit(nodes, [shape.corners * shape.order])
        sizes, places = np.sum(given != ABSENT, axis=1), shape.nodes[rim.shape[1] :]
        new = _numbered(given, sizes < len(places), total)
        inside[elements, : len(places)], total = new, max(total, new.max(initial=0) + 1)
        lower = (Shape(shape.corners, order) for order in range(1, shape.order + 1))
        for size, own in {len(s.lattice) - s.corners * s.order: s for s in lower}.items():
            even, start, kind = even_places(own), own.corners * own.order, sizes == size
            bulges = (own.values(places) @ np.linalg.inv(own.values(even)))[:, start:]
            weights = np.c_[
                _spanned(shape, places) - bulges @ _spanned(shape, even[start:]), bulges
            ]
            placings.append((new[kind], weights, np.c_[rim[kind], given[kind, :size]]))
    return inside, _matrix(placings, count)


def _spanned(shape: Shape, places: np.ndarray) -> np.ndarray:
    """(k, rim): the serendipity functions, which blend the edges' curves into a surface."""
    linear, rim = Shape(shape.corners, 1), shape.corners * shape.order
    places = np.vstack([shape.nodes[:rim], places])
    start = linear.values(places)
    end = np.roll(start, -1, axis=1)
    if shape.corners == 4:
        along = places @ (np.roll(linear.nodes, -1, axis=0) - linear.nodes).T / 2
        fading = (start + end) * (1 - along**2)
    else:
        along, fading = end - start, start * end
    basis = np.hstack([start, *(fading * along**power for power in range(shape.order - 1))])
    return basis[rim:] @ np.linalg.inv(basis[:rim])


def _unless_collapsed(inside: np.ndarray, sides: np.ndarray, real: np.ndarray) -> np.ndarray:
    """The inner nodes of a quadrilateral are of no use to the triangle that it becomes."""
    along = np.sum(sides != ABSENT, axis=2).max(axis=1)
    collapsed = ~real.all(axis=1) & (np.sum(inside != ABSENT, axis=1) != along * (along - 1) // 2)
    return np.where(collapsed[:, None], ABSENT, inside)


def _require_one_role(*groups: np.ndarray, labels: Labels) -> None:
    uses = np.bincount(np.concatenate([nodes[nodes != ABSENT] for nodes in groups]))
    if (faulty := np.flatnonzero(uses > 1)).size:
        raise MeshError(
            f"{name_items('node', labels.nodes[faulty])}: between the corners of one element, but "
            "also a corner or on another edge. Elements must meet along whole edges. Mesh again, "
            "or check the order of the elements' nodes."
        )


def _turned(inner: np.ndarray, backward: np.ndarray) -> np.ndarray:
    """Some rows in reverse, with what is absent still at the end."""
    steps, sizes = np.arange(inner.shape[1]), np.sum(inner != ABSENT, axis=1, keepdims=True)
    steps = np.where(backward[:, None] & (steps < sizes), sizes - 1 - steps, steps)
    return np.take_along_axis(inner, steps, axis=1)


def _numbered(nodes: np.ndarray, lacking: np.ndarray, start: int) -> np.ndarray:
    """With new nodes in all rows that lack some."""
    nodes = nodes.copy()
    nodes[lacking] = start + np.arange(nodes[lacking].size).reshape(nodes[lacking].shape)
    return nodes


def _matrix(placings: list[Placing], count: int) -> sparse.csr_array:
    """The weights of `count` nodes in each node. Those that are not placed stay where they are."""
    placed = np.concatenate([nodes.ravel() for nodes, _, _ in placings])
    still = np.setdiff1d(np.arange(count), placed)[:, None]
    entries = []
    for nodes, weights, sources in [*placings, (still, np.eye(1), still)]:
        weights = weights.round(_DIGITS)
        a, b = np.nonzero(weights)
        entries.append([np.tile(weights[a, b], len(nodes)), nodes[:, a], sources[:, b]])
    values, *indices = (np.concatenate(part, axis=None) for part in zip(*entries, strict=True))
    return sparse.csr_array((values, indices), (len(still) + len(placed), count))
