"""From a deck's description to a model, as its user would have written it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from meshes.errors import ReadError, name_items
from meshes.io import Imported, grouped, to_mesh
from shellfem.decks.added import restrained
from shellfem.decks.couplings import distributed
from shellfem.decks.description import Description, Loading, Region
from shellfem.errors import ModelError
from shellfem.model import (
    DOFS,
    Displacement,
    Force,
    Gravity,
    Homogeneous,
    Laminate,
    Load,
    Model,
    Moment,
    Ply,
    Pressure,
    Restraint,
    RigidBody,
    Section,
    Support,
)
from shellfem.model.tabulated import Tabulated


def build(deck: Description) -> Model:
    deck = restrained(deck)
    constant, growing = distributed(deck, deck.constant), distributed(deck, deck.growing)
    bodies = [body.with_reference for body in deck.bodies]
    auxiliary = [coupling.reference for coupling in deck.couplings] + deck.auxiliary
    builder = _Builder(deck, to_mesh(deck.draft, bodies=bodies, auxiliary=auxiliary))
    try:
        sections = dict(each for region in deck.regions for each in builder.sections(region))
        supports = [*builder.bodies(), *builder.supports()]
        loads = [
            *builder.loads(constant, constant=True),
            *builder.loads(growing, constant=False),
        ]
        mesh = builder.mesh.with_sets(builder.node_sets.added, builder.element_sets.added)
        return Model(mesh, sections, supports, loads)
    except ModelError as error:
        raise ModelError(f"{deck.draft.path}: {error}") from None


class _Names:
    """Finds the deck's own name for a group of nodes or elements, or else makes one."""

    def __init__(self, sets: dict[str, np.ndarray]) -> None:
        self._taken = dict.fromkeys(sets, 1)
        self._known = {members.tobytes(): name for name, members in reversed(sets.items())}
        self.added: dict[str, np.ndarray] = {}

    def of(self, members: np.ndarray, purpose: str) -> str:
        members = np.unique(members).astype(np.int64)
        if members.tobytes() not in self._known:
            self._known[members.tobytes()] = name = self.fresh(purpose)
            self.added[name] = members
        return self._known[members.tobytes()]

    def fresh(self, purpose: str) -> str:
        name = purpose
        while name in self._taken:
            self._taken[purpose] += 1
            name = f"{purpose} {self._taken[purpose]}"
        self._taken[name] = 1
        return name


class _Builder:
    """Turns the draft's indices and normals into the mesh's, and groups them into sets."""

    def __init__(self, deck: Description, imported: Imported) -> None:
        self._deck, self.mesh, self._flipped = deck, imported.mesh, imported.flipped
        self._nodes, self._elements = imported.nodes, imported.elements
        self._element_index = np.argsort(self._elements)
        self.node_sets = _Names(self.mesh.node_sets)
        self.element_sets = _Names(self.mesh.element_sets)

    def sections(self, region: Region) -> Iterator[tuple[str, Section]]:
        """On a flipped element, the plies stay where the file has them."""
        elements = self._element_index[region.elements]
        order = np.argsort(elements)
        for sign in (1, -1):
            rows = order[self._flipped[elements[order]] == (sign < 0)]
            if rows.size:
                yield self.element_sets.of(elements[rows], "section"), _section(region, rows, sign)

    def bodies(self) -> Iterator[Restraint]:
        for body in self._deck.bodies:
            nodes = self.node_sets.of(np.searchsorted(self._nodes, body.nodes), "rigid body")
            if body.reference is None:
                reference = self.node_sets.fresh("reference")
            else:
                place = np.searchsorted(self._nodes, [body.reference])
                reference = self.node_sets.of(place, "reference")
            yield RigidBody(nodes, reference, pinned=body.pinned)

    def supports(self) -> Iterator[Restraint]:
        deck = self._deck
        still = deck.held & (deck.constant.motion == 0) & (deck.growing.motion == 0)
        for nodes, dofs, frame in self._groups(still[self._nodes]):
            names = " ".join(DOFS[dof] for dof in dofs)
            yield Support(self.node_sets.of(nodes, "held"), names, frame=frame)

    def loads(self, loading: Loading, *, constant: bool) -> Iterator[Load]:
        loaded = loading.forces.any(axis=1) | loading.motion.any(axis=1)
        if (loose := np.setdiff1d(np.flatnonzero(loaded), self._nodes)).size:
            raise ReadError(
                f"{self._deck.draft.path}: there is a load on "
                f"{name_items('node', self._deck.draft.node_labels[loose])}, but no element."
            )
        motion, forces = loading.motion[self._nodes], loading.forces[self._nodes]
        for nodes, dofs, frame in self._groups(motion != 0):
            given = {DOFS[dof]: _nodal(motion[nodes, dof]) for dof in dofs}
            name = self.node_sets.of(nodes, "moved")
            yield Displacement(name, **given, frame=frame, constant=constant)
        for kind, letter, vectors in ((Force, "f", forces[:, :3]), (Moment, "m", forces[:, 3:])):
            if (nodes := np.flatnonzero(vectors.any(axis=1))).size:
                given = {letter + a: _nodal(vectors[nodes, k]) for k, a in enumerate("xyz")}
                yield kind(self.node_sets.of(nodes, "loaded"), **given, constant=constant)
        yield from self._surface_loads(loading, constant)

    def _surface_loads(self, loading: Loading, constant: bool) -> Iterator[Load]:
        pressure = np.where(self._flipped, 1, -1) * loading.pressure[self._elements]
        if (elements := np.flatnonzero(pressure)).size:
            name, follower = self.element_sets.of(elements, "pressed"), self._deck.follower
            yield Pressure(_field(pressure, elements), name, follower=follower, constant=constant)
        if loading.gravity.any():
            vectors, kinds = np.unique(loading.gravity[self._elements], axis=0, return_inverse=True)
            for kind, elements in grouped(kinds.ravel()).items():
                if vectors[kind].any():
                    gx, gy, gz = vectors[kind].tolist()
                    name = self.element_sets.of(elements, "weighed")
                    yield Gravity(gx=gx, gy=gy, gz=gz, set=name, constant=constant)

    def _groups(self, marked: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray, Any]]:
        """Groups of nodes with the same frame and the same marked directions.

        Above order 1, groups are made direction by direction, so that they share nodes. An edge
        then stays whole in one, even if its end is held in more ways than the rest.
        """
        frames = self._deck.frame_of[self._nodes]
        bits = marked @ 2 ** np.arange(len(DOFS)) if self.mesh.order == 1 else 0
        for nodes in grouped(frames << len(DOFS) | bits).values():
            alike = (marked[nodes, :, None] == marked[nodes, None]).all(axis=0).argmax(axis=0)
            for first, dofs in grouped(alike).items():
                if (own := nodes[marked[nodes, first]]).size:
                    yield own, dofs, self._deck.frames[frames[nodes[0]]]


def _section(region: Region, rows: np.ndarray, sign: int) -> Section:
    plies = [
        Ply(ply.material, _field(ply.thickness, rows), _field(sign * np.asarray(ply.angle), rows))
        for ply in region.plies[::sign]
    ]
    offset, direction = _field(sign * region.offset, rows), None
    if region.direction is not None:
        direction = _field(np.broadcast_to(region.direction, (len(region.elements), 3)), rows)
    if len(plies) == 1 and plies[0].angle == 0:
        (ply,) = plies
        return Homogeneous(ply.material, ply.thickness, direction=direction, offset=offset)
    return Laminate(plies, direction, offset=offset)


def _field(values: Any, rows: np.ndarray) -> Any:
    """One number or vector if that says it all, or else a table. Adding 0 turns −0 into 0."""
    if not np.ndim(values):
        return float(values) + 0.0
    values = values[rows]
    return Tabulated(values) if (values != values[0]).any() else (values[0] + 0.0).tolist()


def _nodal(values: np.ndarray) -> Any:
    """One number if that says it all, or else one for each node."""
    return values if np.ptp(values) else float(values[0])
