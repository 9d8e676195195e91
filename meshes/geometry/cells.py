"""Normals, areas and shape checks of cells.

A cell is a row of four node indices; a triangle repeats its last node.
"""

from typing import NamedTuple

import numpy as np

NO_AREA = 1e-12  # of the squared diagonals: less is rounding
_STRAIGHT = 1e-9  # the sine below which two directions are parallel but for rounding


class Labels(NamedTuple):
    """What messages call each node and element."""

    nodes: np.ndarray
    elements: np.ndarray


def unit(vectors: np.ndarray) -> np.ndarray:
    """Scale vectors along the last axis to length one; zero vectors stay zero."""
    length = np.sqrt(np.einsum("...i,...i", vectors, vectors))[..., None]
    return vectors / np.where(length > 0, length, 1.0)


def is_triangle(cells: np.ndarray) -> np.ndarray:
    return cells[:, 2] == cells[:, 3]


def corner_shares(cells: np.ndarray) -> np.ndarray:
    """Weights (m, 4) that average corner values over each cell."""
    return np.where(is_triangle(cells)[:, None], [1 / 3, 1 / 3, 1 / 6, 1 / 6], 1 / 4)


def centres(points: np.ndarray, cells: np.ndarray) -> np.ndarray:
    """The mean of each cell's nodes."""
    return np.einsum("ec,eci->ei", corner_shares(cells), points[cells])


def shortest_edge(points: np.ndarray, cells: np.ndarray) -> float:
    lengths = np.linalg.norm(points[cells] - points[np.roll(cells, 1, axis=1)], axis=2)
    return float(lengths[lengths > 0].min())


def area_vectors(points: np.ndarray, cells: np.ndarray) -> np.ndarray:
    """The normal of each cell, as long as its area."""
    first, second, third, fourth = (points[nodes] for nodes in cells.T)
    return 0.5 * np.cross(third - first, fourth - second)


def corner_normals(points: np.ndarray, cells: np.ndarray) -> np.ndarray:
    """The normal (m, 4, 3) that the two edges at each corner span.

    Its length is sin(angle) / (product of the edge lengths). With these weights the sum around a
    node is exact on a sphere however the mesh is graded (N. Max, J. Graphics Tools 4, 1999).
    """
    edges = points[np.roll(cells, -1, axis=1)] - points[cells]
    squared = np.einsum("eci,eci->ec", edges, edges)[..., None]
    leaving = edges / np.where(squared > 0, squared, 1.0)
    arriving = np.roll(leaving, 1, axis=1)
    triangles = is_triangle(cells)
    leaving[triangles, 2] = leaving[triangles, 3]
    return np.cross(arriving, leaving)


def inverted(points: np.ndarray, cells: np.ndarray) -> np.ndarray:
    """Which cells have no area, or are turned inside out at a corner."""
    areas = area_vectors(points, cells)
    diagonals = points[cells[:, 2:]] - points[cells[:, :2]]
    flat = np.linalg.norm(areas, axis=1) <= NO_AREA * np.einsum("eci,eci->e", diagonals, diagonals)
    turn = np.einsum("eci,ei->ec", corner_normals(points, cells), areas)
    return flat | (turn.min(axis=1) < -_STRAIGHT * np.abs(turn).max(axis=1))


def triad(x: np.ndarray, in_plane: np.ndarray) -> np.ndarray | None:
    """Right-handed axes, as rows, from x and a vector in the x-y plane; None if parallel."""
    z = np.cross(unit(x), unit(in_plane))
    return unit(np.array([x, np.cross(z, x), z])) if np.linalg.norm(z) > _STRAIGHT else None
