import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import meshes
import shellfem as sf
from shellfem.design.approaches import Perturbation
from shellfem.design.rules import equivalent_amplitude

A_SHELL = {"radius": 101.6, "thickness": 0.116}
STEEL = sf.Isotropic(E=210_000, nu=0.3)


def cylinder(radius, length, thickness, n_around, n_along, material=STEEL):
    return sf.Model(
        meshes.cylinder(radius=radius, length=length, n_around=n_around, n_along=n_along),
        section=sf.Homogeneous(material, thickness),
        supports=[sf.Support("bottom", "ux uy uz"), sf.Support("top", "ux uy")],
        loads=[sf.Displacement("top", uz=-1.0)],
    )


def test_the_published_values_of_the_a_shell():
    assert sf.nasa_knockdown(**A_SHELL) == pytest.approx(0.24, abs=0.005)
    for yield_stress in (None, 235):
        check = sf.eurocode_check(**A_SHELL, length=202.29, E=104_410, yield_stress=yield_stress)
        assert check.load / 5073 == pytest.approx(0.12, abs=0.005)  # of the published perfect load
        assert check.load == pytest.approx(check.knockdown * 5343, rel=1e-3)
    assert equivalent_amplitude(**A_SHELL, quality="C") == pytest.approx(0.3433, abs=5e-5)


def test_a_stocky_steel_tube_in_the_plastic_range():
    tube = {"radius": 251, "thickness": 6, "E": 210_000, "quality": "B"}
    check = sf.eurocode_check(**tube, length=500, yield_stress=355)
    assert (check.alpha, check.chi) == pytest.approx((0.4872, 0.9058), abs=5e-5)
    assert sf.eurocode_check(**tube, length=500, yield_stress=100).chi == 1

    def cx(omega, **ends):
        length = omega * math.sqrt(251 * 6)
        return (
            sf.eurocode_check(**tube, length=length, **ends).critical_stress / check.critical_stress
        )

    assert cx(1) == pytest.approx(1.6)
    assert cx(251 / 6, ends="clamped") == pytest.approx(1 - 0.2 / 6)
    assert (cx(251 / 6), cx(1000)) == pytest.approx((0.8, 0.6))


@given(st.floats(20, 1400), st.floats(50, 2000), st.sampled_from("ABC"))
def test_the_resistance_grows_with_the_yield_stress_up_to_the_elastic_one(ratio, stress, quality):
    shell = {"radius": ratio, "thickness": 1, "length": ratio, "E": 2e5, "quality": quality}
    weak, strong, elastic = (
        sf.eurocode_check(**shell, yield_stress=each).stress
        for each in (stress, 1.01 * stress, None)
    )
    assert weak <= min(stress, strong * (1 + 1e-12))
    assert strong <= min(1.01 * weak, elastic) * (1 + 1e-12)


def test_the_orthotropic_rule():
    plain = sf.nasa_knockdown(radius=101.6, section=sf.Homogeneous(STEEL, 0.116, offset=1))
    assert plain == pytest.approx(sf.nasa_knockdown(**A_SHELL), rel=2e-3)

    ply = sf.Orthotropic(E1=10, E2=1, nu12=0, G12=1, G13=1, G23=1)
    cross_ply = sf.Laminate([sf.Ply(ply, 1, angle) for angle in (0, 90, 0)], direction=(0, 0, 1))
    a11, a22, d11, d22 = 21, 12, (26 * 10 + 1) / 12, (26 + 10) / 12
    phi = math.sqrt(500 / (d11 * d22 / (a11 * a22)) ** 0.25) / 29.8
    expected = 1 - 0.901 * (1 - math.exp(-phi))
    assert sf.nasa_knockdown(radius=500, section=cross_ply) == pytest.approx(expected)


def test_what_the_rules_do_not_cover_is_refused():
    with pytest.raises(sf.ModelError, match="either a thickness or a section"):
        sf.nasa_knockdown(radius=1)
    with pytest.raises(sf.ModelError, match="the same everywhere"):
        sf.nasa_knockdown(radius=9, section=sf.Homogeneous(STEEL, lambda x, y, z: 1 + z))
    with pytest.raises(sf.ModelError, match="quality must be one of"):
        sf.eurocode_check(**A_SHELL, length=1, E=1, quality="D")


def test_yielding_before_buckling_is_warned_of():
    model = cylinder(50, 60, 0.5, 24, 8, material=sf.Isotropic(E=210_000, nu=0))
    point = sf.critical_point(model)
    with pytest.warns(sf.YieldWarning, match="355 is reached"):
        assert sf.first_yield(point, 355) == pytest.approx(355 / 210_000 * 60, rel=0.02)
    assert sf.first_yield(point, 1e5) is None


def test_the_gnia_applies_the_mode_at_the_code_s_amplitude():
    perfect = sf.critical_point(cylinder(50, 40, 0.5, 32, 10))
    best, worst = (sf.eurocode_gnia(perfect, radius=50, thickness=0.5, quality=q) for q in "AC")
    np.testing.assert_allclose(
        np.abs(worst.model.imperfection), 0.5 * np.abs(perfect.mode), atol=1e-12
    )
    assert np.linalg.norm(best.model.imperfection, axis=1).max() == pytest.approx(0.2)
    assert best.reaction("bottom")[2] < 0.8 * perfect.reaction("bottom")[2]
    opposite = perfect.model.with_imperfection(-best.model.imperfection)
    assert best.factor <= sf.critical_point(opposite).factor


def test_a_perturbation_load_pushes_inward_and_stays():
    model = cylinder(50, 40, 0.5, 32, 10)
    sweep = sf.single_perturbation_load(model, at=(0, 50, 20), forces=[200, 50])
    assert sweep.points[1].factor < sweep.points[0].factor < sf.critical_point(model).factor
    for force, point in zip((50, 200), sweep.points, strict=True):
        assert point.reaction("bottom")[1] + point.reaction("top")[1] == pytest.approx(
            force, rel=0.01
        )
    with pytest.raises(sf.ModelError, match="is held"):
        sf.single_perturbation_load(model, at=(50, 0, 0))

    def plateau(*factors):
        points = tuple(each and replace(sweep.points[0], factor=each) for each in factors)
        return Perturbation(2.0 ** np.arange(len(points)), points).plateau

    assert plateau(0.9, 0.4, 0.7, 0.68, 0.66) == plateau(0.99, 0.95, 0.7, 0.68) == 2
    assert plateau(0.9, None, 0.7, 0.68) == 2
    assert plateau(0.99, 0.98, 0.96) is plateau(0.9, 0.7, 0.4) is None


@pytest.mark.slow
def test_the_perturbation_sweep_levels_off():
    model = cylinder(100, 120, 0.5, 100, 24)
    sweep = sf.single_perturbation_load(model, at=(100, 0, 60))
    loads = [point.reaction("bottom")[2] for point in (sweep.design, sweep.points[-1])]
    assert loads[1] == pytest.approx(loads[0], rel=0.1)
    assert 0.5 < loads[0] / sf.critical_point(model).reaction("bottom")[2] < 0.75
