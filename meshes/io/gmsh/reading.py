"""Gmsh's MSH files, versions 2.2 and 4.1, in ASCII or binary."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from meshes.errors import ReadError, name_items
from meshes.io.draft import QUADRATIC, SOLID, Draft
from meshes.io.gmsh.sections import Section, Sections

#: The dimension and the number of nodes of each element type that is read.
_TYPES = {15: (0, 1), 1: (1, 2), 2: (2, 3), 3: (2, 4)}
_SOLIDS = {4, 5, 6, 7, 11, 12, 13, 14, 17, 18, 19, 29, 30, 31, 92, 93}
_HIGHER_TYPES = range(8, 141)  # all the further types that Gmsh has
_DIMENSIONS = ("point", "curve", "surface")


@dataclass(frozen=True)
class _Block:
    """Elements of one type in the same physical groups. A row is a number, then the nodes."""

    dimension: int
    groups: list[int]
    rows: np.ndarray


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
        if block.dimension == 2:
            cells.append(nodes[:, [0, 1, 2, -1]])
            labels.append(block.rows[:, 0])
            count += len(nodes)
    return Draft(
        path=path,
        points=points,
        cells=np.vstack(cells),
        node_labels=numbers,
        element_labels=np.concatenate(labels),
        node_sets={name: np.unique(np.concatenate(own)) for name, own in node_sets.items()},
        element_sets={name: np.concatenate(own) for name, own in element_sets.items()},
    )


def _names(sections: Sections) -> dict[tuple[int, int], str]:
    pattern = r'^[ \t]*([0-3])[ \t]+(\d{1,18})[ \t]+"(.*)"'
    found = re.findall(pattern, sections.text("PhysicalNames"), re.MULTILINE)
    return {(int(dimension), int(group)): name for dimension, group, name in found}


def _kind(section: Section, kind: int) -> tuple[int, int]:
    if kind in _TYPES:
        return _TYPES[kind]
    if kind in _SOLIDS:
        raise section.error(f"element type {kind} {SOLID}.")
    if kind in _HIGHER_TYPES:
        raise section.error(f"element type {kind} {QUADRATIC} (Mesh.ElementOrder = 1).")
    raise section.error(f"{kind} is no element type of Gmsh.")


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
        (dimension, corners), count = _kind(section, kind), section.size()
        rows = section.sizes(count * (1 + corners)).reshape(count, 1 + corners)
        yield _Block(dimension, groups.get((dimension, entity), []), rows)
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
        yield _Block(_TYPES[kind][0], groups, np.array(rows))


def _rows_2(section: Section) -> Iterator[tuple[int, int, list[int], list[int]]]:
    left = section.heading()
    while left > 0:
        if section.binary:
            kind, count, n_tags = section.few(3)
            rows = [section.few(1 + n_tags + _kind(section, kind)[1]) for _ in range(count)]
        else:
            number, kind, n_tags = section.few(3)
            rows = [[number, *section.few(n_tags + _kind(section, kind)[1])]]
        if n_tags < 0:
            raise section.error("an element has a negative number of tags.")
        for number, *rest in rows:
            yield kind, number, rest[:n_tags], rest[n_tags:]
        left -= len(rows)
    section.close()
