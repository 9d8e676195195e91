"""Natural frequencies."""

from numbers import Integral

import numpy as np

from shellfem.analyses import modes
from shellfem.analyses.start import resting
from shellfem.assembly.inertia import Inertia
from shellfem.errors import AnalysisError, ModelError
from shellfem.model import Model
from shellfem.results import State, VibrationModes
from shellfem.runtime import threads
from shellfem.solvers.eigenvalues import lowest_modes

_RIGID_MOTIONS = 6


@threads.claimed()
def natural_frequencies(
    model: Model, n_modes: int = 1, *, preload: State | None = None
) -> VibrationModes:
    """The lowest frequencies of small vibrations, in cycles per unit of time.

    The shell vibrates about its state under the constant loads, or about `preload`, a stable
    state of `solve`. Without enough supports, each rigid-body motion has a frequency near zero.
    """
    if not isinstance(n_modes, Integral) or n_modes < 1:
        raise ModelError(f"n_modes must be a whole number of at least 1, not {n_modes!r}.")
    point = resting(model, preload)
    pattern = point.layout.pattern
    mass = pattern.from_scipy(Inertia(model._structure).matrix(point.equations.chart, point.shape))
    ratios = pattern.diagonal(point.matrix) / pattern.diagonal(mass).clip(min=1e-100)
    shift, count = 0.0, n_modes
    if point.layout.looseness:  # K + shift M is positive definite, and has the same modes
        shift, count = _bending_scale(model), max(n_modes, _RIGID_MOTIONS + 1)
        point.matrix = point.matrix + shift * mass
    if point.negative_pivots:
        raise AnalysisError(f"The preloaded state at {point.factor:.6g} has already buckled.")

    squares, vectors = lowest_modes(point, -mass, count, limit=100 * ratios.max())
    if len(squares) < n_modes:
        raise AnalysisError(f"This mesh has only {len(squares)} modes.")
    described = (modes.describe(point.solution, vector) for vector in vectors[:n_modes])
    _, shapes, resolutions = zip(*described, strict=True)
    frequencies = np.sqrt((squares[:n_modes] - shift).clip(min=0)) / (2 * np.pi)
    return VibrationModes(model, frequencies, np.array(shapes), min(resolutions))


def _bending_scale(model: Model) -> float:
    """About ω² of a free plate of the model's size."""
    layup = model._layout.layup
    size = np.ptp(model.mesh.points, axis=0).max()
    return float(500 * np.median(layup.stiffness[:, 3, 3] / layup.masses()[0]) / size**4)
