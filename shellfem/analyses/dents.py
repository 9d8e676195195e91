"""Where a mesh is irregular, its facets act as a dent. A shell that is sensitive to imperfections
buckles there first, and too early, however well the mesh resolves the waves."""

import numpy as np

from meshes import Mesh
from meshes.geometry import area_vectors, edges, is_triangle, unit
from shellfem.results import StabilityPoint

_CREST = 0.5  # of the mode's largest displacement
_CONFINED = 0.1  # of the shell's area, for the crest
_SENSITIVE = 0.5  # of the classical stress; below it, something else than the mesh has set the load
_LOSS = 0.6  # of the load, times √(depth/thickness): Koiter's law, fitted to poles of spheres


def lost_to_dent(point: StabilityPoint) -> tuple[float, int]:
    """About the share of the load that a dent of the mesh takes, and the node that moves most."""
    model, sizes = point.model, np.linalg.norm(point.mode, axis=1)
    mesh, peak = model._perfect, int(sizes.argmax())
    crest = np.flatnonzero(sizes[mesh.element_nodes].max(axis=1) > _CREST)
    areas = np.linalg.norm(area_vectors(mesh.points, mesh.cells), axis=1)
    if not 0 < areas[crest].sum() < _CONFINED * areas.sum():
        return 0.0, peak
    law = model._layout.layup.elastic.on(crest)
    stretching, bending = (
        np.sqrt(law.stiffness[:, k, k] * law.stiffness[:, k + 1, k + 1]) for k in (0, 3)
    )
    classical = 2 * np.sqrt(stretching * bending) * _curvatures(mesh, crest)
    n11, n22, n12 = point.membrane_forces[crest].T
    compression = np.hypot((n11 - n22) / 2, n12) - (n11 + n22) / 2
    if compression.mean() < _SENSITIVE * classical.mean():
        return 0.0, peak
    sags = _sags(mesh, crest)
    depth = sags.max() if _irregular(mesh, crest) else np.ptp(sags)
    given = np.linalg.norm(model.imperfection, axis=1).max()
    loss = _LOSS * (np.sqrt(given + depth) - np.sqrt(given)) / np.sqrt(law.thickness.mean())
    return float(loss), peak


def _curvatures(mesh: Mesh, elements: np.ndarray) -> np.ndarray:
    """The largest along each element's edges."""
    patches, _, normals = mesh.patches
    found = np.zeros(len(mesh.cells))
    for shape, own, nodes in mesh.by_shape(elements):
        ends = shape.edges[:, [0, -1]]
        turns, lengths = (
            np.linalg.norm(np.diff(each[:, ends], axis=2)[:, :, 0], axis=2)
            for each in (normals[patches[own]], mesh.points[nodes])
        )
        found[own] = np.max(turns / lengths, axis=1)
    return found[elements]


def _sags(mesh: Mesh, elements: np.ndarray) -> np.ndarray:
    """How far each element lies from the smooth surface, by its kinks at the nodes."""
    patches, _, normals = mesh.patches
    found = np.zeros(len(mesh.cells))
    for shape, own, nodes in mesh.by_shape(elements):
        tangents = shape.gradients(shape.nodes)[:, None] @ mesh.points[nodes]
        slopes = np.sum(tangents * unit(normals[patches[own, : nodes.shape[1]]]), axis=3)
        found[own] = np.abs(slopes).max(axis=(0, 2)) * np.ptp(shape.nodes) / shape.order / 4
    return found[elements]


def _irregular(mesh: Mesh, elements: np.ndarray) -> bool:
    """Whether there is a triangle among them, or an inner corner without four edges."""
    ends, sharing = edges(mesh.cells)
    inner = np.setdiff1d(mesh.cells[elements], ends[sharing != 2])
    return bool(
        is_triangle(mesh.cells[elements]).any() or (np.bincount(ends.ravel())[inner] != 4).any()
    )
