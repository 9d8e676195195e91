"""A model's mass as a rigid body."""

from dataclasses import dataclass

import numpy as np

from shellfem.assembly.inertia import Inertia
from shellfem.model import Model


@dataclass(frozen=True, eq=False)
class MassProperties:
    mass: float
    centre: np.ndarray  # (3,)
    inertia: np.ndarray  # (3, 3), about the centre


def mass_properties(model: Model) -> MassProperties:
    """Of the lumped masses, with which the dynamic analyses work."""
    structure = model._structure
    inertia = Inertia(structure)
    particles = np.vstack([structure.points, structure.directors[: structure.arms.start]])
    shift = (np.arange(len(particles)) < inertia.points).astype(float)  # moves points, not normals
    mass = shift @ inertia.masses @ shift
    centre = shift @ inertia.masses @ particles / mass
    arms = particles - np.outer(shift, centre)
    second = arms.T @ (inertia.masses @ arms)
    return MassProperties(float(mass), centre, np.trace(second) * np.eye(3) - second)
