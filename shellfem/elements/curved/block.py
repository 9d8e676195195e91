"""Curved shell elements of one shape as a block."""

from functools import cached_property
from typing import Any

import numpy as np

from meshes.geometry import Shape, unit
from shellfem.elements.block import DeformableBlock, Matrix, Response
from shellfem.elements.curved import tangent
from shellfem.elements.curved.integration import Integration
from shellfem.elements.curved.strains import add_duals, add_strains
from shellfem.elements.curved.tying import tying
from shellfem.elements.surface import gauss_rule
from shellfem.elements.wall import Wall


class CurvedShells(DeformableBlock):
    """Its strains (k, 8, m) are the section's six and the two shears at the k Gauss points, and its
    stresses are their resultants times each point's area. The wall has a row for each point."""

    def __init__(
        self,
        undeformed: np.ndarray,
        nodes: np.ndarray,
        directors: np.ndarray,
        wall: Wall,
        shape: Shape,
    ) -> None:
        self.nodes, self.wall = nodes, wall
        self.vectors = np.stack([nodes, directors], axis=2).reshape(len(nodes), -1)
        self._undeformed, self._tying, self._rule = undeformed, tying(shape), gauss_rule(shape)

    def respond(self, changes: np.ndarray, history: Any) -> Response:
        own = np.zeros((self._tying.count, len(self.nodes)))
        add_strains(own, self._tying.products, self._undeformed_factors, self._factors(changes))
        strains = self._integration.section_strains(own)
        stresses = self._integration.elastic_stresses(strains)
        if self.wall.law is self.wall.elastic:
            return Response(strains, stresses, self.wall.elastic.stiffness)
        rows = np.moveaxis(strains[:, :6], 2, 0).reshape(-1, 1, 6)
        resultants, moduli, history = self.wall.law.respond(rows, history)
        stresses[:, :6] = self._integration.weighted(resultants[:, 0])
        return Response(strains, stresses, moduli[:, 0], history)

    def add_forces(self, forces: np.ndarray, vectors: np.ndarray, stresses: np.ndarray) -> None:
        factors, operator = self._factors(vectors), self._tying.operator
        duals = np.zeros_like(factors)
        add_duals(duals, self._tying.products, factors, self._integration.own_stresses(stresses))
        on_nodes = operator.T @ duals.reshape(len(operator), -1)
        forces += np.bincount(self._entries.ravel(), on_nodes.ravel(), forces.size).reshape(-1, 3)

    def add_tangent(
        self, matrix: Matrix, vectors: np.ndarray, stresses: np.ndarray, moduli: np.ndarray | None
    ) -> None:
        target, (m, n) = matrix.target(self), self.nodes.shape
        own = np.split(self._integration.own_stresses(stresses), [self._tying.membrane.stop])
        stretching, turning = (
            (part.T @ curvature).reshape(m, n, n)
            for part, curvature in zip(own, self._tying.curvatures, strict=True)
        )
        entries = tangent.entries(self._tying, self._integration.coupled)
        elements = tangent.Elements(
            self.vectors,
            target.equations.max(axis=1)[self.nodes].argsort(axis=1),
            self._factors(vectors),
            np.empty((m, 0)) if moduli is None else self._integration.own_moduli(moduli),
            stretching,
            turning,
        )
        tangent.add_tangent(target, entries, elements, np.arange(m), tangent.Work.of(entries))

    def masses(self) -> np.ndarray:
        """Those of `Shells`. A quadrilateral lumps them, which at Lobatto nodes keeps its rate of
        convergence. A triangle cannot, since some nodes would get none."""
        (count, n), N = self.nodes.shape, self._rule.values
        m, s, j = (
            self.wall.masses(self.wall.elements).reshape(3, count, -1) * self._integration.areas
        )
        pairs = N[:, :, None] * (np.eye(n) if self._tying.shape.corners == 4 else N[:, None])
        masses = np.tensordot([[m, s], [s, j]], pairs, 1)
        return masses.transpose(2, 3, 0, 4, 1).reshape(count, 2 * n, 2 * n)

    def distortion(self, displacements: np.ndarray) -> float:
        return float(np.sqrt(np.max(self._stretches(displacements) / self._undeformed_stretches)))

    def largest_strain(self, strains: np.ndarray) -> float:
        sizes, thickness = np.abs(strains), self.wall.elastic.thickness.reshape(-1, 1, len(strains))
        return float(np.max(sizes[:, :3] + 0.5 * thickness.T * sizes[:, 3:6]))

    def tilt_squares(self, changes: np.ndarray) -> np.ndarray:
        """Like those of `Shells`, with the derivatives over half the mean spacing of the nodes."""
        shape, areas = self._tying.shape, self._integration.areas
        tilt = changes[self.vectors[:, 1::2]]
        spacing = np.ptp(shape.nodes) / shape.order
        rates = np.sum((spacing / 2 * self._rule.gradients[:, None] @ tilt) ** 2, axis=3)
        sides = unit(
            self._rule.gradients.mean(axis=1)[:, None, None] @ self._undeformed[self.nodes]
        )
        alignment = np.abs(np.sum(sides[:, :, 0] * self.axes[:, 0], axis=2))
        change = np.take_along_axis(
            np.sum(areas * rates, axis=2), alignment.argsort(axis=0), axis=0
        )
        return np.r_[change.sum(axis=1), np.sum(areas[..., None] * (self._rule.values @ tilt) ** 2)]

    @property
    def axes(self) -> np.ndarray:
        """(m, 3, 3): the 0° direction, 90° direction and normal at each element's centre."""
        return unit(np.tensordot(self._rule.to_centre, self._integration.axes, (0, 1)))

    def fields(self, response: Response) -> dict[str, np.ndarray]:
        """Results at each element's centre, and the strains at its nodes, in the section's axes."""
        rule, per_area = self._rule, response.stresses / self._integration.areas.T[:, None]
        resultants = np.tensordot(rule.to_centre, per_area, 1).T
        strains = response.strains[:, :6] * (1.0 if self.wall.law is self.wall.elastic else np.nan)
        return {
            "elastic_strains": np.tensordot(rule.to_centre, strains, 1).T,
            "nodal_strains": np.tensordot(rule.to_nodes, strains, 1).transpose(2, 0, 1),
            "membrane_forces": resultants[:, :3],
            "bending_moments": resultants[:, 3:6],
            "shear_forces": resultants[:, 6:],
        }

    def _factors(self, vectors: np.ndarray) -> np.ndarray:
        """(f, 3, m)"""
        on_nodes = vectors.take(self._entries).reshape(self.nodes.shape[1], -1)
        return (self._tying.operator @ on_nodes).reshape(-1, 3, len(self.nodes))

    def _stretches(self, field: np.ndarray) -> np.ndarray:
        """The squared derivatives along the lines on which the shear is sampled."""
        on_nodes = field.take(self._entries[::2]).reshape(self.nodes.shape[1], -1)
        rates = (self._tying.along @ on_nodes).reshape(-1, 3, len(self.nodes))
        return np.einsum("kie,kie->ke", rates, rates)

    @cached_property
    def _entries(self) -> np.ndarray:
        """(2 n, 3, m): where the components of each element's vectors are among all."""
        return np.ascontiguousarray(3 * self.vectors.T[:, None] + np.arange(3)[:, None])

    @cached_property
    def _undeformed_factors(self) -> np.ndarray:
        return self._factors(self._undeformed)

    @cached_property
    def _undeformed_stretches(self) -> np.ndarray:
        return self._stretches(self._undeformed)

    @cached_property
    def _integration(self) -> Integration:
        return Integration(self._tying, self._undeformed[self.nodes], self.wall)
