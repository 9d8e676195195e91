"""From the bytes of a study file to its root entry."""

import re
import tomllib
import warnings
from pathlib import Path

import meshes
from meshes.io import decode, read_bytes, wide_encoding

from .entry import Entry

MOST_BYTES = 1_000_000  # a larger file is no study, but a mesh or data given by mistake
_LONGEST_LINE = 10_000  # the parser takes quadratic time over a long dotted key
_COMMON_MISTAKES = {
    r"=\s*[+-]?\d+,\d": "Write decimals with a point.",
    r"=\s*[+-]?(\.\d|\d+\.(?!\d))": "A decimal point needs a digit on each side.",
    "[“”„‘’]": 'Use straight quotes: "…".',
    r'"[^"]*\\': "Write paths with / in place of \\.",
    r"=\s*(True|False|TRUE|FALSE)": "Write true or false in lower case.",
    r"=\s*[A-Za-z]": 'Text needs quotes: "…".',
}


def load(path: Path) -> Entry:
    content = read_bytes(path, MOST_BYTES)
    text = decode(content).replace("\xa0", " ")
    lines = text.split("\n")
    if not wide_encoding(content):
        _report_code_page(path, content, lines)
    for number, line in enumerate(lines, 1):
        if len(line) > _LONGEST_LINE:
            raise meshes.ReadError(
                f"{path}, line {number}: the limit is {_LONGEST_LINE:,} characters."
            )
    try:
        return Entry(tomllib.loads(text), (), path, text)
    except (ValueError, RecursionError) as error:
        raise meshes.ReadError(_syntax_message(path, error, lines)) from None


def _syntax_message(path: Path, error: Exception, lines: list[str]) -> str:
    cause, number = getattr(error, "msg", str(error)), getattr(error, "lineno", None)
    if match := re.fullmatch(r"(.*) \(at line (\d+), column \d+\)", cause, re.DOTALL):
        cause, number = match[1], int(match[2])  # before Python 3.14, only the text has the line
    elif number is None and isinstance(error, tomllib.TOMLDecodeError):
        number = len(lines)  # the text ended too soon
    if number is None:
        return f"{path}: this is not valid TOML ({cause})."
    hints = [hint for sign, hint in _COMMON_MISTAKES.items() if re.search(sign, lines[number - 1])]
    return " ".join([f"{path}, line {number}: this is not valid TOML ({cause}).", *hints[:1]])


def _report_code_page(path: Path, content: bytes, lines: list[str]) -> None:
    """TOML is UTF-8, and nothing in a file says which code page it has instead."""
    try:
        content.decode()
    except UnicodeDecodeError as error:
        number = decode(content[: error.start]).count("\n") + 1
        warnings.warn(
            f"{path}, line {number}: this is not UTF-8, and was read as Windows-1252: "
            f"{lines[number - 1][:80]!r}. If that is wrong, save the file as UTF-8.",
            meshes.MeshWarning,
            stacklevel=2,
        )
