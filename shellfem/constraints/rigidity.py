"""The check that the supports leave no rigid-body motion."""

from collections.abc import Sequence

import numpy as np

from meshes.geometry import components
from shellfem.constraints.map import ConstraintMap
from shellfem.constraints.nodes import Nodes
from shellfem.elements.block import DeformableBlock

_NO_RESTRAINT = 1e-7  # a lever arm below this share of a piece's size does not hold it


def rigid_body_motions(
    blocks: Sequence[DeformableBlock], nodes: Nodes, normals: np.ndarray, constraints: ConstraintMap
) -> str:
    """How the model can move as a rigid body, in words; empty if it cannot.

    A piece with grounded elements is left to the check for mechanisms.
    """
    links = constraints.links
    piece = components(
        len(nodes),
        np.concatenate([links.nodes, *(block.nodes[:, :-1].ravel() for block in blocks)]),
        np.concatenate([links.masters, *(block.nodes[:, 1:].ravel() for block in blocks)]),
    )
    labels = np.unique(piece[nodes.used])
    grounded = {label for block in blocks if block.grounded for label in piece[block.nodes].flat}
    for label in sorted(set(labels) - grounded):
        members = np.flatnonzero(piece == label)
        if motions := _free_motions(members, nodes, normals, constraints):
            what = "it" if len(labels) == 1 else f"the loose piece with {nodes.name(members[:1])}"
            return f"{what} can {' and '.join(motions)}"
    return ""


def _free_motions(
    members: np.ndarray, nodes: Nodes, normals: np.ndarray, constraints: ConstraintMap
) -> list[str]:
    arms = nodes.points[members] - nodes.points[members].mean(axis=0)
    arms /= np.abs(arms).max() or 1.0
    axes = constraints.axes(normals)[members]
    held = ~(constraints.free | constraints.links.dependent)[members]

    node, axis = np.nonzero(held[:, :3])
    pushes = np.hstack([axes[node, axis], np.cross(arms[node], axes[node, axis])])
    # A smooth node feels a rotation only as a tilt of its normal that its free axes cannot undo.
    smooth, normal = nodes.smooth[members], normals[members]
    node, axis = np.nonzero(held[:, 3:] & ~smooth[:, None])
    hinged, fixed = (smooth & (held[:, 3:].sum(axis=1) == count) for count in (2, 3))
    turns = np.vstack(
        [
            axes[node, 3 + axis],
            np.cross(axes[hinged, 3], normal[hinged]),
            np.cross(np.eye(3)[:, None], normal[fixed]).reshape(-1, 3),
        ]
    )
    rows = np.vstack([pushes, np.hstack([0 * turns, turns])])

    slides = _null_space(pushes[:, :3])
    spins = _null_space(np.vstack([rows, np.hstack([slides, 0 * slides])]))[:, 3:]
    return [
        f"{verb} {_describe(vectors)}"
        for verb, vectors in (("move along", slides), ("turn about", spins))
        if len(vectors)
    ]


def _null_space(rows: np.ndarray) -> np.ndarray:
    padded = np.vstack([rows, np.zeros((rows.shape[1],) * 2)])
    _, strength, vectors = np.linalg.svd(padded, full_matrices=False)
    return vectors[strength <= _NO_RESTRAINT * max(strength[0], 1.0)]


def _describe(vectors: np.ndarray) -> str:
    basis = np.linalg.qr(vectors.T)[0]
    named = [name for name, row in zip("xyz", basis, strict=True) if row @ row > 1 - 1e-6]
    if len(named) == len(vectors):
        return ", ".join(named)
    return ", ".join(str(tuple((axis.round(2) + 0.0).tolist())) for axis in basis.T)
