import warnings

import pytest

import shellfem as sf
from benchmarks.convergence_problems import Meshing, dented, sector, sphere


@pytest.mark.parametrize("kind", ["regular", "triangles"])
def test_a_pole_that_acts_as_a_dent_is_not_silent(kind):
    """An eighth of 192×96. The classical load has the factor 1."""
    with pytest.warns(sf.CoarseMeshWarning, match=r"dent\. .* too low, by about 7%.*converged"):
        point = sf.critical_point(sphere(Meshing(48, 1, kind)))
    assert point.factor < 0.95
    assert point.elements_per_half_wave > 8


@pytest.mark.parametrize("shell", [sector, dented])
def test_irregular_meshes_of_shells_that_buckle_for_other_reasons_do_not_warn(shell):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        sf.critical_point(shell(Meshing(32, 1, "mixed")))
