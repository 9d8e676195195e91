"""Between an element's own strains and those of its section at the Gauss points."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from meshes.geometry import unit
from shellfem.elements.curved.maps import inverse, tensor_maps
from shellfem.elements.curved.tangent import STRIP
from shellfem.elements.curved.taper import Correction, correction
from shellfem.elements.curved.tying import Tying
from shellfem.elements.surface import gauss_rule
from shellfem.elements.wall import Wall

_UNCOUPLED = 1e-11  # B over A t, below which it is the rounding of a symmetric laminate
_BATCH = 8  # elements whose moduli are integrated at once, so that the work stays in the cache


class _Kind(NamedTuple):
    """Membrane strains, curvatures or shear strains, with c components."""

    own: slice
    section: slice
    correction: Correction | None
    fields: np.ndarray  # (k, c, r): the covariant strains
    maps: np.ndarray  # (k, c, c, m): from those to the section's

    def matrices(self, elements: slice) -> np.ndarray:
        """(m, k c, r): all three steps in one."""
        matrices = _elements_first(self.maps, elements) @ self.fields
        matrices = matrices.reshape(len(matrices), -1, matrices.shape[-1])
        if self.correction is not None:
            matrices += matrices @ self.correction.U[elements] @ self.correction.V[elements]
        return matrices


class Integration:
    """For m elements with the nodes x (m, n, 3), each with k Gauss points."""

    def __init__(self, tying: Tying, x: np.ndarray, wall: Wall) -> None:
        self._count, self._wall, rule = tying.count, wall, gauss_rule(tying.shape)
        tangents = rule.tangents(x)
        normals = np.cross(*tangents)
        self.areas = rule.weights * np.linalg.norm(normals, axis=2)  #: (m, k)
        normals = unit(normals)
        second = unit(np.cross(normals, wall.directions.reshape(normals.shape)))
        self.axes = np.stack([np.cross(second, normals), second, normals], axis=2)  #: (m, k, 3, 3)
        maps = inverse(np.einsum("aeki,ekbi->ekab", tangents, self.axes[:, :, :2]))
        vectors, tensors = map(_elements_last, (maps, tensor_maps(maps)))
        taper, (plane, shear) = correction(tying, x), tying.fields
        self._kinds = [
            _Kind(tying.membrane, slice(3), taper, plane, tensors),
            _Kind(tying.bending, slice(3, 6), taper, plane, tensors),
            _Kind(tying.shear, slice(6, 8), None, shear, vectors),
        ]
        self._stiffness = self.weighted(wall.elastic.stiffness)
        self._shear_stiffness = self.weighted(wall.elastic.shear_stiffness)

    def weighted(self, rows: np.ndarray) -> np.ndarray:
        """(k, …, m): the wall's rows, times the areas of their points."""
        products = (self.areas.ravel() * rows.T).T
        return _elements_last(products.reshape(self.areas.shape + rows.shape[1:]))

    def section_strains(self, own: np.ndarray) -> np.ndarray:
        strains = np.empty((self.areas.shape[1], 8, len(self.areas)))
        for kind in self._kinds:
            part = own[kind.own]
            if kind.correction is not None:
                part = part + kind.correction.of_strains(part)
            covariant = np.tensordot(kind.fields, part, 1)
            np.einsum("kije,kje->kie", kind.maps, covariant, out=strains[:, kind.section])
        return strains

    def elastic_stresses(self, strains: np.ndarray) -> np.ndarray:
        stresses = np.empty_like(strains)
        for part, stiffness in (slice(6), self._stiffness), (slice(6, 8), self._shear_stiffness):
            np.einsum("kije,kje->kie", stiffness, strains[:, part], out=stresses[:, part])
        return stresses

    def own_stresses(self, stresses: np.ndarray) -> np.ndarray:
        """The transpose of `section_strains`."""
        own = np.empty((self._count, len(self.areas)))
        for kind in self._kinds:
            covariant = np.einsum("kije,kie->kje", kind.maps, stresses[:, kind.section])
            own[kind.own] = np.tensordot(kind.fields, covariant, ((0, 1), (0, 1)))
            if kind.correction is not None:
                own[kind.own] += kind.correction.of_stresses(own[kind.own])
        return own

    @cached_property
    def coupled(self) -> bool:
        """Whether stretching can cause moments."""
        elastic = self._wall.elastic
        scale = elastic.stiffness[:, :1, :1] * elastic.thickness[:, None, None]
        coupling = np.abs(elastic.stiffness[:, :3, 3:] / scale).max()
        return self._wall.law is not elastic or bool(coupling > _UNCOUPLED)

    def own_moduli(self, moduli: np.ndarray) -> np.ndarray:
        """The squares of D in the own strains, from the section's (rows, 6, 6)."""
        if self._wall.law is self._wall.elastic:
            return self._elastic_moduli
        return self._integrated(self.weighted(moduli))

    @cached_property
    def _elastic_moduli(self) -> np.ndarray:
        return self._integrated(self._stiffness)

    def _integrated(self, stiffness: np.ndarray) -> np.ndarray:
        (r, _, s), size = (kind.fields.shape[2] for kind in self._kinds), 1 + self.coupled
        squares = np.zeros((len(self.areas), 2 * size * r * r + s * s + STRIP))
        plane, shear, _ = np.split(squares, [2 * size * r * r, -STRIP], axis=1)
        plane, shear = plane.reshape(-1, 2, r, size, r), shear.reshape(-1, s, s)
        for start in range(0, len(squares), _BATCH):
            own = slice(start, start + _BATCH)
            ABD, S = (_elements_first(each, own) for each in (stiffness, self._shear_stiffness))
            *maps, of_shear = (kind.matrices(own) for kind in self._kinds)
            for i, j in [(0, 0), (1, 1), *[(0, 1), (1, 0)] * self.coupled]:
                part = ABD[..., 3 * i : 3 * i + 3, 3 * j : 3 * j + 3]
                _sum_over_points(maps[i], part, maps[j], plane[own, i, :, j % size])
            _sum_over_points(of_shear, S, of_shear, shear[own])
        return squares


def _elements_last(array: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(np.moveaxis(array, 0, -1))


def _elements_first(array: np.ndarray, elements: slice) -> np.ndarray:
    return np.ascontiguousarray(np.moveaxis(array[..., elements], -1, 0))


def _sum_over_points(left: np.ndarray, D: np.ndarray, right: np.ndarray, out: np.ndarray) -> None:
    """Σ leftᵀ D right"""
    np.matmul(left.mT, (D @ right.reshape(*D.shape[:3], -1)).reshape(right.shape), out=out)
