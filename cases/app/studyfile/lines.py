"""The line of every key in a valid TOML text, which `tomllib` does not keep."""

import re
import tomllib
from collections import Counter

#: The keys and list indices that lead to a value.
Place = tuple[str | int, ...]

_TOKEN = re.compile(
    r'''"""(?:\\.|[^\\])*?"{3,5}|"(?:\\.|[^"\\])*"|'{3}.*?'{3,5}|'[^']*'|\#[^\n]*'''
    r"""|[\[\]{},=\n]|[^\s\[\]{},="'\#]+""",
    re.DOTALL,
)


class _Scanner:
    def __init__(self, text: str) -> None:
        self.lines: dict[Place, int] = {}
        self._tokens = [token for token in _TOKEN.findall(text + "\n") if token[0] != "#"][::-1]
        self._line, self._lengths = 1, Counter[Place]()
        table: Place = ()
        while self._skip("\n"):
            if self._tokens[-1] == "[":
                table = self._header()
            else:
                self._pair(table)

    def _take(self) -> str:
        self._line += self._tokens[-1].count("\n")
        return self._tokens.pop()

    def _skip(self, *tokens: str) -> bool:
        while self._tokens and self._tokens[-1] in tokens:
            self._take()
        return bool(self._tokens)

    def _key(self, end: str) -> list[str]:
        text, parts = "", []
        while self._tokens[-1] != end:
            text += self._take()
        nest = tomllib.loads(f"{text} = 0")
        while nest:
            ((part, nest),) = nest.items()
            parts.append(part)
        return parts

    def _note(self, place: Place) -> Place:
        for length in range(1, len(place) + 1):
            self.lines.setdefault(place[:length], self._line)
        return place

    def _header(self) -> Place:
        repeated = self._tokens[-2] == "["
        self._skip("[")
        place: Place = ()
        for part in self._key("]"):
            if place in self._lengths:
                place = (*place, self._lengths[place] - 1)
            place = (*place, part)
        self._skip("]")
        if repeated:
            self._lengths[place] += 1
            place = (*place, self._lengths[place] - 1)
        return self._note(place)

    def _pair(self, table: Place) -> None:
        place = self._note((*table, *self._key("=")))
        self._take()
        self._value(place)

    def _value(self, place: Place) -> None:
        opening, index = self._take(), 0
        if opening not in ("[", "{"):
            while self._tokens[-1] not in ("\n", ",", "]", "}"):  # a date may have a blank
                self._take()
            return
        while self._skip("\n", ",") and self._tokens[-1] not in ("]", "}"):
            if opening == "{":
                self._pair(place)
            else:
                self._value(self._note((*place, index)))
            index += 1
        self._take()


def key_lines(text: str) -> dict[Place, int]:
    return _Scanner(text).lines
