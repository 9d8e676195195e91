"""Equation numbers and the sparsity pattern that follows from them."""

import numpy as np
from scipy.sparse import coo_array, csr_array

from shellfem.sparse.pattern import Pattern


class Numbering:
    """Numbers the active slots (n, 6) node by node. Nodes that share a row of `cells` couple."""

    def __init__(self, active: np.ndarray, cells: np.ndarray) -> None:
        self.slots = np.flatnonzero(active)
        self.equations = np.full(active.shape, -1, np.int32)
        self.equations[active] = np.arange(len(self.slots))
        self.pattern = Pattern(_graph(len(active), cells), active.sum(axis=1))
        self._cells = cells

    def offsets(self) -> np.ndarray:
        """For corners i and j, entry (r, c) stands at starts[c] − c + offsets[e, i, j] + r."""
        first = np.where(self.equations < 0, len(self.slots), self.equations).min(axis=1)
        rows, columns = np.broadcast_arrays(
            first[self._cells][:, :, None], first[self._cells][:, None, :]
        )
        present = (rows >= columns) & (rows < len(self.slots))
        rows, columns = rows[present], columns[present]
        offsets = np.zeros(present.shape, np.int32)
        place = self.pattern.locate(rows, columns)
        offsets[present] = place - self.pattern.starts[columns] + columns - rows
        return offsets


def _graph(count: int, cells: np.ndarray) -> csr_array:
    rows = np.repeat(np.arange(len(cells)), cells.shape[1])
    incidence = coo_array((np.ones(cells.size), (rows, cells.ravel())), (len(cells), count))
    return csr_array(incidence.T @ incidence)
