import numpy as np
import pytest

import shellfem as sf
from cases import plate_hole, plate_square


@pytest.mark.parametrize("order", [1, 4])
@pytest.mark.parametrize("plate", [plate_square.PLATE, plate_hole.PLATE], ids=lambda p: p.title)
def test_the_perfect_plates_are_within_one_percent_of_the_published(plate, order):
    point = sf.critical_point(plate.model(order))
    ours = point.reaction("left")[0] / plate_square.SIDE, point.factor
    assert ours == pytest.approx(plate.published, rel=0.01)


def test_a_plate_bowed_like_its_mode_amplifies_its_bow():
    """A bow w0 grows to w0 / (1 − p/pcr) while it is small beside the thickness."""
    model = plate_square.square_plate(4)
    shell = plate_square.imperfect_plate(model, shortening=0.18, length_squared=1e4, nodes=4)
    x, y, _ = np.pi * model.mesh.points.T / plate_square.SIDE
    end = shell.path(model.with_imperfection(0.1 * np.sin(x) * np.sin(y)))[-1]
    assert end.factor == pytest.approx(0.18)
    share = shell.load(end) / 759_200
    assert 0.1 + end.displacement[:, 2].max() == pytest.approx(0.1 / (1 - share), rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("case", [plate_square, plate_hole])
def test_a_plate_weakens_until_the_stochastic_mesh_holds_the_variance(run_study, tmp_path, case):
    levels = run_study(case, tmp_path, "--samples", 12)["stochastic_mesh"]["levels"]
    coarse, *_, fine, finest = (each for each in levels if each["length_squared"] == 1e4)
    assert coarse["variance_error"] > 0.5 > 0.02 > fine["variance_error"]
    error = np.hypot(fine["mean"]["error"], finest["mean"]["error"])
    assert abs(fine["mean"]["value"] - finest["mean"]["value"]) < 3 * error
    assert coarse["mean"]["value"] > finest["mean"]["value"] + 3 * error
    assert 0 < finest["mesh_error"] < 0.01
