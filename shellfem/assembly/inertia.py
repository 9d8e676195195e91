"""Lumped mass and rotary inertia.

A particle at the height ζ lies at x + ζ d. So the kinetic energy is ½ m ẋ² + s ẋ·ḋ + ½ j ḋ², with
the mass m, and its first and second moments s and j about the mesh. In points and directors these
masses are constant, however far the shell turns. Each node lumps those of its share of the area.
"""

import numpy as np
from scipy.sparse import coo_array, csc_array, csr_array, eye_array, kron

from shellfem.assembly.kinematics import Chart, Shape
from shellfem.elements.pressure import corner_weights
from shellfem.model.structure import Structure


class Inertia:
    """*Particles* are the points and then the normals, with a vector (k, 3) for each."""

    def __init__(self, structure: Structure) -> None:
        mesh, self._structure = structure.mesh, structure
        self.points, self._normals = len(structure.points), structure.arms.start
        areas = corner_weights(mesh.points, mesh.cells)
        m, s, j = (each[:, None] * areas for each in structure.layout.layup.masses())
        x, d = mesh.cells, self.points + mesh.patches[0]
        entries, rows, columns = map(np.ravel, ([m, s, s, j], [x, x, d, d], [x, d, x, d]))
        size = self.points + self._normals
        self.masses = coo_array((entries, (rows, columns)), (size, size)).tocsr()
        self.masses.eliminate_zeros()
        self._by_component = kron(self.masses, eye_array(3), format="csr")

    def particle_rates(
        self, chart: Chart, shape: Shape, velocity: np.ndarray, acceleration: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The particles' velocities and accelerations, from those (n, 6) of the slots."""
        structure, nodes = self._structure, self._structure.layout.nodes
        rates = np.array([velocity, acceleration]).reshape(2, -1, 2, 1, 3)
        moves, turns = (rates @ chart.axes.reshape(-1, 2, 3, 3))[:, :, :, 0].transpose(2, 0, 1, 3)
        turns[:, nodes.clamped] = turns[:, nodes.master[nodes.clamped]]
        turns[:, self._swivels] = _turned(turns[:, self._swivels], shape.angles[self._swivels])
        spin, spin_rate = turns[:, structure.director_nodes]
        swing = np.cross(spin, shape.directors)
        swings = np.array([swing, np.cross(spin_rate, shape.directors) + np.cross(spin, swing)])
        moves[:, nodes.tied] = moves[:, nodes.master[nodes.tied]] + swings[:, structure.arms]
        speeds, accelerations = np.concatenate([moves, swings[:, : self._normals]], axis=1)
        return speeds, accelerations

    def matrix(self, chart: Chart, shape: Shape) -> csc_array:
        """The mass matrix of the unknowns, Gᵀ M G, where G moves the particles with them."""
        structure, nodes = self._structure, self._structure.layout.nodes
        unknowns, normals = structure.layout.unknowns, slice(self._normals)
        leader = np.where(nodes.master < 0, np.arange(self.points), nodes.master)
        turner = structure.director_nodes[normals]
        turner = np.where(nodes.clamped[turner], leader[turner], turner)
        blocks = np.zeros((self.masses.shape[0], 6, 3))  # particle, slot, component
        blocks[: self.points, :3] = chart.axes[leader, :3]
        blocks[nodes.tied, 3:] = shape.director_rates[structure.arms]
        blocks[self.points :, 3:] = shape.director_rates[normals]
        equations = unknowns.equations[np.r_[leader, turner]]
        particle, slot, component = np.nonzero((blocks != 0) & (equations >= 0)[..., None])
        places = 3 * particle + component, equations[particle, slot]
        shape_of_g = 3 * len(blocks), len(unknowns.slots)
        motion = csr_array((blocks[particle, slot, component], places), shape_of_g)
        return motion.T @ (self._by_component @ motion)

    @property
    def _swivels(self) -> np.ndarray:
        """The nodes whose rotation slots turn with them."""
        return self._structure.layout.constraints.swivels


def _turned(vectors: np.ndarray, angles: np.ndarray) -> np.ndarray:
    size = np.linalg.norm(angles, axis=1, keepdims=True) / np.pi
    once = np.cross(angles, vectors)
    return vectors + np.sinc(size) * once + np.sinc(size / 2) ** 2 / 2 * np.cross(angles, once)
