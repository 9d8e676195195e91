"""MAT1 and MAT8."""

from dataclasses import replace

from meshes.io.nastran import Bulk, Card, Numbered
from shellfem.decks.description import errors_at
from shellfem.model import Isotropic, Material, Orthotropic, Strength

#: Stands in for infinite transverse shear stiffness, as a multiple of the in-plane modulus.
RIGID = 100.0
_CONSISTENT = 0.01  # Nastran's own tolerance on E = 2 (1 + ν) G


class Materials:
    def __init__(self, bulk: Bulk) -> None:
        self._cards = Numbered("material", bulk.all("MAT1", "MAT8"))

    def find(self, asked_by: Card, field: int) -> Material:
        card = self._cards.card(asked_by, field)
        with errors_at(card):
            return _mat1(card) if card.name == "MAT1" else _mat8(card)


def as_orthotropic(material: Material) -> Orthotropic:
    if isinstance(material, Orthotropic):
        return material
    E, nu = float(material.E), float(material.nu)  # type: ignore[arg-type]
    G = E / (2 * (1 + nu))
    return Orthotropic(E1=E, E2=E, nu12=nu, G12=G, G13=G, G23=G, density=material.density)


def _mat1(card: Card) -> Material:
    """Any two of E, G and ν give the third. If all three are there, each one counts."""
    E, G, nu, density = card.reals(1, 4, 0.0)
    if sum(bool(card.text(field)) for field in (1, 2, 3)) < 2:
        raise card.error("MAT1 needs two of E, G and NU.")
    if not card.text(1):
        E = 2 * (1 + nu) * G
    elif not card.text(3) and G:
        nu = E / (2 * G) - 1
    material = Isotropic(E, nu, density=density or None)
    if card.text(2) and abs(2 * (1 + nu) * G / E - 1) > _CONSISTENT:
        return replace(as_orthotropic(material), G12=G, G13=G, G23=G)
    return material


def _mat8(card: Card) -> Material:
    E1, E2, nu12, G12, G13, G23, density = card.reals(1, 7, 0.0)
    Xt, Xc, Yt, Yc, S = map(abs, card.reals(11, 5, 0.0))
    in_stresses = Xt and Yt and S and not card.real(18, 0.0)
    return Orthotropic(
        E1=E1,
        E2=E2,
        nu12=nu12,
        G12=G12,
        G13=G13 or RIGID * G12,
        G23=G23 or RIGID * G12,
        density=density or None,
        strength=Strength(Xt=Xt, Xc=Xc or Xt, Yt=Yt, Yc=Yc or Yt, S=S) if in_stresses else None,
    )
