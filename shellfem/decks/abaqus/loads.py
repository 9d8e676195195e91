"""*BOUNDARY, *CLOAD, *DLOAD, *DSLOAD and *TRANSFORM."""

import numpy as np

from meshes.errors import warn
from meshes.geometry import unit
from meshes.io import Record
from meshes.io.abaqus import Assembly, Keyword, Scope, at_most, key
from shellfem.decks.abaqus import orientations, surfaces
from shellfem.decks.abaqus.constraints import Constraints, dof_range
from shellfem.decks.abaqus.surfaces import BOTTOM, TOP
from shellfem.decks.description import Loading, errors_at
from shellfem.errors import DeckWarning
from shellfem.model import Frame, axes_at

_NAMED = {
    "ENCASTRE": (1, 2, 3, 4, 5, 6),
    "PINNED": (1, 2, 3),
    "XSYMM": (1, 5, 6),
    "YSYMM": (2, 4, 6),
    "ZSYMM": (3, 4, 5),
    "XASYMM": (2, 3, 4),
    "YASYMM": (1, 3, 5),
    "ZASYMM": (1, 2, 6),
}
_GRAVITY = [6, 7, 8]  # the columns after those of the sides
_UNIT_LENGTH = 1e-3  # the error of a unit vector that is printed to three or four digits

#: For each keyword a table with NaN where it says nothing. Those of nodes have a column for each
#: degree of freedom; those of elements one for the pressure on each side, and three for gravity.
Tables = dict[str, np.ndarray]


class Loads:
    """Reads supports and loads into `Tables`, in the nodes' own frames."""

    def __init__(self, assembly: Assembly, constraints: Constraints) -> None:
        self._assembly, self._draft, self._constraints = assembly, assembly.draft, constraints
        self.frames: list[Frame | None] = [None]
        self.frame_of = np.zeros(len(self._draft.points), int)
        self._sources: list[Keyword] = []
        for scope in assembly.scopes:
            for keyword in scope.all("TRANSFORM"):
                keyword.allow("NSET", "TYPE")
                row = at_most(keyword.data(1, 1)[0], 6)
                cylindrical = keyword.choice("TYPE", "R", "C") == "C"
                self.frame_of[scope.nodes.find(keyword.value("NSET"))] = len(self.frames)
                self.frames.append(orientations.frame(scope, row, cylindrical=cylindrical))
                self._sources.append(keyword)

    def blank(self) -> Tables:
        nodes, elements = (len(self._draft.points), 6), (len(self._draft.cells), 9)
        shapes = {"BOUNDARY": nodes, "CLOAD": nodes, "DLOAD": elements, "DSLOAD": elements}
        return {name: np.full(shape, np.nan) for name, shape in shapes.items()}

    def initial(self) -> Tables:
        """The supports that are given before the first step."""
        tables = self.blank()
        for scope in self._assembly.scopes:
            for keyword in scope.all("BOUNDARY"):
                self._boundary(scope, keyword, tables["BOUNDARY"])
                for row in keyword.rows:
                    if row.real(3, 0.0):
                        raise row.error("a prescribed displacement belongs inside a *STEP.")
        return tables

    def given(self, keywords: list[Keyword]) -> Tables:
        """What the keywords of one step say. Loads on the same place add up."""
        tables = self.blank()
        readers = {
            "BOUNDARY": self._boundary,
            "CLOAD": self._concentrated,
            "DLOAD": self._distributed,
            "DSLOAD": self._distributed,
        }
        for keyword in keywords:
            if keyword.name in readers:
                readers[keyword.name](self._assembly.outer, keyword, tables[keyword.name])
        return tables

    def held(self, tables: Tables) -> np.ndarray:
        return self._on_references(1.0 * np.isfinite(tables["BOUNDARY"])) > 0

    def loading(self, tables: Tables) -> Loading:
        values = {name: np.nan_to_num(table) for name, table in tables.items()}
        on_sides = values["DLOAD"] + values["DSLOAD"]
        forces = self._on_references(self._to_global(values["CLOAD"]))
        for side in range(4):
            elements = np.flatnonzero(on_sides[:, side])
            nodes, inward = surfaces.edge_shares(self._draft, elements, side)
            np.add.at(forces[:, :3], nodes, on_sides[elements, side, None, None] * inward)
        pressure = on_sides[:, BOTTOM] - on_sides[:, TOP]
        motion = self._on_references(values["BOUNDARY"])
        return Loading(motion, forces, pressure, on_sides[:, _GRAVITY])

    def _on_references(self, values: np.ndarray) -> np.ndarray:
        """What is said of a rotation node's translations is meant for its body's rotations."""
        for node, reference in self._constraints.rotation_nodes.items():
            values[reference, 3:] += values[node, :3]
            values[node] = 0.0
        return values

    def _to_global(self, forces: np.ndarray) -> np.ndarray:
        loaded = forces.any(axis=1)
        for number, source in enumerate(self._sources, 1):
            if (nodes := np.flatnonzero(loaded & (self.frame_of == number))).size:
                with errors_at(source):
                    axes = axes_at(self.frames[number], self._draft.points[nodes])
                forces[nodes] = (forces[nodes].reshape(-1, 2, 3) @ axes).reshape(-1, 6)
        return forces

    def _boundary(self, scope: Scope, keyword: Keyword, table: np.ndarray) -> None:
        keyword.allow("OP", "TYPE", "LOAD CASE")
        keyword.choice("TYPE", "DISPLACEMENT")
        for row in keyword.rows:
            dofs = _NAMED.get(key(at_most(row, 4).text(1))) or dof_range(row, 1)
            table[scope.nodes.find(row)[:, None], np.array(dofs) - 1] = row.real(3, 0.0)

    def _concentrated(self, scope: Scope, keyword: Keyword, table: np.ndarray) -> None:
        keyword.allow("OP")
        for row in keyword.rows:
            if not 1 <= (dof := at_most(row, 3).integer(1)) <= 6:
                raise row.unexpected(1, "a degree of freedom from 1 to 6")
            _add(table, scope.nodes.find(row), dof - 1, row.real(2))

    def _distributed(self, scope: Scope, keyword: Keyword, table: np.ndarray) -> None:
        keyword.allow("OP", "FOLLOWER", "CONSTANT RESULTANT")
        on_surface, on_edges = keyword.name == "DSLOAD", False
        for row in keyword.rows:
            kind, value = key(row.text(1)), row.real(2)
            if kind == "GRAV" and not on_surface:
                self._gravity(scope, at_most(row, 6), table)
                continue
            for elements, side in self._loaded_sides(scope, at_most(row, 3), kind, on_surface):
                _add(table, elements, side, value)
                on_edges |= side not in (TOP, BOTTOM)
        if on_edges and key(keyword.option("FOLLOWER") or "") != "NO":
            message = (
                f"{keyword.place}: the edge load keeps its direction, as with "
                "FOLLOWER=NO. That matters only where the loaded edge is free to deflect."
            )
            warn(message, DeckWarning)

    def _loaded_sides(
        self, scope: Scope, row: Record, kind: str, on_surface: bool
    ) -> list[tuple[np.ndarray, int]]:
        if on_surface and kind in ("P", "EDNOR"):
            found = list(surfaces.sides(self._assembly, scope, row))
            if kind == "EDNOR" and any(side in (TOP, BOTTOM) for _, side in found):
                raise row.error("EDNOR needs a surface of edges.")
            if kind == "P" and any(side not in (TOP, BOTTOM) for _, side in found):
                raise row.error("P needs a surface of SPOS or SNEG faces; use EDNOR on edges.")
            return found
        sides = {"P": BOTTOM} | {f"EDNOR{side + 1}": side for side in range(4)}
        if on_surface or kind not in sides:
            known = "P and EDNOR" if on_surface else "P, GRAV and EDNOR1 to EDNOR4"
            raise row.error(f"the load type {kind[:40]!r} is not supported; {known} are.")
        return [(scope.elements.find(row), sides[kind])]

    def _gravity(self, scope: Scope, row: Record, table: np.ndarray) -> None:
        elements = scope.elements.find(row) if row.text(0) else np.arange(len(table))
        direction = np.array(row.reals(3, 3, 0.0))
        if abs(np.linalg.norm(direction) - 1) > _UNIT_LENGTH:
            raise row.error("the direction of gravity must be a vector of length one.")
        for column, part in zip(_GRAVITY, row.real(2) * unit(direction), strict=True):
            _add(table, elements, column, part)


def _add(table: np.ndarray, rows: np.ndarray, column: int, value: float) -> None:
    old = table[rows, column]
    table[rows, column] = np.where(np.isnan(old), value, old + value)
