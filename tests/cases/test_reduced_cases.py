import json

import numpy as np
import pytest

import uq
from cases import cooled_wall, plate_reliability
from cases.app.chapters.reduced_basis import compare
from cases.cooled_wall import conduction

MEANS = {name: law.mean() for name, law in cooled_wall.THERMAL.items()}


def check(runs):
    plain, sampled = runs["AK-MCS"], runs["Monte Carlo"]
    for name in ("mean point", "nearest point"):
        assert runs[name]["probability"] == pytest.approx(plain["probability"], rel=0.03)
        assert 5 * runs[name]["full_solves"] <= plain["full_solves"]
    doubt = np.hypot(plain["error"], sampled["error"])
    assert abs(plain["probability"] - sampled["probability"]) < 2 * doubt


def test_the_wall_balances_its_heat_and_obeys_fouriers_law():
    pytest.importorskip("skfem")
    _, films = conduction._parts()
    assert [films[face].sum() for face in ("hot", "cool", "out")] == pytest.approx(
        [1e-3, 5e-3, 1e-3]
    )
    field = cooled_wall.temperatures(**MEANS)
    flows = [
        MEANS[f"h_{n}"] * np.sum(film @ (MEANS[f"T_{n}"] - field)) for n, film in films.items()
    ]
    assert sum(flows) == pytest.approx(0, abs=1e-9 * flows[0])
    height = conduction.wall().p[1]
    low, high = (np.trapezoid(field[np.isclose(height, y)], dx=0.1) for y in (0, 5e-4))
    assert low - high == pytest.approx(flows[0] / 1e-3 * 5e-4 / MEANS["k_copper"])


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
    if field := summary.get("field_surrogate"):
        assert field["prognosis"] > 0.9999
        assert abs(field["probability"] - runs["AK-MCS"]["probability"]) < 3 * field["error"]
