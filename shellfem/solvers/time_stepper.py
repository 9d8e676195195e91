"""One step in time, in the form of Arnold and Brüls (2007).

The equations of motion hold exactly at the end of each step, with d'Alembert's forces as one more
load. Rotations start from zero in every step, so their size is not limited.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse.linalg import splu

from shellfem.assembly.equations import Equations
from shellfem.assembly.inertia import Inertia
from shellfem.assembly.kinematics import Chart, Shape
from shellfem.assembly.solution import Solution
from shellfem.errors import ModelError
from shellfem.model.loading import Loading
from shellfem.model.schedule import Schedule
from shellfem.solvers.time_schemes import Weights
from shellfem.sparse.backend import Precision

_TOLERANCE = 1e-10  # of the energy of a correction, relative to the strain energy
_ITERATIONS = 25
_SLOW = 0.05  # a correction with more than this share of the last one's energy needs a new matrix
_LARGEST_TURN = 1.0  # radians in one step


@dataclass(frozen=True)
class Instant:
    """The unknowns' rates at a time. `lagged` is the scheme's own stand-in for the acceleration,
    and `speeds` are the particles' velocities."""

    time: float
    solution: Solution
    shape: Shape
    velocity: np.ndarray
    acceleration: np.ndarray
    lagged: np.ndarray
    speeds: np.ndarray


class Stepper:
    """It keeps a factorised matrix for as long as iterations with it converge fast."""

    def __init__(
        self, inertia: Inertia, schedule: Schedule, weights: Weights, damping: float, span: float
    ) -> None:
        self._inertia, self._schedule, self._weights = inertia, schedule, weights
        self._damping, self._span = damping, span
        self._solve: Callable[[np.ndarray], np.ndarray] | None = None
        self._solved_for, self._nothing = 0.0, 0.0 * schedule.at(0.0)

    def begin(self, time: float, solution: Solution, velocity: np.ndarray) -> Instant:
        """With the acceleration that the forces cause: a step of no length finds it."""
        zero = np.zeros_like(velocity)
        found = self.advance(Instant(time, solution, solution.shape, velocity, zero, zero, zero), 0)
        if found is None:
            raise ModelError("A part of the model has no mass, so its acceleration is undefined.")
        return replace(found, lagged=found.acceleration)

    @np.errstate(over="ignore", invalid="ignore")
    def advance(self, old: Instant, h: float) -> Instant | None:
        """The instant `h` later, or None if the iteration fails."""
        alpha_m, alpha_f, beta, gamma = self._weights
        time, chart = old.time + h, old.solution.equations.chart.centred_on(old.shape)
        layout, loading = chart.structure.layout, self._schedule.at(time)
        slots, turns = layout.unknowns.slots, layout.unknowns.slots % 6 >= 3
        prescribed = loading.prescribed.copy()
        prescribed[:, 3:] -= self._schedule.at(old.time).prescribed[:, 3:]
        loading = replace(loading, prescribed=prescribed)
        rates = self._schedule.held_rates(time, self._span)

        # The lagged acceleration is `known` + `share` × the true one, which is the unknown.
        known = (alpha_f * old.acceleration - alpha_m * old.lagged) / (1 - alpha_m)
        share = (1 - alpha_f) / (1 - alpha_m)
        u_known = np.where(turns, 0.0, old.solution.u) + h * old.velocity
        u_known += h**2 * ((0.5 - beta) * old.lagged + beta * known)
        v_known = old.velocity + h * ((1 - gamma) * old.lagged + gamma * known)
        to_u, to_v = h**2 * beta * share, h * gamma * share

        a, last, renewals, settled = old.acceleration, np.inf, 0, False
        for iteration in range(_ITERATIONS):
            u, v = u_known + to_u * a, v_known + to_v * a
            if not np.abs(u[turns]).max(initial=0) < _LARGEST_TURN:
                break
            if to_u or not iteration:
                shape = Equations(chart, loading, self._nothing).shape(u, 0.0)
            rates[0].ravel()[slots], rates[1].ravel()[slots] = v, a
            speeds, accelerations = self._inertia.particle_rates(chart, shape, *rates)
            equations = self._balanced(chart, loading, accelerations + self._damping * speeds)
            if settled:
                self._solve = self._solve if renewals < 2 else None
                solution = Solution(equations, u, 0.0)
                return Instant(time, solution, shape, v, a, known + share * a, speeds)
            residual = equations.residual(shape, 0.0)
            correction = self._solve(residual) if self._solve and self._solved_for == h else None
            if correction is None or abs(correction @ residual) > _SLOW * last:
                stresses = old.shape.stresses if iteration < 2 else shape.stresses
                self._renew(equations, shape, stresses, 1 + self._damping * to_v, to_u)
                self._solved_for, renewals = h, renewals + 1
                if self._solve is None:
                    break
                correction = self._solve(residual)
            a, last = a - correction, abs(correction @ residual)
            if not np.isfinite(last):
                break
            settled = last <= _TOLERANCE * self._scale(shape, speeds, accelerations, to_u)
        self._solve = None
        return None

    def _balanced(self, chart: Chart, loading: Loading, accelerations: np.ndarray) -> Equations:
        on_points, on_normals = np.split(self._inertia.masses @ accelerations, [len(chart.axes)])
        forces, levers = loading.forces - on_points, loading.levers - on_normals
        return Equations(chart, replace(loading, forces=forces, levers=levers), self._nothing)

    def _renew(
        self, equations: Equations, shape: Shape, stresses: np.ndarray, of_mass: float, to_u: float
    ) -> None:
        """The gyroscopic terms, which are not symmetric, are left to the iteration. The first
        guesses of a step stretch a turning shell, so they use the `stresses` of the last step."""
        layout, mass = equations.layout, of_mass * self._inertia.matrix(equations.chart, shape)
        if to_u:
            matrix = layout.pattern.from_scipy(mass) + to_u * equations.tangent(shape, 0, stresses)
            self._solve = layout.backend.factorise(matrix, Precision.DOUBLE).solve
            return
        try:
            self._solve = splu(mass).solve
        except RuntimeError:  # it is singular
            self._solve = None

    def _scale(
        self, shape: Shape, speeds: np.ndarray, accelerations: np.ndarray, to_u: float
    ) -> float:
        """What acceleration times force is compared with. A stiff shell in fast motion strains
        little, and its reactions still have to be right, so the motion counts for little."""
        motion = sum(
            np.vdot(rate, self._inertia.masses @ rate)
            for rate in (accelerations, speeds / (4 * self._span))
        )
        return shape.work / (to_u or self._span**2) + 1e-6 * motion
