import json
from types import SimpleNamespace

import numpy as np
import pytest

import meshes
import shellfem as sf
import uq
from cases import cooled_wall, plate_reliability
from cases.app.chapters.reduced_basis import compare, solve_in_full


def check(runs):
    plain, sampled = runs["AK-MCS"], runs["Monte Carlo"]
    for name in ("mean point", "nearest point"):
        assert runs[name]["probability"] == pytest.approx(plain["probability"], rel=0.03)
        assert 5 * runs[name]["full_solves"] <= plain["full_solves"]
    doubt = np.hypot(plain["error"], sampled["error"])
    assert abs(plain["probability"] - sampled["probability"]) < 2 * doubt


@pytest.mark.slow
def test_the_reduced_basis_saves_solves_on_the_wall():
    pytest.importorskip("skfem")
    here = uq.Campaign(workers=0, progress=False)
    runs = compare(cooled_wall.PROBLEM, samples=400, population=3000, campaign=here)[1].numbers
    assert runs["mean point"]["probability"] == pytest.approx(runs["AK-MCS"]["probability"], 0.03)
    assert 3 * runs["mean point"]["full_solves"] < runs["AK-MCS"]["full_solves"]


@pytest.mark.slow
@pytest.mark.parametrize("case", [plate_reliability, cooled_wall], ids=lambda case: case.__name__)
def test_both_cases_meet_their_targets(case, tmp_path):
    case.main(["--out", str(tmp_path)])
    summary = json.loads((tmp_path / "summary.json").read_text())
    check(runs := summary["reliability"])
    if plate := summary.get("plate"):
        assert 0 < plate["mesh_error"] < 0.02
    if field := summary.get("field_surrogate"):
        assert field["prognosis"] > 0.9999
        assert abs(field["probability"] - runs["AK-MCS"]["probability"]) < 3 * field["error"]


@pytest.mark.slow
def test_the_graded_plate_fails_where_a_finer_mesh_of_another_kind_does():
    fine = meshes.plate_with_hole(
        width=100, height=100, diameter=30, n_x=6, n_y=6, n_radial=8, order=6
    )
    own, other = (
        plate_reliability.failure_pressure(
            sf.linear_static(plate_reliability.plate(mesh, **plate_reliability.NOMINAL))
        )
        for mesh in (plate_reliability.graded(4), fine)
    )
    assert own == pytest.approx(other, rel=0.015)


def test_a_full_solve_takes_a_pair_or_a_system():
    matrix, load = np.array([[2.0, -1], [-1, 2]]), np.array([3.0, 0])
    for system in ((matrix, load), SimpleNamespace(matrix=matrix, load=load)):
        assert solve_in_full(system) == pytest.approx([2, 1])
