"""Cut-outs in their places on a wall, and the spacing of the nodes around them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from meshes.errors import MeshError
from meshes.generators.cutouts import Cutout, clearance, corner, curved_outline, onto_edge, outline
from meshes.generators.wall import Wall

# Each pair is for flat elements and for curved ones, which are larger.
_GROWTH = 0.2, 0.4  # of the spacing, per distance from a hole
_STRIDE = 1.0, 1.2  # spacings by which a front advances: more where they grow fast
_BLENDING = 1.5, 0.75  # grid spacings between the end of the grading and the regular grid
_LEAST_AROUND = 16, 8  # spacings around a hole's bounding rectangle, so that it keeps its shape
_SLENDEREST = 1000  # bounds the number of nodes along a slot
_PER_RADIUS = 3  # the spacing of curved elements, in radii of the corners, which they must follow
_MOST_SHRINKING = 4  # of curved elements, for a tight corner or a narrow gap; bounds their number


@dataclass(frozen=True)
class Hole:
    cutout: Cutout
    name: str
    wall: Wall
    centre: np.ndarray
    finest: float  # the spacing at the edge
    widest: float  # the spacing of the grid
    curved: bool  # the elements are above order 1

    @property
    def growth(self) -> float:
        return _GROWTH[self.curved]

    @property
    def stride(self) -> float:
        return _STRIDE[self.curved]

    @property
    def reach(self) -> float:
        """How far its fronts advance."""
        return (self.widest - self.finest) / self.growth + _BLENDING[self.curved] * self.widest

    @cached_property
    def edge(self) -> np.ndarray:
        offsets = (curved_outline if self.curved else outline)(self.cutout, self.finest)
        return self.wall.moved(self.centre, offsets)

    def clearance(self, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return clearance(self.cutout, self.wall.offsets(self.centre, places))

    def onto_edge(self, places: np.ndarray) -> np.ndarray:
        offsets = onto_edge(self.cutout, self.wall.offsets(self.centre, places))
        return self.wall.moved(self.centre, offsets)


def placed(
    cutouts: Sequence[Cutout], wall: Wall, counts: tuple[int, int], *, curved: bool
) -> list[Hole]:
    """For a grid with these counts of spacings."""
    holes = [_hole(each, number, wall, counts, curved) for number, each in enumerate(cutouts, 1)]
    if curved:
        holes = [_shrunk(hole, holes) for hole in holes]
    for one in holes:
        girth = wall.girth(one.edge.imag.clip(0, 1)).min()
        cell = _cell(wall, one.centre, counts)
        needed = (one.finest if curved else max(cell)) / 2
        if wall.margins(one.edge).min() < needed or one.cutout.width > girth - cell[0]:
            raise MeshError(
                f"The cut-out {one.name!r} at {one.cutout.angle:g}° and z = {one.cutout.z:g} must "
                "lie on the shell, at least one element from its edges. Move it, or use more "
                "elements."
            )
        for other in holes:
            gap = max(one.finest, other.finest) / 2
            if one is not other and one.clearance(other.edge)[0].min() < gap:
                raise MeshError(
                    f"The cut-outs {one.name!r} and {other.name!r} are too close for this mesh. "
                    "Move them apart, or use more elements."
                )
    return holes


def _cell(wall: Wall, place: np.ndarray, counts: tuple[int, int]) -> tuple[float, float]:
    return float(wall.girth(place.imag.clip(0, 1))) / counts[0], wall.slant / counts[1]


def _hole(cutout: Cutout, number: int, wall: Wall, counts: tuple[int, int], curved: bool) -> Hole:
    name = cutout.name or f"cutout_{number}"
    centre = np.array(np.radians(cutout.angle % 360) / wall.span + 1j * cutout.z / wall.length)
    cell = _cell(wall, centre, counts)
    narrow, wide = sorted([cutout.width, cutout.height])
    if max(wide, *cell) > _SLENDEREST * narrow:
        raise MeshError(
            f"The cut-out {name!r} is {narrow:g} across, too narrow beside its length and the "
            "elements. Check its units."
        )
    around = 2 * (narrow + wide) / _LEAST_AROUND[curved]
    finest = min(min(cell) / cutout.refinement, narrow, around)
    return Hole(cutout, name, wall, centre, finest, min(cell), curved)


def _shrunk(hole: Hole, holes: list[Hole]) -> Hole:
    """With a spacing that suits its corners, and its gaps to the edges and the other holes."""
    least = hole.finest / _MOST_SHRINKING
    edge = replace(hole, finest=least).edge
    gaps = [other.clearance(edge)[0].min() for other in holes if other is not hole]
    corners = _PER_RADIUS * corner(hole.cutout)[0] or np.inf
    wanted = min(hole.finest, corners, hole.wall.margins(edge).min(), *gaps)
    return replace(hole, finest=max(wanted, least))
