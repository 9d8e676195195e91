"""Meshes from files. docs/formats.md lists what is read from each format."""

import os
import re
from pathlib import Path

from meshes.io.abaqus import Assembly
from meshes.io.draft import Draft, to_mesh
from meshes.io.gmsh import read_gmsh
from meshes.io.nastran import Bulk
from meshes.io.text import decode, read_bytes, require_file
from meshes.io.via_meshio import read_via_meshio
from meshes.mesh import Mesh

_FORMATS = {".msh": "gmsh", ".msh2": "gmsh", ".msh4": "gmsh", ".inp": "abaqus"}
_FORMATS |= dict.fromkeys([".bdf", ".blk", ".dat", ".fem", ".nas", ".pch"], "nastran")
#: How Fluent's and Tecplot's files begin, which share their endings with Gmsh's and Nastran's.
_MESHIO_BEGINNINGS = {".msh": r"\A\s*\(", ".dat": r"(?im)^\s*(VARIABLES\s*=|ZONE\b)"}
_BEGINNING = 4096  # bytes: room for a title and comments


def read(path: str | os.PathLike[str], *, weld: float | None = None) -> Mesh:
    """The shell elements and named sets of a Gmsh, Abaqus, CalculiX, Nastran or meshio file.

    Nodes within the distance `weld` of each other become one. Repairs and doubts come as a
    `MeshWarning`, and faults as a `MeshError`; both use the file's own numbers.
    """
    draft = _draft(Path(path))
    if weld is not None:
        draft = draft.welded(weld)
    # A node with a name of its own may be meant as a reference node.
    alone = [nodes for nodes in draft.node_sets.values() if len(nodes) == 1]
    return to_mesh(draft, bodies=alone).mesh


def format_of(path: Path) -> str:
    """One of gmsh, abaqus, nastran and meshio: by the ending or, if two share it, the start."""
    require_file(path)
    suffix = path.suffix.lower()
    if suffix in _MESHIO_BEGINNINGS:
        start = decode(read_bytes(path, first=_BEGINNING))
        if re.search(_MESHIO_BEGINNINGS[suffix], start):
            return "meshio"
    return _FORMATS.get(suffix, "meshio")


def _draft(path: Path) -> Draft:
    match format_of(path):
        case "gmsh":
            return read_gmsh(path)
        case "abaqus":
            return Assembly(path).mesh_only()
        case "nastran":
            return Bulk(path).mesh_only()
    return read_via_meshio(path)
