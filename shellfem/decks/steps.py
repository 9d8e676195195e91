"""Which of a deck's steps or subcases to analyse."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from meshes.errors import ReadError, warn
from shellfem.errors import DeckWarning


@dataclass(frozen=True)
class Step:
    """A step or subcase, and the number of modes that it asks for."""

    noun: str  # "step" or "subcase"
    number: int
    name: str
    buckling: bool
    n_modes: int | None = None

    def __str__(self) -> str:
        return f"{self.noun} {self.number}" + (f" ({self.name})" if self.name else "")


def choose(path: Path, steps: Sequence[Step], wanted: int | str | None, *, default: int) -> int:
    """The index of the wanted step; or that of the first buckling step, or else `default`."""
    listing = ", ".join(map(str, steps[:20])) or "none"
    if wanted is not None:
        for index, step in enumerate(steps):
            if str(wanted).casefold() in (str(step.number), step.name.casefold()):
                return index
        raise ReadError(f"{path} has no step {wanted!r}. It has: {listing}.")
    buckling = [index for index, step in enumerate(steps) if step.buckling]
    index = buckling[0] if buckling else default
    if len(buckling or steps) > 1:
        message = f"{path} has {listing}. Took {steps[index]}; the option `step` chooses another."
        warn(message, DeckWarning)
    return index
