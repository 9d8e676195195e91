"""Buckling modes as users see them, and whether the mesh resolves them."""

import warnings

import numpy as np

from shellfem.assembly.solution import Solution
from shellfem.errors import CoarseMeshWarning
from shellfem.solvers.equilibrium import Equilibrium

ENOUGH_ELEMENTS = 6  # for each half wave; with these a buckling load is up to 5 % high
_TIE = 1e-4  # the first of the entries this near the largest fixes the sign, whatever the rounding


def describe(solution: Solution, vector: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """The vector and its displacements, scaled alike, and its elements per half wave."""
    structure, changes = solution.equations.structure, solution.variation(vector)
    mode = changes[: len(structure.mesh.points)]
    sizes = np.abs(mode).ravel()
    leading = mode.flat[np.argmax(sizes >= (1 - _TIE) * sizes.max())]
    scale = np.copysign(np.linalg.norm(mode, axis=1).max(), leading) or 1.0
    return vector / scale, mode / scale, structure.elements_per_half_wave(changes)


def describe_all(point: Equilibrium, vectors: np.ndarray) -> tuple[np.ndarray, tuple[float, ...]]:
    """The displacements (k, n, 3) of several modes, and the elements per half wave of each."""
    solution = Solution(point.equations, point.u, point.factor)
    _, shapes, resolutions = zip(*(describe(solution, vector) for vector in vectors), strict=True)
    return np.array(shapes), resolutions


def warn_if_coarse(elements_per_half_wave: float) -> None:
    if round(elements_per_half_wave, 1) < ENOUGH_ELEMENTS:
        warnings.warn(
            f"The buckling mode has only {elements_per_half_wave:.1f} elements per half wave, so "
            f"the load is probably too high. Refine the mesh to {ENOUGH_ELEMENTS} or more, or "
            "estimate the error with mesh_convergence.",
            CoarseMeshWarning,
            stacklevel=4,  # the caller of the analysis, past its decorator
        )
