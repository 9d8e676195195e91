"""Gmsh's MSH files, versions 2.2 and 4.1, in ASCII or binary."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from meshes.errors import ReadError, name_items
from meshes.geometry import Shape
from meshes.io.draft import SOLID, TOO_HIGH, Draft
from meshes.io.gmsh.sections import Section, Sections
from meshes.io.rows import from_lattice, gmsh_lattice, stacked

# Gmsh's element types, from the order 1 up. The incomplete ones have nodes only on their edges.
_POINT, _LINES = 15, (1, 8, 26, 27, 28, 62, 63, 64)
_COMPLETE = {3: (2, 9, 21, 23, 25, 42, 43, 44), 4: (3, 10, 36, 37, 38, 47, 48, 49)}
_INCOMPLETE = {3: (2, 9, 20, 22, 24, 52, 53, 54), 4: (3, 16, 39, 40, 41, 57, 58, 59)}
_SHAPES = {
    kind: Shape(corners, order)
    for corners, kinds in (*_COMPLETE.items(), *_INCOMPLETE.items())
    for order, kind in enumerate(kinds, 1)
}
_TOO_HIGH = {45, 46, 50, 51, 55, 56, 60, 61, 65, 66}
_SOLIDS = {4, 5, 6, 7, 11, 12, 13, 14, 17, 18, 19, 137}
_SOLIDS |= {*range(29, 34), *range(71, 76), *range(79, 84), *range(90, 132)}
_DIMENSIONS = ("point", "curve", "surface")


@dataclass(frozen=True)
class _Block:
    """Elements of one type in the same physical groups. A row is a number, then the nodes."""

    kind: int
    groups: list[int]
    rows: np.ndarray

    @property
    def dimension(self) -> int:
        return _dimension(self.kind)


def read_gmsh(path: Path) -> Draft:
    sections = Sections(path)
    if sections.version == "4.1":
        numbers, points = _nodes_4(sections["Nodes"])
        blocks = list(_elements_4(sections["Elements"], _entities(sections)))
    else:
        numbers, points = _nodes_2(sections["Nodes"])
        blocks = list(_elements_2(sections["Elements"]))
    if not any(block.dimension == 2 and len(block.rows) for block in blocks):
        raise ReadError(
            f"{path} holds no surface elements. Mesh in 2D and, since Gmsh saves only physical "
            "groups once there is one, put the surfaces in a Physical Surface."
        )
    return _draft(path, numbers, points, blocks, _names(sections))


def _draft(
    path: Path,
    numbers: np.ndarray,
    points: np.ndarray,
    blocks: list[_Block],
    names: dict[tuple[int, int], str],
) -> Draft:
    known, first, counts = np.unique(numbers, return_index=True, return_counts=True)
    if (counts > 1).any():
        raise ReadError(f"{path}: $Nodes has {name_items('node', known[counts > 1])} twice.")
    node_sets, element_sets = defaultdict(list), defaultdict(list)
    cells, labels, count = [], [], 0
    for block in blocks:
        place = np.searchsorted(known, block.rows[:, 1:])
        found = place < len(known)
        found[found] = known[place[found]] == block.rows[:, 1:][found]
        if not found.all():
            row, corner = np.argwhere(~found)[0]
            element, node = block.rows[row, [0, corner + 1]]
            raise ReadError(f"{path}: element {element} has node {node}, which is not in $Nodes.")
        nodes = first[place]
        for group in block.groups:
            name = names.get((block.dimension, group)) or f"{_DIMENSIONS[block.dimension]} {group}"
            node_sets[name].append(nodes.ravel())
            if block.dimension == 2:
                element_sets[name].append(count + np.arange(len(nodes)))
        if (shape := _SHAPES.get(block.kind)) and len(nodes):
            cells.append(from_lattice(nodes, shape, gmsh_lattice(shape)))
            labels.append(block.rows[:, 0])
            count += len(nodes)
    return Draft(
        path=path,
        points=points,
        rows=stacked(cells),
        node_labels=numbers,
        element_labels=np.concatenate(labels),
        node_sets={name: np.unique(np.concatenate(own)) for name, own in node_sets.items()},
        element_sets={name: np.concatenate(own) for name, own in element_sets.items()},
    )


def _names(sections: Sections) -> dict[tuple[int, int], str]:
    pattern = r'^[ \t]*([0-3])[ \t]+(\d{1,18})[ \t]+"(.*)"'
    found = re.findall(pattern, sections.text("PhysicalNames"), re.MULTILINE)
    return {(int(dimension), int(group)): name for dimension, group, name in found}


def _dimension(kind: int) -> int:
    return 2 if kind in _SHAPES else int(kind in _LINES)


def _size(section: Section, kind: int) -> int:
    """The number of nodes of an element type."""
    if shape := _SHAPES.get(kind):
        complete = kind in _COMPLETE[shape.corners]
        return len(shape.lattice) if complete else shape.corners * shape.order
    if kind in _LINES or kind == _POINT:
        return 1 if kind == _POINT else _LINES.index(kind) + 2
    if kind in _SOLIDS:
        raise section.error(f"element type {kind} {SOLID}.")
    if kind in _TOO_HIGH:
        raise section.error(f"element type {kind} {TOO_HIGH} (Mesh.ElementOrder).")
    raise section.error(f"element type {kind} is no point, line, triangle or quadrilateral.")


def _entities(sections: Sections) -> dict[tuple[int, int], list[int]]:
    """The physical groups of each point, curve and surface."""
    if "PartitionedEntities" in sections:
        raise sections["PartitionedEntities"].error("save the mesh without partitions.")
    if "Entities" not in sections:
        return {}
    section, groups = sections["Entities"], {}
    for dimension, count in enumerate(section.sizes(4)):
        for _ in range(count):
            (entity,) = section.integers(1).tolist()
            section.reals(6 if dimension else 3)
            groups[dimension, entity] = np.abs(section.integers(section.size())).tolist()
            if dimension:
                section.integers(section.size())
    section.close()
    return groups


def _nodes_4(section: Section) -> tuple[np.ndarray, np.ndarray]:
    numbers, points = [np.empty(0, int)], [np.empty((0, 3))]
    for _ in range(section.sizes(4)[0]):
        dimension, _, parametric = section.integers(3).tolist()
        count, width = section.size(), 3 + (dimension % 4 if parametric else 0)
        numbers.append(section.sizes(count))
        points.append(section.reals(count * width).reshape(count, width)[:, :3])
    section.close()
    return np.concatenate(numbers), np.vstack(points)


def _elements_4(section: Section, groups: dict[tuple[int, int], list[int]]) -> Iterator[_Block]:
    for _ in range(section.sizes(4)[0]):
        _, entity, kind = section.integers(3).tolist()
        width, count = 1 + _size(section, kind), section.size()
        rows = section.sizes(count * width).reshape(count, width)
        yield _Block(kind, groups.get((_dimension(kind), entity), []), rows)
    section.close()


def _nodes_2(section: Section) -> tuple[np.ndarray, np.ndarray]:
    nodes = section.numbered_points(section.heading())
    section.close()
    return nodes


def _elements_2(section: Section) -> Iterator[_Block]:
    """This version repeats an element, under a new number, for each group that it is in."""
    elements: dict[tuple[int, ...], tuple[list[int], list[int]]] = {}
    for kind, number, tags, nodes in _rows_2(section):
        row, groups = elements.setdefault((kind, *sorted(nodes)), ([number, *nodes], []))
        groups += [abs(tag) for tag in tags[:1] if tag]
    blocks = defaultdict(list)
    for (kind, *_), (row, groups) in elements.items():
        blocks[kind, *groups].append(row)
    for (kind, *groups), rows in blocks.items():
        yield _Block(kind, groups, np.array(rows))


def _rows_2(section: Section) -> Iterator[tuple[int, int, list[int], list[int]]]:
    left = section.heading()
    while left > 0:
        if section.binary:
            kind, count, n_tags = section.few(3)
            rows = [section.few(1 + n_tags + _size(section, kind)) for _ in range(count)]
        else:
            number, kind, n_tags = section.few(3)
            rows = [[number, *section.few(n_tags + _size(section, kind))]]
        if n_tags < 0:
            raise section.error("an element has a negative number of tags.")
        for number, *rest in rows:
            yield kind, number, rest[:n_tags], rest[n_tags:]
        left -= len(rows)
    section.close()
