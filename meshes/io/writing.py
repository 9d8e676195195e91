"""A mesh and its arrays as a file for ParaView. Above order 1 it has Lagrange cells."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
from scipy import sparse

from meshes.io.rows import columns, even_places, vtk_lattice
from meshes.mesh import Mesh

#: meshio's name and VTK's number of a cell type, by its corners and whether it is curved.
_TYPES = {
    (4, False): ("quad", 9),
    (3, False): ("triangle", 5),
    (4, True): ("VTK_LAGRANGE_QUADRILATERAL", 70),
    (3, True): ("VTK_LAGRANGE_TRIANGLE", 69),
}
_DIGITS = 13  # of a weight, so that an edge's values do not take rounding from those off it


def write_arrays(
    path: str | os.PathLike[str],
    mesh: Mesh,
    *,
    on_nodes: Mapping[str, np.ndarray],
    on_elements: Mapping[str, np.ndarray],
) -> None:
    """The arrays `on_nodes` have been through `evenly_spaced`."""
    import meshio  # slow to import

    cells = [(name, nodes) for name, _, nodes in vtk_cells(mesh)]
    ends = [len(mesh.quads)] * (len(cells) - 1)
    blocks = {name: np.split(values, ends) for name, values in on_elements.items()}
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    content = meshio.Mesh(evenly_spaced(mesh, mesh.points), cells, dict(on_nodes), blocks)
    content.write(path, file_format="vtu")


def vtk_cells(mesh: Mesh) -> Iterator[tuple[str, int, np.ndarray]]:
    """For each shape: meshio's name and VTK's number of its type, and the nodes in VTK's order."""
    for shape, _, nodes in mesh.by_shape():
        name, number = _TYPES[shape.corners, shape.order > 1]
        yield name, number, nodes[:, columns(shape, vtk_lattice(shape))]


def evenly_spaced(mesh: Mesh, values: np.ndarray) -> np.ndarray:
    """The same field (n, …) by its values at evenly spaced nodes, which is where VTK has them."""
    if mesh.order <= 2:
        return values
    moved = np.array(values, float)
    for shape, _, nodes in mesh.by_shape():
        # Sparse, so that a NaN off an edge does not reach it.
        weights = sparse.csr_array(shape.values(even_places(shape)).round(_DIGITS))
        given = values[nodes.T]
        moved[nodes.T] = (weights @ given.reshape(len(given), -1)).reshape(given.shape)
    return moved
