"""The sparsity pattern. A matrix is a plain array with one value per entry of its pattern."""

from functools import cached_property

import numpy as np
from scipy.sparse import csc_array, csr_array, eye_array, tril

from shellfem.runtime.jit import kernel


class Pattern:
    """The lower triangle of a symmetric matrix, by columns with ascending rows.

    Unknowns come in consecutive groups (the nodes) of `sizes`; `graph` says which groups couple.
    """

    def __init__(self, graph: csr_array, sizes: np.ndarray) -> None:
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

    @cached_property
    def columns(self) -> np.ndarray:
        return np.repeat(np.arange(self.size, dtype=np.uint32), np.diff(self.starts))

    def locate(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """Where the entries (row ≥ column) stand among a matrix's values."""
        keys = self.columns.astype(np.int64) * self.size + self.rows
        return np.searchsorted(keys, columns.astype(np.int64) * self.size + rows)

    def diagonal(self, values: np.ndarray) -> np.ndarray:
        return values[self.starts[:-1]]

    def multiply(self, values: np.ndarray, vector: np.ndarray) -> np.ndarray:
        return _multiply(self.starts, self.rows, values, np.ascontiguousarray(vector))

    def to_scipy(self, values: np.ndarray) -> csc_array:
        """The full symmetric matrix."""
        lower = csc_array((values, self.rows.astype(np.int64), self.starts), (self.size,) * 2)
        return csc_array(lower + tril(lower, -1).T)

    def from_scipy(self, matrix: csc_array) -> np.ndarray:
        """The values of a symmetric matrix that fits the pattern."""
        lower = tril(matrix, format="coo")
        return np.bincount(self.locate(lower.row, lower.col), lower.data, len(self))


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
