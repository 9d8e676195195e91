"""Rigid bodies, couplings and rigid links."""

from collections import defaultdict
from itertools import zip_longest

import numpy as np

from meshes.io import Record
from meshes.io.abaqus import Assembly, Keyword, Scope, at_most, key
from shellfem.decks.abaqus.surfaces import weighted_nodes
from shellfem.decks.description import Body, Coupling

_ALL, _TRANSLATIONS = {1, 2, 3, 4, 5, 6}, {1, 2, 3}


def dof_range(row: Record, start: int) -> range:
    """The degrees of freedom from one field's to the next one's."""
    first = row.integer(start)
    last = row.integer(start + 1, first) or first
    if not 1 <= first <= last <= 6:
        raise row.error(f"a shell has the degrees of freedom 1 to 6, not {first} to {last}.")
    return range(first, last + 1)


class Constraints:
    """The rigid bodies and distributing couplings of all scopes."""

    def __init__(self, assembly: Assembly) -> None:
        self._assembly = assembly
        self.bodies: list[Body] = []
        self.couplings: list[Coupling] = []
        self.rotation_nodes: dict[int, int] = {}  # CalculiX's ROT NODE of a reference node
        for scope in assembly.scopes:
            for keyword, following in zip_longest(scope.keywords, scope.keywords[1:]):
                if keyword.name == "RIGIDBODY":
                    self._rigid_body(scope, keyword)
                elif keyword.name == "COUPLING":
                    self._coupling(scope, keyword, following)
                elif keyword.name == "KINEMATICCOUPLING":
                    self._kinematic_coupling(scope, keyword)
                elif keyword.name == "MPC":
                    self._links(scope, keyword)

    def _add(self, source: Keyword, nodes: np.ndarray, reference: int | None, dofs: set) -> None:
        if dofs not in (_ALL, _TRANSLATIONS):
            raise source.unsupported(
                f"the degrees of freedom {sorted(dofs)}", "Couple 1 to 6, or 1 to 3."
            )
        if not nodes.size:
            raise source.error(f"{source.title} has no nodes.")
        self.bodies.append(Body(nodes, reference, pinned=dofs == _TRANSLATIONS))

    def _rigid_body(self, scope: Scope, keyword: Keyword) -> None:
        keyword.allow("REF NODE", "ROT NODE", "NSET", "TIE NSET", "PIN NSET", "ELSET")
        reference = None
        if any(map(keyword.option, ("REF NODE", "ROT NODE", "PIN NSET", "TIE NSET"))):
            reference = scope.nodes.one(keyword.value("REF NODE"))
            if keyword.option("ROT NODE"):
                self.rotation_nodes[scope.nodes.one(keyword.value("ROT NODE"))] = reference
        clamped, pinned = np.empty((2, 0), int)
        if keyword.option("ELSET"):
            clamped = self._assembly.nodes_of(scope.elements.find(keyword.value("ELSET")))
        if keyword.option("TIE NSET"):
            clamped = np.union1d(clamped, scope.nodes.find(keyword.value("TIE NSET")))
        for name in filter(keyword.option, ("PIN NSET", "NSET")):  # CalculiX pins a shell's nodes
            pinned = np.union1d(pinned, scope.nodes.find(keyword.value(name)))
        if pinned.size:
            self._add(keyword, pinned, reference, _TRANSLATIONS)
        if (clamped := np.setdiff1d(clamped, pinned)).size or not pinned.size:
            self._add(keyword, clamped, reference, _ALL)

    def _coupling(self, scope: Scope, keyword: Keyword, kind: Keyword | None) -> None:
        keyword.allow("CONSTRAINT NAME", "REF NODE", "SURFACE", "ORIENTATION")
        if kind is None or kind.name not in ("KINEMATIC", "DISTRIBUTING"):
            raise keyword.error("*KINEMATIC or *DISTRIBUTING must follow *COUPLING.")
        reference = scope.nodes.one(keyword.value("REF NODE"))
        nodes, weights = weighted_nodes(self._assembly, scope, keyword.value("SURFACE"))
        dofs = {dof for row in kind.rows for dof in dof_range(at_most(row, 2), 0)} or _ALL
        if kind.name == "KINEMATIC":
            kind.allow()
            self._add(kind, nodes, reference, dofs)
            return
        kind.allow("WEIGHTING METHOD", "COUPLING", "ROTATIONAL COUPLING")
        kind.choice("WEIGHTING METHOD", "UNIFORM")
        if keyword.option("ORIENTATION"):
            raise keyword.unsupported("ORIENTATION", "Give the loads in global axes.")
        if not dofs >= _TRANSLATIONS:
            raise kind.unsupported(f"the degrees of freedom {sorted(dofs)}", "Couple 1 to 3 too.")
        ways = {
            key(kind.option(name) or "CONTINUUM") for name in ("COUPLING", "ROTATIONAL COUPLING")
        }
        by_forces = dofs == _ALL and ways == {"CONTINUUM"}
        self.couplings.append(Coupling(keyword, reference, nodes, weights, by_forces))

    def _kinematic_coupling(self, scope: Scope, keyword: Keyword) -> None:
        keyword.allow("REF NODE", "ORIENTATION")
        coupled = defaultdict[int, set[int]](set)
        for row in keyword.data():
            for node in scope.nodes.find(at_most(row, 3)).tolist():
                coupled[node].update(dof_range(row, 1) if row.text(1) else _ALL)
        reference = scope.nodes.one(keyword.value("REF NODE"))
        for dofs in sorted({tuple(sorted(each)) for each in coupled.values()}):
            nodes = [node for node, own in coupled.items() if own == set(dofs)]
            self._add(keyword, np.array(nodes), reference, set(dofs))

    def _links(self, scope: Scope, keyword: Keyword) -> None:
        keyword.allow()
        linked = defaultdict(list)
        for row in keyword.data():
            if key(row.text(0)) != "BEAM":
                raise row.error(f"*MPC of the type {row.text(0)[:40]} is not supported; BEAM is.")
            linked[scope.nodes.one(at_most(row, 3), 2)].append(scope.nodes.find(row, 1))
        for reference, nodes in linked.items():
            self._add(keyword, np.concatenate(nodes), reference, _ALL)
