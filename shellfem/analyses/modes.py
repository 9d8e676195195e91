"""Buckling modes as users see them, and whether the mesh resolves them."""

import warnings

import numpy as np

from shellfem.assembly.solution import Solution
from shellfem.errors import CoarseMeshWarning

ENOUGH_ELEMENTS = 6  # for each half wave; with these a buckling load is up to 5 % high


def describe(solution: Solution, vector: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """The vector and its displacements, scaled alike, and its elements per half wave."""
    moves, tilts = solution.variation(vector)
    mode = moves[: len(solution.equations.structure.mesh.points)]
    sizes = np.abs(mode).ravel()
    leading = mode.flat[np.argmax(sizes >= (1 - 1e-4) * sizes.max())]
    scale = np.copysign(np.linalg.norm(mode, axis=1).max(), leading) or 1.0
    return vector / scale, mode / scale, _elements_per_half_wave(solution, tilts)


def _elements_per_half_wave(solution: Solution, tilts: np.ndarray) -> float:
    """For a wave that advances by κ per element, difference / sum across it is tan(κ/2).

    It is applied to the tilt of the normal, which a rigid or linear motion leaves uniform, in
    each of the mesh's two directions.
    """
    structure = solution.equations.structure
    x, tilt = structure.points[structure.mesh.cells], tilts[structure.elements.directors]
    differences = np.array([[-1, 1, 1, -1], [-1, -1, 1, 1]])
    sides = differences @ x
    areas = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1)
    change = np.sum((differences @ tilt) ** 2, axis=2)
    alignment = np.abs(sides @ structure.frames[:, 0, :, None])[..., 0]
    alignment /= np.linalg.norm(sides, axis=2)
    change = np.take_along_axis(change, alignment.argsort(axis=1), axis=1)
    level = areas @ np.sum(tilt.sum(axis=1) ** 2, axis=1)
    advance = 2 * np.arctan2(np.sqrt(np.max(areas @ change)), np.sqrt(level))
    return float(np.pi / advance) if advance else np.inf


def warn_if_coarse(elements_per_half_wave: float) -> None:
    if round(elements_per_half_wave, 1) < ENOUGH_ELEMENTS:
        warnings.warn(
            f"The buckling mode has only {elements_per_half_wave:.1f} elements per half wave, so "
            f"the load is probably too high. Refine the mesh to {ENOUGH_ELEMENTS} or more, or "
            "estimate the error with mesh_convergence.",
            CoarseMeshWarning,
            stacklevel=4,  # the caller of the analysis, past its decorator
        )
