"""Mesh files, and the parts of the readers on which decks and study files build."""

from meshes.io.draft import Draft, Imported, grouped, to_mesh
from meshes.io.reading import format_of, read
from meshes.io.text import MOST_ITEMS, Record, decode, read_bytes, wide_encoding
from meshes.io.writing import write_arrays

__all__ = [
    "MOST_ITEMS",
    "Draft",
    "Imported",
    "Record",
    "decode",
    "format_of",
    "grouped",
    "read",
    "read_bytes",
    "to_mesh",
    "wide_encoding",
    "write_arrays",
]
