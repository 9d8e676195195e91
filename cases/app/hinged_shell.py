"""A cylinder or cone between hinged edges, shortened along its axis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

import meshes
import shellfem as sf
from meshes.measurements import Nominal


@dataclass(frozen=True, kw_only=True)
class IsotropicWall:
    thickness: float
    modulus: float
    poisson: float


@dataclass(frozen=True, kw_only=True)
class HingedShell:
    """Both edges hold all translations, and the top one moves down by the load factor."""

    radius: float
    length: float
    wall: IsotropicWall | sf.Laminate
    top_radius: float | None = None
    cutouts: Sequence[meshes.Cutout] = ()

    def model(self, size: Sequence[int], order: int = 1) -> sf.Model:
        """With so many elements around and along."""
        mesh = meshes.cone(
            radius=self.radius,
            top_radius=self.top_radius or self.radius,
            length=self.length,
            n_around=size[0],
            n_along=size[1],
            cutouts=self.cutouts,
            order=order,
        )
        return sf.Model(
            mesh,
            section=self.section,
            supports=[sf.Support("bottom", "ux uy uz"), sf.Support("top", "ux uy")],
            loads=[sf.Displacement("top", uz=-1.0)],
        )

    @property
    def section(self) -> sf.Homogeneous | sf.Laminate:
        if isinstance(wall := self.wall, sf.Laminate):
            return wall
        material = sf.Isotropic(E=wall.modulus, nu=wall.poisson)
        return sf.Homogeneous(material, thickness=wall.thickness)

    @property
    def thickness(self) -> float:
        if isinstance(self.wall, sf.Laminate):
            return float(np.sum([ply.thickness for ply in self.wall.plies]))
        return self.wall.thickness

    @property
    def nominal(self) -> Nominal:
        return Nominal(
            radius=self.radius,
            top_radius=self.top_radius,
            length=self.length,
            thickness=self.thickness,
        )

    @property
    def classical_load(self) -> float:
        """2π E t² cos²α / √(3 (1 − ν²)): of the closed isotropic shell with the half angle α."""
        if isinstance(wall := self.wall, sf.Laminate):
            raise sf.ModelError("The classical formula is for an isotropic wall.")
        cylinder = (
            2 * math.pi * wall.modulus * wall.thickness**2 / math.sqrt(3 - 3 * wall.poisson**2)
        )
        return cylinder / (1 + self.nominal.slope**2)
