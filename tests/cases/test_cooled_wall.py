import numpy as np
import pytest

from cases import cooled_wall
from cases.cooled_wall import conduction

MEANS = {name: law.mean() for name, law in cooled_wall.THERMAL.items()}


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
