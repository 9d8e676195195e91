"""Telling the folds of a structure from those that a coarse mesh puts into a smooth surface."""

import numpy as np

from meshes.errors import name_items, warn
from meshes.geometry.cells import Labels, area_vectors, unit
from meshes.geometry.network import Edges
from meshes.geometry.surface import Surface

_SHARP = np.radians(61)  # a sharper fold is surely meant: no circle has fewer than six elements


def warn_of_facets(surface: Surface, edges: Edges, fold_angle: float, labels: Labels) -> None:
    """A mild fold is in doubt if it ends within a face, or if the elements on both sides reach
    from it to other such folds. Finer meshes keep it, so no convergence would show the fault."""
    element, edge = edges.pairs
    normals = np.zeros((len(edges.nodes), 3))
    np.add.at(normals, edge, unit(area_vectors(surface.points, surface.cells))[element])
    angles = 2 * np.arccos((np.linalg.norm(normals, axis=1) / 2).clip(max=1))
    mild = edges.is_border & (np.bincount(edge) == 2) & (angles < _SHARP)

    beyond = np.asarray(~np.isin(surface.cells, edges.nodes[mild]).all(axis=1))
    ends = np.bincount(edges.nodes[edges.is_border].ravel(), minlength=len(surface.points)) == 1
    doubtful = mild & (~edges.any_element(beyond) | ends[edges.nodes].any(axis=1))
    if doubtful.any():
        elements = name_items("element", labels.elements[edges.any_edge(doubtful)])
        warn(
            f"{elements} meet at up to {np.degrees(angles[doubtful].max()):.0f}°, above the "
            f"fold_angle of {fold_angle:g}°, so the folds between them are kept. If the surface "
            "is smooth there, start from smaller or curved elements, or raise fold_angle."
        )
