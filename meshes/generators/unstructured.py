"""An unstructured, graded mesh of quadrilaterals for a wall with cut-outs.

Nodes advance in fronts from each hole, at right angles to its edge and ever wider apart, until they
meet the regular grid. Their spacing is twice the elements' size, because the cells between them are
split once, which leaves no triangle.
"""

from collections.abc import Sequence

import numpy as np
from scipy.spatial import KDTree

from meshes.errors import MeshError
from meshes.generators.cutouts import Cutout
from meshes.generators.holes import Hole, placed
from meshes.generators.quadrangulation import paired, smoothed, split, triangulated
from meshes.generators.wall import Wall
from meshes.geometry.curved import blending
from meshes.geometry.sets import carried
from meshes.geometry.shapes import quadrilateral
from meshes.geometry.subdivision import Subdivision
from meshes.geometry.topology import edges
from meshes.mesh import Mesh

_CLOSEST = 0.7  # of the spacing: no two nodes come nearer


def perforated(
    wall: Wall, n_around: int, n_along: int, cutouts: Sequence[Cutout], order: int
) -> Mesh:
    """Far from the holes the mesh is the regular grid, with odd counts rounded up."""
    counts = -(-n_around // 2), -(-n_along // 2)
    if wall.span / counts[0] > np.pi / 2:
        raise MeshError(f"Cut-outs need elements of at most 45°; raise n_around from {n_around}.")
    holes = placed(cutouts, wall, counts, curved=order > 1)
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
    places = smoothed(wall, places, quads)
    mesh = Mesh(wall.points(places), quads, node_sets=sets)
    return mesh if order == 1 else _curved(mesh, wall, places, holes, order)


def _curved(mesh: Mesh, wall: Wall, corners: np.ndarray, holes: list[Hole], order: int) -> Mesh:
    """The mesh at a higher order, with its elements straight on the wall except along the holes."""
    parts, shape = Subdivision(mesh, order, 1), quadrilateral(order)
    nodes, first = parts.element_nodes, corners[mesh.quads[:, :1]]
    places, bulges = np.zeros((2, parts.count), complex)
    shares = quadrilateral(1).values(shape.nodes)
    places[nodes] = first + wall.between(first, corners[mesh.quads]) @ shares.T
    sets = {
        name: carried(mesh, parts, name, old, mesh.node_labels)
        for name, old in mesh.node_sets.items()
    }
    for hole in holes:
        on_edge = places[sets[hole.name]]
        bulges[sets[hole.name]] = wall.between(on_edge, hole.onto_edge(on_edge))
    bulges[nodes] = bulges[nodes[:, : 4 * order]] @ blending(shape).T
    return Mesh(wall.points(places + bulges), nodes, node_sets=sets)


def _nodes(wall: Wall, counts: tuple[int, int], holes: list[Hole]) -> np.ndarray:
    """The holes' edges in order, then the grid, then the fronts between them."""
    u, v = np.linspace(0, 1, counts[0] + 1), np.linspace(0, 1, counts[1] + 1)
    grid = np.add.outer(1j * v, u[:-1] if wall.closed else u).ravel()
    far = np.all([hole.clearance(grid)[0] > hole.reach for hole in holes], axis=0)
    front = np.concatenate([hole.edge for hole in holes])
    places = np.r_[front, grid[far | (wall.margins(grid) == 0)]]
    if holes[0].curved:
        places = np.r_[places, _on_rims(wall, u, v, holes)]
    while front.size:
        spacing, away, _ = _sizing(holes, front)
        ahead = wall.moved(front, np.outer([1, 1j, -1j], holes[0].stride * spacing * away)).ravel()
        spacing, _, wanted = _sizing(holes, ahead)
        room = KDTree(wall.points(places)).query(wall.points(ahead))[0]
        wanted &= (room > _CLOSEST * spacing) & (wall.margins(ahead) > spacing / 2)
        front = _thinned(wall, ahead[wanted], _CLOSEST * spacing[wanted])
        places = np.r_[places, front]
    return places


def _on_rims(wall: Wall, u: np.ndarray, v: np.ndarray, holes: list[Hole]) -> np.ndarray:
    """More nodes on the wall's edges: a step is halved until it suits the holes nearby."""
    rims = [u + 0j, u + 1j] + ([] if wall.closed else [1j * v, 1 + 1j * v])
    steps = np.concatenate([np.c_[rim[:-1], rim[1:]] for rim in rims])
    added = []
    while steps.size:
        middles = steps.mean(axis=1)
        spacing = _sizing(holes, middles)[0]
        long = np.abs(wall.offsets(*steps.T)) > 2 * _CLOSEST * spacing
        long &= spacing < min(hole.widest for hole in holes)
        added.append(middles[long])
        steps = np.r_[np.c_[steps[long, 0], added[-1]], np.c_[added[-1], steps[long, 1]]]
    return np.concatenate(added)


def _sizing(holes: list[Hole], places: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """At each place: the spacing, the direction of the front, and whether a front may go there."""
    distance, away = map(np.array, zip(*(hole.clearance(places) for hole in holes), strict=True))
    finest, widest, reach = np.array([[h.finest, h.widest, h.reach] for h in holes]).T[..., None]
    spacing = np.minimum(finest + holes[0].growth * distance.clip(min=0), widest).min(axis=0)
    allowed = (distance.min(axis=0) > spacing / 2) & (distance <= reach).any(axis=0)
    return spacing, away[distance.argmin(axis=0), np.arange(len(places))], allowed


def _thinned(wall: Wall, places: np.ndarray, radii: np.ndarray) -> np.ndarray:
    """Each place in turn, unless one that was kept lies within its radius."""
    points, kept = wall.points(places), np.zeros(len(places), bool)
    for k, near in enumerate(KDTree(points).query_ball_point(points, radii)):
        kept[k] = not kept[near].any()
    return places[kept]
