"""An equilibrium with its factorised tangent: the foothold for the next step."""

from functools import cached_property

import numpy as np

from shellfem.assembly.equations import Equations
from shellfem.assembly.kinematics import Shape
from shellfem.assembly.solution import Solution
from shellfem.errors import ModelError
from shellfem.model import Model
from shellfem.results import State
from shellfem.sparse.backend import Factorisation, Precision

_CHART_RADIUS = 1.0  # radians
# Relative stiffnesses that cannot be told from zero in double and in single precision.
_ROUNDING_NOISE, _SKETCH_NOISE = 1e-15, 3e-7


class Equilibrium:
    """Everything is computed on first use; until then, `precision` may be changed."""

    def __init__(
        self,
        equations: Equations,
        u: np.ndarray,
        factor: float,
        precision: Precision = Precision.DOUBLE,
    ) -> None:
        self.equations, self.u, self.factor, self.precision = equations, u, float(factor), precision
        self.settled = u  #: `u` after further corrections with this point's own factor
        self.layout = equations.layout
        self.shape = equations.shape(u, factor)

    @classmethod
    def unloaded(
        cls, equations: Equations, precision: Precision = Precision.DOUBLE
    ) -> "Equilibrium":
        """The undeformed shape, checked for mechanisms. It is sketched only where that works."""
        layout = equations.layout
        layout.require_supported()
        sketchable, u = layout.backend.gains_from_single, np.zeros(layout.pattern.size)
        if precision is Precision.SINGLE:
            start = cls(equations, u, 0.0, precision)
            if sketchable and start._loosest_motion()[0] > _SKETCH_NOISE:
                return start
            precision = Precision.MIXED
        start = cls(equations, u, 0.0, precision)
        stiffness, motion = start._loosest_motion()
        if stiffness > _ROUNDING_NOISE:
            return start
        slot = layout.unknowns.slots[np.abs(motion * layout.metric).argmax()]
        node = layout.nodes.name(np.array([slot // 6]))
        raise ModelError(
            f"The model is a mechanism: {node} moves without resistance, to within rounding. "
            "Look for parts that meet in a single node, a rigid body that can spin, or a section "
            "that is far too thin."
        )

    @cached_property
    def matrix(self) -> np.ndarray:
        return self.equations.tangent(self.shape, self.factor)

    @cached_property
    def factorisation(self) -> Factorisation:
        return self.layout.backend.factorise(self.matrix, self.precision)

    @property
    def negative_pivots(self) -> int:
        return self.factorisation.negative_pivots

    @cached_property
    def slope(self) -> np.ndarray:
        """du/dλ along the path."""
        return self.factorisation.solve(self.equations.load_rate(self.u, self.factor))

    @cached_property
    def distortion_rate(self) -> float:
        return self.equations.structure.distortion(self.equations.motion(self.slope, 1.0))

    def matrix_rate(self) -> np.ndarray:
        """dK/dλ along the path."""
        h = self.equations.nudge(self.slope, 1.0)
        ahead = self.equations.shape(self.u + h * self.slope, self.factor + h)
        rate = self.equations.tangent(ahead, self.factor + h)
        rate -= self.matrix
        rate /= h
        return rate

    def neighbours(self) -> tuple[Shape, Shape, float]:
        """The shapes just before and after this one along the path, and their difference in λ."""
        h = 100 * self.equations.nudge(self.slope, 1.0)
        less, more = (
            self.equations.shape(self.u + s * self.slope, self.factor + s) for s in (-h, h)
        )
        return less, more, 2 * h

    def stress_matrix_rate(self) -> np.ndarray:
        """The part of dK/dλ that comes from growing stresses and loads."""
        less, more, span = self.neighbours()
        return self.equations.stress_stiffness(self.shape, (more.stresses - less.stresses) / span)

    def at(self, u: np.ndarray, factor: float) -> "Equilibrium":
        return Equilibrium(self.equations, u, factor, self.precision)

    def recentred(self) -> "Equilibrium":
        """Itself, or the same equilibrium in a new chart once its rotations have grown."""
        if np.linalg.norm(self.shape.angles, axis=1).max() < _CHART_RADIUS:
            return self
        equations, u = self.equations.recentred(self.settled, self.factor)
        return Equilibrium(equations, u, self.factor, self.precision)

    @cached_property
    def solution(self) -> Solution:
        return Solution(self.equations, self.settled, self.factor)

    def state(self, model: Model) -> State:
        return State(model, self.factor, self.negative_pivots, self.solution)

    def _loosest_motion(self) -> tuple[float, np.ndarray]:
        """The response to a random load, and its stiffness relative to the diagonal's."""
        pattern = self.layout.pattern
        diagonal = pattern.diagonal(self.matrix)
        if diagonal.min() <= 0:
            return 0.0, diagonal <= 0
        load = np.sqrt(diagonal) * np.random.default_rng(0).standard_normal(pattern.size)
        motion = self.factorisation.solve(load)
        if self.negative_pivots or self.factorisation.perturbed:
            return 0.0, motion
        return motion @ pattern.multiply(self.matrix, motion) / (diagonal @ motion**2), motion
