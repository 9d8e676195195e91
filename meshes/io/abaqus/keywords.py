"""The syntax of Abaqus and CalculiX input: keywords with parameters and data lines."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from meshes.errors import ReadError, did_you_mean
from meshes.io.text import Files, Record

_QUOTED_FIELDS = re.compile(r'((?:[^,"]|"[^"]*"?)*)(?:,|$)')
#: Parameters without a value, by which a keyword's next line is told from a data line.
_FLAGS = ("GENERATE", "INTERNAL", "UNSORTED", "COMPOSITE", "SYMMETRIC", "PERTURBATION", "NLGEOM")
_LONGEST_KEYWORD = 4000  # characters with all its lines; far beyond any real one


def key(name: str) -> str:
    """Neither case nor blanks count in keywords, parameters and names."""
    return "".join(name.split()).upper()


@dataclass(slots=True)
class Keyword(Record):
    """A keyword line, whose `fields` are the keyword and its parameters, and its data `rows`."""

    rows: list[Record] = field(default_factory=list)

    @property
    def name(self) -> str:
        return key(self.text(0))

    @property
    def title(self) -> str:
        return "*" + self.text(0).upper()[:40]

    def option(self, name: str) -> str | None:
        """A parameter's value as written; "" if it has none, and None if it is absent."""
        for each in self.fields[1:]:
            given, _, value = each.partition("=")
            if key(given) == key(name):
                return value.strip()
        return None

    def required(self, name: str) -> str:
        if not (value := self.option(name)):
            raise self.error(f"{self.title} needs the parameter {name}=.")
        return value

    def value(self, name: str) -> Record:
        """A required parameter, as a record of one field."""
        return Record(self.path, self.line, (self.required(name),))

    def choice(self, name: str, *choices: str) -> str:
        """Which of these values a parameter has; the first is the default."""
        given = self.option(name) or choices[0]
        for choice in choices:
            if key(choice) == key(given):
                return choice
        raise self.unsupported(f"{name}={given}", f"It may be {' or '.join(choices)}.")

    def allow(self, *names: str) -> None:
        """Refuse every other parameter, since it may change the answer."""
        for each in self.fields[1:]:
            given = each.partition("=")[0].strip()
            if given and key(given) not in map(key, names):
                raise self.unsupported(given.upper(), did_you_mean(given, names).strip())

    def unsupported(self, detail: str = "", remedy: str = "") -> ReadError:
        what = f"{self.title} with {detail[:60]}" if detail else self.title
        return self.error(f"{what} is not supported. {remedy}".strip())

    def data(self, least: int = 1, most: int | None = None) -> list[Record]:
        if len(self.rows) < least:
            raise self.error(f"{self.title} lacks a data line.")
        if most is not None and len(self.rows) > most:
            raise self.rows[most].error(f"{self.title} takes no further data line.")
        return self.rows


def at_most(row: Record, count: int) -> Record:
    """Refuse a row with further fields, as a decimal comma would make them."""
    if len(row.fields) > count:
        raise row.error(
            f"expected at most {count} fields, but found {len(row.fields)}. Commas separate "
            "fields; write decimals with a point."
        )
    return row


def read_keywords(path: Path) -> list[Keyword]:
    keywords: list[Keyword] = []
    for record in _records(Files(path), path):
        if isinstance(record, Keyword):
            keywords.append(record)
        elif keywords:
            keywords[-1].rows.append(record)
    if not keywords:
        raise ReadError(f"{path} is no Abaqus or CalculiX deck: no line begins with a *KEYWORD.")
    return keywords


def _records(files: Files, path: Path) -> Iterator[Record]:
    """Keyword and data lines, with included files in their place."""
    with files.lines(path) as lines:
        for number, line in _joined(lines):
            if not line.startswith("*"):
                if fields := _split(line):
                    yield Record(path, number, fields)
                continue
            keyword = Keyword(path, number, _split(line[1:]))
            if keyword.name == "INCLUDE":
                keyword.allow("INPUT")
                yield from _records(files, files.locate(keyword.required("INPUT"), keyword))
                continue
            yield keyword
            if keyword.name in ("NODE", "ELEMENT") and (name := keyword.option("INPUT")):
                yield from _records(files, files.locate(name, keyword))


def _joined(lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Lines without comments. A keyword line that ends in a comma goes on, if parameters follow."""
    start, open_keyword = 0, ""
    for number, line in lines:
        line = line.strip()
        if not line or line.startswith("**"):
            continue
        if open_keyword:
            if not line.startswith("*") and ("=" in line or key(line.split(",")[0]) in _FLAGS):
                number, line = start, open_keyword + line
            else:
                yield start, open_keyword
            open_keyword = ""
        if line.startswith("*") and line.endswith(",") and len(line) < _LONGEST_KEYWORD:
            start, open_keyword = number, line
        else:
            yield number, line
    if open_keyword:
        yield start, open_keyword


def _split(line: str) -> tuple[str, ...]:
    if '"' in line:
        fields = [each.replace('"', "").strip() for each in _QUOTED_FIELDS.findall(line)]
    else:
        fields = [each.strip() for each in line.split(",")]
    while fields and not fields[-1]:
        fields.pop()
    return tuple(fields)
