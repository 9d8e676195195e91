from dataclasses import dataclass, replace

import numpy as np
import pytest

import shellfem as sf
from benchmarks.verification.closed_forms import CARBON
from benchmarks.verification.shapes import arch, triangulated
from shellfem.assembly.equations import Equations

PLIES = [sf.Ply(CARBON, 0.05, 30), sf.Ply(CARBON, 0.08, -50)]


@dataclass(frozen=True)
class PointByPoint(sf.Laminate):
    def _law(self, elastic):
        return replace(elastic)  # an equal law, which the element does not know to be linear


@pytest.mark.parametrize("membrane", ["auto", "enhanced"])
def test_gauss_points_give_what_integrating_beforehand_gives(membrane):
    mesh = triangulated(arch(5, 9, 0.6, 3, 3), 0.3)  # so slender that the membranes mix
    rng = np.random.default_rng(0)
    mesh = mesh.with_points(mesh.points + 0.1 * rng.uniform(-1, 1, mesh.points.shape))
    u, found = 0.1 * rng.standard_normal(5 * len(mesh.points)), []
    for kind in (sf.Laminate, PointByPoint):
        structure = sf.Model(
            mesh, kind(PLIES, (1, 1, 0.3), offset=0.02), membrane=membrane
        )._structure
        equations = Equations.ramp(structure, structure.growing)
        configuration = equations.configuration(u, 0.0)
        found.append(
            [equations.residual(configuration, 0.0), equations.tangent(configuration, 0.0)]
        )
    shares = structure.layout.fully_integrated(mesh)
    assert np.any((shares > 0.1) & (shares < 0.9)) == (membrane == "auto")
    for ours, expected in zip(*found, strict=True):
        assert np.allclose(ours, expected, rtol=0, atol=1e-12 * np.abs(expected).max())
