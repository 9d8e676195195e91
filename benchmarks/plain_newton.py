"""The slow, plain way to a stability point, against which `critical_point` is checked.

Equal load steps with full Newton iterations, halved whenever one fails, turns unstable or moves
much further than the tangent predicts. It shares only the element and the factorisation.
"""

import numpy as np

import shellfem as sf
from shellfem.assembly.equations import Equations


def plain_critical_factor(model: sf.Model, *, step: float, tolerance: float = 2e-4) -> float:
    """The last stable factor, after steps of at most `step` from zero load."""
    equations = Equations.ramp(model._structure, model._structure.growing)
    numbering = equations.numbering
    turns = numbering.is_rotation

    def newton(u: np.ndarray, factor: float) -> tuple[np.ndarray, np.ndarray] | None:
        """A stable equilibrium and its slope."""
        for _ in range(8):
            configuration = equations.configuration(u, factor)
            tangent = numbering.backend.factorise(equations.tangent(configuration, factor))
            residual = equations.residual(configuration, factor)
            correction = tangent.solve(residual)
            u = u - correction
            if tangent.negative_pivots:
                return None
            if abs(correction @ residual) <= 1e-12 * configuration.work:
                return u, tangent.solve(equations.load_rate(u, factor))
        return None

    factor, length = 0.0, step
    u, slope = newton(np.zeros(numbering.pattern.size), 0.0)
    while length > tolerance * factor:
        found = newton(u + length * slope, factor + length)
        if found is not None:
            steepest = max(np.abs(rate[turns]).max() for rate in (slope, found[1]))
            if np.abs(found[0] - u)[turns].max() <= 1.5 * length * steepest + 1e-9:
                (u, slope), factor = found, factor + length
                continue
        length /= 2
    return factor
