"""Meshes of simple shapes."""

from collections.abc import Callable, Sequence
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from meshes.errors import MeshError
from meshes.generators.cutouts import Cutout
from meshes.generators.unstructured import perforated
from meshes.generators.wall import Wall
from meshes.geometry.shapes import MOST_ORDER, lobatto, quadrilateral
from meshes.geometry.topology import weld
from meshes.mesh import Mesh


def parametric(
    surface: Callable[[np.ndarray, np.ndarray], Sequence[ArrayLike]],
    n_u: int,
    n_v: int,
    *,
    edges: Sequence[str | None] = ("left", "right", "bottom", "top"),
    order: int = 1,
) -> Mesh:
    """Mesh the surface (x, y, z) = surface(u, v), with u and v from 0 to 1.

    The normal is ∂/∂u × ∂/∂v. `edges` names the node sets at u = 0, u = 1, v = 0 and v = 1; None
    leaves one out, and edges of one name make one set. Coincident nodes are welded, so seams close
    and poles get triangles.
    """
    _check_counts(1, n_u=n_u, n_v=n_v)
    if len(edges) != 4:
        raise MeshError(f"edges must be four names, with None for one to leave out, not {edges!r}.")
    u, v = np.meshgrid(_places(n_u, order), _places(n_v, order))
    coordinates = [np.broadcast_to(part, u.shape).ravel() for part in surface(u, v)]
    if len(coordinates) != 3 or not np.isfinite(coordinates).all():
        raise MeshError("surface(u, v) must return finite x, y and z.")
    points, index = weld(np.column_stack(coordinates).astype(float))
    grid = index.reshape(u.shape)
    lattice = quadrilateral(order).lattice
    cells = np.column_stack([grid[j::order, i::order][:n_v, :n_u].ravel() for i, j in lattice])
    distinct = cells != np.roll(cells, 1, axis=1)
    pointed = distinct.sum(axis=1) == 3
    node_sets: dict[str, list[int]] = {}
    for name, nodes in zip(edges, (grid[:, 0], grid[:, -1], grid[0], grid[-1]), strict=True):
        if name:
            node_sets.setdefault(name, []).extend(nodes)
    return Mesh(
        points,
        cells[~pointed],
        triangles=cells[pointed][distinct[pointed]].reshape(-1, 3),
        node_sets=node_sets,
    )


def _places(count: int, order: int) -> np.ndarray:
    """The nodes of so many equal elements from 0 to 1."""
    _check_counts(1, order=order)
    if order > MOST_ORDER:
        raise MeshError(f"order must be at most {MOST_ORDER}, not {order}.")
    steps = np.add.outer(np.arange(count), (1 + lobatto(order)[0][:-1]) / 2)
    return np.append(steps * (1 / count), 1.0)


def rectangle(*, width: float, height: float, n_x: int, n_y: int, order: int = 1) -> Mesh:
    """A plate from the origin to (width, height, 0), normal +z.

    Node sets: "left" (x = 0), "right", "bottom" (y = 0) and "top".
    """
    _check_lengths(width=width, height=height)
    _check_counts(1, n_x=n_x, n_y=n_y)
    return parametric(lambda u, v: (width * u, height * v, 0.0), n_x, n_y, order=order)


def plate_with_hole(
    *, width: float, height: float, diameter: float, n_x: int, n_y: int, n_radial: int
) -> Mesh:
    """A `rectangle` with a round hole in its middle, whose edge is the node set "hole".

    `n_x` and `n_y` elements lie along the outer edges, and `n_radial` between those and the hole.
    """
    _check_lengths(width=width, height=height, diameter=diameter)
    _check_counts(2, n_x=n_x, n_y=n_y)
    _check_counts(1, n_radial=n_radial)
    if diameter >= min(width, height):
        raise MeshError(
            f"A hole of diameter {diameter:g} does not fit into {width:g} × {height:g}."
        )
    corners = np.array([0, height * 1j, width + height * 1j, width, 0])  # clockwise, for normal +z
    places = np.cumsum([0, n_y, n_x, n_y, n_x])
    centre = (width + height * 1j) / 2

    def surface(u: np.ndarray, v: np.ndarray) -> Sequence[ArrayLike]:
        ray = np.interp(u * places[-1], places, corners) - centre
        point = centre + ray * (diameter / 2 / np.abs(ray)) ** (1 - v)
        return point.real, point.imag, 0.0

    mesh = parametric(surface, int(places[-1]), n_radial, edges=(None, None, "hole", None))
    x, y = np.round(mesh.points[:, :2].T / [[width], [height]], 12)
    return mesh.with_sets({"left": x == 0, "right": x == 1, "bottom": y == 0, "top": y == 1})


def cylinder(
    *,
    radius: float,
    length: float,
    n_around: int,
    n_along: int,
    cutouts: Sequence[Cutout] = (),
    order: int = 1,
) -> Mesh:
    """A cylinder about the z axis from 0 to `length`, normals outward.

    Node sets: "bottom" and "top", and the edge of each of the `cutouts`. Without those, nodes are
    numbered ring by ring, starting on the x axis. With them the mesh is unstructured, and the
    counts, rounded up to even ones, hold far from the holes.
    """
    _check_lengths(radius=radius, length=length)
    _check_counts(3, n_around=n_around)
    return _revolved(Wall(radius, radius, length, 2 * np.pi), n_around, n_along, cutouts, order)


def cone(
    *,
    radius: float,
    top_radius: float,
    length: float,
    n_around: int,
    n_along: int,
    cutouts: Sequence[Cutout] = (),
    order: int = 1,
) -> Mesh:
    """A `cylinder` whose radius runs from `radius` at z = 0 to `top_radius` at z = `length`."""
    _check_lengths(radius=radius, top_radius=top_radius, length=length)
    _check_counts(3, n_around=n_around)
    return _revolved(Wall(radius, top_radius, length, 2 * np.pi), n_around, n_along, cutouts, order)


def panel(
    *,
    radius: float,
    length: float,
    angle: float,
    n_around: int,
    n_along: int,
    cutouts: Sequence[Cutout] = (),
    order: int = 1,
) -> Mesh:
    """The part of a `cylinder` from the x axis counterclockwise to `angle`, in degrees.

    Its straight edges are the node sets "left", on the x axis, and "right".
    """
    _check_lengths(radius=radius, length=length, angle=angle)
    _check_counts(1, n_around=n_around)
    if angle >= 360:
        raise MeshError(f"A panel's angle must be below 360°, not {angle:g}; use cylinder.")
    return _revolved(
        Wall(radius, radius, length, np.radians(angle)), n_around, n_along, cutouts, order
    )


def _revolved(
    wall: Wall, n_around: int, n_along: int, cutouts: Sequence[Cutout], order: int
) -> Mesh:
    _check_counts(1, n_along=n_along)
    if cutouts:
        return perforated(wall, n_around, n_along, cutouts)
    sides = (None, None) if wall.closed else ("left", "right")
    return parametric(wall.surface, n_around, n_along, edges=(*sides, "bottom", "top"), order=order)


def _check_lengths(**lengths: float) -> None:
    for name, value in lengths.items():
        if not 0 < value < np.inf:
            raise MeshError(f"{name} must be positive, not {value}.")


def _check_counts(least: int, **counts: int) -> None:
    for name, value in counts.items():
        if not isinstance(value, Integral) or value < least:
            raise MeshError(f"{name} must be a whole number of at least {least}, not {value!r}.")
