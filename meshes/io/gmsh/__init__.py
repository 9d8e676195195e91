"""Gmsh's own format, as text or binary."""

from meshes.io.gmsh.reading import read_gmsh

__all__ = ["read_gmsh"]
