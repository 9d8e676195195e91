"""The named inputs of a function, as a map from independent standard normal variables."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
from scipy.special import ndtri

from ..errors import ParameterError
from .distributions import (
    Pairs,
    correlation_root,
    from_normal,
    is_distribution,
    require_distribution,
    require_pairs,
)
from .field import Field
from .fuzzy import FuzzyNumber, crisp
from .parameters import fuzzy_parameters


@dataclass(frozen=True, eq=False)
class Inputs:
    """Numbers, fuzzy numbers, SciPy distributions and random fields by name.

    `correlation` maps pairs of distributions' names to their Pearson correlation, which a Gaussian
    copula meets (Nataf's model). Without correlation, a plain dict does wherever `Inputs` do.
    """

    variables: Mapping[str, Any]
    _: KW_ONLY
    correlation: Pairs = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not isinstance(self.variables, Mapping) or not self.variables:
            raise ParameterError("inputs must be a dict from names to numbers or distributions")
        for name, variable in self.variables.items():
            if not isinstance(variable, Real | FuzzyNumber | Field):
                require_distribution(f"the input {name!r}", variable)
        require_pairs(self.correlation, self.marginals)

    @classmethod
    def of(cls, inputs: "InputsLike") -> "Inputs":
        return inputs if isinstance(inputs, Inputs) else cls(inputs)

    @cached_property
    def marginals(self) -> dict[str, Any]:
        """The inputs that are distributions."""
        return {name: each for name, each in self.variables.items() if is_distribution(each)}

    @property
    def n_variables(self) -> int:
        """The standard normal variables: one for each distribution, then those of the fields."""
        return len(self.marginals) + sum(each.n_variables for each in self._fields.values())

    def split(self, normals: np.ndarray) -> dict[str, np.ndarray]:
        """The part of the last axis that belongs to each random input."""
        counts = dict.fromkeys(self.marginals, 1)
        counts |= {name: each.n_variables for name, each in self._fields.items()}
        parts = np.split(normals, np.cumsum([0, *counts.values()]), axis=-1)[1:-1]
        return dict(zip(counts, parts, strict=True))

    def from_normals(self, normals: np.ndarray) -> dict[str, np.ndarray]:
        """The values (n, ...) of each input for standard normal variables (n, n_variables)."""
        values, parts = self._correlated(normals[:, : len(self.marginals)]), self.split(normals)
        for name, each in self._fields.items():
            values[name] = np.array([each.realisation(row) for row in parts[name]])
        return {
            name: values[name] if name in values else np.full(len(normals), crisp(name, each))
            for name, each in self.variables.items()
        }

    def from_unit(self, unit: np.ndarray, *, alpha: float = 0.0) -> np.ndarray:
        """Points (n, inputs) from the unit cube, with a fuzzy number as uniform on its α-cut."""
        columns = dict(zip(self.variables, unit.T, strict=True))
        for name, each in self.variables.items():
            if isinstance(each, FuzzyNumber):
                low, high = each.cut(alpha)
                columns[name] = (low + columns[name] * (high - low)).clip(low, high)
            elif name not in self.marginals or fuzzy_parameters(each):
                raise ParameterError(
                    f"here each input must be a fuzzy number or a distribution with plain "
                    f"parameters, and {name!r} is neither; bind a constant with functools.partial"
                )
        if self.marginals:
            shares = np.column_stack([columns[name] for name in self.marginals])
            columns |= self._correlated(ndtri(shares.clip(1e-16, 1 - 1e-16)))
        return np.column_stack(list(columns.values()))

    @property
    def _fields(self) -> dict[str, Field]:
        return {name: each for name, each in self.variables.items() if isinstance(each, Field)}

    @cached_property
    def _root(self) -> np.ndarray:
        return correlation_root(self.marginals, self.correlation)

    def _correlated(self, normals: np.ndarray) -> dict[str, np.ndarray]:
        mixed = normals @ self._root if self.correlation else normals
        columns = zip(self.marginals.items(), mixed.T, strict=True)
        return {name: from_normal(law, column) for (name, law), column in columns}


InputsLike = Inputs | Mapping[str, Any]
