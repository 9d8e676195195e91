"""From uncertain inputs to uncertain outputs: Monte Carlo, α-levels and the fuzzy schemes."""

from .adaptive_scheme import caveat

__all__ = ["caveat"]
