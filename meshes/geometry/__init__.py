"""What follows from points and cells alone: normals, areas, edges and connected pieces."""

from meshes.geometry.cells import (
    Labels,
    area_vectors,
    centres,
    corner_shares,
    is_triangle,
    triad,
    unit,
)
from meshes.geometry.topology import components, edges

# Pickled meshes look for `Labels` here.
__all__ = [
    "Labels",
    "area_vectors",
    "centres",
    "components",
    "corner_shares",
    "edges",
    "is_triangle",
    "triad",
    "unit",
]
