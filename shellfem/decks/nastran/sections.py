"""PSHELL and PCOMP, with each element's own thickness, offset and material direction."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from meshes.io import grouped
from meshes.io.nastran import SHELLS, Bulk, Card, Numbered
from shellfem.decks.description import Region, at_centres, errors_at, projected
from shellfem.decks.nastran.materials import RIGID, Materials, as_orthotropic
from shellfem.model import SHEAR_CORRECTION, Isotropic, Material, Ply

_MANY = 50  # PSHELLs alike but for their thickness: more are a thickness field, not named parts
_SAME_INERTIA = 1e-6  # 12I/T³ is 1 to the digits of a small field
_SAME_SHEAR = 1e-3  # TS/T is 5/6, even if it is written .833


def read_regions(bulk: Bulk) -> Iterator[Region]:
    properties, materials = Numbered("property", bulk.all("PSHELL", "PCOMP")), Materials(bulk)
    cards = [properties.card(shell, 1 if shell.text(1) else 0) for shell in bulk.shells.cards]
    for elements in _alike(bulk, cards):
        shells, card = [bulk.shells.cards[element] for element in elements], cards[elements[0]]
        offset = np.array([shell.real(SHELLS[shell.name].angle + 1, 0.0) for shell in shells])
        with errors_at(card):
            if card.name == "PSHELL":
                thickness = [_thickness(bulk.shells.cards[k], cards[k]) for k in elements]
                plies = [Ply(_shell_material(card, materials), np.array(thickness))]
            else:
                plies, middle = _laminate(card, shells, materials)
                offset += middle
        isotropic = all(isinstance(ply.material, Isotropic) for ply in plies)
        direction = None if isotropic else _directions(bulk, elements, shells)
        yield Region(elements, plies, direction, offset)


def _alike(bulk: Bulk, cards: list[Card]) -> Iterator[np.ndarray]:
    """The elements of each property. Many PSHELLs that differ only in thickness count as one."""
    families = defaultdict(list)
    for elements in grouped(bulk.properties).values():
        card = cards[elements[0]]
        family = (card.text(1), card.fields[3:]) if card.name == "PSHELL" else card.text(0)
        families[family].append(elements)
    for members in families.values():
        yield from [np.sort(np.concatenate(members))] if len(members) > _MANY else members


def _has_thicknesses(shell: Card) -> bool:
    own = SHELLS[shell.name]
    return own.thicknesses is not None and any(shell.fields[own.thicknesses :][: own.corners])


def _thickness(shell: Card, card: Card) -> float:
    """The mean of the corners' thicknesses, which are relative to T if TFLAG is 1."""
    if card.real(2, 1.0) <= 0:
        raise card.unexpected(2, "a positive thickness")
    if not _has_thicknesses(shell):
        return card.real(2)
    own: Any = SHELLS[shell.name]
    if shell.integer(own.relative, 0):
        return card.real(2) * sum(shell.reals(own.thicknesses, own.corners, 1.0)) / own.corners
    default = card.real(2) if card.text(2) else None
    return sum(shell.reals(own.thicknesses, own.corners, default)) / own.corners


def _shell_material(card: Card, materials: Materials) -> Material:
    if card.integer(3, 0) != card.integer(1, 0) or card.integer(10, 0):
        raise card.unsupported("MID2 other than MID1, or with MID4", "Use a PCOMP.")
    if abs(card.real(4, 1.0) - 1) > _SAME_INERTIA:
        raise card.unsupported("12I/T³ other than 1", "Use a PCOMP.")
    material = materials.find(card, 1)
    plane: Any = as_orthotropic(material)
    if not card.integer(5, 0):
        return replace(plane, G13=RIGID * plane.G12, G23=RIGID * plane.G12)
    ratio = card.real(6, SHEAR_CORRECTION) / SHEAR_CORRECTION
    if card.integer(5) == card.integer(1) and abs(ratio - 1) < _SAME_SHEAR:
        return material
    shear: Any = as_orthotropic(materials.find(card, 5))
    return replace(plane, G13=ratio * shear.G13, G23=ratio * shear.G23)


def _laminate(card: Card, shells: list[Card], materials: Materials) -> tuple[list[Ply], float]:
    """The plies, and the height of their middle. A blank MID or T is that of the ply before."""
    if card.text(7) not in ("", "SYM"):
        raise card.unsupported(f"LAM={card.text(7)}", "Leave it blank, or use SYM.")
    for shell in shells:
        if _has_thicknesses(shell):
            raise shell.unsupported("corner thicknesses on a PCOMP")
    layers: list[tuple[Material, float, float]] = []
    for start in range(8, max(len(card.fields), 9), 4):
        if layers and not any(card.fields[start : start + 4]):
            continue
        material = layers[-1][0] if layers and not card.text(start) else materials.find(card, start)
        thickness = card.real(start + 1, layers[-1][1] if layers else None)
        layers.append((material, thickness, card.real(start + 2, 0.0)))
    if card.text(7):
        layers += layers[::-1]
    half = sum(thickness for _, thickness, _ in layers) / 2
    return [Ply(*layer) for layer in layers], card.real(1, -half) + half


def _directions(bulk: Bulk, elements: np.ndarray, shells: list[Card]) -> np.ndarray:
    """A whole number is a system, whose x axis counts; a real is an angle from the first edge
    or, above first order, from the line of constant η through the centre."""
    _, axes, normals = at_centres(bulk.draft, elements)
    angles = np.zeros((len(shells), 1))
    for row, shell in enumerate(shells):
        if not shell.is_integer(field := SHELLS[shell.name].angle):
            angles[row] = np.radians(shell.real(field, 0.0))
        elif (system := bulk.systems.get(shell.integer(field), shell)).kind == "R":
            axes[row] = system.axes[0]
        else:
            raise shell.unsupported("an MCID that is not rectangular", "Give THETA instead.")
    along = projected(axes, normals)
    for row in np.flatnonzero(~along.any(axis=1) & normals.any(axis=1)).tolist():
        raise shells[row].error("the x axis of this element's MCID is along its normal.")
    return np.cos(angles) * along + np.sin(angles) * np.cross(normals, along)
