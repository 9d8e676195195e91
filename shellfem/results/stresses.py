"""Stresses in the plies, and measures of them."""

import numpy as np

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


def von_mises(stresses: np.ndarray) -> np.ndarray:
    along, across, shear = np.moveaxis(stresses, -1, 0)
    return np.sqrt(
        np.fmax.reduce(along**2 - along * across + across**2 + 3 * shear**2, axis=(1, 2))
    )


def tsai_hill(layup: Layup, stresses: np.ndarray) -> np.ndarray:
    worst = np.full(len(stresses), np.nan)
    for layer in layup.layers():
        if (strength := layer.material.strength) is not None:
            own = strength.tsai_hill(stresses[layer.elements, layer.number]).max(axis=1)
            worst[layer.elements] = np.fmax(worst[layer.elements], own)
    return worst


def fibre_directions(structure: Structure) -> np.ndarray:
    layup, axes = structure.layout.layup, structure.on_elements(s.axes for s in structure.shells)
    directions = np.full((len(axes), layup.most_plies, 3), np.nan)
    for layer in layup.layers():
        first, second = axes[layer.elements, 0], axes[layer.elements, 1]
        angle = layer.angle[:, None]
        directions[layer.elements, layer.number] = np.cos(angle) * first + np.sin(angle) * second
    return directions
