"""What the shell is made of through its thickness."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from shellfem import values
from shellfem.constitutive.laws import ElasticLaw, SectionLaw
from shellfem.constitutive.materials import Isotropic, Material
from shellfem.errors import ModelError
from shellfem.values import Field

Direction = ArrayLike | Callable[[np.ndarray, np.ndarray, np.ndarray], Sequence[ArrayLike]]


class _Section:
    def _law(self, elastic: ElasticLaw) -> SectionLaw:
        """The law on the section's elements, given the elastic one that its plies make there."""
        return elastic


@dataclass(frozen=True)
class Ply:
    """One layer. `angle` is in degrees from the laminate's direction, about the normal."""

    material: Material
    thickness: Field
    angle: Field = 0.0

    def __post_init__(self) -> None:
        if not isinstance(self.material, Material):
            raise ModelError(f"Expected an Isotropic or Orthotropic, not {self.material!r}.")
        values.require_positive(thickness=self.thickness)


@dataclass(frozen=True)
class Laminate(_Section):
    """Plies from the side opposite the normal upward.

    `direction`, a vector or a function of x, y, z, is projected on the surface to give 0°.
    `offset` is the distance from the mesh to the laminate's middle, along the normal.
    """

    plies: Sequence[Ply]
    direction: Direction | None = None
    _: KW_ONLY
    offset: Field = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "plies", tuple(self.plies))
        if not self.plies or not all(isinstance(ply, Ply) for ply in self.plies):
            raise ModelError("A Laminate needs a list of one or more Ply objects.")
        if self.direction is None:
            if not all(isinstance(ply.material, Isotropic) for ply in self.plies):
                raise ModelError("An orthotropic section needs a direction, such as (0, 0, 1).")
        elif not callable(self.direction):
            values.direction("direction", self.direction)


@dataclass(frozen=True)
class Homogeneous(_Section):
    """One material throughout; `direction` and `offset` are those of a `Laminate`.

    `thickness` is a number, an array over the mesh's nodes or elements, or a function of x, y, z.
    """

    material: Material
    thickness: Field
    _: KW_ONLY
    direction: Direction | None = None
    offset: Field = 0.0

    def __post_init__(self) -> None:
        as_laminate(self)


Section = Homogeneous | Laminate


def as_laminate(section: Section) -> Laminate:
    if isinstance(section, Laminate):
        return section
    if not isinstance(section, Homogeneous):
        raise ModelError(f"A section is a Homogeneous or a Laminate, not {section!r}.")
    ply = Ply(section.material, section.thickness)
    return Laminate([ply], section.direction, offset=section.offset)
