"""From a load factor to a load."""

from dataclasses import replace
from typing import Any

import numpy as np

from shellfem.analyses.linear import linear_static
from shellfem.elements.pressure import nodal_forces
from shellfem.model import Model
from shellfem.model.loads import Displacement, Load
from shellfem.model.supports import DOFS, RigidBody


def growing_force(model: Model) -> np.ndarray:
    """(3,): the sum of the growing forces, pressures and weights at the factor 1; zero if they
    balance each other."""
    structure = model._structure
    pushes = nodal_forces(structure.points, model.mesh.cells, structure.growing.pressure)
    forces = structure.growing.forces + pushes
    total = forces.sum(axis=0)
    return np.where(np.abs(total) > 1e-6 * np.abs(forces).sum(), total, 0.0)


def moved_sets(model: Model) -> list[str]:
    """The node sets of the mesh that take the reactions of the growing displacements."""
    bodies = {each.reference: each.set for each in model.supports if isinstance(each, RigidBody)}
    moved = [
        load.set if load.set in model.mesh.node_sets else bodies[load.set]
        for load in model.loads
        if isinstance(load, Displacement)
        and not load.constant
        and any(callable(value) or np.any(value) for value in (load.ux, load.uy, load.uz))
    ]
    return list(dict.fromkeys(moved))


def linear_reactions(model: Model, set: str, factors: np.ndarray) -> np.ndarray:
    """(k, 3): the reaction on a node set at each factor, if it grows linearly."""
    growing = total = linear_static(model).reaction(set)
    if any(load.constant for load in model.loads):
        loads = [_without_constant_part(load) for load in model.loads]
        growing = linear_static(replace(model, loads=list(filter(None, loads)))).reaction(set)
    return total + np.outer(factors - 1, growing)


def _without_constant_part(load: Load) -> Load | None:
    """A constant displacement goes on holding its nodes."""
    if not load.constant:
        return load
    if not isinstance(load, Displacement):
        return None
    zeros: dict[str, Any] = {dof: 0.0 for dof in DOFS if getattr(load, dof) is not None}
    return replace(load, **zeros)
