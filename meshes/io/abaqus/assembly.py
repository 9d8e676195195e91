"""The mesh of an Abaqus or CalculiX deck: parts, instances, nodes, elements and sets."""

import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from meshes.errors import did_you_mean
from meshes.geometry import triad
from meshes.io import checks
from meshes.io.abaqus.keywords import Keyword, at_most, key, read_keywords
from meshes.io.abaqus.scope import Catalogue, Scope
from meshes.io.draft import SOLID, Draft
from meshes.io.rows import ABSENT, from_lists, listed
from meshes.io.text import MOST_ITEMS, Record

#: The keywords that this module deals with.
GEOMETRY = ("NODE", "ELEMENT", "NSET", "ELSET", "SYSTEM", "ASSEMBLY", "END ASSEMBLY")
_GENERATORS = ("NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "IMPERFECTION", "IMPORT")
_SURFACE = re.compile(r"(?:S|STRI|DS|CPS|CPE|M3D|SFM3D|R3D)([34689])5?(?![0-9])[A-Z5]*")
_SOLID = re.compile(r"(?:[AD]?C3D|SC[68]|CSS|COH3D|F3D).*")
_MOST_LINES = 3 * MOST_ITEMS  # in all instances: those of nodes, of elements and of sets
_UNIT_LENGTH = 1e-3  # the error of a unit normal that is printed to three or four digits


class Assembly:
    """A deck's keywords, scope by scope, and the draft of its mesh.

    Shell elements count from 0 up, as in the draft; any others from −1 down.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.outer, self.instances = _scopes(read_keywords(path))
        self.scopes = [*self.instances.values(), self.outer]
        self.outer.nodes.instances = {name: own.nodes for name, own in self.instances.items()}
        self.outer.elements.instances = {name: own.elements for name, own in self.instances.items()}
        self._points: list[np.ndarray] = [np.empty((0, 3))]
        self._cells: list[list[int]] = []
        self._others: list[list[int]] = []
        self._n_nodes = 0
        for scope in self.scopes:
            for keyword in scope.all(*_GENERATORS):
                raise keyword.unsupported(remedy="Export the deck with every node and element.")
            self._read_nodes(scope)
            for keyword in scope.all("ELEMENT"):
                self._read_elements(scope, keyword)
        self._rows = from_lists(self._cells)
        for scope in self.scopes:
            for keyword in scope.all("NSET", "ELSET"):
                self._read_set(scope, keyword)
        self._as_written = self._draft()

    @cached_property
    def draft(self) -> Draft:
        return self._as_written.completed()

    def mesh_only(self) -> Draft:
        """The draft as it is written, with a warning of the elements that it leaves out."""
        if self._others:
            checks.report_other_elements(self.path, len(self._others))
        return self._as_written

    def nodes_of(self, elements: np.ndarray) -> np.ndarray:
        others = [node for index in elements[elements < 0] for node in self._others[~index]]
        shells = self._rows[elements[elements >= 0]]
        return np.union1d(shells[shells != ABSENT], np.array(others, int))

    def definition(
        self, kind: str, scope: Scope, row: Record, index: int = 0
    ) -> tuple[Scope, Keyword]:
        """The *SURFACE or *ORIENTATION that a field names, and the scope that defines it."""
        name = key(row.text(index))
        instance, _, rest = name.partition(".")
        for owner, own in ((scope, name), (self.outer, name), (self.instances.get(instance), rest)):
            if owner and own in (named := owner.named(kind)):
                return owner, named[own]
        known = [keyword.required("NAME") for keyword in scope.named(kind).values()]
        hint = did_you_mean(name, known)
        raise row.error(f"there is no {kind.lower()} {row.text(index)[:80]!r}.{hint}")

    def _read_nodes(self, scope: Scope) -> None:
        origin, axes = np.zeros(3), np.eye(3)
        for keyword in scope.all("NODE", "SYSTEM"):
            if keyword.name == "SYSTEM":
                origin, axes = _system(keyword)
                continue
            keyword.allow("NSET", "SYSTEM", "INPUT")
            indices = range(self._n_nodes, self._n_nodes + len(keyword.rows))
            for index, row in zip(indices, keyword.rows, strict=True):
                scope.nodes.define(row, index)
            points = np.array([_coordinates(row) for row in keyword.rows]).reshape(-1, 3)
            if keyword.choice("SYSTEM", "R", "C") == "C":
                radius, angle = points[:, 0], np.radians(points[:, 1])
                points[:, :2] = np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])
            self._points.append(scope.place(origin + points @ axes))
            self._n_nodes = indices.stop
            if name := keyword.option("NSET"):
                scope.nodes.extend(name, np.array(indices, int))

    def _read_elements(self, scope: Scope, keyword: Keyword) -> None:
        keyword.allow("TYPE", "ELSET", "INPUT")
        kind = key(keyword.required("TYPE"))
        if _SOLID.fullmatch(kind):
            raise keyword.error(f"{kind} {SOLID}.")
        surface, known, indices = _SURFACE.fullmatch(kind), scope.nodes.indices, []
        for row in _whole(keyword.rows, int(surface[1])) if surface else keyword.rows:
            try:
                nodes = [known[int(text)] for text in row.fields[1:]]
            except (KeyError, ValueError):
                nodes = [scope.nodes.one(row, index) for index in range(1, len(row.fields))]
            if not surface:
                indices.append(~len(self._others))
                self._others.append(nodes)
            elif len(nodes) == int(surface[1]):
                indices.append(len(self._cells))
                self._cells.append(listed(nodes))
            else:
                raise row.error(f"{kind} has {surface[1]} nodes, but this line has {len(nodes)}.")
            scope.elements.define(row, indices[-1])
        if name := keyword.option("ELSET"):
            scope.elements.extend(name, np.array(indices, int))

    def _read_set(self, scope: Scope, keyword: Keyword) -> None:
        keyword.allow(keyword.name, "ELSET", "GENERATE", "INSTANCE", "INTERNAL", "UNSORTED")
        name, source = keyword.required(keyword.name), scope
        if instance := keyword.option("INSTANCE"):
            if key(instance) not in self.instances:
                hint = did_you_mean(instance, [each.name for each in self.instances.values()])
                raise keyword.error(f"there is no instance {instance!r}.{hint}")
            source = self.instances[key(instance)]
        if keyword.name == "ELSET":
            scope.elements.extend(name, source.elements.listed(keyword))
        elif keyword.option("ELSET"):
            scope.nodes.extend(name, self.nodes_of(source.elements.find(keyword.value("ELSET"))))
        else:
            scope.nodes.extend(name, source.nodes.listed(keyword))

    def _draft(self) -> Draft:
        nodes = {scope.name: scope.nodes for scope in self.scopes}
        elements = {scope.name: scope.elements for scope in self.scopes}
        node_sets, element_sets = dict(_named_sets(nodes)), {}
        for name, members in _named_sets(elements):
            element_sets[name] = members[members >= 0]
            if (members < 0).any():
                node_sets.setdefault(name, self.nodes_of(members))
        for scope in self.instances.values() if len(self.instances) > 1 else ():
            members = np.array(list(scope.elements.indices.values()), int)
            element_sets.setdefault(scope.name, members[members >= 0])
        return Draft(
            path=self.path,
            points=np.vstack(self._points),
            rows=self._rows,
            node_labels=_labels(nodes),
            element_labels=_labels(elements),
            node_sets=node_sets,
            element_sets=element_sets,
        )


def _whole(rows: list[Record], nodes: int) -> Iterator[Record]:
    """An element goes on in the next line, if that has just the nodes that it lacks."""
    index = 0
    while index < len(rows):
        row, index = rows[index], index + 1
        if index < len(rows) and len(row.fields) + len(rows[index].fields) == nodes + 1:
            row, index = Record(row.path, row.line, row.fields + rows[index].fields), index + 1
        yield row


def _scopes(keywords: list[Keyword]) -> tuple[Scope, dict[str, Scope]]:
    """The scope outside all parts, and that of each instance."""
    outer, parts, instances = Scope(), dict[str, Scope](), dict[str, Scope]()
    current, opened, size = outer, None, 0
    for keyword in keywords:
        if keyword.name in ("PART", "INSTANCE"):
            siblings = parts if keyword.name == "PART" else instances
            if opened:
                break
            if key(name := keyword.required("NAME")) in siblings:
                raise keyword.error(f"{keyword.title} {name!r} is defined twice.")
            current = Scope(name) if siblings is parts else _instance(keyword, parts)
            siblings[key(name)], opened = current, keyword
            size += sum(len(each.rows) + 1 for each in current.keywords)
            if size > _MOST_LINES:
                raise keyword.error(f"the instances pass the limit of {MOST_ITEMS:,} elements.")
        elif opened and keyword.name == "END" + opened.name:
            current, opened = outer, None
        else:
            current.keywords.append(keyword)
    if opened:
        raise opened.error(f"{opened.title} has no *END {opened.name}.")
    if len(parts) == 1 and not instances:  # a part exported on its own
        instances = parts
    return outer, instances


def _instance(keyword: Keyword, parts: dict[str, Scope]) -> Scope:
    """An instance is shifted first, and then turned about an axis through two points."""
    keyword.allow("NAME", "PART")
    if key(part := keyword.required("PART")) not in parts:
        hint = did_you_mean(part, [each.name for each in parts.values()])
        raise keyword.error(f"there is no part {part!r} above this line.{hint}")
    scope = Scope(keyword.required("NAME"), list(parts[key(part)].keywords))
    rows = list(keyword.data(0, 2))
    if rows and (len(rows) == 2 or len(rows[0].fields) < 7):
        scope.translation = np.array(at_most(rows.pop(0), 3).reals(0, 3, 0.0))
    for row in rows:
        start, end = np.reshape(at_most(row, 7).reals(0, 6, 0.0), (2, 3))
        if not (length := np.linalg.norm(end - start)):
            raise row.error("the two points on the axis of rotation coincide.")
        turn = np.radians(row.real(6)) * (end - start) / length
        scope.rotation = Rotation.from_rotvec(turn).as_matrix()
        scope.translation = start + scope.rotation @ (scope.translation - start)
    return scope


def _system(keyword: Keyword) -> tuple[np.ndarray, np.ndarray]:
    """The origin and axes of *SYSTEM: an origin, a point on x, and one in the x-y plane."""
    keyword.allow()
    rows = keyword.data(0, 2)
    origin = np.array(at_most(rows[0], 6).reals(0, 3, 0.0)) if rows else np.zeros(3)
    if not rows or len(rows[0].fields) <= 3:
        return origin, np.eye(3)
    x = rows[0].reals(3, 3, 0.0) - origin
    if len(rows) == 2:
        axes = triad(x, at_most(rows[1], 3).reals(0, 3, 0.0) - origin)
    else:
        axes = triad(x * [1, 1, 0], np.cross([0, 0, 1], x))
    if axes is None:
        raise keyword.error("the points of *SYSTEM lie on one line.")
    return origin, axes


def _coordinates(row: Record) -> list[float]:
    """Three further fields may give a unit normal, which the mesh works out for itself."""
    if len(row.fields) != 7 or abs(np.linalg.norm(row.reals(4, 3, 0.0)) - 1) > _UNIT_LENGTH:
        at_most(row, 4)
    return row.reals(1, 3, 0.0)


def _labels(catalogues: dict[str, Catalogue]) -> np.ndarray:
    """Plain numbers, unless several scopes have some: then `instance.number`."""
    numbers = {
        scope: [number for number, index in own.indices.items() if index >= 0]
        for scope, own in catalogues.items()
    }
    if sum(map(bool, numbers.values())) < 2:
        return np.array([number for own in numbers.values() for number in own], np.int64)
    return np.array([f"{scope}.{n}".lstrip(".") for scope, own in numbers.items() for n in own])


def _named_sets(catalogues: dict[str, Catalogue]) -> Iterator[tuple[str, np.ndarray]]:
    """A part's set is `instance.set`, unless the plain name can mean nothing else."""
    for scope, catalogue in catalogues.items():
        for each, name in catalogue.names.items():
            plain = not scope or (len(catalogues) == 2 and each not in catalogues[""].names)
            yield name if plain else f"{scope}.{name}", catalogue.members(each)
