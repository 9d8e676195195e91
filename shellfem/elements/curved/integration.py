"""Between an element's own strains and those of its section at the Gauss points."""

from functools import cache, cached_property

import numpy as np

from meshes.geometry import unit
from shellfem.elements.curved.tangent import STRIP
from shellfem.elements.curved.tying import Tying
from shellfem.elements.surface import gauss_rule
from shellfem.elements.wall import Wall

_NEGLIGIBLE = 1e-11  # a relative error that is left: of the patch test, or of the tangent
_BATCH = 8  # elements whose moduli are integrated at once, so that the work stays in the cache


class Integration:
    """For m elements with the nodes x (m, n, 3), each with k Gauss points."""

    def __init__(self, tying: Tying, x: np.ndarray, wall: Wall) -> None:
        self._tying, self._wall, rule = tying, wall, gauss_rule(tying.shape)
        self._plane, self._shear = _fields(tying)
        tangents = rule.tangents(x)
        normals = np.cross(*tangents)
        self.areas = rule.weights * np.linalg.norm(normals, axis=2)  #: (m, k)
        normals = unit(normals)
        second = unit(np.cross(normals, wall.directions.reshape(normals.shape)))
        self.axes = np.stack([np.cross(second, normals), second, normals], axis=2)  #: (m, k, 3, 3)
        maps = _inverse(np.einsum("aeki,ekbi->ekab", tangents, self.axes[:, :, :2]))
        self._vector_maps, self._tensor_maps = map(_elements_last, (maps, _tensor_maps(maps)))
        self._correction = _correction(tying, x, self.axes[:, :, :2].mean(axis=1))
        self._stiffness = self.weighted(wall.elastic.stiffness)
        self._shear_stiffness = self.weighted(wall.elastic.shear_stiffness)

    def weighted(self, rows: np.ndarray) -> np.ndarray:
        """(k, …, m): the wall's rows, times the areas of their points."""
        return _elements_last(
            (self.areas.ravel() * rows.T).T.reshape(self.areas.shape + rows.shape[1:])
        )

    def section_strains(self, own: np.ndarray) -> np.ndarray:
        strains = np.empty((self.areas.shape[1], 8, len(self.areas)))
        for rows, part, fields, maps in self._kinds:
            covariant = np.tensordot(fields, own[rows], 1)
            np.einsum("kije,kje->kie", maps, covariant, out=strains[:, part])
            if self._correction is not None and fields is self._plane:
                strains[:, part] += np.einsum("eir,re->ie", self._correction, own[rows])
        return strains

    def elastic_stresses(self, strains: np.ndarray) -> np.ndarray:
        stresses = np.empty_like(strains)
        for part, stiffness in (slice(6), self._stiffness), (slice(6, 8), self._shear_stiffness):
            np.einsum("kije,kje->kie", stiffness, strains[:, part], out=stresses[:, part])
        return stresses

    def own_stresses(self, stresses: np.ndarray) -> np.ndarray:
        """The transpose of `section_strains`."""
        own = np.empty((self._tying.count, len(self.areas)))
        for rows, part, fields, maps in self._kinds:
            covariant = np.einsum("kije,kie->kje", maps, stresses[:, part])
            own[rows] = np.tensordot(fields, covariant, [(0, 1), (0, 1)])
            if self._correction is not None and fields is self._plane:
                own[rows] += np.einsum(
                    "eir,ie->re", self._correction, stresses[:, part].sum(axis=0)
                )
        return own

    @cached_property
    def coupled(self) -> bool:
        """Whether stretching can cause moments."""
        elastic = self._wall.elastic
        scale = elastic.stiffness[:, :1, :1] * elastic.thickness[:, None, None]
        coupling = np.abs(elastic.stiffness[:, :3, 3:] / scale).max()
        return self._wall.law is not elastic or bool(coupling > _NEGLIGIBLE)

    def own_moduli(self, moduli: np.ndarray) -> np.ndarray:
        """The squares of D in the own strains, from the section's (rows, 6, 6)."""
        if self._wall.law is self._wall.elastic:
            return self._elastic_moduli
        return self._integrated(self.weighted(moduli))

    @cached_property
    def _elastic_moduli(self) -> np.ndarray:
        return self._integrated(self._stiffness)

    def _integrated(self, stiffness: np.ndarray) -> np.ndarray:
        (_, _, r), s, size = self._plane.shape, self._shear.shape[2], 2 if self.coupled else 1
        squares = np.zeros((len(self.areas), 2 * size * r * r + s * s + STRIP))
        in_plane, shear, _ = np.split(squares, [2 * size * r * r, -STRIP], axis=1)
        blocks = in_plane.reshape(-1, 2, r, size, r)
        tables = stiffness, self._shear_stiffness, self._tensor_maps, self._vector_maps
        for start in range(0, len(squares), _BATCH):
            own = slice(start, start + _BATCH)
            ABD, S, tensors, vectors = (np.moveaxis(t[..., own], -1, 0).copy() for t in tables)
            maps = tensors @ self._plane
            if self._correction is not None:
                maps += self._correction[own, None]
            for i in range(2):
                for j in range(2) if self.coupled else [i]:
                    part = ABD[..., 3 * i : 3 * i + 3, 3 * j : 3 * j + 3]
                    blocks[own, i, :, j % size] = _sum_of_squares(maps, part)
            shear[own] = _sum_of_squares(vectors @ self._shear, S).reshape(-1, s * s)
        return squares

    @property
    def _kinds(self) -> list[tuple[slice, slice, np.ndarray, np.ndarray]]:
        """The own strains of each kind, the section's, and the two maps between them."""
        return [
            (self._tying.membrane, slice(3), self._plane, self._tensor_maps),
            (self._tying.bending, slice(3, 6), self._plane, self._tensor_maps),
            (self._tying.shear, slice(6, 8), self._shear, self._vector_maps),
        ]


@cache
def _fields(tying: Tying) -> tuple[np.ndarray, np.ndarray]:
    return tying.fields(gauss_rule(tying.shape).places)


def _elements_last(array: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(np.moveaxis(array, 0, -1))


def _sum_of_squares(maps: np.ndarray, stiffness: np.ndarray) -> np.ndarray:
    """Σ mapsᵀ stiffness maps, over the points of each element."""
    shape = len(maps), -1, maps.shape[-1]
    return maps.reshape(shape).mT @ (stiffness @ maps).reshape(shape)


def _correction(tying: Tying, x: np.ndarray, axes: np.ndarray) -> np.ndarray | None:
    """(m, 3, r): a constant strain to add in tapered quadrilaterals, if there are any."""
    if tying.shape.corners == 3:
        return None
    modes = np.array([[-1, 1, 1, -1], [-1, -1, 1, 1], [1, -1, 1, -1]]) / 4 @ x[:, :4]
    sides, twist = modes[:, :2], modes[:, 2:]
    taper = np.linalg.solve(sides @ sides.mT, sides @ twist.mT)[..., 0]
    tapered = np.flatnonzero(np.abs(taper).max(axis=1) ** tying.shape.order > _NEGLIGIBLE)
    if not tapered.size:
        return None
    maps = _tensor_maps(_inverse(sides @ axes.mT))
    correction = np.zeros((len(taper), 3, len(tying.first)))
    correction[tapered] = maps[tapered] @ _mean_strain_defect(tying, taper[tapered])
    return correction


def _mean_strain_defect(tying: Tying, taper: np.ndarray) -> np.ndarray:
    """(m, 3, r): the true mean strain less the assumed one, in flat elements with these tapers.

    Adding it makes the patch test exact. It is written in the element's own strains, so every
    motion that is free of those stays free of energy, and nothing locks that did not before.
    """
    shape = tying.shape
    x = shape.nodes + taper[:, None] * shape.nodes.prod(axis=1)[:, None]
    weights, gradients = gauss_rule(shape).weights, gauss_rule(shape).gradients
    tangents = np.moveaxis(gradients[:, None] @ x, 0, 2)
    maps, areas = _inverse(tangents), weights * np.linalg.det(tangents) / 4
    assumed = np.tensordot(
        areas[..., None, None] * _tensor_maps(maps), _fields(tying)[0], [(1, 3), (0, 1)]
    )
    along_x, along_y = np.einsum("ek,ekia,akn->ien", areas, maps, gradients, optimize=True)
    none = 0 * along_x
    true = np.stack([np.c_[along_x, none], np.c_[none, along_y], np.c_[along_y, along_x]], axis=1)
    first, second = tying.first, tying.second
    B = np.dstack([first * (second @ c) + second * (first @ c) for c in np.split(x, 2, axis=2)])
    ones, (xs, ys) = np.ones_like(none), np.moveaxis(x, 2, 0)
    rigid = np.stack([np.c_[ones, none], np.c_[none, ones], np.c_[-ys, xs]], axis=1)
    return (B @ np.linalg.solve(B.mT @ B + rigid.mT @ rigid, (true - assumed @ B).mT)).mT


def _inverse(matrices: np.ndarray) -> np.ndarray:
    (a, b), (c, d) = np.moveaxis(matrices, (-2, -1), (0, 1))
    return np.moveaxis(np.array([[d, -b], [-c, a]]) / (a * d - b * c), (0, 1), (-2, -1))


def _tensor_maps(vector_maps: np.ndarray) -> np.ndarray:
    """For strains with the engineering shear."""
    (a, b), (c, d) = np.moveaxis(vector_maps, (-2, -1), (0, 1))
    rows = [[a * a, b * b, a * b], [c * c, d * d, c * d], [2 * a * c, 2 * b * d, a * d + b * c]]
    return np.moveaxis(np.array(rows), (0, 1), (-2, -1))
