"""The syntax of Nastran input: small, large and free fields, continuations and includes."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from meshes.errors import ReadError
from meshes.io.text import Files, Record

_NAME = re.compile(r"[A-Z][A-Z0-9]{0,7}")
_REAL = re.compile(r"([+-]?(?:[0-9]+\.[0-9]*|\.[0-9]+|[0-9]+(?=[ED])))(?:[ED]?([+-]?[0-9]+))?")
_INCLUDE = re.compile(r"\s*INCLUDE\b\s*(.*)", re.IGNORECASE)
_BEGIN = re.compile(r"\s*BEGIN\b\s*(.*)", re.IGNORECASE)
#: The start of a number, which tells a ninth free field from a continuation marker such as +1.
_DATA = re.compile(r"[+-]?\.?[0-9]*\.|-?[0-9]|\+[0-9]+\.")
_LONGEST_NAME = 1000  # of an included file, so that an unclosed quote does not swallow the deck

Line = tuple[Path, int, str]


@dataclass(slots=True)
class Card(Record):
    """A bulk data entry. `fields` are its data fields, eight to a row, in upper case."""

    name: str

    def unsupported(self, detail: str = "", remedy: str = "") -> ReadError:
        what = f"{self.name} {self.text(0)} with {detail}" if detail else self.name
        return self.error(f"{what} is not supported. {remedy}".strip())

    def _field_name(self, index: int) -> str:
        row = f" on continuation {index // 8}" if index >= 8 else ""
        return f"field {index % 8 + 2} of {self.name}{row}"

    def _expected_number(self) -> str:
        return "a number with a decimal point"

    def _number(self, text: str) -> float:
        """As in Nastran, 1.5-3 is 0.0015, and a real needs its point: so a shifted field shows."""
        if match := _REAL.fullmatch(text):
            return float(f"{match[1]}e{match[2]}" if match[2] else match[1])
        return 0.0 if text in ("0", "-0") else math.nan


def read_cards(path: Path) -> tuple[list[Record], list[Card]]:
    """The lines of the executive and case control, each a record of one field, and the bulk data.

    A file without BEGIN BULK is all bulk data.
    """
    lines, ended = [], False
    for line in _lines(Files(path), path):
        if ended := line[2].lstrip().startswith("ENDDATA"):
            break
        lines.append(line)
    starts = [(k, match[1]) for k, line in enumerate(lines) if (match := _BEGIN.match(line[2]))]
    for count, (index, what) in enumerate(starts):
        if count or what != "BULK":
            place = Record(*lines[index][:2], ())
            raise place.error(f"BEGIN {what[:40]} is not supported here. Export one bulk section.")
    if not starts:
        return [], list(_cards(lines))
    start = starts[0][0]
    control = [Record(file, number, (text.strip(),)) for file, number, text in lines[:start]]
    if not ended and any(line.text(0) == "CEND" for line in control):
        raise ReadError(f"{path} has no ENDDATA; it may be cut short.")
    return control, list(_cards(lines[start + 1 :]))


def _lines(files: Files, path: Path) -> Iterator[Line]:
    with files.lines(path) as lines:
        for number, line in lines:
            if match := _INCLUDE.match(line):
                asked_by = Record(path, number, ())
                yield from _lines(files, files.locate(_file_name(match[1], lines), asked_by))
            elif line := line.partition("$")[0].rstrip():
                yield path, number, line.upper()


def _file_name(text: str, lines: Iterator[tuple[int, str]]) -> str:
    """A name in quotes may go on over several lines."""
    quote = text[:1]
    if quote not in ("'", '"'):
        return text.partition("$")[0].strip()
    while text.count(quote) < 2 and len(text) < _LONGEST_NAME:
        text = text.rstrip() + next(lines, (0, quote))[1].strip()
    return text.split(quote)[1]


def _cards(lines: Iterable[Line]) -> Iterator[Card]:
    card, fields, last_marker = None, list[str](), ""
    for path, number, line in lines:
        head, data, marker = _split(line)
        if head[:1] in ("", "+", "*"):
            if card is None or (head[1:] and last_marker[1:] and head[1:] != last_marker[1:]):
                raise Record(path, number, ()).error(
                    "this continuation does not follow its entry. Put it right below."
                )
            if len(data) > 4 and len(fields) % 8:  # small fields after half a row of large ones
                fields += [""] * 4
            fields += data
        else:
            if card is not None:
                yield _closed(card, fields)
            card, fields = Card(path, number, (), head.rstrip("* ")), data
            if not _NAME.fullmatch(card.name):
                raise card.error(
                    f"{line[:24].strip()!r} does not begin a bulk data entry. Fields have 8 or 16 "
                    "columns or lie between commas, decimals have a point, and comments a $."
                )
        last_marker = marker
    if card is not None:
        yield _closed(card, fields)


def _closed(card: Card, fields: list[str]) -> Card:
    while fields and not fields[-1]:
        fields.pop()
    card.fields = tuple(fields)
    return card


def _split(line: str) -> tuple[str, list[str], str]:
    """The first field, the data fields of a whole row, and the continuation marker."""
    if "," not in line:
        line = line.expandtabs(8)
        head = line[:8].strip()
        width = 16 if "*" in head else 8
        return head, [line[k : k + width].strip() for k in range(8, 72, width)], line[72:80].strip()
    head, *data = (each.strip() for each in line.split(","))
    count, marker = 4 if "*" in head else 8, ""
    if len(data) == count + 1 and not _DATA.match(data[-1]):
        marker = data.pop()
    return head, data + [""] * (-len(data) % count if data else count), marker
