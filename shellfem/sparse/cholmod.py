"""The second back end: CHOLMOD through scikit-sparse."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csc_matrix

from shellfem.errors import ModelError
from shellfem.sparse.backend import Precision
from shellfem.sparse.pattern import Pattern

_SHIFT = 1e-13  # of the largest entry: moves a zero pivot just clear of rounding error


@dataclass
class CholmodFactorisation:
    negative_pivots: int
    _factor: Callable[[np.ndarray], np.ndarray]
    perturbed: bool = False

    def solve(self, rhs: np.ndarray) -> np.ndarray:
        return self._factor(rhs.T).T


class Cholmod:
    """Supernodal Cholesky while the matrix is positive definite, then the slow simplicial LDLᵀ."""

    gains_from_single = False

    def __init__(self, pattern: Pattern) -> None:
        try:
            from sksparse import cholmod
        except ImportError as error:
            raise ModelError(
                "The 'cholmod' back end needs SuiteSparse and scikit-sparse below 0.5: "
                'in a clone, run pip install ".[cholmod]".'
            ) from error
        self._library = cholmod
        self._indices = pattern.rows.astype(np.int32), pattern.starts.astype(np.int32)
        self._shape = (pattern.size, pattern.size)
        self._supernodal = self._analyse("supernodal")

    def factorise(
        self, values: np.ndarray, precision: Precision = Precision.DOUBLE
    ) -> CholmodFactorisation:
        matrix = csc_matrix((values, *self._indices), self._shape)
        try:
            return CholmodFactorisation(0, self._supernodal.cholesky(matrix))
        except self._library.CholmodNotPositiveDefiniteError:
            pass
        try:
            factor, perturbed = self._simplicial.cholesky(matrix), False
        except self._library.CholmodNotPositiveDefiniteError:  # a zero pivot: it cannot reorder
            factor = self._simplicial.cholesky(matrix, beta=_SHIFT * np.abs(values).max())
            perturbed = True
        return CholmodFactorisation(int(np.count_nonzero(factor.D() < 0)), factor, perturbed)

    @cached_property
    def _simplicial(self) -> Any:
        return self._analyse("simplicial")

    def _analyse(self, mode: str) -> Any:
        structure = csc_matrix((np.ones(len(self._indices[0])), *self._indices), self._shape)
        return self._library.analyze(structure, mode=mode, ordering_method="nesdis")
