"""The stiffness of dependent freedoms passes to the unknowns, as Gᵀ K G on their entries alone."""

import numpy as np
from scipy.sparse import coo_array

from shellfem.assembly.numbering import Numbering
from shellfem.assembly.scatter import Scatter
from shellfem.constraints.multi_point import Links


class Condensation:
    """G consists of 3 × 3 *terms*: how a node's translations or rotations in the extended matrix
    move with the unknown ones of a node. A link gives two for the translations and, if it is
    clamped, one for the rotations; what is free gives the identity."""

    def __init__(self, numbering: Numbering, links: Links) -> None:
        self._links, tied = links, links.dependent[:, 0]
        near = np.flatnonzero(tied | (numbering.adjacency @ tied > 0))
        index, own_kinds = np.nonzero(~links.dependent[near, ::3])
        own, clamped = near[index], links.clamped
        self._identities = np.broadcast_to(np.eye(3), (len(own), 3, 3))
        counts = len(links), len(links), len(clamped)
        nodes = np.r_[links.nodes, links.nodes, links.nodes[clamped], own]
        kinds = np.r_[np.repeat([0, 0, 1], counts), own_kinds]
        masters = np.r_[links.masters, links.masters, links.masters[clamped], own]
        master_kinds = np.r_[np.repeat([0, 1, 1], counts), own_kinds]

        rows, columns = coo_array(numbering.adjacency[nodes][:, nodes]).coords
        needed = (tied[nodes[rows]] | tied[nodes[columns]]) & (masters[rows] >= masters[columns])
        rows, columns = rows[needed], columns[needed]
        self._places = _places(numbering, numbering.groups[nodes], kinds, rows, columns)
        self._scatter = Scatter(numbering, numbering.shift + masters, master_kinds, rows, columns)

    def apply(
        self, values: np.ndarray, axes: np.ndarray, rates: np.ndarray, arms: np.ndarray
    ) -> None:
        """Add to the unknowns' part of an extended matrix what its first entries come to."""
        links = self._links
        weights, clamped = links.weights[..., None], links.clamped
        turning = weights[clamped] * axes[links.masters[clamped], 3:]
        terms = weights * rates[links.masters], weights * rates[arms], turning, self._identities
        self._scatter.add(values, np.concatenate(terms), values[self._places])


def _places(
    numbering: Numbering,
    groups: np.ndarray,
    kinds: np.ndarray,
    rows: np.ndarray,
    columns: np.ndarray,
) -> np.ndarray:
    """(k, 3, 3): where the blocks between pairs of terms stand. A held freedom has no entries and
    gets any: only the identity multiplies them, which hands them to that same held freedom."""
    pattern, equations = numbering.extended, numbering.equations.reshape(-1, 2, 3)[groups, kinds]
    pair = equations[rows][:, :, None], equations[columns][:, None, :]
    row, column = np.maximum(*pair), np.minimum(*pair)
    ends = groups[rows], groups[columns]
    offsets = pattern.offsets(np.maximum(*ends), np.minimum(*ends))[:, None, None]
    return np.where(column < 0, 0, pattern.starts[column] - column + offsets + row)
