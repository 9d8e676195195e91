"""A surface for each element, fitted to the nodes around it on its own side of any fold.

It is the zero level of a quadric in local coordinates u, v, w, less a quartic in u and v. The
quadric makes cylinders, cones and spheres exact; the quartic gives the fifth order elsewhere.
"""

from collections.abc import Iterator
from dataclasses import dataclass, fields

import numpy as np
from scipy.sparse import csr_array

from meshes.geometry.cells import unit
from meshes.geometry.network import Edges
from meshes.geometry.surface import Surface
from meshes.geometry.topology import sides

# Five rows of nodes fit any extruded profile exactly, so a fit needs six. Two rings of elements
# have them, or more than this many nodes do where a border cuts the rings off.
_LEAST_NODES, _LEAST_AT_A_BORDER = 25, 40
_NODES_FOR_DEGREE = 15, 22  # of a cubic and a quartic: with fewer they swing between the nodes
_MOST_RINGS = 4  # of elements around an element; a narrow strip has few nodes in each
_DEPENDENT = 0.005  # a term is left out if the earlier ones give all but this much of it
_FAR_BETTER = 0.01  # of its own misfit, for an element to take a neighbour's quadric
_SWEEPS = 5  # in which quadrics spread: as far as a fit feels the end of its own
_SINGULAR = 1e-3  # of the usual gradient, as at the apex of a cone
_ROUNDING = 1e-10  # of an element's size: no fit counts as better than this
_BATCH = 100_000  # nodes of all fits that are made at once, which bounds the memory

# The terms of the quartic as powers of u and v, lowest first; those of the quadric as symmetric
# matrices over (1, u, v, w). With u² + w² early, three lines of nodes make a circular cylinder.
_POWERS = np.array([(n - j, j) for n in range(5) for j in range(n + 1)])
_PRODUCTS = np.einsum("ia,jb->ijab", np.eye(4), np.eye(4))
_PRODUCTS = (_PRODUCTS + _PRODUCTS.swapaxes(0, 1)) / 2
_TERMS = _PRODUCTS[[0, 0, 0, 1, 1, 2, 1, 2, 3], [0, 1, 2, 1, 2, 2, 3, 3, 3]]
_TERMS[[3, 5]] += _PRODUCTS[3, 3]
_HEIGHT = _PRODUCTS[0, 3]


@dataclass(frozen=True)
class Fits:
    """One row for each element."""

    origin: np.ndarray
    axes: np.ndarray  # (m, 3, 3): u, v and w as rows, divided by the size of the fit
    quadric: np.ndarray  # (m, 4, 4)
    quartic: np.ndarray  # (m, 5, 5)
    error: np.ndarray  # the usual distance of its nodes from the surface

    def __getitem__(self, rows: np.ndarray) -> "Fits":
        return Fits(*(getattr(self, field.name)[rows] for field in fields(self)))

    def __setitem__(self, rows: np.ndarray, other: "Fits") -> None:
        for field in fields(self):
            getattr(self, field.name)[rows] = getattr(other, field.name)

    def local(self, points: np.ndarray) -> np.ndarray:
        """(m, k, 4): 1, u, v and w of the points (m, k, 3)."""
        return np.insert((points - self.origin[:, None]) @ self.axes.swapaxes(1, 2), 0, 1, axis=2)

    def level(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The function that is zero on the surface, and its gradient."""
        local = self.local(points)
        half = local @ self.quadric
        level, slope = np.einsum("eki,eki->ek", half, local), 2 * half[..., 1:]
        if self.quartic.any():
            u, v = _powers(local[..., 1]), _powers(local[..., 2])
            by_v, by_u = u @ self.quartic, v @ self.quartic.swapaxes(1, 2)
            level -= np.einsum("eki,eki->ek", by_v, v)
            slope[..., 0] -= (by_u[..., 1:] * u[..., :-1]) @ np.arange(1.0, 5)
            slope[..., 1] -= (by_v[..., 1:] * v[..., :-1]) @ np.arange(1.0, 5)
        return level, slope @ self.axes

    def distances(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Of points (m, k, 3) near the surfaces, with their sign; and the unit normals there."""
        level, gradient = self.level(points)
        least = _SINGULAR * np.linalg.norm(self.axes[:, :1], axis=2)
        return level / np.maximum(np.linalg.norm(gradient, axis=2), least), unit(gradient)


def fitted(surface: Surface, edges: Edges, flat: np.ndarray) -> Fits:
    """The flat elements get their planes."""
    patches, nodes, normals = surface.patches
    count, own = len(patches), surface.points[surface.element_nodes]
    ends = surface.points[sides(surface.element_nodes)[..., [0, -1]]]
    chords = ends[:, :, 1] - ends[:, :, 0]
    lengths = np.linalg.norm(chords, axis=2)
    along = chords[np.arange(count), np.where(lengths > 0, lengths, np.inf).argmin(axis=1)]
    rounding = _ROUNDING * lengths.max(axis=1)

    normal = np.cross(chords[:, 0] + chords[:, 1], chords[:, 1] + chords[:, 2])
    planes = _plane(own[:, 0].copy(), _axes(along, normal))
    quadrics, fits = planes[np.arange(count)], planes[np.arange(count)]
    rows = np.repeat(np.arange(count), patches.shape[1])
    holds = csr_array((np.ones(patches.size, bool), (rows, patches.ravel())))
    on_border = np.isin(nodes, edges.nodes[edges.is_border])
    for elements, near in _stencils(holds, np.flatnonzero(~flat), on_border, surface.order):
        strip = on_border[near].all(axis=1)
        quadrics[elements], fits[elements] = _fit(
            surface.points[nodes[near]], normals[near], along[elements], strip
        )
        ruled = elements[strip & (elements < len(surface.quads))]
        fits[ruled] = quadrics[ruled]
    _spread(quadrics, fits, patches, own, rounding)
    np.maximum(fits.error, rounding, out=fits.error)
    return fits


def _stencils(
    holds: csr_array, elements: np.ndarray, on_border: np.ndarray, order: int
) -> Iterator[tuple]:
    """Elements with equally many patches around them, and those patches."""
    ring = holds.T.tocsr() @ holds
    near = holds[elements] @ ring if order == 1 else holds[elements]
    for rings in range(2, _MOST_RINGS + 1):
        near = near @ ring
        sizes = np.diff(near.indptr)
        least = np.where(near @ on_border, _LEAST_AT_A_BORDER, _LEAST_NODES)
        done = (sizes > least) | (rings == _MOST_RINGS)
        for size in np.unique(sizes[done]):
            alike = np.flatnonzero(done & (sizes == size))
            for rows in np.array_split(alike, min(1 + len(alike) * size // _BATCH, len(alike))):
                yield elements[rows], near[rows].indices.reshape(-1, size)
        elements, near = elements[~done], near[~done]


def _fit(
    points: np.ndarray, normals: np.ndarray, along: np.ndarray, strip: np.ndarray
) -> tuple[Fits, Fits]:
    """The quadric alone; and the best of it, the quartic alone, and both."""
    origin = points.mean(axis=1)
    size = np.linalg.norm(points - origin[:, None], axis=2).max(axis=1)
    plane = _plane(origin, _axes(along, normals.sum(axis=1)) / size[:, None, None])
    local = plane.local(points)
    products = (local[..., None] * local[..., None, :]).reshape(*local.shape[:2], 16)
    terms = _TERMS.reshape(-1, 16)
    weights, rank = _least_squares(products @ terms.T, local[..., 3:])
    forms = _HEIGHT - (weights[..., 0] @ terms).reshape(-1, 4, 4)
    quadric = Fits(origin, plane.axes, forms, plane.quartic, np.zeros(len(size)))
    level, gradient = quadric.level(points)
    # Nodes on two sheets of a quadric, such as two planes, face opposite ways.
    facing = np.einsum("eki,eki->ek", gradient, normals)
    sound = facing.min(axis=1) > -_SINGULAR * facing.max(axis=1)
    # Two rings also lie on a sphere, but a strip that is one element wide is straight across.
    bend = np.sum(forms[:, 1:3, 1:3] ** 2, axis=(1, 2))
    sound &= ~strip | (np.abs(np.linalg.det(forms)) <= _ROUNDING**0.5 * bend)

    monomials = (
        _powers(local[..., 1])[..., _POWERS[:, 0]] * _powers(local[..., 2])[..., _POWERS[:, 1]]
    )
    degree = np.searchsorted(_NODES_FOR_DEGREE, points.shape[1], side="right") + 2
    monomials *= _POWERS.sum(axis=1) <= degree
    weights, full = _least_squares(monomials, np.stack([level, local[..., 3]], axis=2))
    quartics = np.zeros((2, len(size), 5, 5))
    quartics[..., *_POWERS.T] = weights.transpose(2, 0, 1)
    both = Fits(origin, plane.axes, forms, quartics[0], np.zeros(len(size)))
    best = Fits(origin, plane.axes, plane.quadric, quartics[1], np.zeros(len(size)))
    for fit, used, allowed in (best, full, True), (both, full, sound), (quadric, rank, sound):
        spare = (points.shape[1] - used).clip(min=1)
        misfit = np.linalg.norm(fit.distances(points)[0], axis=1) / np.sqrt(spare)
        fit.error[:] = np.where(allowed, misfit, np.inf)
        better = fit.error <= best.error + _ROUNDING * size
        best[better] = fit[better]
    return quadric, best


def _spread(
    quadrics: Fits, fits: Fits, patches: np.ndarray, points: np.ndarray, rounding: np.ndarray
) -> None:
    """Where a cylinder runs into a dome, the fits that straddle the joint give way to the quadrics
    from either side, as far as these pass through the elements' own nodes."""
    for _ in range(_SWEEPS):
        ranked = np.argsort(-quadrics.error, kind="stable")
        best = np.zeros(patches.max() + 1, int)
        np.maximum.at(best, patches[ranked], np.arange(len(ranked))[:, None])
        for offered in ranked[best[patches[:, :4]]].T:
            error = np.maximum(quadrics.error[offered], rounding)
            elements = np.flatnonzero(error < _FAR_BETTER * fits.error)
            offers = quadrics[offered[elements]]
            misfit = np.abs(offers.distances(points[elements])[0]).max(axis=1)
            np.maximum(offers.error, misfit, out=offers.error)
            taken = offers.error < _FAR_BETTER * fits.error[elements]
            quadrics[elements[taken]] = fits[elements[taken]] = offers[taken]


def _least_squares(terms: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Weights (m, t, r) of terms (m, k, t) for values (m, k, r), and how many terms they use.
    By Gram and Schmidt, so that of terms that the nodes cannot tell apart the first is taken."""
    count, _, width = terms.shape
    basis, factor = terms.transpose(0, 2, 1).copy(), np.zeros((count, width, width))
    sizes, used = np.linalg.norm(basis, axis=2), np.zeros((count, width), bool)
    for k in range(width):
        for _ in range(2):  # the second pass restores the orthogonality that rounding takes
            overlap = basis[:, :k] @ basis[:, k, :, None]
            basis[:, k] -= (overlap.swapaxes(1, 2) @ basis[:, :k])[:, 0]
            factor[:, :k, k] += overlap[..., 0]
        left = np.linalg.norm(basis[:, k], axis=1)
        used[:, k] = left > _DEPENDENT * sizes[:, k] + _ROUNDING
        factor[:, k, k] = np.where(used[:, k], left, 1)
        basis[:, k] *= (used[:, k] / factor[:, k, k])[:, None]
    return np.linalg.solve(factor, basis @ values), used.sum(axis=1)


def _plane(origin: np.ndarray, axes: np.ndarray) -> Fits:
    count = len(origin)
    forms = np.tile(_HEIGHT, (count, 1, 1))
    return Fits(origin, axes, forms, np.zeros((count, 5, 5)), np.zeros(count))


def _axes(along: np.ndarray, normal: np.ndarray) -> np.ndarray:
    across = np.cross(normal, along)
    return unit(np.stack([np.cross(across, normal), across, normal], axis=1))


def _powers(x: np.ndarray) -> np.ndarray:
    square = x * x
    return np.stack([np.ones_like(x), x, square, square * x, square * square], axis=-1)
