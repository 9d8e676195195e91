"""Random fields: each is a map from independent standard normal variables to values at points."""

from ..variables.field import Field
from .cross_correlated import CorrelatedFields
from .expansion import Expansion
from .gaussian import ConditionedField, GaussianField
from .non_gaussian import NonGaussianField

__all__ = [
    "ConditionedField",
    "CorrelatedFields",
    "Expansion",
    "Field",
    "GaussianField",
    "NonGaussianField",
]
