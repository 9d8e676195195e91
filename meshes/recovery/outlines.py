"""Elements from the points on their edges, and edges that leave thin elements sound."""

import numpy as np

from meshes.geometry.cells import area_vectors
from meshes.geometry.curved import blending, inverted
from meshes.geometry.network import Edges
from meshes.geometry.shapes import Shape
from meshes.geometry.subdivision import side_columns
from meshes.geometry.surface import Surface

_FAR_BETTER = 0.03  # of its sag and of its own line's error, for an edge to count as a diagonal
_ROOM = 1.5  # an element should stay sound if its edges bend this much more than they do


def blended(surface: Surface, edges: Edges, on_edges: np.ndarray) -> list[tuple]:
    """Each shape at the new order, its elements, and their points, blended from the edges."""
    groups = []
    for old, elements, corners in surface.by_shape():
        shape, columns = Shape(old.corners, on_edges.shape[1] + 1), side_columns(old)
        along = on_edges[edges.of_side[elements][:, columns]]
        along = np.where(edges.backward[elements][:, columns, None, None], along[:, :, ::-1], along)
        outline = np.hstack([surface.points[corners], along.reshape(len(elements), -1, 3)])
        groups.append((shape, elements, blending(shape) @ outline))
    return groups


def diagonals(
    surface: Surface, edges: Edges, places: np.ndarray, offsets: np.ndarray, error: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Which edges between two triangles are better known as the diagonal of the quadrilateral that
    is blended from the other four; and their offsets and errors as such."""
    rows, t = np.s_[len(surface.quads) :, [0, 1, 3]], places[:, None]
    own, backward = edges.of_side[rows], edges.backward[rows][..., None, None]

    def summed(halves: np.ndarray) -> np.ndarray:
        total = np.zeros((len(error), *halves.shape[2:]))
        np.add.at(total, own, halves)
        return total

    def others(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return np.roll(values, 1, axis=1), np.roll(values, -1, axis=1)

    before, behind = others(np.where(backward, offsets[own], offsets[own][:, :, ::-1]))
    halves = (1 - t) * before + t * behind
    start = surface.points[surface.triangles]
    apex, end = others(start)
    twist = summed(apex - (start + end) / 2)
    across = summed(np.where(backward, halves[:, :, ::-1], halves)) + t * (1 - t) * twist[:, None]

    # The blend is wrong by the product of two departures from a flat parallelogram.
    sags = np.sort(others(np.linalg.norm(offsets, axis=2).max(axis=1)[own]), axis=0)
    skew = (sags[0] + np.linalg.norm(twist, axis=1)[own] / 4) / np.linalg.norm(end - start, axis=2)
    doubt = summed(np.add(*others(error[own])) + skew * sags[1])
    inner = (summed(np.ones(own.shape)) == 2) & ~edges.is_border
    sag = summed(sags[1])
    return (
        inner & (doubt < _FAR_BETTER * np.minimum(error, np.where(sag, sag, np.inf))),
        across,
        doubt,
    )


def with_room(
    surface: Surface, edges: Edges, chords: np.ndarray, offsets: np.ndarray, fixed: np.ndarray
) -> np.ndarray:
    """Where a fixed edge would squeeze a thin element, the others bend with it, less in each layer.
    The offsets come back themselves if no element is squeezed."""
    spans, fixed = np.diff(surface.points[edges.nodes], axis=1)[:, 0], fixed.copy()
    areas = np.linalg.norm(area_vectors(surface.points, surface.cells), axis=1)
    while (tight := _unsound(surface, edges, chords + _ROOM * offsets)).any():
        own, offsets = edges.of_side[tight], offsets.copy()
        sags = np.linalg.norm(offsets[own], axis=3).max(axis=2) * (fixed[own] & (own >= 0))
        row, side = np.nonzero((own >= 0) & ~fixed[own] & sags.any(axis=1)[:, None])
        if not row.size:
            break
        edge, bent = own[row, side], own[row, sags.argmax(axis=1)[row]]
        length = np.linalg.norm(spans[bent], axis=1)
        parallel = (np.sum(spans[edge] * spans[bent], axis=1) / length**2).clip(-1, 1)
        share = (1 - areas[tight][row] / length / (2 * sags.max(axis=1)[row])).clip(min=0)
        alike = np.where(parallel[:, None, None] > 0, offsets[bent], offsets[bent, ::-1])
        offsets[edge], fixed[edge] = (share * parallel**2)[:, None, None] * alike, True
    return offsets


def replaced(
    surface: Surface, edges: Edges, chords: np.ndarray, offsets: np.ndarray, plainer: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The offsets, with plainer ones around elements that they turn over; and those elements."""
    done = np.zeros(len(surface.cells), bool)
    while (broken := _unsound(surface, edges, chords + offsets) & ~done).any():
        done |= broken
        offsets = np.where(edges.any_element(broken)[:, None, None], plainer, offsets)
    return offsets, done


def _unsound(surface: Surface, edges: Edges, on_edges: np.ndarray) -> np.ndarray:
    groups = blended(surface, edges, on_edges)
    return np.concatenate([inverted(shape, points) for shape, _, points in groups])
