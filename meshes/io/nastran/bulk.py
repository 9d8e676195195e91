"""The mesh of Nastran bulk data: grid points, shell elements, and sets by property."""

from collections import defaultdict
from functools import cached_property
from pathlib import Path

import numpy as np

from meshes.io import checks
from meshes.io.draft import QUADRATIC, SOLID, Draft, grouped
from meshes.io.nastran.cards import Card, read_cards
from meshes.io.nastran.systems import SYSTEMS, Systems
from meshes.io.text import MOST_ITEMS

SHELLS = {"CQUAD4": 4, "CQUADR": 4, "CTRIA3": 3, "CTRIAR": 3}
#: The entries that this module deals with.
GEOMETRY = ("GRID", "GRDSET", "SET3", *SHELLS, *SYSTEMS)
_LINES = ("CBAR", "CBEAM", "CROD", "CTUBE")
_OTHERS = ("CSHEAR", "CONROD", "CBUSH", "CELAS1", "CELAS2", "CBEND", "CGAP", "CWELD", "CFAST")
_REFUSED = dict.fromkeys(["CHEXA", "CPENTA", "CTETRA", "CPYRAM"], SOLID)
_REFUSED |= dict.fromkeys(["CQUAD8", "CTRIA6", "CQUAD"], QUADRATIC)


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
            if card.name in _REFUSED:
                raise card.error(f"{card.name} {_REFUSED[card.name]}.")
            self.cards.setdefault(card.name, []).append(card)
        self.grids = Numbered("grid point", self.all("GRID"))
        self.shells = Numbered("shell element", self.all(*SHELLS))
        self.systems = Systems(self.all(*SYSTEMS), self._locate)
        self.properties = np.array(
            [card.integer(1 if card.text(1) else 0) for card in self.shells.cards], np.int64
        )
        self.draft = self._draft()

    def all(self, *names: str) -> list[Card]:
        return [card for name in names for card in self.cards.get(name, ())]

    def grid_option(self, grid: Card, field: int) -> Card:
        """The card that gives a grid point's CP, CD or PS: its own, or else GRDSET."""
        return grid if grid.text(field) or "GRDSET" not in self.cards else self.cards["GRDSET"][0]

    def mesh_only(self) -> Draft:
        """The draft, with a warning of the elements that it leaves out."""
        if others := self.all(*_LINES, *_OTHERS):
            checks.report_other_elements(self.path, len(others))
        return self.draft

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

    def _draft(self) -> Draft:
        find = self.grids.find
        cells = [
            (find(card, 2), find(card, 3), find(card, 4), find(card, 1 + SHELLS[card.name]))
            for card in self.shells.cards
        ]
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
            cells=np.array(cells, np.int64).reshape(-1, 4),
            node_labels=self.grids.numbers,
            element_labels=self.shells.numbers,
            node_sets=node_sets,
            element_sets=element_sets,
        )
