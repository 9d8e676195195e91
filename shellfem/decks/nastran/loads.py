"""FORCE, MOMENT, PLOAD2, PLOAD4, GRAV and SPCD, and their combination by LOAD."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from meshes.io import Record
from meshes.io.nastran import SHELLS, Bulk, Card
from shellfem.decks.description import Loading
from shellfem.decks.nastran import vocabulary
from shellfem.decks.nastran.supports import values_on


class Loads:
    """The load sets of the bulk data, by their numbers."""

    def __init__(self, bulk: Bulk, held: np.ndarray) -> None:
        self._bulk, self._held = bulk, held
        self._sets = defaultdict(list)
        for card in bulk.all(*vocabulary.LOADS):
            self._sets[card.integer(0)].append(card)

    def loading(self, selected: Record | None, enforced: np.ndarray) -> Loading:
        """A load set. An SPCD in it replaces the value that an SPC enforces."""
        total = Loading.none(self._bulk.draft)
        total.motion[:] = enforced
        for scale, card in self._scaled(selected) if selected else ():
            match card.name:
                case "FORCE" | "MOMENT":
                    self._concentrated(total, scale, card)
                case "PLOAD2":
                    total.pressure[self._bulk.shells.listed(card, 2)] += scale * card.real(1)
                case "PLOAD4":
                    self._pressure(total, scale, card)
                case "GRAV":
                    self._gravity(total, scale, card)
                case "SPCD":
                    self._displacement(total, card)
        return total

    def _scaled(self, selected: Record) -> Iterator[tuple[float, Card]]:
        number = selected.integer(0)
        combinations = [card for card in self._bulk.all("LOAD") if card.integer(0) == number]
        own = self._sets.get(number, [])
        if not combinations and not own:
            raise selected.error(f"no load is in set {number}.")
        if combinations and (combinations[1:] or any(card.name != "SPCD" for card in own)):
            raise combinations[-1].error(f"the number of LOAD {number} is used by other loads too.")
        yield from ((1.0, card) for card in own)
        for combination in combinations:
            for field in range(2, len(combination.fields), 2):
                if not combination.text(field) and not combination.text(field + 1):
                    continue
                scale = combination.real(1) * combination.real(field)
                if (part := combination.integer(field + 1)) not in self._sets:
                    raise combination.error(f"no force, pressure or gravity is in set {part}.")
                for card in self._sets[part]:
                    if card.name == "SPCD":
                        raise combination.unsupported("an SPCD", f"Put the SPCD in set {number}.")
                    yield scale, card

    def _concentrated(self, total: Loading, scale: float, card: Card) -> None:
        """The vector is not normalised: its length counts."""
        bulk = self._bulk
        node = bulk.grids.find(card, 1)
        axes = bulk.systems.get(card.integer(2, 0), card).axes_at(bulk.draft.points[node])
        columns = slice(0, 3) if card.name == "FORCE" else slice(3, 6)
        if len(card.fields) > 7:
            raise card.unsupported("more than seven fields", "Write decimals with a point.")
        total.forces[node, columns] += scale * card.real(3) * (card.reals(4, 3, 0.0) @ axes)

    def _pressure(self, total: Loading, scale: float, card: Card) -> None:
        """An element takes the mean of the pressures at its corners."""
        shells = self._bulk.shells
        if any(card.reals(9, 3, 0.0)) or card.text(12) not in ("", "SURF"):
            raise card.unsupported("a direction or an edge", "Give it as FORCE entries.")
        if card.text(6) == "THRU":
            elements = shells.between(card, 1, 7).tolist()
        else:
            elements = [shells.find(card, 1)]
        corners = [card.real(2), *card.reals(3, 3, card.real(2))]
        for element in elements:
            count = SHELLS[shells.cards[element].name].corners
            total.pressure[element] += scale * sum(corners[:count]) / count

    def _gravity(self, total: Loading, scale: float, card: Card) -> None:
        bulk = self._bulk
        added = bulk.all(*vocabulary.MASSES)
        added += [each for each in bulk.all("PSHELL") if each.real(7, 0.0)]
        added += [each for each in bulk.all("PCOMP") if each.real(2, 0.0)]
        added += [each for each in vocabulary.parameter(bulk, "WTMASS") if each.real(1) != 1]
        if added:
            raise added[0].error(
                f"this {added[0].name} changes the mass, which is not supported under GRAV. Put "
                "the mass into the density, or its weight into FORCE entries."
            )
        system = bulk.systems.get(card.integer(1, 0), card)
        if system.kind != "R":
            raise card.unsupported("a system that is not rectangular")
        total.gravity[:] += scale * card.real(2) * (card.reals(3, 3, 0.0) @ system.axes)

    def _displacement(self, total: Loading, card: Card) -> None:
        for node, dofs, value in values_on(self._bulk, card):
            if not self._held[node, dofs].all():
                raise card.error("the components of an SPCD must also be in the selected SPC set.")
            total.motion[node, dofs] = value
