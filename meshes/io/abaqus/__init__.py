"""Abaqus and CalculiX input: its syntax, its names and its mesh."""

from meshes.io.abaqus.assembly import GEOMETRY, Assembly
from meshes.io.abaqus.keywords import Keyword, at_most, key
from meshes.io.abaqus.scope import Scope

__all__ = ["GEOMETRY", "Assembly", "Keyword", "Scope", "at_most", "key"]
