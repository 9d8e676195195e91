"""A mesh and its arrays as a file for ParaView."""

import os
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from meshes.mesh import Mesh


def write_arrays(
    path: str | os.PathLike[str],
    mesh: Mesh,
    *,
    on_nodes: Mapping[str, np.ndarray],
    on_elements: Mapping[str, np.ndarray],
) -> None:
    import meshio  # slow to import

    cells = [(k, c) for k, c in (("quad", mesh.quads), ("triangle", mesh.triangles)) if len(c)]
    ends = [len(mesh.quads)] * (len(cells) - 1)
    blocks = {name: np.split(values, ends) for name, values in on_elements.items()}
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    meshio.Mesh(mesh.points, cells, dict(on_nodes), blocks).write(path, file_format="vtu")
