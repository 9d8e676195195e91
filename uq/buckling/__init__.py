"""Shell buckling as a model for `uq`. This is the only part of `uq` that imports `shellfem`."""

from .edge import UnevenEdge
from .mesh_check import MeshCheck, check_mesh
from .shell import ImperfectShell, cylinder_axes

__all__ = ["ImperfectShell", "MeshCheck", "UnevenEdge", "check_mesh", "cylinder_axes"]
