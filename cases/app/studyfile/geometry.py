"""[mesh], [node_sets] and [element_sets]."""

from math import prod
from typing import Any

import meshes
from meshes.io import MOST_ITEMS

from .entry import Entry, Readers, numbers


def _cutouts(entry: Entry) -> list[meshes.Cutout]:
    readers = numbers("angle z width height corner_radius refinement") | {"name": Entry.text}
    return [item.call(meshes.Cutout, readers) for item in entry.items()]


def _span(entry: Entry) -> Any:
    return entry.numbers(2) if isinstance(entry.value, list) else entry.number()


_FLAT = {"n_x": Entry.whole, "n_y": Entry.whole}
_ROUND: Readers = {"n_around": Entry.whole, "n_along": Entry.whole, "cutouts": _cutouts}
_GENERATORS: dict[Any, Readers] = {
    meshes.cylinder: {**numbers("radius length"), **_ROUND},
    meshes.cone: {**numbers("radius top_radius length"), **_ROUND},
    meshes.panel: {**numbers("radius length angle"), **_ROUND},
    meshes.rectangle: {**numbers("width height"), **_FLAT},
    meshes.plate_with_hole: {**numbers("width height diameter"), **_FLAT, "n_radial": Entry.whole},
}
_BOX: Readers = {"x": _span, "y": _span, "z": _span, "tolerance": Entry.positive}


def read_mesh(entry: Entry) -> meshes.Mesh:
    if entry.get("type"):
        _require_size_limit(entry)
        return entry.typed(_GENERATORS)
    if not entry.keys("file", "weld", "type").get("file"):
        raise entry.error("give the 'file' of a mesh, or the 'type' of a generated one.")
    given = entry.read({"file": Entry.path, "weld": Entry.positive})
    with entry.located():
        return meshes.read(given["file"], weld=given.get("weld"))


def with_sets(mesh: meshes.Mesh, tables: dict[str, Entry]) -> meshes.Mesh:
    nodes = {**_BOX, "free_edge": Entry.flag, "near": Entry.vector}
    sets = {}
    for key, select, readers in (
        ("node_sets", mesh.select_nodes, nodes),
        ("element_sets", mesh.select_elements, _BOX),
    ):
        entries = tables[key].named() if key in tables else {}
        if taken := [entry for name, entry in entries.items() if name in getattr(mesh, key)]:
            raise taken[0].error("the mesh has a set of this name already.")
        sets[key] = {name: entry.call(select, readers) for name, entry in entries.items()}
    return mesh.with_sets(**sets)


def _require_size_limit(entry: Entry) -> None:
    around = [own.whole() for key in (*_FLAT, "n_around", "n_along") if (own := entry.get(key))]
    radial = entry.get("n_radial")
    if (count := 2 * sum(around) * radial.whole() if radial else prod(around)) > MOST_ITEMS:
        raise entry.error(f"that makes {count:,} elements; the limit is {MOST_ITEMS:,}.")
