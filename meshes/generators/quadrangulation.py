"""From scattered places on a wall to quadrilaterals: triangulate, pair, split and smooth."""

import numpy as np
from scipy.sparse import coo_array
from scipy.spatial import Delaunay

from meshes.generators.wall import Wall
from meshes.geometry.topology import edges

_LEAST_SINE = 0.4  # of a corner, for two triangles to be paired
_SWEEPS = 20  # of smoothing: enough to even out the few rings of elements around a hole
_GOOD_ENOUGH = 0.8  # smoothing may trade an element's quality down to this
_JITTER = 1e-7  # of the girth: far above rounding, and far below any spacing of nodes
_SLIVER = 1e-9  # the height over the base of a triangle whose nodes lie on one straight edge


def triangulated(wall: Wall, places: np.ndarray) -> np.ndarray:
    """Delaunay's triangles (m, 3), counterclockwise, and across the seam of a closed wall."""
    count = len(places)
    copies = np.add.outer([0, -1, 1] if wall.closed else [0], wall.flattened(places))
    # The corners of a grid cell lie on one circle. A slight shift picks the cell's diagonal, and
    # picks the same one in the copies on both sides of the seam.
    jitter = _JITTER * np.exp(2j * np.pi * np.random.default_rng(0).random(count))
    shifted = (copies + jitter).ravel()
    triangles = Delaunay(np.column_stack([shifted.real, shifted.imag])).simplices
    a, b, c = copies.ravel()[triangles.T]
    solid = ((c - a) / (b - a)).imag > _SLIVER
    first_copy = (triangles % count).min(axis=1) == triangles.min(axis=1)
    return triangles[solid & first_copy] % count


def paired(wall: Wall, places: np.ndarray, triangles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Join neighbours, the most rectangular pairs first: the quads, and the triangles left."""
    start, end, apex = (np.roll(triangles, -k, axis=1).ravel().astype(np.int64) for k in range(3))
    _, one, other = np.intersect1d(
        start * len(places) + end, end * len(places) + start, return_indices=True
    )
    one, other = one[one < other], other[one < other]
    quads = np.column_stack([start[one], apex[other], end[one], apex[one]])
    sines = _corners(wall, places[quads])[0].min(axis=1).round(9)
    order = np.argsort(-sines, kind="stable")
    single, chosen = np.ones(len(triangles), bool), []
    for k in order[sines[order] >= _LEAST_SINE]:
        if single[one[k] // 3] and single[other[k] // 3]:
            single[one[k] // 3] = single[other[k] // 3] = False
            chosen.append(k)
    return quads[sorted(chosen)], triangles[single]


def split(wall: Wall, places: np.ndarray, *polygons: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Give each corner of each polygon a quad of its own: all places, and the quads."""
    count = len(places)
    corner, ahead, behind = (
        np.concatenate([np.roll(cells, shift, axis=1).ravel() for cells in polygons]).astype(int)
        for shift in (0, -1, 1)
    )
    ends = np.sort([[corner, corner], [ahead, behind]], axis=0)
    keys, middle = np.unique(ends[0] * count + ends[1], return_inverse=True)
    centres = [_centres(wall, places[cells]) for cells in polygons]
    sides = np.concatenate([np.full(len(cells), cells.shape[1]) for cells in polygons])
    centre = count + len(keys) + np.repeat(np.arange(len(sides)), sides)
    middles = _centres(wall, places[np.column_stack(np.divmod(keys, count))])
    quads = np.column_stack([corner, count + middle[0], centre, count + middle[1]])
    return np.concatenate([places, middles, *centres]), quads


def smoothed(wall: Wall, places: np.ndarray, quads: np.ndarray) -> np.ndarray:
    """Move each inner node towards the mean of its neighbours, unless that spoils an element.
    A regular grid stays as it is."""
    pairs, sharing = edges(quads)
    start, end = np.vstack([pairs, pairs[:, ::-1]]).T
    weights = np.where(np.isin(start, pairs[sharing == 1]), 0, 0.5 / np.bincount(start)[start])
    pull = coo_array((weights, (start, np.arange(len(start))))).tocsr()
    for _ in range(_SWEEPS):
        moved = places + pull @ wall.between(places[start], places[end])
        least = np.minimum(quality(wall, places[quads]), _GOOD_ENOUGH) - 1e-12
        suspects = np.arange(len(quads))
        while (worse := suspects[quality(wall, moved[quads[suspects]]) < least[suspects]]).size:
            moved[quads[worse]] = places[quads[worse]]
            suspects = np.flatnonzero(np.isin(quads, quads[worse]).any(axis=1))
        places = moved
    return places


def quality(wall: Wall, corners: np.ndarray) -> np.ndarray:
    """Of each element's worst corner: 1 in a square, and 0 where it is about to turn over."""
    sines, ratios = _corners(wall, corners)
    return np.min(2 * sines / (ratios + 1 / ratios), axis=1)


def _corners(wall: Wall, corners: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The sine of each corner's angle, and the ratio of its two sides."""
    steps = wall.between(corners, np.roll(corners, -1, axis=1))
    sides = steps.real * wall.girth(corners[:, :1].imag) + 1j * steps.imag * wall.slant
    turns = np.roll(sides, -1, axis=1) / sides
    return turns.imag / np.abs(turns), np.abs(turns)


def _centres(wall: Wall, corners: np.ndarray) -> np.ndarray:
    return corners[:, 0] + wall.between(corners[:, :1], corners).mean(axis=1)
