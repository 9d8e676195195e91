"""A mesh at another order or with its elements split, and the way from the old one to it."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from meshes.geometry.subdivision import Subdivision
from meshes.mesh import Mesh

__all__ = ["Refinement", "refine"]


@dataclass(frozen=True, eq=False)
class Refinement:
    """A new mesh, and how it lies in the old one."""

    mesh: Mesh
    parents: np.ndarray  #: the old element of each new one
    interpolation: csr_array  #: (new nodes, old nodes): nodal values, by the old shape functions
    kept: np.ndarray  #: each old node's new index, or −1 if it is gone


def refine(mesh: Mesh, *, order: int, splits: int = 1) -> Refinement:
    """As `Mesh.with_order`, with each edge cut into `splits` first.

    The numbering follows from the elements alone, so it is the same for `mesh.with_points(...)`.
    """
    parts = Subdivision(mesh, order, splits)
    return Refinement(mesh._subdivided(parts), parts.parents, parts.interpolation, parts.kept)
