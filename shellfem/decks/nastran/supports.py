"""SPC, SPC1, SPCADD, RBE2 and RBE3, and the axes in which grid points are held."""

from collections.abc import Iterator

import numpy as np

from meshes.io import Record
from meshes.io.nastran import Bulk, Card
from shellfem.decks.description import Body, Coupling
from shellfem.model import Cartesian, Cylindrical, Frame

_ALL, _TRANSLATIONS = [0, 1, 2, 3, 4, 5], [0, 1, 2]
_ON_AXIS = 1e-6  # of the distance from the origin: nearer the axis there is no radial direction


def components(card: Card, field: int) -> list[int]:
    """From 123456 to 0 … 5."""
    digits = card.text(field)
    if not digits or not set(digits) <= set("123456"):
        raise card.unexpected(field, "components, as digits from 1 to 6")
    return sorted({int(digit) - 1 for digit in digits})


def values_on(bulk: Bulk, card: Card) -> Iterator[tuple[int, list[int], float]]:
    """The grid point, components and value of each of the two groups on an SPC or SPCD."""
    for start in (1, 4):
        if start == 1 or card.text(start):
            value = card.real(start + 2, 0.0)
            yield bulk.grids.find(card, start), components(card, start + 1), value


def read_supports(bulk: Bulk, selected: Record | None) -> tuple[np.ndarray, np.ndarray]:
    """What is held (n, 6), and at which values."""
    shape = len(bulk.draft.points), 6
    held, values = np.zeros(shape, bool), np.zeros(shape)
    for node, grid in enumerate(bulk.grids.cards):
        if (source := bulk.grid_option(grid, 6)).text(6) not in ("", "0"):
            held[node, components(source, 6)] = True
    for card in _selected(bulk, selected) if selected else ():
        if card.name == "SPC1":
            held[bulk.grids.listed(card, 2)[:, None], components(card, 1)] = True
            continue
        for node, dofs, value in values_on(bulk, card):
            held[node, dofs] = True
            values[node, dofs] = value or values[node, dofs]
    return held, values


def _selected(bulk: Bulk, selected: Record) -> list[Card]:
    unions = [card for card in bulk.all("SPCADD") if card.integer(0) == selected.integer(0)]
    wanted: dict[int, Record] = {
        card.integer(k): card for card in unions for k in range(1, len(card.fields)) if card.text(k)
    } or {selected.integer(0): selected}
    cards = [card for card in bulk.all("SPC", "SPC1") if card.integer(0) in wanted]
    for number in wanted.keys() - {card.integer(0) for card in cards}:
        raise wanted[number].error(f"no SPC or SPC1 entry is in set {number}.")
    return cards


def frames(bulk: Bulk, held: np.ndarray) -> tuple[list[Frame | None], np.ndarray]:
    """The displacement systems (CD) of the held grid points, and each one's place among them."""
    places: dict[Frame | None, int] = {None: 0}
    frame_of = np.zeros(len(held), int)
    for node in np.flatnonzero(held.any(axis=1)):
        grid, point = bulk.grids.cards[node], bulk.draft.points[node]
        if number := bulk.grid_option(grid, 5).integer(5, 0):
            system = bulk.systems.get(number, grid)
            x, y, _ = map(tuple, system.axes_at(point).tolist())
            frame: Frame = Cartesian(x=x, y=y)
            arm = point - system.origin
            if system.kind == "C" and arm @ x > _ON_AXIS * np.linalg.norm(arm):
                origin, axis = system.origin.tolist(), system.axes[2].tolist()
                frame = Cylindrical(origin=tuple(origin), axis=tuple(axis))
            frame_of[node] = places.setdefault(frame, len(places))
    return list(places), frame_of


def read_bodies(bulk: Bulk) -> Iterator[Body]:
    for card in bulk.all("RBE2"):
        if (dofs := components(card, 2)) not in (_ALL, _TRANSLATIONS):
            raise card.unsupported(f"the components {card.text(2)}", "Use 123456 or 123.")
        thermal = next((k for k in range(3, len(card.fields)) if "." in card.text(k)), None)
        nodes = bulk.grids.listed(card, 3, thermal)
        yield Body(nodes, bulk.grids.find(card, 1), pinned=dofs == _TRANSLATIONS)


def read_couplings(bulk: Bulk) -> Iterator[Coupling]:
    """RBE3: groups of a weight, components and grid points."""
    for card in bulk.all("RBE3"):
        dofs = components(card, 3)
        fields = iter([k for k in range(4, len(card.fields)) if card.text(k)])
        nodes, weights, weight = [], [], None
        for field in fields:
            if card.text(field) == "ALPHA":
                break
            if card.text(field) == "UM":
                raise card.unsupported("UM")
            if weight is None or not card.is_integer(field):
                weight = card.real(field)
                if components(card, next(fields, field + 1)) != _TRANSLATIONS:
                    raise card.unsupported("other components than 123 on its grid points")
            else:
                nodes.append(bulk.grids.find(card, field))
                weights.append(weight)
        if dofs[:3] != _TRANSLATIONS or not nodes:
            raise card.unsupported("no grid points, or without 123 on its reference point")
        reference = bulk.grids.find(card, 2)
        yield Coupling(card, reference, np.array(nodes), np.array(weights), dofs == _ALL)
