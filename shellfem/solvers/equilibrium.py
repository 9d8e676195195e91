"""An equilibrium with its factorised tangent, from which the next step sets out."""

from functools import cached_property

import numpy as np

from shellfem.assembly.equations import Equations
from shellfem.assembly.kinematics import Configuration
from shellfem.errors import ModelError
from shellfem.sparse.backend import Factorisation, Precision

_REBASE_ANGLE = 1.0  # radians; with one more step, rotations stay well clear of half a turn
# Relative stiffnesses that cannot be told from zero in double and in single precision.
_DOUBLE_NOISE, _SINGLE_NOISE = 1e-15, 3e-7


class Equilibrium:
    """Everything is computed on first use; until then, `precision` may be changed.

    Its `equations` have the history of the step that led here, so its tangent is that step's.
    """

    def __init__(
        self,
        equations: Equations,
        u: np.ndarray,
        factor: float,
        precision: Precision = Precision.DOUBLE,
    ) -> None:
        self.equations, self.u, self.factor, self.precision = equations, u, float(factor), precision
        self.refined = u  #: `u` after further corrections with this point's own factor
        self.numbering = equations.numbering
        self.configuration = equations.configuration(u, factor)

    @classmethod
    def unloaded(
        cls, equations: Equations, precision: Precision = Precision.DOUBLE
    ) -> "Equilibrium":
        """The undeformed shape, checked for mechanisms. It stays in single precision only
        where that is both faster and exact enough."""
        equations.structure.require_supported()
        numbering = equations.numbering
        u = np.zeros(numbering.pattern.size)
        if precision is Precision.SINGLE:
            start = cls(equations, u, 0.0, precision)
            if numbering.backend.gains_from_single and start._softest_motion()[0] > _SINGLE_NOISE:
                return start
            precision = Precision.MIXED
        start = cls(equations, u, 0.0, precision)
        stiffness, motion = start._softest_motion()
        if stiffness > _DOUBLE_NOISE:
            return start
        freedom = numbering.freedoms[np.abs(motion * numbering.metric).argmax()]
        node = equations.structure.nodes.name(np.array([freedom // 6]))
        raise ModelError(
            f"The model is a mechanism: {node} moves without resistance, to within rounding. "
            "Look for parts that meet in a single node, a rigid body that can spin, or a section "
            "that is far too thin."
        )

    @cached_property
    def matrix(self) -> np.ndarray:
        return self.equations.tangent(self.configuration, self.factor)

    @cached_property
    def factorisation(self) -> Factorisation:
        return self.numbering.backend.factorise(self.matrix, self.precision)

    @property
    def negative_pivots(self) -> int:
        return self.factorisation.negative_pivots

    @cached_property
    def slope(self) -> np.ndarray:
        """du/dλ along the path."""
        return self.factorisation.solve(self.equations.load_rate(self.u, self.factor))

    @cached_property
    def distortion_rate(self) -> float:
        return self.equations.distortion(self.slope, 1.0)

    def stiffness_of(self, mode: np.ndarray) -> float:
        """φᵀ K φ"""
        return float(mode @ self.numbering.pattern.multiply(self.matrix, mode))

    def matrix_rate(self, heading: float) -> np.ndarray:
        """How K changes along the path, as λ grows (`heading` +1) or falls (−1) by one."""
        h = self.equations.difference_step(self.slope, 1.0)
        ahead = self.equations.configuration(self.u + h * self.slope, self.factor + h)
        rate = self.equations.tangent(ahead, self.factor + h)
        rate -= self.matrix
        rate /= heading * h
        return rate

    def neighbours(self) -> tuple[Configuration, Configuration, float]:
        """The configurations just before and after this one, and their difference in λ."""
        h = 100 * self.equations.difference_step(self.slope, 1.0)  # central, so it may be longer
        less, more = (
            self.equations.configuration(self.u + s * self.slope, self.factor + s) for s in (-h, h)
        )
        return less, more, 2 * h

    def stress_matrix_rate(self) -> np.ndarray:
        """The part of dK/dλ that comes from growing stresses and loads."""
        less, more, span = self.neighbours()
        return self.equations.stress_stiffness(
            self.configuration, more.stress_change(less, 1 / span)
        )

    @cached_property
    def onward(self) -> Equations:
        """The equations of a step from here."""
        return self.equations.beyond(self.configuration)

    def at(self, u: np.ndarray, factor: float) -> "Equilibrium":
        """The end of a step from here."""
        return Equilibrium(self.onward, u, factor, self.precision)

    def rebased(self) -> "Equilibrium":
        """Itself, or the same from a new base attitude once its rotations have grown."""
        if np.linalg.norm(self.configuration.angles, axis=1).max() < _REBASE_ANGLE:
            return self
        equations, u = self.equations.rebased(self.refined, self.factor)
        return Equilibrium(equations, u, self.factor, self.precision)

    def _softest_motion(self) -> tuple[float, np.ndarray]:
        """The response to a random load, and its stiffness relative to the diagonal's."""
        pattern = self.numbering.pattern
        diagonal = pattern.diagonal(self.matrix)
        if diagonal.min() <= 0:
            return 0.0, diagonal <= 0
        load = np.sqrt(diagonal) * np.random.default_rng(0).standard_normal(pattern.size)
        motion = self.factorisation.solve(load)
        if self.negative_pivots or self.factorisation.perturbed:
            return 0.0, motion
        return self.stiffness_of(motion) / (diagonal @ motion**2), motion
