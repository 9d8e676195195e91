"""Stresses in the plies, and measures of them."""

import numpy as np

from shellfem.assembly.solution import Solution
from shellfem.model.layup import Layup
from shellfem.model.structure import Structure


def ply_stresses(layup: Layup, strains: np.ndarray) -> np.ndarray:
    stresses = np.full((len(strains), layup.most_plies, 2, 3), np.nan)
    for layer in layup.layers():
        own = strains[layer.elements, None]
        at_faces = own[..., :3] + layer.faces[..., None] * own[..., 3:]
        to_stress = (layer.stiffness @ layer.strain_map)[:, :3, :3]
        stresses[layer.elements, layer.number] = at_faces @ to_stress.mT
    return stresses


def largest_von_mises(solution: Solution) -> np.ndarray:
    """(m,)"""
    return _largest(solution, _von_mises(_at_nodes(solution)[1]))


def largest_tsai_hill(solution: Solution) -> np.ndarray:
    """(m,)"""
    return _largest(solution, _tsai_hill(*_at_nodes(solution)))


def on_nodes(solution: Solution) -> dict[str, np.ndarray]:
    """Above order 1, results (n, …) at the mesh's nodes. Of the elements that meet there, the
    measures take the largest, and the components the mean."""
    mesh, (layup, stresses) = solution.equations.structure.mesh, _at_nodes(solution)
    nodes = mesh.element_nodes.ravel()
    own = np.diff(mesh.element_nodes, prepend=-1).ravel() != 0  # a triangle repeats its last node

    def largest(values: np.ndarray) -> np.ndarray:
        found = np.full(len(mesh.points), np.nan)
        np.fmax.at(found, nodes[own], values[own])
        return found

    def mean(values: np.ndarray) -> np.ndarray:
        total, count = np.zeros((2, len(mesh.points), *values.shape[1:]))
        np.add.at(total, nodes[own], np.nan_to_num(values[own]))
        np.add.at(count, nodes[own], ~np.isnan(values[own]))
        return total / np.where(count > 0, count, np.nan)

    strains = solution.fields["nodal_strains"].reshape(-1, 6, 1)
    resultants = mean((layup.elastic.stiffness @ strains)[..., 0])
    return {
        "membrane_forces": resultants[:, :3],
        "bending_moments": resultants[:, 3:],
        "ply_stresses": mean(stresses),
        "von_mises": largest(_von_mises(stresses)),
        "tsai_hill": largest(_tsai_hill(layup, stresses)),
    }


def _von_mises(stresses: np.ndarray) -> np.ndarray:
    along, across, shear = np.moveaxis(stresses, -1, 0)
    squares = along**2 - along * across + across**2 + 3 * shear**2
    return np.sqrt(np.fmax.reduce(squares.reshape(len(squares), -1), axis=1))


def _tsai_hill(layup: Layup, stresses: np.ndarray) -> np.ndarray:
    worst = np.full(len(stresses), np.nan)
    for layer in layup.layers():
        if (strength := layer.material.strength) is not None:
            own = strength.tsai_hill(stresses[layer.elements, layer.number]).max(axis=1)
            worst[layer.elements] = np.fmax(worst[layer.elements], own)
    return worst


def _at_nodes(solution: Solution) -> tuple[Layup, np.ndarray]:
    layup = solution.equations.structure.layout.nodal_layup
    return layup, ply_stresses(layup, solution.fields["nodal_strains"].reshape(-1, 6))


def _largest(solution: Solution, values: np.ndarray) -> np.ndarray:
    return np.fmax.reduce(values.reshape(len(solution.equations.structure.mesh.cells), -1), axis=1)


def fibre_directions(structure: Structure) -> np.ndarray:
    layup, axes = structure.layout.layup, structure.on_elements(s.axes for s in structure.shells)
    directions = np.full((len(axes), layup.most_plies, 3), np.nan)
    for layer in layup.layers():
        first, second = axes[layer.elements, 0], axes[layer.elements, 1]
        angle = layer.angle[:, None]
        directions[layer.elements, layer.number] = np.cos(angle) * first + np.sin(angle) * second
    return directions
