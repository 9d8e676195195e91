"""What all random fields share. The fields themselves are in `uq.fields`."""

from abc import ABC, abstractmethod

import numpy as np

from ..errors import ParameterError


class Field(ABC):
    """A random value at each of `n_points` points."""

    @property
    @abstractmethod
    def n_points(self) -> int: ...

    @property
    @abstractmethod
    def n_variables(self) -> int:
        """How many standard normal variables make one sample."""

    @abstractmethod
    def _values(self, normals: np.ndarray) -> np.ndarray: ...

    def sample(self, rng: np.random.Generator) -> np.ndarray:
        """One random realisation, with a value for each point."""
        return self._values(rng.standard_normal(self.n_variables))

    def realisation(self, normals: np.ndarray) -> np.ndarray:
        """The field for the given values of its `n_variables` standard normal variables."""
        if np.shape(normals) != (self.n_variables,):
            raise ParameterError(f"this field needs {self.n_variables} standard normal values")
        return self._values(np.asarray(normals, dtype=float))
