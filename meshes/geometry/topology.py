"""How cells meet: shared edges, a consistent orientation, smooth patches and folds."""

from dataclasses import dataclass
from math import isqrt

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from meshes.errors import MeshError, name_items
from meshes.geometry import curved
from meshes.geometry.cells import Labels, area_vectors, unit
from meshes.geometry.shapes import by_shape, padded

_MOST_AT_AN_EDGE = 64  # cells; their pairs grow with the square, and no real joint has so many
_FOLDED_BACK = -0.999  # the cosine at which two cells overlap: less than 2.6° between them
_ROUNDING = 1e-9  # so that cells that meet at exactly the fold angle always form a fold
_COINCIDENT = 1e-9  # of the whole size: the default distance within which points are welded


def components(count: int, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Label `count` items so that those linked by (first[i], second[i]) share a label."""
    links = coo_array((np.ones(len(first), bool), (first, second)), shape=(count, count))
    return connected_components(links, directed=False)[1]


def edges(cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every edge (k, 2) of the cells once, and how many cells share it."""
    ends = np.sort(np.column_stack([cells.ravel(), np.roll(cells, -1, axis=1).ravel()]), axis=1)
    low, high = ends[ends[:, 0] != ends[:, 1]].astype(np.int64).T
    count = high.max(initial=0) + 1
    keys, sharing = np.unique(low * count + high, return_counts=True)
    return np.column_stack(np.divmod(keys, count)), sharing


def sides(rows: np.ndarray, element_nodes: np.ndarray | None = None) -> np.ndarray:
    """(m, 4, order + 1): the nodes along the side that leaves each corner of each cell, or what
    other rows hold for them. A triangle's third side is a point."""
    along = np.empty((len(rows), 4, isqrt(rows.shape[1])), int)
    for shape, elements, _ in by_shape(rows if element_nodes is None else element_nodes):
        local = shape.edges[[0, 1, 2, -1]]
        if shape.corners == 3:
            local[2] = 2
        along[elements] = rows[elements][:, local]
    return along


def corners(element_nodes: np.ndarray) -> np.ndarray:
    """The cells (m, 4) of elements of any order."""
    return np.ascontiguousarray(sides(element_nodes)[..., 0])


@dataclass(frozen=True)
class SharedEdges:
    """Pairs of cell edges that coincide. Edge 4 e + c leaves corner c of cell e."""

    first: np.ndarray
    second: np.ndarray
    agree: np.ndarray  # the two cells are oriented alike
    smooth: np.ndarray  # they continue each other, without a fold
    alone: np.ndarray  # no third cell shares the edge


def shared_edges(
    points: np.ndarray, element_nodes: np.ndarray, fold_angle: float, labels: Labels
) -> SharedEdges:
    along = sides(element_nodes).reshape(4 * len(element_nodes), -1)
    start, end = along[:, 0], along[:, -1]
    key = np.minimum(start, end) * len(points) + np.maximum(start, end)
    order = np.argsort(key, kind="stable")
    order = order[start[order] != end[order]]
    _, group, sharing = np.unique(key[order], return_inverse=True, return_counts=True)
    if sharing.max() > _MOST_AT_AN_EDGE:
        crowd = labels.elements[order[group == sharing.argmax()] // 4]
        raise MeshError(f"{name_items('element', crowd)} share one edge. Remove the duplicates.")
    pairs = [np.empty((2, 0), int)]
    for gap in range(1, sharing.max()):
        place = np.flatnonzero(group[gap:] == group[:-gap])
        pairs.append(np.stack([place, place + gap]))
    left, right = np.concatenate(pairs, axis=1)
    first, second = order[left], order[right]

    agree = start[first] == end[second]
    if along.shape[1] == 2:
        normals = np.repeat(unit(area_vectors(points, element_nodes)), 4, axis=0)
    else:
        normals = curved.side_normals(points, element_nodes).reshape(-1, 3)
    cosine = np.where(agree, 1, -1) * np.sum(normals[first] * normals[second], axis=1)
    apart = along[first] != np.where(agree[:, None], along[second, ::-1], along[second])
    for faulty, fault, cause in (
        (apart.any(axis=1), "have different nodes", "give both the same ones, in the same places"),
        (cosine < _FOLDED_BACK, "lie on top of each other", "one is inverted or a duplicate"),
    ):
        if faulty.any():
            one, other = first[faulty.argmax()], second[faulty.argmax()]
            raise MeshError(
                f"Elements {labels.elements[one // 4]} and {labels.elements[other // 4]} {fault} "
                f"at the edge between nodes {labels.nodes[start[one]]} and "
                f"{labels.nodes[end[one]]}: {cause}."
            )
    smooth = cosine > np.cos(np.radians(fold_angle)) + _ROUNDING
    return SharedEdges(first, second, agree, smooth, sharing[group[left]] == 2)


def misoriented(shared: SharedEdges, labels: Labels) -> np.ndarray:
    """The cells whose normal disagrees with the majority of their piece of surface."""
    count = len(labels.elements)
    for linked in (shared.smooth | shared.alone, shared.smooth):
        one, other = shared.first[linked] // 4, shared.second[linked] // 4
        twist = np.where(shared.agree[linked], 0, count)
        # Item e is the upper face of cell e, item e + count its lower face.
        side = components(
            2 * count, np.r_[one, one + count], np.r_[other + twist, other + count - twist]
        )
        upper, lower = side[:count], side[count:]
        if np.all(upper != lower):
            votes = np.bincount(upper, minlength=side.max() + 1)
            tie = (votes[upper] == votes[lower]) & (upper > lower)
            return np.flatnonzero((votes[upper] < votes[lower]) | tie)
    raise MeshError(
        f"The surface around element {labels.elements[np.argmax(upper == lower)]} has only one "
        "side, like a Möbius strip, so its normals cannot agree."
    )


def flipped(element_nodes: np.ndarray) -> np.ndarray:
    """The elements with their normals reversed."""
    result = element_nodes.copy()
    for shape, elements, nodes in by_shape(element_nodes):
        result[elements] = padded(nodes[:, shape.reversed], result.shape[1])
    return result


def smooth_patches(element_nodes: np.ndarray, shared: SharedEdges) -> np.ndarray:
    """Label each element's nodes: those at one node share a label unless a fold parts them."""
    entries = np.arange(element_nodes.size).reshape(element_nodes.shape)
    own, along = entries.copy(), sides(entries, element_nodes).reshape(4 * len(entries), -1)
    for _, elements, nodes in by_shape(element_nodes):
        own[elements] = padded(entries[elements, : nodes.shape[1]], element_nodes.shape[1])
    first, second = along[shared.first[shared.smooth]], along[shared.second[shared.smooth]]
    return components(
        entries.size, np.append(first, entries), np.append(second[:, ::-1], own)
    ).reshape(entries.shape)


def weld(points: np.ndarray, tolerance: float | None = None) -> tuple[np.ndarray, np.ndarray]:
    """The distinct points, in their first order, and the new index of each old point."""
    if tolerance is None:
        tolerance = _COINCIDENT * float(np.ptp(points, axis=0).max())
    close = KDTree(points).query_pairs(tolerance, output_type="ndarray")
    index = components(len(points), close[:, 0], close[:, 1]).astype(np.int64)
    return points[np.unique(index, return_index=True)[1]], index
