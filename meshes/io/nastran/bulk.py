"""The mesh of Nastran bulk data: grid points, shell elements, and sets by property."""

from collections import defaultdict
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from meshes.io import checks
from meshes.io.draft import SOLID, Draft, grouped
from meshes.io.nastran.cards import Card, read_cards
from meshes.io.nastran.systems import SYSTEMS, Systems
from meshes.io.rows import ABSENT, from_lists, listed
from meshes.io.text import MOST_ITEMS


class Fields(NamedTuple):
    """How many corners and grid points a shell entry has, and where its further data are."""

    corners: int
    nodes: int
    angle: int  # and ZOFFS follows it
    thicknesses: int | None = None
    relative: int | None = None  # TFLAG


SHELLS = {
    **dict.fromkeys(["CQUAD4", "CQUADR"], Fields(4, 4, 6, 10, 9)),
    **dict.fromkeys(["CTRIA3", "CTRIAR"], Fields(3, 3, 5, 10, 9)),
    "CQUAD8": Fields(4, 8, 14, 10, 16),
    "CTRIA6": Fields(3, 6, 8, 10, 13),
    **dict.fromkeys(["CQUAD", "CQUAD9"], Fields(4, 9, 11)),  # the latter as Gmsh writes it
}
#: The entries that this module deals with.
GEOMETRY = ("GRID", "GRDSET", "SET3", *SHELLS, *SYSTEMS)
_LINES = ("CBAR", "CBEAM", "CROD", "CTUBE")
_OTHERS = ("CSHEAR", "CONROD", "CBUSH", "CELAS1", "CELAS2", "CBEND", "CGAP", "CWELD", "CFAST")
_SOLIDS = ("CHEXA", "CPENTA", "CTETRA", "CPYRAM")


class Numbered:
    """The entries of one kind, such as grid points or materials, found by their numbers."""

    def __init__(self, noun: str, cards: list[Card]) -> None:
        self.noun, self.cards = noun, list[Card]()
        self.indices: dict[int, int] = {}
        for card in cards:
            index = self.indices.setdefault(card.integer(0), len(self.cards))
            if index == len(self.cards):
                self.cards.append(card)
            elif self.cards[index].fields != card.fields:
                raise card.error(f"{noun} {card.text(0)} is defined twice.")
        self.numbers = np.array(list(self.indices), np.int64)

    def find(self, card: Card, field: int) -> int:
        if (number := card.integer(field)) not in self.indices:
            raise card.error(f"{card.name} refers to {self.noun} {number}, which is not defined.")
        return self.indices[number]

    def card(self, asked_by: Card, field: int) -> Card:
        return self.cards[self.find(asked_by, field)]

    def between(self, card: Card, first: int, last: int) -> np.ndarray:
        """Those from one field's number to another's. The range may have gaps."""
        low, high = card.integer(first), card.integer(last)
        if high - low >= MOST_ITEMS:
            raise card.error(f"THRU spans {high - low + 1:,} numbers; the limit is {MOST_ITEMS:,}.")
        start, stop = np.searchsorted(self.numbers, [low, high + 1], sorter=self._order)
        if stop <= start:
            raise card.error(f"no {self.noun} from {low} to {high} is defined.")
        return self._order[start:stop]

    def listed(self, card: Card, start: int, stop: int | None = None) -> np.ndarray:
        """Those in a card's fields from `start` on, singly or as ranges with THRU."""
        fields = [k for k in range(start, stop or len(card.fields)) if card.text(k)]
        if not fields:
            raise card.error(f"{card.name} {card.text(0)} lists no {self.noun}.")
        found: list[int] = []
        while fields:
            if len(fields) > 2 and card.text(fields[-2]) == "THRU":
                found.extend(self.between(card, fields[-3], fields[-1]))
                del fields[-3:]
            else:
                found.append(self.find(card, fields.pop()))
        return np.unique(found)

    @cached_property
    def _order(self) -> np.ndarray:
        return np.argsort(self.numbers)


class Bulk:
    """A deck's control lines, its bulk data entries by name, and the draft of its mesh."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.control, cards = read_cards(path)
        self.cards: dict[str, list[Card]] = {}
        for card in cards:
            if card.name in _SOLIDS:
                raise card.error(f"{card.name} {SOLID}.")
            self.cards.setdefault(card.name, []).append(card)
        self.grids = Numbered("grid point", self.all("GRID"))
        self.shells = Numbered("shell element", self.all(*SHELLS))
        self.systems = Systems(self.all(*SYSTEMS), self._locate)
        self.properties = np.array(
            [card.integer(1 if card.text(1) else 0) for card in self.shells.cards], np.int64
        )
        self._as_written = self._draft()

    @cached_property
    def draft(self) -> Draft:
        return self._as_written.completed()

    def all(self, *names: str) -> list[Card]:
        return [card for name in names for card in self.cards.get(name, ())]

    def grid_option(self, grid: Card, field: int) -> Card:
        """The card that gives a grid point's CP, CD or PS: its own, or else GRDSET."""
        return grid if grid.text(field) or "GRDSET" not in self.cards else self.cards["GRDSET"][0]

    def mesh_only(self) -> Draft:
        """The draft as it is written, with a warning of the elements that it leaves out."""
        if others := self.all(*_LINES, *_OTHERS):
            checks.report_other_elements(self.path, len(others))
        return self._as_written

    def _locate(self, card: Card, field: int) -> np.ndarray:
        grid = self.grids.card(card, field)
        system = self.systems.get(self.grid_option(grid, 1).integer(1, 0), grid)
        return system.to_basic(np.array([grid.reals(2, 3, 0.0)]))[0]

    def _points(self) -> np.ndarray:
        grids = self.grids.cards
        points = np.array([grid.reals(2, 3, 0.0) for grid in grids]).reshape(-1, 3)
        systems = np.array([self.grid_option(grid, 1).integer(1, 0) for grid in grids], np.int64)
        for number, nodes in grouped(systems).items():
            points[nodes] = self.systems.get(number, grids[nodes[0]]).to_basic(points[nodes])
        return points

    def _nodes(self, shell: Card) -> list[int]:
        """Any but the corners may be blank or 0."""
        own = SHELLS[shell.name]
        return [
            self.grids.find(shell, k) if k < 2 + own.corners or shell.integer(k, 0) else ABSENT
            for k in range(2, 2 + own.nodes)
        ]

    def _draft(self) -> Draft:
        find = self.grids.find
        element_sets = {f"property {n}": own for n, own in grouped(self.properties).items()}
        on_lines = defaultdict[str, list[int]](list)
        for card in self.all(*_LINES):
            on_lines[f"property {card.text(1) or card.text(0)}"] += find(card, 2), find(card, 3)
        node_sets = {name: np.unique(nodes) for name, nodes in on_lines.items()}
        for card in self.all("SET3"):
            if card.text(1) == "GRID":
                node_sets[f"set {card.integer(0)}"] = self.grids.listed(card, 2)
            elif card.text(1) == "ELEM":
                element_sets[f"set {card.integer(0)}"] = self.shells.listed(card, 2)
        return Draft(
            path=self.path,
            points=self._points(),
            rows=from_lists([listed(self._nodes(card)) for card in self.shells.cards]),
            node_labels=self.grids.numbers,
            element_labels=self.shells.numbers,
            node_sets=node_sets,
            element_sets=element_sets,
        )
