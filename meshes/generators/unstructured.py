"""An unstructured, graded mesh of quadrilaterals for a wall with cut-outs.

Nodes advance in fronts from each hole, at right angles to its edge and ever wider apart, until they
meet the regular grid. Their spacing is twice the elements' size, because the cells between them are
split once, which leaves no triangle.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from meshes.errors import MeshError
from meshes.generators.cutouts import Cutout, clearance, onto_edge, outline
from meshes.generators.quadrangulation import paired, smoothed, split, triangulated
from meshes.generators.wall import Wall
from meshes.geometry.topology import edges
from meshes.mesh import Mesh

_GROWTH = 0.2  # of the spacing, per distance from a hole
_CLOSEST = 0.7  # of the spacing: no two nodes come nearer
_SLENDEREST = 1000  # bounds the number of nodes along a slot
_BLENDING = 1.5  # grid spacings between the end of the grading and the regular grid
_LEAST_AROUND = 16  # spacings around a hole's bounding rectangle, so that it keeps its shape


@dataclass(frozen=True)
class _Hole:
    cutout: Cutout
    name: str
    wall: Wall
    centre: np.ndarray
    finest: float  # the spacing at the edge
    widest: float  # the spacing of the grid

    @property
    def reach(self) -> float:
        """How far its fronts advance."""
        return (self.widest - self.finest) / _GROWTH + _BLENDING * self.widest

    @cached_property
    def edge(self) -> np.ndarray:
        return self.wall.moved(self.centre, outline(self.cutout, self.finest))

    def clearance(self, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return clearance(self.cutout, self.wall.offsets(self.centre, places))

    def onto_edge(self, places: np.ndarray) -> np.ndarray:
        offsets = onto_edge(self.cutout, self.wall.offsets(self.centre, places))
        return self.wall.moved(self.centre, offsets)


def perforated(wall: Wall, n_around: int, n_along: int, cutouts: Sequence[Cutout]) -> Mesh:
    """Far from the holes the mesh is the regular grid, with odd counts rounded up."""
    counts = -(-n_around // 2), -(-n_along // 2)
    if wall.span / counts[0] > np.pi / 2:
        raise MeshError(f"Cut-outs need elements of at most 45°; raise n_around from {n_around}.")
    holes = [_hole(cutout, number, wall, counts) for number, cutout in enumerate(cutouts, 1)]
    _require_room(holes)
    places = _nodes(wall, counts, holes)
    # The number of the hole on whose edge each node lies, or 0. Triangles within a hole go.
    owner = np.repeat(np.arange(1, len(holes) + 1), [len(hole.edge) for hole in holes])
    owner = np.pad(owner, (0, len(places) - len(owner)))
    triangles = triangulated(wall, places)
    triangles = triangles[(np.ptp(owner[triangles], axis=1) > 0) | (owner[triangles[:, 0]] == 0)]
    places, quads = split(wall, places, *paired(wall, places, triangles))

    pairs, sharing = edges(quads)
    old, new = pairs[sharing == 1].T  # a free edge joins a node from before the split to a new one
    sets = {} if wall.closed else {"left": places.real == 0, "right": places.real == 1}
    sets |= {"bottom": places.imag == 0, "top": places.imag == 1}
    for number, hole in enumerate(holes, 1):
        if hole.name in sets:
            raise MeshError(f"There is already a node set {hole.name!r}; rename that cut-out.")
        sets[hole.name] = nodes = np.union1d(old[owner[old] == number], new[owner[old] == number])
        places[nodes] = hole.onto_edge(places[nodes])
    return Mesh(wall.points(smoothed(wall, places, quads)), quads, node_sets=sets)


def _hole(cutout: Cutout, number: int, wall: Wall, counts: tuple[int, int]) -> _Hole:
    name = cutout.name or f"cutout_{number}"
    centre = np.array(np.radians(cutout.angle % 360) / wall.span + 1j * cutout.z / wall.length)
    cell = float(wall.girth(centre.imag.clip(0, 1))) / counts[0], wall.slant / counts[1]
    narrow, wide = sorted([cutout.width, cutout.height])
    if max(wide, *cell) > _SLENDEREST * narrow:
        raise MeshError(
            f"The cut-out {name!r} is {narrow:g} across, too narrow beside its length and the "
            "elements. Check its units."
        )
    finest = min(min(cell) / cutout.refinement, narrow, 2 * (narrow + wide) / _LEAST_AROUND)
    hole = _Hole(cutout, name, wall, centre, finest, min(cell))
    girth = wall.girth(hole.edge.imag.clip(0, 1)).min()
    if wall.margins(hole.edge).min() < max(cell) / 2 or cutout.width > girth - cell[0]:
        raise MeshError(
            f"The cut-out {name!r} at {cutout.angle:g}° and z = {cutout.z:g} must lie on the "
            "shell, at least one element from its edges. Move it, or use more elements."
        )
    return hole


def _require_room(holes: list[_Hole]) -> None:
    for one in holes:
        for other in holes:
            gap = max(one.finest, other.finest) / 2
            if one is not other and one.clearance(other.edge)[0].min() < gap:
                raise MeshError(
                    f"The cut-outs {one.name!r} and {other.name!r} are too close for this mesh. "
                    "Move them apart, or use more elements."
                )


def _nodes(wall: Wall, counts: tuple[int, int], holes: list[_Hole]) -> np.ndarray:
    """The holes' edges in order, then the grid, then the fronts between them."""
    u, v = np.linspace(0, 1, counts[0] + 1), np.linspace(0, 1, counts[1] + 1)
    grid = np.add.outer(1j * v, u[:-1] if wall.closed else u).ravel()
    far = np.all([hole.clearance(grid)[0] > hole.reach for hole in holes], axis=0)
    front = np.concatenate([hole.edge for hole in holes])
    places = np.r_[front, grid[far | (wall.margins(grid) == 0)]]
    while front.size:
        spacing, away, _ = _sizing(holes, front)
        ahead = wall.moved(front, np.outer([1, 1j, -1j], spacing * away)).ravel()
        spacing, _, wanted = _sizing(holes, ahead)
        room = KDTree(wall.points(places)).query(wall.points(ahead))[0]
        wanted &= (room > _CLOSEST * spacing) & (wall.margins(ahead) > spacing / 2)
        front = _thinned(wall, ahead[wanted], _CLOSEST * spacing[wanted])
        places = np.r_[places, front]
    return places


def _sizing(holes: list[_Hole], places: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """At each place: the spacing, the direction of the front, and whether a front may go there."""
    distance, away = map(np.array, zip(*(hole.clearance(places) for hole in holes), strict=True))
    finest, widest, reach = np.array([[h.finest, h.widest, h.reach] for h in holes]).T[..., None]
    spacing = np.minimum(finest + _GROWTH * distance.clip(min=0), widest).min(axis=0)
    allowed = (distance.min(axis=0) > spacing / 2) & (distance <= reach).any(axis=0)
    return spacing, away[distance.argmin(axis=0), np.arange(len(places))], allowed


def _thinned(wall: Wall, places: np.ndarray, radii: np.ndarray) -> np.ndarray:
    """Each place in turn, unless one that was kept lies within its radius."""
    points, kept = wall.points(places), np.zeros(len(places), bool)
    for k, near in enumerate(KDTree(points).query_ball_point(points, radii)):
        kept[k] = not kept[near].any()
    return places[kept]
