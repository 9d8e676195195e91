from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ellipk

import meshes
import shellfem as sf
from benchmarks.verification.closed_forms import square_plate
from benchmarks.verification.nonlinear import cantilever, hinged_roof

EULER = np.pi**2 * 100 / 20**2


def column(n=24):
    return cantilever(10, sf.EdgeLoad("right", fx=-EULER), n)


@pytest.mark.parametrize("steps", [1, 10, 60])
@pytest.mark.parametrize(("thickness", "limits"), [(12.7, (0.742, 0.170)), (6.35, (0.195, -0.129))])
def test_both_roofs_snap_at_any_step_size(thickness, limits, steps):
    path = sf.follow_path(hinged_roof(thickness, 8), steps=steps)
    assert [point.kind for point in path.stability_points] == ["limit", "limit"]
    assert [point.factor for point in path.stability_points] == pytest.approx(limits, abs=0.008)
    assert [point.negative_pivots for point in path.stability_points] == [0, 1]
    assert path[-1].factor == pytest.approx(1)
    assert path[-1].displacement_of("centre")[2] < -28


def test_bifurcations_are_located_and_passed_without_turning_back():
    model = column()
    path = sf.follow_path(model, 30, steps=1)
    assert np.all(np.diff(path.factors) > 0)
    assert {point.kind for point in path.stability_points} == {"bifurcation"}
    found = [point.factor for point in path.stability_points]
    assert found == pytest.approx(sf.linear_buckling(model, 3).factors, rel=2e-3)
    assert found == pytest.approx([1, 9, 25], rel=0.03)


@pytest.mark.parametrize("side", [1, -1])
def test_the_secondary_branch_of_a_column_is_the_elastica(side):
    model = column()
    start = sf.switch_branch(sf.critical_point(model), amplitude=0.1 * side)
    path = sf.follow_path(model, 2.0, start=start, steps=5)
    modulus = np.array([np.sin(abs(state.rotation_of("right")[1]) / 2) for state in path])
    assert path.factors == pytest.approx((2 / np.pi * ellipk(modulus**2)) ** 2, rel=5e-3)
    assert side * path[-1].displacement_of("right")[2] == pytest.approx(
        20 * modulus[-1] / ellipk(modulus[-1] ** 2), rel=5e-3
    )
    assert not any(state.negative_pivots for state in path)


def test_the_secondary_branch_of_a_plate_is_where_imperfect_plates_go():
    model = square_plate(8)
    point = sf.follow_path(model, 8).stability_points[0]
    branch = sf.follow_path(model, 8, start=sf.switch_branch(point))[-1]
    imperfect = sf.solve(model.with_imperfection(sf.mode_imperfection(point, 1e-3)), 8)
    assert imperfect.negative_pivots == 0
    assert branch.displacement_of("centre")[2] == pytest.approx(
        imperfect.displacement_of("centre")[2], rel=2e-3
    )


def test_an_unstable_secondary_branch_loses_load():
    def panel(u, v):
        return 2540 * np.sin(0.2 * u - 0.1), 508 * v, 2540 * np.cos(0.2 * u - 0.1)

    mesh = meshes.parametric(panel, 10, 10).with_sets({"centre": [60]})
    hinges = [sf.Support(edge, "ux uy uz") for edge in ("left", "right")]
    model = sf.Model(mesh, hinged_roof(6.35, 2).section, hinges, [sf.Force("centre", fz=-3000)])
    point = sf.critical_point(model)
    assert point.kind == "bifurcation"  # a whole roof sways before its quarter would snap
    path = sf.follow_path(
        model, start=sf.switch_branch(point), until=lambda s: s.factor < 0.8 * point.factor
    )
    assert path[-1].factor < 0.8 * point.factor
    assert all(state.negative_pivots for state in path)


def test_load_control_stops_at_a_limit_point_and_hands_back_the_path():
    with pytest.raises(
        sf.AnalysisError, match=r"load factor 0\.74\d*: it is a limit point"
    ) as failure:
        sf.solve(hinged_roof(12.7, 8))
    point = failure.value.path.stability_points[0]
    assert point.factor == failure.value.factor
    with pytest.raises(sf.ModelError, match="Only a bifurcation"):
        sf.switch_branch(point)


def test_displacement_control_passes_snap_through_but_not_snap_back():
    control = sf.DisplacementControl("centre", "uz", -30)
    path = sf.follow_path(hinged_roof(12.7, 6), control=control, steps=10)
    assert len(path.stability_points) == 2
    assert np.isin(-3 * np.arange(11), path.displacement_of("centre")[:, 2].round(8)).all()
    with pytest.raises(sf.AnalysisError, match="uz of 'centre' snaps back") as failure:
        sf.follow_path(hinged_roof(6.35, 8), control=control)
    assert failure.value.path[-1].displacement_of("centre")[2] == pytest.approx(-17, abs=0.5)


@pytest.mark.parametrize("load", [4, -4])
@pytest.mark.parametrize("target", [4.933, -4.933])
def test_displacement_control_with_every_pair_of_signs(load, target):
    model = cantilever(10, sf.EdgeLoad("right", fz=load))
    end = sf.follow_path(model, control=sf.DisplacementControl("right", "uz", target), steps=3)[-1]
    assert end.displacement_of("right")[2] == pytest.approx(target)
    assert end.factor == pytest.approx(0.5 * np.sign(load * target), rel=2e-3)


def test_newton_converges_without_a_force_to_compare_with():
    model = cantilever(10, sf.EdgeLoad("right", fz=1))
    assert not sf.solve(replace(model, loads=[])).displacement.any()
    assert not sf.solve(model, 0).displacement.any()
    assert sf.solve(model, 1e-15).displacement_of("right")[2] == pytest.approx(1e-14 / 3, rel=2e-3)
    moved = sf.solve(replace(model, loads=[sf.Displacement("right", uz=4.933)]))
    assert moved.reaction("right")[2] == pytest.approx(2, rel=2e-3)


def test_an_unstable_state_comes_with_a_warning():
    with pytest.warns(sf.StabilityWarning, match=r"buckles near (1|0\.99)"):
        assert sf.solve(column(), 2).negative_pivots == 1


def test_a_path_that_runs_out_of_steps_says_so():
    with pytest.raises(sf.AnalysisError, match="max_steps=3") as failure:
        sf.follow_path(hinged_roof(12.7, 4), max_steps=3)
    assert len(failure.value.path) == 4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"control": "riks"}, "control must be"),
        ({"steps": 0}, "at least 1"),
        ({"factor": np.nan}, "finite"),
        ({"control": sf.DisplacementControl("right", "uz", 1)}, "do not move uz"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(sf.ModelError, match=message):
        sf.follow_path(column(), **options)


def test_a_rigid_shift_is_followed_without_stress():
    supports, loads = [sf.Support("left", "ux uy ry")], [sf.Displacement("left", uz=3)]
    path = sf.follow_path(replace(column(), supports=supports, loads=loads), steps=3)
    assert np.allclose(path[-1].displacement, [0, 0, 3])
    assert np.allclose(path[-1].von_mises, 0, atol=1e-6)
