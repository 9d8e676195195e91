"""Meshes from files. docs/formats.md lists what is read from each format."""

import os
import re
from pathlib import Path

from meshes.io import abaqus, nastran
from meshes.io.draft import Draft, finish
from meshes.io.gmsh import read_gmsh
from meshes.io.others import read_other
from meshes.io.text import decode, require_file
from meshes.mesh import Mesh

_FORMATS = {".msh": "gmsh", ".msh2": "gmsh", ".msh4": "gmsh", ".inp": "abaqus"}
_FORMATS |= dict.fromkeys([".bdf", ".blk", ".dat", ".fem", ".nas", ".pch"], "nastran")
_RIVALS = {".msh": r"\A\s*\(", ".dat": r"(?im)^\s*(VARIABLES\s*=|ZONE\b)"}  # Fluent, Tecplot


def read(path: str | os.PathLike[str], *, weld: float | None = None) -> Mesh:
    """The shell elements and named sets of a Gmsh, Abaqus, CalculiX, Nastran or meshio file.

    Nodes within the distance `weld` of each other become one. Repairs and doubts come as a
    `MeshWarning`, and faults as a `MeshError`; both use the file's own numbers.
    """
    draft = _draft(Path(path))
    if weld is not None:
        draft = draft.welded(weld)
    alone = [nodes for nodes in draft.node_sets.values() if len(nodes) == 1]
    return finish(draft, bodies=alone).mesh  # a node with a name may be meant as a reference node


def format_of(path: Path) -> str:
    """One of gmsh, abaqus, nastran and meshio: by the ending or, if two share it, the start."""
    require_file(path)
    suffix = path.suffix.lower()
    if suffix in _RIVALS:
        with path.open("rb") as file:
            start = decode(file.read(4096))
        if re.search(_RIVALS[suffix], start):
            return "meshio"
    return _FORMATS.get(suffix, "meshio")


def _draft(path: Path) -> Draft:
    match format_of(path):
        case "gmsh":
            return read_gmsh(path)
        case "abaqus":
            return abaqus.Assembly(path).mesh_only()
        case "nastran":
            return nastran.Bulk(path).mesh_only()
    return read_other(path)
