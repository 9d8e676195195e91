"""Shell buckling as a model for `uq`. This is the only part of `uq` that imports `shellfem`."""

from .edge import UnevenEdge
from .shell import ImperfectShell, cylinder_axes

__all__ = ["ImperfectShell", "UnevenEdge", "cylinder_axes"]
