"""Adding 3 × 3 blocks to the sparse matrix, each turned to the freedoms that it acts on."""

import numpy as np

from shellfem.assembly.numbering import Numbering
from shellfem.runtime.jit import kernel


class Scatter:
    """Block k couples the quantities rows[k] and columns[k]. Quantity q moves with the three
    translations (kinds[q] = 0) or rotations (1) of groups[q]. Give each pair both ways round."""

    def __init__(
        self,
        numbering: Numbering,
        groups: np.ndarray,
        kinds: np.ndarray,
        rows: np.ndarray,
        columns: np.ndarray,
    ) -> None:
        pattern = numbering.extended
        rows, columns = (
            each.ravel().astype(np.int32) for each in np.broadcast_arrays(rows, columns)
        )
        equations = numbering.equations.reshape(-1, 2, 3)[groups, kinds]
        offsets = pattern.offsets(groups[rows], groups[columns])
        self._places = pattern.starts, equations, rows, columns, offsets

    def add(self, values: np.ndarray, rates: np.ndarray, blocks: np.ndarray) -> None:
        """rates[q, i] is how quantity q moves with the i-th of its freedoms."""
        _add(values, *self._places, rates, np.ascontiguousarray(blocks, float).reshape(-1, 3, 3))


@kernel
def _add(
    values: np.ndarray,
    starts: np.ndarray,
    equations: np.ndarray,
    rows: np.ndarray,
    columns: np.ndarray,
    offsets: np.ndarray,
    T: np.ndarray,
    K: np.ndarray,
) -> None:
    for k in range(len(offsets)):
        if offsets[k] <= 0:
            p, q = rows[k], columns[k]
            for j in range(3):
                column = equations[q, j]
                for i in range(3):
                    if equations[p, i] >= column >= 0:
                        total = 0.0
                        for a in range(3):
                            for b in range(3):
                                total += T[p, i, a] * K[k, a, b] * T[q, j, b]
                        values[starts[column] - column + offsets[k] + equations[p, i]] += total
