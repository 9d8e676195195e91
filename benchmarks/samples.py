"""The imperfect Delft cylinders that the benchmarks analyse."""

import numpy as np

import shellfem as sf
from cases.cylinder_delft import data as delft_data
from cases.cylinder_delft import imperfect_cylinder
from uq import GaussianField

FAMILY = delft_data.FAMILIES["A"]


def perfect(n_around: int = 200) -> sf.Model:
    return _shell(delft_data.SHELLS["A-8"], n_around).model


def field(parameters: delft_data.Imperfections, n_around: int = 200) -> GaussianField:
    return _shell(parameters, n_around).imperfection


def imperfect(model: sf.Model, deviations: GaussianField, seed: int) -> sf.Model:
    return model.with_imperfection(deviations.sample(np.random.default_rng(seed)))


def _shell(parameters: delft_data.Imperfections, n_around: int):
    return imperfect_cylinder(FAMILY, parameters, (n_around, n_around // 2))
