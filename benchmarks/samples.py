"""The imperfect Delft cylinders that the benchmarks analyse."""

from functools import cache

import numpy as np

import shellfem as sf
from cases.app.discretisation import Discretisation
from cases.cylinder_delft import data, with_surface
from uq.buckling import ImperfectShell

FAMILY = data.FAMILIES["A"]
DEFAULT, PUBLISHED = FAMILY.converged_mesh, Discretisation(data.PUBLISHED_MESH)
KINDS = {
    "A-8": data.SHELLS["A-8"],
    "A-12": data.SHELLS["A-12"],
    "worst corner": data.Imperfections(0.012, 2000, 175),  # of the fuzzy support
}


@cache
def perfect(mesh: Discretisation = DEFAULT) -> sf.Model:
    return FAMILY.design.model(mesh.size, mesh.order)


def imperfect(kind: data.Imperfections, seed: int, mesh: Discretisation = DEFAULT) -> sf.Model:
    """A seed gives the same surface on every mesh."""
    return _shell(kind, mesh).sample(np.random.default_rng(seed))


def load(state: sf.State) -> float:
    return float(state.reaction("bottom")[2])


@cache
def _shell(kind: data.Imperfections, mesh: Discretisation) -> ImperfectShell:
    return with_surface(perfect(mesh), FAMILY, kind)
