"""The names and numbers of one part instance, or of the deck outside its parts."""

from dataclasses import dataclass, field

import numpy as np

from meshes.errors import did_you_mean
from meshes.io.abaqus.keywords import Keyword, at_most, key
from meshes.io.text import MOST_ITEMS, Record


@dataclass
class Catalogue:
    """The nodes or the elements of a scope: the index of each number, and of each set's members."""

    noun: str
    indices: dict[int, int] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)  # each set's first spelling
    instances: dict[str, "Catalogue"] = field(default_factory=dict)
    _sets: dict[str, list[np.ndarray]] = field(default_factory=dict)
    _sorted: np.ndarray | None = None

    def define(self, row: Record, index: int) -> None:
        if self.indices.setdefault(row.integer(0), index) != index:
            raise row.error(f"{self.noun} {row.text(0)} is defined twice.")

    def extend(self, name: str, members: np.ndarray) -> None:
        self.names.setdefault(key(name), name)
        self._sets.setdefault(key(name), []).append(members)

    def members(self, name: str) -> np.ndarray:
        parts = self._sets[key(name)]
        if len(parts) > 1:
            parts[:] = [np.unique(np.concatenate(parts))]
        return parts[0]

    def find(self, row: Record, index: int = 0) -> np.ndarray:
        """What a field names: a number or a set, either of them perhaps as `instance.name`."""
        name = row.text(index)
        if row.is_integer(index):
            if int(name) not in self.indices:
                raise row.error(f"{self.noun} {name} is not defined.")
            return np.array([self.indices[int(name)]])
        if key(name) in self._sets:
            return self.members(name)
        instance, _, rest = name.partition(".")
        if rest and key(instance) in self.instances:
            return self.instances[key(instance)].find(Record(row.path, row.line, (rest,)))
        hint = did_you_mean(name, self.names.values())
        raise row.error(f"there is no {self.noun} set {name[:80]!r}.{hint}")

    def one(self, row: Record, index: int = 0) -> int:
        found = self.find(row, index)
        if len(found) != 1:
            raise row.error(f"{row.text(index)!r} must be one {self.noun}, but has {len(found)}.")
        return int(found[0])

    def listed(self, keyword: Keyword) -> np.ndarray:
        """The members on the data lines of an *NSET or *ELSET."""
        if keyword.option("GENERATE") is not None:
            found = [self._generated(row) for row in keyword.rows]
        else:
            found, numbers = [], []
            for row in keyword.rows:
                for index, text in enumerate(row.fields):
                    if row.is_integer(index) and int(text) in self.indices:
                        numbers.append(self.indices[int(text)])
                    elif text:
                        found.append(self.find(row, index))
            found.append(np.array(numbers, int))
        return np.unique(np.concatenate([np.empty(0, int), *found]))

    def _generated(self, row: Record) -> np.ndarray:
        """A range may have gaps."""
        first, last, step = at_most(row, 3).integer(0), row.integer(1), row.integer(2, 1)
        if step < 1 or last < first:
            raise row.error("GENERATE needs the first number, a last one no smaller, and a step.")
        if (count := (last - first) // step + 1) > MOST_ITEMS:
            raise row.error(f"GENERATE makes {count:,} {self.noun}s; the limit is {MOST_ITEMS:,}.")
        if self._sorted is None:
            self._sorted = np.array(sorted(self.indices.items()), np.int64).reshape(-1, 2).T.copy()
        start, stop = np.searchsorted(self._sorted[0], [first, last + 1])
        numbers, indices = self._sorted[:, start:stop]
        if not (found := indices[(numbers - first) % step == 0]).size:
            raise row.error(f"no {self.noun} from {first} to {last} is defined.")
        return found


@dataclass(eq=False)
class Scope:
    """An instance's keywords are its part's and its own. The outer scope has no name."""

    name: str = ""
    keywords: list[Keyword] = field(default_factory=list)
    rotation: np.ndarray = field(default_factory=lambda: np.eye(3))
    translation: np.ndarray = field(default_factory=lambda: np.zeros(3))
    nodes: Catalogue = field(default_factory=lambda: Catalogue("node"))
    elements: Catalogue = field(default_factory=lambda: Catalogue("element"))
    _named: dict[str, dict[str, Keyword]] = field(default_factory=dict)

    def all(self, *names: str) -> list[Keyword]:
        wanted = set(map(key, names))
        return [keyword for keyword in self.keywords if keyword.name in wanted]

    def named(self, kind: str) -> dict[str, Keyword]:
        """The keywords of one kind, by their NAME."""
        if kind not in self._named:
            found = self._named[kind] = {}
            for keyword in self.all(kind):
                if found.setdefault(key(name := keyword.required("NAME")), keyword) is not keyword:
                    raise keyword.error(f"{keyword.title} {name!r} is defined twice.")
        return self._named[kind]

    def place(self, points: np.ndarray) -> np.ndarray:
        """From the part's coordinates to the assembly's."""
        return points @ self.rotation.T + self.translation
