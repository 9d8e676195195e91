"""Nastran input: its syntax, its coordinate systems and its mesh."""

from meshes.io.nastran.bulk import GEOMETRY, SHELLS, Bulk, Numbered
from meshes.io.nastran.cards import Card

__all__ = ["GEOMETRY", "SHELLS", "Bulk", "Card", "Numbered"]
