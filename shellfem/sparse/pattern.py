"""The sparsity pattern. A matrix is a plain array with one value per entry of its pattern."""

from functools import cached_property

import numpy as np
from scipy.sparse import csc_array, csr_array, eye_array, tril, triu

from shellfem.runtime.jit import kernel


class Pattern:
    """The lower triangle of a symmetric matrix, by columns with ascending rows.

    Unknowns come in consecutive groups (the nodes) of `sizes`; `graph` says which groups couple.
    """

    def __init__(self, graph: csr_array, sizes: np.ndarray) -> None:
        self._present = sizes > 0
        used = np.flatnonzero(sizes)
        self.sizes = sizes[used].astype(np.int64)
        self.size = int(sizes.sum())
        graph = csr_array(graph, dtype=bool)[used][:, used]
        self.graph = csr_array(graph + graph.T + eye_array(len(used), dtype=bool))
        self.graph.sort_indices()
        group = np.repeat(np.arange(len(used)), self.sizes)
        lower = csc_array(tril(self.graph[group][:, group]))
        lower.sort_indices()
        self.starts = lower.indptr.astype(np.int64)
        self.rows = lower.indices.astype(np.uint32)

    def __len__(self) -> int:
        return len(self.rows)

    def offsets(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """For pairs of groups: their entry (r, c) is the value starts[c] − c + offset + r.

        An offset is positive only if the pair has no entries in the lower triangle.
        """
        rows, columns = np.broadcast_arrays(rows, columns)
        found = self._offsets[columns.ravel(), rows.ravel()] if rows.size else 0 * rows
        return (found.reshape(rows.shape) + 1).astype(np.int32)

    @cached_property
    def _offsets(self) -> csr_array:
        """Each offset less one, by column and row, so that a missing pair gives zero."""
        upper = csr_array(triu(self.graph))
        upper.sort_indices()
        columns, rows = upper.tocoo().coords
        first = np.cumsum(self.sizes) - self.sizes
        above = np.cumsum(self.sizes[rows]) - self.sizes[rows]
        offsets = above - above[upper.indptr[columns]] + first[columns] - first[rows]
        groups = np.flatnonzero(self._present)
        return csr_array((offsets - 1, (groups[columns], groups[rows])), self._present.shape * 2)

    def diagonal(self, values: np.ndarray) -> np.ndarray:
        return values[self.starts[:-1]]

    def multiply(self, values: np.ndarray, vector: np.ndarray) -> np.ndarray:
        return _multiply(self.starts, self.rows, values, np.ascontiguousarray(vector))

    def to_scipy(self, values: np.ndarray) -> csc_array:
        """The full symmetric matrix."""
        lower = csc_array((values, self.rows.astype(np.int64), self.starts), (self.size,) * 2)
        return csc_array(lower + tril(lower, -1).T)


@kernel
def _multiply(starts: np.ndarray, rows: np.ndarray, A: np.ndarray, x: np.ndarray) -> np.ndarray:
    y = np.zeros(len(x))
    for j in range(len(x)):
        x_j = x[j]
        total = A[starts[j]] * x_j
        below, column = rows[starts[j] + 1 : starts[j + 1]], A[starts[j] + 1 : starts[j + 1]]
        for p in range(len(below)):
            total += column[p] * x[below[p]]
            y[below[p]] += column[p] * x_j
        y[j] += total
    return y
