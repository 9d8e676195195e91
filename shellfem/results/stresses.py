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
    along, across, shear = np.moveaxis(_at_nodes(solution)[1], -1, 0)
    return np.sqrt(_largest(solution, along**2 - along * across + across**2 + 3 * shear**2))


def largest_tsai_hill(solution: Solution) -> np.ndarray:
    """(m,)"""
    layup, stresses = _at_nodes(solution)
    worst = np.full(len(stresses), np.nan)
    for layer in layup.layers():
        if (strength := layer.material.strength) is not None:
            own = strength.tsai_hill(stresses[layer.elements, layer.number]).max(axis=1)
            worst[layer.elements] = np.fmax(worst[layer.elements], own)
    return _largest(solution, worst)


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
