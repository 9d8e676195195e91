"""Whole models from the input decks of other solvers. docs/formats.md lists what is read."""

import os
from dataclasses import dataclass
from pathlib import Path

from meshes.errors import ReadError
from meshes.io import format_of
from shellfem.decks import abaqus, nastran
from shellfem.decks.building import build
from shellfem.decks.steps import Step
from shellfem.model import Model

__all__ = ["READERS", "Step", "open_deck", "read_deck"]

#: By the format, as `meshes.io.format_of` names it.
READERS = {"abaqus": abaqus.describe, "nastran": nastran.describe}


@dataclass(frozen=True)
class Deck:
    """The model of one step. A deck without steps has none."""

    model: Model
    step: Step | None


def read_deck(path: str | os.PathLike[str], *, step: int | str | None = None) -> Model:
    """The model in an Abaqus, CalculiX or Nastran deck, with the supports and loads of one step.

    `step` is the number or name of a step or subcase: by default the first buckling step, or else
    the last step or the first subcase. Its loads grow with the load factor, and a preload is
    constant. Whatever would change the answer and is not supported raises a `meshes.ReadError`.
    """
    return open_deck(Path(path), step).model


def open_deck(path: Path, step: int | str | None = None) -> Deck:
    """As `read_deck`, but it also tells which step was taken."""
    if (kind := format_of(path)) not in READERS:
        raise ReadError(
            f"{path} is no Abaqus, CalculiX or Nastran deck (.inp, .bdf, .dat, .nas). A mesh has "
            "no sections, supports or loads: give them in a study file, or use meshes.read."
        )
    description = READERS[kind](path, step)
    return Deck(build(description), description.step)
