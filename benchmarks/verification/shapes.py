"""Meshes that several problems use."""

from dataclasses import dataclass

import numpy as np

import meshes
from meshes.geometry import quadrilateral, triangle
from meshes.geometry.topology import weld

EDGES = ("left", "right", "bottom", "top")


@dataclass(frozen=True)
class Elements:
    """A kind of mesh. A share of its cells is cut into `triangles`, and its inner corners are moved
    at random by up to `distortion` times an element's size in each direction."""

    order: int = 1
    triangles: float = 0.0
    distortion: float = 0.0

    def __str__(self) -> str:
        shape = {0: "quadrilaterals", 1: "triangles"}.get(self.triangles, "mixed")
        return f"order {self.order}, {'distorted ' * bool(self.distortion)}{shape}"

    def count(self, n: int) -> int:
        """So many elements in a row have about as many nodes as n of order 1."""
        return -(-n // self.order)

    def on(self, surface, n_u: int, n_v: int, edges=EDGES) -> meshes.Mesh:
        """Like `meshes.parametric`: every node lies on the surface."""
        if not (self.triangles or self.distortion):
            return meshes.parametric(surface, n_u, n_v, edges=edges, order=self.order)
        square = meshes.rectangle(width=1, height=1, n_x=n_u, n_y=n_v)
        shifts = np.random.default_rng(0).uniform(-1, 1, square.points.shape) * [1, 1, 0]
        shifts[square.select_nodes(free_edge=True)] = 0
        corners = square.points + self.distortion * shifts / [n_u, n_v, 1]
        square = triangulated(square, self.triangles) if self.triangles else square
        places = [
            shape(1).values(shape(self.order).nodes) @ corners[cells]
            for shape, cells in ((quadrilateral, square.quads), (triangle, square.triangles))
        ]
        u, v, _ = np.vstack([each.reshape(-1, 3) for each in places]).T
        points, index = weld(np.column_stack(np.broadcast_arrays(*surface(u, v), u)[:3]))
        quads, triangles = (
            nodes.reshape(each.shape[:2])
            for nodes, each in zip(np.split(index, [places[0].size // 3]), places, strict=True)
        )
        triangles = triangles[(triangles[:, :3] != triangles[:, [1, 2, 0]]).all(axis=1)]  # at poles
        sides = np.abs([u, 1 - u, v, 1 - v]) < 1e-9
        sets = {name: index[side] for name, side in zip(edges, sides, strict=True) if name}
        return meshes.Mesh(points, quads, triangles=triangles, node_sets=sets)


FOUR_NODES = Elements()


def near(*point: float):
    """Selects the node nearest to a point."""
    return lambda x, y, z: [np.argmin(np.linalg.norm(np.column_stack([x, y, z]) - point, axis=1))]


def arch(
    radius: float, length: float, angle: float, n_around: int, n_along: int, elements=FOUR_NODES
) -> meshes.Mesh:
    """A cylindrical panel along y, from its crown on the z axis through `angle` towards x."""
    return elements.on(
        lambda u, v: (radius * np.sin(angle * u), length * v, radius * np.cos(angle * u)),
        n_around,
        n_along,
        edges=("crown", "side", "middle", "end"),
    ).with_sets({"centre": near(0, 0, radius)})


def dome(radius: float, hole: float, n: int, elements=FOUR_NODES) -> meshes.Mesh:
    """A quarter of a hemisphere with a polar hole of this angle; A is on x and B on y."""

    def surface(u, v):
        around, up = np.pi / 2 * u, (np.pi / 2 - hole) * v
        return radius * np.array(
            [np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)]
        )

    edges = ("xz", "yz", None, None)
    if hole or not elements.triangles:
        mesh = elements.on(surface, n, n, edges)
    else:  # the cells at the pole are triangles already
        mesh = triangulated(meshes.parametric(surface, n, n, edges=edges), elements.triangles)
        mesh = mesh.with_order(elements.order)
    return mesh.with_sets({"A": near(radius, 0, 0), "B": near(0, radius, 0)})


def strip(
    start, end, length: float, n_across: int, n_along: int, elements=FOUR_NODES
) -> meshes.Mesh:
    """A flat strip along x between two points (y, z); its ends are "root" and "tip"."""
    return elements.on(
        lambda u, v: (length * u, *(a + v * (b - a) for a, b in zip(start, end, strict=True))),
        n_along,
        n_across,
        edges=("root", "tip", None, None),
    )


def i_beam(length: float, height: float, width: float, n: int, elements=FOUR_NODES) -> meshes.Mesh:
    """Along x, with the web in the plane y = 0."""
    top, side, across = height / 2, width / 2, 4 if elements.order == 1 else 2
    return meshes.join(
        {
            "web": strip((0, -top), (0, top), length, across, n, elements),
            "upper": strip((-side, top), (side, top), length, across, n, elements),
            "lower": strip((-side, -top), (side, -top), length, across, n, elements),
        }
    )


def triangulated(mesh: meshes.Mesh, share: float = 1.0) -> meshes.Mesh:
    """The mesh with a random share of its quadrilaterals cut along a random diagonal."""
    rng = np.random.default_rng(0)
    cut = rng.random(len(mesh.quads)) < share
    quads = np.array([np.roll(quad, rng.integers(2)) for quad in mesh.quads[cut]])
    triangles = np.vstack([mesh.triangles, quads[:, :3], quads[:, [0, 2, 3]]])
    return meshes.Mesh(mesh.points, mesh.quads[~cut], triangles=triangles, node_sets=mesh.node_sets)
