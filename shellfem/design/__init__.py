"""Design rules, the approaches that need an analysis, and their imperfections."""

from shellfem.design.approaches import Perturbation

__all__ = ["Perturbation"]
