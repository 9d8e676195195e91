"""Classical imperfection shapes, as arrays for `Model.with_imperfection`. They can be added."""

import numpy as np
from numpy.typing import ArrayLike

from meshes import Mesh
from shellfem import values
from shellfem.errors import ModelError
from shellfem.results import BucklingModes, StabilityPoint


def mode_imperfection(result: BucklingModes | StabilityPoint, amplitude: ArrayLike) -> np.ndarray:
    """(n, 3): the first mode with this largest displacement, or a sum with one for each mode."""
    modes = result.modes if isinstance(result, BucklingModes) else result.mode[None]
    amplitudes = np.atleast_1d(values.numbers("amplitude", amplitude))
    if amplitudes.ndim > 1 or len(amplitudes) > len(modes):
        raise ModelError(f"There are {amplitudes.size} amplitudes for {len(modes)} modes.")
    return np.tensordot(amplitudes, modes[: len(amplitudes)], 1)


def dimple(mesh: Mesh, *, centre: ArrayLike, radius: float, depth: float) -> np.ndarray:
    """(n,): −depth cos²(π d / (2 radius)) within the distance d = radius of `centre`.

    A positive depth is a dent, against the normal.
    """
    values.require_positive(radius=radius)
    distance = np.linalg.norm(mesh.points - values.vector("centre", centre), axis=1)
    if distance.min() > radius / 2:
        raise ModelError(
            f"The nearest node is {distance.min():.3g} from the centre of a dimple of radius "
            f"{radius:g}. Put the centre on the shell, or refine the mesh."
        )
    profile = np.cos(np.pi * distance / (2 * radius)) ** 2
    return np.where(distance < radius, -values.numbers("depth", depth) * profile, 0.0)


def axisymmetric_waves(
    mesh: Mesh, *, amplitude: float, half_waves: float, axis: ArrayLike = (0, 0, 1)
) -> np.ndarray:
    """(n,): amplitude sin(half_waves π s), where s runs from 0 to 1 along the axis."""
    values.require_positive(half_waves=half_waves)
    height = mesh.points @ values.direction("axis", axis)
    if np.ptp(height) <= 1e-9 * np.ptp(mesh.points, axis=0).max():
        raise ModelError(f"The mesh has no length along the axis {axis!r}.")
    phase = half_waves * np.pi * (height - height.min()) / np.ptp(height)
    return values.numbers("amplitude", amplitude) * np.sin(phase)
