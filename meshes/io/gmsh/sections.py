"""The sections of a Gmsh file, as streams of numbers that are alike in ASCII and binary."""

import codecs
import re
import struct
from abc import ABC, abstractmethod
from itertools import islice
from pathlib import Path

import numpy as np

from meshes.errors import ReadError
from meshes.io import text

_START = re.compile(rb"\$(\w{1,40})[ \t]*(?:\r\n|\n|\r)")
_FORMAT = re.compile(rb"\s*(\d\.?\d?)\s+([01])\s+([48])[ \t]*\r?\n?(.{4})?", re.DOTALL)


class Section(ABC):
    binary: bool

    @abstractmethod
    def error(self, message: str) -> ReadError:
        """An error at the place that has been reached."""

    @abstractmethod
    def reals(self, count: int) -> np.ndarray: ...

    @abstractmethod
    def integers(self, count: int) -> np.ndarray: ...

    @abstractmethod
    def few(self, count: int) -> list[int]:
        """Integers, quickly, if there are only a few."""

    @abstractmethod
    def sizes(self, count: int) -> np.ndarray:
        """Integers that a binary file stores as size_t."""

    @abstractmethod
    def heading(self) -> int:
        """The count that opens a section of version 2, which is always text."""

    @abstractmethod
    def numbered_points(self, count: int) -> tuple[np.ndarray, np.ndarray]: ...

    @abstractmethod
    def close(self) -> None:
        """Make sure that nothing is left."""

    def size(self) -> int:
        return int(self.sizes(1)[0])


_SHORT = "the section has fewer numbers than its counts promise."
_LONG = "the section has more numbers than its counts promise."


class _Ascii(Section):
    binary = False

    def __init__(self, path: Path, name: str, body: bytes, line: int) -> None:
        self._path, self._name, self._body, self._line = path, name, body, line
        self._words, self._next = body.split(), 0

    def error(self, message: str) -> ReadError:
        last = next(islice(re.finditer(rb"\S+", self._body), max(self._next - 1, 0), None), None)
        line = self._line + self._body.count(b"\n", 0, last.start() if last else 0)
        return ReadError(f"{self._path}, line {line}, in ${self._name}: {message}")

    def reals(self, count: int) -> np.ndarray:
        return np.array(self._take(float, count), float)

    def integers(self, count: int) -> np.ndarray:
        return np.array(self.few(count), np.int64)

    sizes = integers

    def few(self, count: int) -> list[int]:
        numbers = self._take(int, count)
        if numbers and max(map(abs, numbers)) >= 2**62:
            raise self.error("a whole number is too large.")
        return numbers

    def heading(self) -> int:
        return self.size()

    def numbered_points(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        rows = self.reals(4 * count).reshape(count, 4)
        if not np.all((rows[:, 0] == np.floor(rows[:, 0])) & (np.abs(rows[:, 0]) < 2**53)):
            raise self.error("each line must hold a node's number and three coordinates.")
        return rows[:, 0].astype(np.int64), rows[:, 1:]

    def close(self) -> None:
        if self._next < len(self._words):
            self._next += 1
            raise self.error(_LONG)

    def _take(self, kind: type, count: int) -> list:
        if not 0 <= count <= len(self._words) - self._next:
            raise self.error(_SHORT)
        numbers = []
        for word in self._words[self._next : self._next + count]:
            self._next += 1
            try:
                numbers.append(kind(word))
            except ValueError:
                what = "a whole number" if kind is int else "a number"
                raise self.error(f"expected {what}, not {text.decode(word[:40])!r}.") from None
        return numbers


class _Binary(Section):
    binary = True

    def __init__(self, path: Path, name: str, body: bytes, order: str, width: int) -> None:
        self._path, self._name, self._body = path, name, body
        self._order, self._width, self._next = order, width, 0

    def error(self, message: str) -> ReadError:
        return ReadError(f"{self._path}, byte {self._next} of ${self._name}: {message}")

    def reals(self, count: int) -> np.ndarray:
        return self._take("f8", count).astype(float)

    def integers(self, count: int) -> np.ndarray:
        return self._take("i4", count).astype(np.int64)

    def few(self, count: int) -> list[int]:
        start = self._advance(4 * count)
        return list(struct.unpack_from(f"{self._order}{count}i", self._body, start))

    def sizes(self, count: int) -> np.ndarray:
        return self._take(f"i{self._width}", count).astype(np.int64)

    def heading(self) -> int:
        if not (match := re.match(rb"(\d{1,18})\r?\n", self._body)):
            raise self.error("the section must begin with a count.")
        self._next = match.end()
        return int(match[1])

    def numbered_points(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        rows = self._take("i4, (3,)f8", count)
        return rows["f0"].astype(np.int64), rows["f1"].astype(float)

    def close(self) -> None:
        if self._body[self._next :].strip():
            raise self.error(_LONG)

    def _take(self, kind: str, count: int) -> np.ndarray:
        dtype = np.dtype(kind).newbyteorder(">" if self._order == ">" else "<")
        return np.frombuffer(self._body, dtype, count, self._advance(count * dtype.itemsize))

    def _advance(self, length: int) -> int:
        if not 0 <= length <= len(self._body) - self._next:
            raise self.error(_SHORT)
        self._next += length
        return self._next - length


class Sections:
    """The sections of a file, by name."""

    def __init__(self, path: Path) -> None:
        content = text.read_bytes(path).removeprefix(codecs.BOM_UTF8)
        if text.wide_encoding(content):
            content = text.decode(content).encode()
        self._path, self._content = path, content
        self._spans: dict[str, slice] = {}
        position = 0
        while start := _START.search(content, position):
            name = start[1].decode()
            end = content.find(b"$End" + start[1], start.end())
            if end < 0:
                raise ReadError(f"{path}: ${name} has no $End{name}; the file may be cut short.")
            if name in self and name in ("Nodes", "Elements"):
                raise ReadError(f"{path} has ${name} twice. Save it again from Gmsh.")
            self._spans[name], position = slice(start.end(), end), end + 1
        self._read_format()

    def __contains__(self, name: str) -> bool:
        return name in self._spans

    def __getitem__(self, name: str) -> Section:
        if name not in self:
            raise ReadError(f"{self._path} has no ${name} section; it may be cut short.")
        span = self._spans[name]
        if self._order:
            return _Binary(self._path, name, self._content[span], self._order, self._width)
        line = 1 + self._content.count(b"\n", 0, span.start)
        return _Ascii(self._path, name, self._content[span], line)

    def text(self, name: str) -> str:
        return text.decode(self._content[self._spans[name]]) if name in self else ""

    def _read_format(self) -> None:
        match = _FORMAT.match(self._content[self._spans.get("MeshFormat", slice(0))])
        if not match:
            raise ReadError(f"{self._path} is no Gmsh mesh: it has no valid $MeshFormat.")
        self.version, self._width = match[1].decode(), int(match[3])
        if self.version not in ("2", "2.0", "2.1", "2.2", "4.1"):
            raise ReadError(
                f"{self._path} is in Gmsh's format {self.version}. Save it as version 4.1 or 2.2."
            )
        self._order = {b"\1\0\0\0": "<", b"\0\0\0\1": ">"}.get(match[4], "")
        if match[2] == b"1" and not self._order:
            raise ReadError(f"{self._path}: the binary $MeshFormat is damaged.")
