"""A section with another thickness or modulus."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

import shellfem as sf
from shellfem.model import Section, as_laminate

from ..errors import ParameterError


def with_wall(
    section: Section | Mapping[str, Section],
    *,
    thickness: float | np.ndarray | None = None,
    modulus: float | np.ndarray | None = None,
) -> Section:
    """The section with another total thickness, shared among its plies as before, or another E."""
    if isinstance(section, Mapping):
        raise ParameterError("thickness and modulus need a model with one section throughout")
    laminate = as_laminate(section)
    plies = list(laminate.plies)
    if thickness is not None:
        if any(callable(ply.thickness) for ply in plies):
            raise ParameterError("thickness cannot replace one that is a function of x, y, z")
        own = [np.asarray(ply.thickness, dtype=float) for ply in plies]
        plies = [
            replace(ply, thickness=thickness * share / sum(own))
            for ply, share in zip(plies, own, strict=True)
        ]
    if modulus is not None:
        material = plies[0].material
        if len(plies) > 1 or not isinstance(material, sf.Isotropic):
            raise ParameterError("modulus needs a section of one isotropic material")
        plies = [replace(plies[0], material=replace(material, E=modulus))]
    return replace(laminate, plies=plies)
