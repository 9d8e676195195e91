"""Curved elements from those of order 1: first their edges, then their insides."""

import numpy as np

from meshes.errors import name_items, warn
from meshes.geometry.cells import Labels, area_vectors, corner_normals, unit
from meshes.geometry.curved import blending, inverted
from meshes.geometry.network import Edges
from meshes.geometry.shapes import Shape, lobatto
from meshes.geometry.subdivision import side_columns
from meshes.geometry.surface import Surface
from meshes.recovery.curves import Curves, curves
from meshes.recovery.fits import Fits, fitted
from meshes.recovery.projection import onto

_COPLANAR = 1e-4  # the angle between the elements of a flat face, after a file's rounding
_ROOM = 1.5  # an element must stay sound if its edges bend this much more than they do


def curved_elements(
    surface: Surface, edges: Edges, order: int, fold_angle: float, labels: Labels
) -> tuple[list[np.ndarray], Fits]:
    """The points (m, n, 3) of the elements of each shape, and the surfaces fitted to them."""
    places = (1 + lobatto(order)[0][1:-1]) / 2
    linear, ends = np.c_[1 - places, places], surface.points[edges.nodes]
    element, edge = edges.pairs
    faces = unit(area_vectors(surface.points, surface.cells))
    normals = np.zeros((len(ends), 1, 3))
    np.add.at(normals[:, 0], edge, faces[element])
    normals = unit(normals)

    # Within a face, an edge bends sideways only with a regular line on a curved surface.
    lines = curves(surface.points, edges, places, fold_angle)
    upright = normals * np.sum(lines.offsets * normals, axis=2, keepdims=True)
    flat = _flat(surface, edges, faces, lines, upright)
    on_flat = edges.any_element(flat)
    follows = edges.is_border | (lines.is_regular & edges.any_element(~flat))
    offsets = np.where(follows[:, None, None], lines.offsets, upright * ~on_flat[:, None, None])
    chords = linear @ ends

    fits = fitted(surface, edges, flat)
    better = (fits.error[element] < lines.error[edge]) | flat[element]
    own, nodes = fits[element[better]], np.arange(chords.size // 3).reshape(chords.shape[:2])
    target = own, nodes[edge[better]], own.distances(ends[edge[better]])[0] @ linear.T
    on_edges = onto((chords + offsets).reshape(-1, 3), [target])[nodes]
    offsets = on_edges - chords
    if _make_room(surface, edges, chords, offsets, labels):
        on_edges = onto((chords + offsets).reshape(-1, 3), [target])[nodes]

    straight = lines.is_straight[edges.of_side] & (edges.of_side >= 0)
    ruled = (straight[:, :2] & straight[:, 2:]).any(axis=1)
    return [
        _filled(shape, points, fits[elements], ruled[elements])
        for shape, elements, points in _blended(surface, edges, on_edges)
    ], fits


def _flat(
    surface: Surface, edges: Edges, faces: np.ndarray, lines: Curves, upright: np.ndarray
) -> np.ndarray:
    """The elements around an inner node that lie in one plane, and those whose edges are all
    straight; but not at the inflection of a smooth line."""
    patches, _, normals = surface.patches
    corners = unit(corner_normals(surface.points, surface.cells))
    tilted = np.linalg.norm(np.cross(corners, normals[patches]), axis=2) > _COPLANAR
    warped = (np.linalg.norm(np.cross(corners, faces[:, None]), axis=2) > _COPLANAR).any(axis=1)
    element, edge = edges.pairs

    def any_edge(chosen: np.ndarray) -> np.ndarray:
        return np.bincount(element, chosen[edge]) > 0

    on_border = np.isin(surface.cells, edges.nodes[edges.is_border])
    uneven = np.bincount(patches.ravel(), (tilted | warped[:, None] | on_border).ravel()) > 0
    lengths = np.linalg.norm(np.diff(surface.points[edges.nodes], axis=1), axis=(1, 2))
    rise, sag = (np.linalg.norm(each, axis=2).max(axis=1) for each in (upright, lines.offsets))
    rising = lines.is_regular & ~edges.is_border & (rise > sag / 2 + _COPLANAR * lengths / 8)
    flat = ~uneven[patches].all(axis=1) | ~(warped | any_edge(~lines.is_straight))
    return flat & ~any_edge(rising & ~edges.any_element(~flat))


def _make_room(
    surface: Surface, edges: Edges, chords: np.ndarray, offsets: np.ndarray, labels: Labels
) -> bool:
    """Where a curved border would squeeze a thin element, bend the inner edges with it, layer by
    layer. Where that does not help, straighten the element. Says if the offsets changed."""

    def squeezed(factor: float) -> np.ndarray:
        groups = _blended(surface, edges, chords + factor * offsets)
        return np.concatenate([inverted(shape, points) for shape, _, points in groups])

    spans = np.diff(surface.points[edges.nodes], axis=1)[:, 0]
    settled, straightened = edges.is_border.copy(), np.zeros(len(surface.cells), bool)
    while (tight := squeezed(_ROOM)).any():
        own = edges.of_side[tight]
        sags = np.where(own < 0, -1, np.linalg.norm(offsets[own], axis=(2, 3)) * settled[own])
        row, side = np.nonzero((own >= 0) & ~settled[own] & (sags.max(axis=1) > 0)[:, None])
        if row.size:
            edge, bent = own[row, side], own[row, sags.argmax(axis=1)[row]]
            share = np.sum(spans[edge] * spans[bent], axis=1) / np.sum(spans[bent] ** 2, axis=1)
            alike = np.where(share[:, None, None] > 0, offsets[bent], offsets[bent, ::-1])
            offsets[edge], settled[edge] = share[:, None, None] ** 2 * alike, True
        elif (broken := squeezed(1) & ~straightened).any():
            straightened |= broken
            offsets[edges.any_element(broken)] = 0
        else:
            break
    if straightened.any():
        warn(
            f"{name_items('element', labels.elements[straightened])}: too thin to follow the "
            "curved edge, which stays straight there. Use shorter elements along it."
        )
    return bool(straightened.any() or (settled != edges.is_border).any())


def _blended(surface: Surface, edges: Edges, on_edges: np.ndarray) -> list[tuple]:
    """Each shape at the new order, its elements, and their points, blended from the edges."""
    groups = []
    for old, elements, corners in surface.by_shape():
        shape, columns = Shape(old.corners, on_edges.shape[1] + 1), side_columns(old)
        along = on_edges[edges.of_side[elements][:, columns]]
        along = np.where(edges.backward[elements][:, columns, None, None], along[:, :, ::-1], along)
        outline = np.hstack([surface.points[corners], along.reshape(len(elements), -1, 3)])
        groups.append((shape, elements, blending(shape) @ outline))
    return groups


def _filled(shape: Shape, points: np.ndarray, fits: Fits, ruled: np.ndarray) -> np.ndarray:
    """With the inner points on the fits. Between two straight edges the blend is likely to be
    right, so there a fit must err by less than it moves them."""
    outline, inside = np.split(points, [shape.corners * shape.order], axis=1)
    misfit = fits.distances(outline)[0] @ blending(shape)[outline.shape[1] :].T
    moves = np.abs(fits.distances(inside)[0] - misfit).max(axis=1, initial=0)
    trusted = fits.error < np.where(ruled, moves, np.inf)
    nodes = np.arange(inside.size // 3).reshape(inside.shape[:2])
    inside = onto(inside.reshape(-1, 3), [(fits[trusted], nodes[trusted], misfit[trusted])])
    return np.hstack([outline, inside[nodes]])
