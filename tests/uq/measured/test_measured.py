from pathlib import Path

import numpy as np
import pytest

import meshes
import shellfem as sf
import uq
from cases.cylinder_delft import data
from meshes import measurements as ms
from meshes.measurements.surfaces import FourierSeries
from uq.measured import fit_imperfections
from uq.measured.autocorrelation import autocorrelation

DELFT = Path(__file__).parents[4] / "shared" / "data" / "delft"
NOMINAL = ms.Nominal(radius=100, length=200)
needs_delft = pytest.mark.skipif(not DELFT.exists(), reason="needs the Delft measurements")


def waves(name, amplitude, half_waves=0):
    """Four waves around, on a constant offset."""
    cosines = np.zeros((3, 5))
    cosines[0, 0], cosines[half_waves, 4] = 7.0, amplitude
    return FourierSeries(NOMINAL, name=name, cosines=cosines, sines=0 * cosines)


def delft(name):
    family = data.FAMILIES[name]
    shells = ms.read_folder(DELFT, family.design.nominal, select=f"{name}_*")
    return family, {
        shell.name.removesuffix("_measured").replace("_", "-"): shell for shell in shells
    }


def test_the_estimate_for_a_single_wave_is_known():
    found = autocorrelation(waves("a", 0.2), grid=(40, 10))
    assert found.variance == pytest.approx(0.2**2 / 2)
    np.testing.assert_allclose(found.around, np.cos(4 * found.lags_around / 100), atol=1e-12)
    np.testing.assert_allclose(found.along, 1 - np.arange(10) / 10)
    assert (found.lags_along[-1], found.lags_around[-1]) == pytest.approx((200, 100 * np.pi))


def test_several_shells_span_fuzzy_parameters_and_a_field():
    shells = [waves("a", 0.1), waves("b", 0.4, half_waves=1), waves("c", 0.2, half_waves=2)]
    fit = fit_imperfections(shells, grid=(48, 21))
    assert fit.period == pytest.approx(2 * np.pi * 100 / 4, rel=1e-3)
    assert fit.shells["a"].l_h > fit.shells["b"].l_h > fit.shells["c"].l_h
    variance, own = fit.parameters()["variance"], [each.variance for each in fit.shells.values()]
    assert (*variance.support, variance.peak) == (own[0], own[1], own[2])
    assert fit.parameters(margin=0.25)["variance"].support == (own[0] / 1.25, own[1] * 1.25)

    mesh = meshes.cylinder(radius=100, length=200, n_around=48, n_along=20)
    field = uq.fix(fit.field(mesh))
    root = np.array([field.realisation(unit) for unit in np.eye(field.n_variables)])
    covariance = (root.T @ root[:, 0]).reshape(21, 48) / own[2]
    axial = np.exp(-(np.linspace(0, 200, 21) ** 2) / fit.shells["b"].l_h)
    expected = np.outer(axial, np.cos(4 * np.arange(48) * 2 * np.pi / 48))
    np.testing.assert_allclose(covariance, expected, atol=0.02)


def test_one_shell_gives_plain_numbers_and_mistakes_are_named():
    assert not uq.fuzzy_parameters(fit_imperfections([waves("a", 0.1)]).parameters())
    other = FourierSeries(ms.Nominal(radius=1, length=1), cosines=[[0, 1]], sines=[[0, 0]])
    for shells, message in (
        ([], "one or more shells"),
        ([waves("a", 0.1), waves("a", 0.2)], "different names"),
        ([waves("a", 0.1), other], "different nominal shapes"),
        ([waves("flat", 0)], "flat has no deviations"),
    ):
        with pytest.raises(uq.ParameterError, match=message):
            fit_imperfections(shells)


@needs_delft
@pytest.mark.parametrize("name", ["N", "B", "ST"])
def test_the_published_fits(name):
    """Tables 8.4 to 8.6, within 2 % or the printed digits. The table of B-4 gives another fit."""
    family, shells = delft(name)
    assert set(shells) == {key for key in data.SHELLS if key.startswith(f"{name}-")}
    shells.pop("B-4", None)
    grid = data.NODES_AROUND, family.nodes_along
    fit = fit_imperfections(list(shells.values()), grid=grid, period=family.period)
    for key, ours in zip(shells, fit.shells.values(), strict=True):
        published = data.SHELLS[key]
        assert ours.variance == pytest.approx(published.variance, rel=0.02, abs=0.00005)
        assert (ours.l_h, ours.l_u) == pytest.approx((published.l_h, published.l_u), rel=0.02)


@needs_delft
@pytest.mark.slow
@pytest.mark.parametrize(("name", "load"), [("N-6", 5648), ("B-1", 13_964), ("ST-2", 115_487)])
def test_the_measured_shells_buckle_where_a_separate_program_says(name, load):
    family, shells = delft(name.partition("-")[0])
    model = family.design.model(data.PUBLISHED_MESH)
    point = sf.critical_point(model.with_imperfection(shells[name].on(model.mesh)))
    assert point.reaction("bottom")[2] == pytest.approx(load, rel=0.005)


@needs_delft
@pytest.mark.slow
@pytest.mark.parametrize(("name", "load"), [("N-9", 5223), ("B-1", 13_289), ("ST-1", 108_420)])
def test_the_measured_shells_converge_where_a_separate_program_does(name, load):
    family, shells = delft(name.partition("-")[0])
    model = family.design.model(family.converged_mesh.size, family.converged_mesh.order)
    point = sf.critical_point(model.with_imperfection(shells[name]))
    assert point.reaction("bottom")[2] == pytest.approx(load, rel=0.01)
