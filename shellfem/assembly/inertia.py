"""Mass and rotary inertia. In the vectors, masses are constant however far the shell turns."""

from functools import cached_property

import numpy as np
from scipy.sparse import coo_array, csr_array

from shellfem.assembly.kinematics import Configuration, Kinematics
from shellfem.assembly.matrix import Assembler, GlobalMatrix
from shellfem.assembly.scatter import Scatter
from shellfem.model.structure import Structure


def vector_masses(structure: Structure) -> csr_array:
    """(k, k): the kinetic energy is ½ Σ masses[i, j] velocity[i] · velocity[j]."""
    total = csr_array((len(structure.vectors),) * 2)
    for block in structure.blocks:
        if (masses := block.masses()) is not None:
            element, i, j = np.nonzero(masses)
            places = block.vectors[element, i], block.vectors[element, j]
            total += coo_array((masses[element, i, j], places), total.shape)
    return total


class Inertia:
    def __init__(self, assembler: Assembler) -> None:
        self._assembler, self.masses = assembler, vector_masses(assembler.structure)

    def matrix(self, kinematics: Kinematics, configuration: Configuration) -> np.ndarray:
        """The mass matrix of the unknowns."""
        matrix = GlobalMatrix(self._assembler, kinematics.axes, configuration.director_rates)
        self._scatter.add(matrix.values, matrix.rates, self.masses.data[:, None, None] * np.eye(3))
        return matrix.condensed()

    @cached_property
    def _scatter(self) -> Scatter:
        return self._assembler.between(*self.masses.tocoo().coords)


def vector_rates(
    kinematics: Kinematics,
    configuration: Configuration,
    velocity: np.ndarray,
    acceleration: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The vectors' velocities and accelerations, from those (n, 6) of the independent freedoms."""
    moves, turns = np.swapaxes(
        [kinematics.in_global_axes(r) for r in (velocity, acceleration)], 0, 1
    )
    tilting = kinematics.structure.constraints.tilting  # their axes turn with them
    turns[:, tilting] = _turned(turns[:, tilting], configuration.angles[tilting])
    (spin, spin_rate), directors = (
        turns[:, kinematics.director_nodes],
        configuration.vectors[len(velocity) :],
    )
    swing = np.cross(spin, directors)
    swing_rate = np.cross(spin_rate, directors) + np.cross(spin, swing)
    return kinematics.joined(moves[0], swing), kinematics.joined(moves[1], swing_rate)


def _turned(vectors: np.ndarray, angles: np.ndarray) -> np.ndarray:
    """Rodrigues' formula."""
    size = np.linalg.norm(angles, axis=1, keepdims=True) / np.pi
    once = np.cross(angles, vectors)
    return vectors + np.sinc(size) * once + np.sinc(size / 2) ** 2 / 2 * np.cross(angles, once)
