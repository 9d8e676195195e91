"""The equations of equilibrium, R(u, λ) = 0, and their derivatives."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from shellfem.assembly import condensation as links
from shellfem.assembly import rotations
from shellfem.assembly.kinematics import Chart, Shape
from shellfem.elements import pressure
from shellfem.elements.shell.forces import internal_forces
from shellfem.elements.shell.tangent import add_point_blocks, add_tangent
from shellfem.model.layout import Layout
from shellfem.model.loading import Loading
from shellfem.model.structure import Structure

_NUDGE = 1e-7  # the distortion by which directional derivatives are taken


@dataclass(frozen=True)
class Equations:
    """`u` holds the free slots' values in `chart`; the loads are `fixed` + λ `growing`."""

    chart: Chart
    fixed: Loading
    growing: Loading

    @classmethod
    def ramp(cls, structure: Structure, loading: Loading) -> "Equations":
        """From the undeformed shape, with nothing but this loading."""
        return cls(Chart.undeformed(structure), 0.0 * loading, loading)

    @property
    def structure(self) -> Structure:
        return self.chart.structure

    @property
    def layout(self) -> Layout:
        return self.chart.structure.layout

    @property
    def prescribed_length(self) -> float:
        """The arc length that prescribed displacements add for each unit of λ."""
        weights = np.repeat([1.0, self.layout.element_size], 3)
        return float(np.linalg.norm(self.growing.prescribed * weights))

    def shape(self, u: np.ndarray, factor: float) -> Shape:
        return self.chart.shape(self.motion(u, factor) + self.fixed.prescribed)

    def motion(self, du: np.ndarray, dfactor: float) -> np.ndarray:
        """The change (n, 6) of all slots."""
        slots = dfactor * self.growing.prescribed
        slots.ravel()[self.layout.unknowns.slots] = du
        return slots

    def nudge(self, du: np.ndarray, dfactor: float) -> float:
        """A multiple of this change that is small enough to differentiate by."""
        return _NUDGE / (self.structure.distortion(self.motion(du, dfactor)) or 1.0)

    def residual(self, shape: Shape, factor: float) -> np.ndarray:
        return self._on_unknowns(shape, *self.imbalance(shape, shape.stresses, 1.0, factor))

    def load_rate(self, u: np.ndarray, factor: float) -> np.ndarray:
        """−∂R/∂λ: the load vector, with the forces that prescribed displacements cause."""
        shape = self.shape(u, factor)
        rate = -self._on_unknowns(shape, *self.imbalance(shape, 0 * shape.stresses, 0.0, 1.0))
        if self.growing.prescribed.any():
            h = self.nudge(0 * u, 1.0)
            less, more = (self.residual(self.shape(u, factor + step), factor) for step in (-h, h))
            rate += (less - more) / (2 * h)
        return rate

    def imbalance(
        self, shape: Shape, stresses: np.ndarray, fixed: float, growing: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """Internal less external forces on points and directors, for multiples of the two loadings.

        What a tied node is left with also acts on its reference node and its arm.
        """
        structure, nodes = self.structure, self.layout.nodes
        on_points, on_directors = internal_forces(
            structure.elements, shape.points, shape.directors, stresses
        )
        for multiple, loading, active in zip(
            (fixed, growing), (self.fixed, self.growing), self._active, strict=True
        ):
            if not (multiple and active):
                continue
            on_points -= multiple * loading.forces
            on_directors[: len(loading.levers)] -= multiple * loading.levers
            moments = loading.moments[structure.director_nodes[structure.handles]]
            couples = np.cross(moments, shape.directors[structure.handles])
            on_directors[structure.handles] -= multiple * structure.handle_shares * couples
        if self._pressed.size:
            on_points -= pressure.nodal_forces(shape.points, *self._pressure(fixed, growing))
        if nodes.tied.size:
            on_directors[structure.arms] = on_points[nodes.tied]
            np.add.at(on_points, nodes.master[nodes.tied], on_points[nodes.tied])
        return on_points, on_directors

    def tangent(
        self, shape: Shape, factor: float, stresses: np.ndarray | None = None
    ) -> np.ndarray:
        """∂R/∂u; its geometric part from other `stresses` than the shape's, if they are given."""
        return self._matrix(
            shape, shape.stresses if stresses is None else stresses, True, 1, factor
        )

    def stress_stiffness(self, shape: Shape, stress_rates: np.ndarray) -> np.ndarray:
        """The stiffness of the stresses and loads that grow with λ, on a frozen shape."""
        return self._matrix(shape, stress_rates, False, 0, 1)

    def recentred(self, u: np.ndarray, factor: float) -> tuple["Equations", np.ndarray]:
        """The same equations and shape, in a chart where its rotations are zero."""
        prescribed = self.fixed.prescribed.copy()
        prescribed[:, 3:] = -factor * self.growing.prescribed[:, 3:]
        chart = self.chart.centred_on(self.shape(u, factor))
        equations = Equations(chart, replace(self.fixed, prescribed=prescribed), self.growing)
        return equations, np.where(self.layout.unknowns.slots % 6 < 3, u, 0.0)

    def _on_unknowns(self, shape: Shape, *forces: np.ndarray) -> np.ndarray:
        return self.chart.slot_forces(shape, *forces).ravel()[self.layout.unknowns.slots]

    def _matrix(
        self, shape: Shape, stresses: np.ndarray, material: bool, fixed: float, growing: float
    ) -> np.ndarray:
        structure, layout, chart = self.structure, self.layout, self.chart
        values = np.zeros(len(layout.assembled.pattern))
        target = values, layout.assembled.pattern.starts, layout.assembled.equations
        add_tangent(
            *target, layout.offsets, structure.elements, shape.points, shape.directors,
            chart.axes, shape.director_rates, stresses, material,
        )  # fmt: skip
        _, on_directors = self.imbalance(shape, stresses, fixed, growing)
        rotations.add_stiffness(
            *target, chart.directors, structure.director_nodes, shape.angles, chart.axes,
            on_directors,
        )  # fmt: skip
        if self._pressed.size:
            blocks = pressure.load_stiffness(
                shape.points, *self._pressure(fixed, growing), chart.axes
            )
            add_point_blocks(
                *target, layout.offsets, structure.elements.nodes, self._pressed, blocks
            )
        return links.condense(chart, shape, values) if layout.nodes.tied.size else values

    @cached_property
    def _active(self) -> list[bool]:
        """Whether each of the two loadings has loads that do not follow the surface."""
        return [
            bool(loading.forces.any() or loading.moments.any() or loading.levers.any())
            for loading in (self.fixed, self.growing)
        ]

    @cached_property
    def _pressed(self) -> np.ndarray:
        return np.flatnonzero((self.fixed.pressure != 0) | (self.growing.pressure != 0))

    def _pressure(self, fixed: float, growing: float) -> tuple[np.ndarray, np.ndarray]:
        """The cells under follower pressure, and its value on them."""
        value = fixed * self.fixed.pressure + growing * self.growing.pressure
        return self.structure.mesh.cells[self._pressed], value[self._pressed]
