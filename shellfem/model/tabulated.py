"""A field as a deck gives it."""

from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True, eq=False)
class Tabulated:
    """A field with a value, or a vector, for each element of the set that it is used on."""

    values: np.ndarray

    def __call__(self, x: np.ndarray, y: np.ndarray, z: np.ndarray) -> Any:
        """The points are the same few in each element."""
        return np.repeat(self.values, len(x) // len(self.values), axis=0).T
