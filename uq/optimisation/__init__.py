"""The least value of an expensive function within a box, under constraints."""

from .improvement import expected_improvement
from .response_surface import adaptive_response_surface
from .trials import Optimum, ReliabilityConstraint

__all__ = [
    "Optimum",
    "ReliabilityConstraint",
    "adaptive_response_surface",
    "expected_improvement",
]
