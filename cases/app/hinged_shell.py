"""A cylinder or cone between hinged edges, shortened along its axis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

import meshes
import shellfem as sf
from meshes.measurements import Nominal

GRADING = 0.4  # by this share, elements are shorter than the mean where the edges bend the wall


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
        """With so many elements around and along. Curved ones get shorter towards the edges."""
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
            mesh if order == 1 or self.cutouts else self._graded(mesh, size[1]),
            section=self.section,
            supports=[sf.Support("bottom", "ux uy uz"), sf.Support("top", "ux uy")],
            loads=[sf.Displacement("top", uz=-1.0)],
        )

    def _graded(self, mesh: meshes.Mesh, n_along: int) -> meshes.Mesh:
        """Each ring of elements is stretched evenly, which keeps their order of accuracy."""
        even = np.linspace(0, 1, n_along + 1)
        graded = even - GRADING * np.sin(2 * np.pi * even) / (2 * np.pi)
        x, y, z = mesh.points.T
        share = np.interp(z / self.length, even, graded)
        radius = self.radius + share * ((self.top_radius or self.radius) - self.radius)
        scale = radius / np.hypot(x, y)
        return mesh.with_points(np.c_[scale * x, scale * y, share * self.length])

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
