"""Distributing couplings: they add no stiffness, and only spread the load on their reference."""

from dataclasses import replace

import numpy as np

from meshes.errors import warn
from shellfem.decks.description import Coupling, Description, Loading
from shellfem.errors import DeckWarning

_COLLINEAR = 1e-9  # of the largest moment of inertia: the nodes lie on one line
_LOST_MOMENT = 1e-4  # of the load: what coordinates printed to a few digits may leave over
_CENTRED = 0.01  # of the group's size: a reference node so near its centre has no lever arm
_ROUNDING = 1e-12  # of the largest force: less is set to zero, so that it loads no node


def distributed(deck: Description, loading: Loading) -> Loading:
    """The same loads, with those on reference nodes moved to the nodes they are coupled to."""
    if not deck.couplings:
        return loading
    forces = loading.forces.copy()
    taken = deck.held.sum(axis=1) > 0
    taken[deck.draft.nodes_of()] = True
    for body in deck.bodies:
        taken[body.with_reference] = True
    for coupling in deck.couplings:
        taken[coupling.nodes] = True
    for coupling in deck.couplings:
        if taken[coupling.reference]:
            raise coupling.source.error(
                "the reference node of a distributing coupling may only be loaded, but node "
                f"{deck.draft.node_labels[coupling.reference]} is also held or connected. Use a "
                "rigid coupling, or hold the shell's own nodes."
            )
        taken[coupling.reference] = True
        load, forces[coupling.reference] = forces[coupling.reference].copy(), 0.0
        np.add.at(forces[:, :3], coupling.nodes, _shares(coupling, deck.draft.points, load))
    return replace(loading, forces=forces)


def _shares(coupling: Coupling, points: np.ndarray, load: np.ndarray) -> np.ndarray:
    """The forces on a group of bolts whose cross-sections are the weights."""
    if not (coupling.weights.min() >= 0 and coupling.weights.sum() > 0):
        raise coupling.source.error("the weights of a distributing coupling must be positive.")
    weights = coupling.weights / coupling.weights.sum()
    centre = weights @ points[coupling.nodes]
    arms, eccentricity = points[coupling.nodes] - centre, points[coupling.reference] - centre
    force, moment = load[:3], load[3:] + np.cross(eccentricity, load[:3])
    squares = np.einsum("n,ni,nj->ij", weights, arms, arms)
    size = np.sqrt(np.trace(squares))
    inertia = (size**2 * np.eye(3) - squares) * coupling.takes_moments
    rotation = np.linalg.pinv(inertia, rtol=_COLLINEAR, hermitian=True) @ moment
    negligible = _LOST_MOMENT * (np.linalg.norm(force) * size + np.linalg.norm(moment))
    if np.linalg.norm(inertia @ rotation - moment) > negligible:
        raise coupling.source.error(
            "this distributing coupling cannot pass on the moment of its load: its nodes lie on "
            "one line, or it does not couple rotations by forces alone. Use a rigid coupling."
        )
    if load[3:].any() or (force.any() and np.linalg.norm(eccentricity) > _CENTRED * size):
        message = (
            f"{coupling.source.place}: the load on this distributing "
            "coupling became forces of fixed size and direction. That is exact in linear statics; "
            "in buckling it leaves out the turning of the lever arm."
        )
        warn(message, DeckWarning)
    shares = weights[:, None] * (force + np.cross(rotation, arms))
    return np.where(np.abs(shares) > _ROUNDING * np.abs(shares).max(), shares, 0.0)
