"""Curved elements from those of order 1: first their edges, then their insides."""

import numpy as np

from meshes.errors import name_items, warn
from meshes.geometry.cells import Labels, area_vectors, corner_normals, unit
from meshes.geometry.curved import blending, inverted
from meshes.geometry.network import Edges
from meshes.geometry.shapes import Shape, lobatto
from meshes.geometry.surface import Surface
from meshes.recovery.curves import Curves, curves
from meshes.recovery.facets import warn_of_facets
from meshes.recovery.fits import Fits, fitted
from meshes.recovery.outlines import blended, diagonals, replaced, with_room
from meshes.recovery.projection import onto

_COPLANAR = 1e-4  # the angle between the elements of a flat face, after a file's rounding
_EXACT = 1e-3  # of a move: on a narrow strip, a fit's misfit says little about its error across


def curved_elements(
    surface: Surface, edges: Edges, order: int, fold_angle: float, labels: Labels
) -> tuple[list[np.ndarray], Fits]:
    """The points (m, n, 3) of the elements of each shape, and the surfaces fitted to them."""
    warn_of_facets(surface, edges, fold_angle, labels)
    places = (1 + lobatto(order)[0][1:-1]) / 2
    linear, ends = np.c_[1 - places, places], surface.points[edges.nodes]
    chords, (element, edge) = linear @ ends, edges.pairs
    lines, flat = _in_faces(
        surface, edges, places, curves(surface.points, edges, places, fold_angle)
    )

    # An edge goes onto the fits that are more exact than its line.
    fits = fitted(surface, edges, flat)
    better = flat[element] | (fits.error[element] < lines.error[edge])
    own, edge = fits[element[better]], edge[better]
    nodes = np.arange(chords.size // 3).reshape(chords.shape[:2])
    target = own, nodes[edge], own.distances(ends[edge])[0] @ linear.T

    def projected(offsets: np.ndarray) -> np.ndarray:
        return onto((chords + offsets).reshape(-1, 3), [target])[nodes] - chords

    offsets = projected(lines.offsets)
    if (roomy := with_room(surface, edges, chords, offsets, lines.is_regular)) is not offsets:
        # Elements that still turn over lose their inner edges' sideways bend, and then all bends.
        plain = np.where(edges.is_border[:, None, None], offsets, _upright(surface, edges, offsets))
        offsets, _ = replaced(surface, edges, chords, projected(roomy), projected(plain))
    offsets, thin = replaced(surface, edges, chords, offsets, 0 * offsets)
    if thin.any():
        warn(
            f"{name_items('element', labels.elements[thin])}: too thin for curved edges, so "
            "these stay straight. Use shorter elements there."
        )

    straight = lines.is_straight[edges.of_side] & (edges.of_side >= 0)
    ruled = (straight[:, :2] & straight[:, 2:]).any(axis=1)
    return [
        _filled(shape, points, fits[elements], ruled[elements])
        for shape, elements, points in blended(surface, edges, chords + offsets)
    ], fits


def _in_faces(
    surface: Surface, edges: Edges, places: np.ndarray, lines: Curves
) -> tuple[Curves, np.ndarray]:
    """The curves as the faces allow them, and which elements are flat. An inner edge bends sideways
    only with a regular line on a curved face; here borders count as regular."""
    regular, upright = lines.is_regular | edges.is_border, _upright(surface, edges, lines.offsets)
    offsets = np.where(regular[:, None, None], lines.offsets, upright)
    diagonal, across, doubt = diagonals(surface, edges, places, offsets, lines.error)
    offsets[diagonal] = across[diagonal]

    least = (
        _COPLANAR / 8 * np.linalg.norm(np.diff(surface.points[edges.nodes], axis=1), axis=(1, 2))
    )
    rise, sag = (
        np.linalg.norm(each, axis=2).max(axis=1)
        for each in (_upright(surface, edges, offsets), offsets)
    )
    straight = lines.is_straight | (diagonal & (rise < least))
    flat = _coplanar(surface, edges, straight)
    inner = ~edges.is_border & ~edges.any_element(~flat)
    flat &= ~edges.any_edge(inner & lines.is_regular & (rise > sag / 2 + least))  # an inflection
    regular = edges.is_border | ((regular | diagonal) & edges.any_element(~flat))
    offsets[edges.any_element(flat) & ~regular] = 0
    return Curves(offsets, np.where(diagonal, doubt, lines.error), regular, straight), flat


def _upright(surface: Surface, edges: Edges, offsets: np.ndarray) -> np.ndarray:
    """The part of the edges' offsets that is normal to their elements."""
    normals, (element, edge) = np.zeros((len(offsets), 1, 3)), edges.pairs
    np.add.at(normals[:, 0], edge, unit(area_vectors(surface.points, surface.cells))[element])
    return unit(normals) * np.sum(offsets * unit(normals), axis=2, keepdims=True)


def _coplanar(surface: Surface, edges: Edges, straight: np.ndarray) -> np.ndarray:
    """The elements around an inner node that lie in one plane, and plane ones whose edges are all
    straight."""
    patches, _, normals = surface.patches
    corners = unit(corner_normals(surface.points, surface.cells))
    faces = unit(area_vectors(surface.points, surface.cells))[:, None]
    tilted = np.linalg.norm(np.cross(corners, normals[patches]), axis=2) > _COPLANAR
    warped = (np.linalg.norm(np.cross(corners, faces), axis=2) > _COPLANAR).any(axis=1)
    on_border = np.isin(surface.cells, edges.nodes[edges.is_border])
    uneven = np.bincount(patches.ravel(), (tilted | warped[:, None] | on_border).ravel()) > 0
    return ~uneven[patches].all(axis=1) | ~(warped | edges.any_edge(~straight))


def _filled(shape: Shape, points: np.ndarray, fits: Fits, ruled: np.ndarray) -> np.ndarray:
    """With the inner points on the fits. Between two straight edges the blend is likely to be
    right, so there a fit must err by far less than it moves them."""
    outline, inside = np.split(points, [shape.corners * shape.order], axis=1)
    misfit = fits.distances(outline)[0] @ blending(shape)[outline.shape[1] :].T
    moves = np.abs(fits.distances(inside)[0] - misfit).max(axis=1, initial=0)
    trusted = fits.error < np.where(ruled, _EXACT * moves, np.inf)
    nodes = np.arange(inside.size // 3).reshape(inside.shape[:2])
    inside = onto(inside.reshape(-1, 3), [(fits[trusted], nodes[trusted], misfit[trusted])])
    filled = np.hstack([outline, inside[nodes]])
    return np.where(inverted(shape, filled)[:, None, None], points, filled)
