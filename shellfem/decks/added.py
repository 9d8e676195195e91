"""The nodes that a deck's elements lack, such as the centre of an eight-node one.

There the deck's element follows the nodes around. So an added node is held, moved or rigid where
all of those are.
"""

from dataclasses import replace

import numpy as np

from meshes.errors import name_items, warn
from shellfem.decks.description import Body, Description
from shellfem.errors import DeckWarning


def restrained(deck: Description) -> Description:
    """The same deck, with the supports, motions and rigid bodies of its added nodes."""
    if (added := deck.draft.added) is None or not added.shape[0]:
        return deck
    count, starts = added.shape[1], added.indptr[:-1]
    around, sizes = added.indices, np.diff(added.indptr)
    moving = (deck.constant.motion != 0) | (deck.growing.motion != 0)
    # What is held still in all three directions is so in any frame.
    fixed = np.repeat((deck.held & ~moving).reshape(-1, 2, 3).all(axis=2), 3, axis=1)
    matters = (deck.held != fixed).any(axis=1)
    frames = np.maximum.reduceat(np.where(matters, deck.frame_of, 0)[around], starts)
    alike = deck.frame_of[around] == np.repeat(frames, sizes)
    holding = np.where(alike[:, None], deck.held[around], fixed[around])
    held = np.logical_and.reduceat(holding, starts)
    doubtful = np.logical_and.reduceat(deck.held[around].any(axis=1), starts)
    doubtful &= np.logical_or.reduceat(matters[around] & ~alike, starts) & (sizes == 2)
    if doubtful.any():
        ends = name_items(
            "node", deck.draft.node_labels[np.sort(around[np.repeat(doubtful, sizes)][:2])]
        )
        message = (
            f"{deck.draft.path}: the {ends} are held in different axes, so the middle of the edge "
            "between them is left partly free. Give the element a node there, and hold that too."
        )
        warn(message, DeckWarning)
    constant, growing = (
        replace(own, motion=np.r_[own.motion[:count], held * (added @ own.motion[:count])])
        for own in (deck.constant, deck.growing)
    )
    return replace(
        deck,
        bodies=[replace(body, nodes=_within(deck, body)) for body in deck.bodies],
        frame_of=np.r_[deck.frame_of[:count], frames],
        held=np.r_[deck.held[:count], held],
        constant=constant,
        growing=growing,
    )


def _within(deck: Description, body: Body) -> np.ndarray:
    added = np.setdiff1d(deck.draft.with_added(body.with_reference), body.with_reference)
    return np.concatenate([body.nodes, added])
