"""What a factorisation back end offers."""

from enum import Enum, auto
from typing import Protocol

import numpy as np


class Precision(Enum):
    """The least that a caller needs of a factorisation."""

    DOUBLE = auto()
    MIXED = auto()  # an exact count of pivots, and solves good enough to iterate with
    SINGLE = auto()  # single precision throughout: only for a well-conditioned matrix


class Factorisation(Protocol):
    negative_pivots: int  # the number of negative eigenvalues
    perturbed: bool  # a pivot was zero to within rounding, and was replaced

    def solve(self, rhs: np.ndarray) -> np.ndarray:
        """For one right-hand side, or for a row each: together they cost much less."""


class Backend(Protocol):
    """Made from a `Pattern`, which it orders and analyses once."""

    gains_from_single: bool  # whether SINGLE is faster than MIXED

    def factorise(
        self, values: np.ndarray, precision: Precision = Precision.DOUBLE
    ) -> Factorisation: ...
