from dataclasses import replace

import pytest

import shellfem as sf
import uq
from cases import cone_ariane


def test_the_cone_has_the_published_formula_load_and_a_field_through_its_hatches():
    assert cone_ariane.INTERSTAGE.classical_load == pytest.approx(738_740, rel=1e-5)
    shell = cone_ariane.imperfect_cone(cone_ariane.INTERSTAGE.model((24, 8), 3))
    assert set(shell.model.mesh.node_sets) >= {"cutout_1", "cutout_2", "cutout_3"}
    expansion = uq.fix(shell).imperfection.expansion
    assert expansion.modes_total == 80 * 21
    assert 0.98 < expansion.variance_ratio[0] < 1.001 + expansion.dropped_share


@pytest.mark.slow
def test_the_closed_cone_converges_to_its_formula():
    """The formula is for a uniform membrane state, which hinged edges allow only with ν = 0."""
    closed = replace(cone_ariane.INTERSTAGE, cutouts=())
    closed = replace(closed, wall=replace(closed.wall, poisson=0))
    model = closed.model((24, 12), 4)
    factor = sf.linear_buckling(model, n_modes=1).factors[0]
    load = factor * sf.linear_static(model).reaction("bottom")[2]
    assert load == pytest.approx(closed.classical_load, rel=0.01)


@pytest.mark.slow
def test_the_cone_from_its_command_line(run_study, tmp_path):
    """Order 1 lies 5 % higher on 96x32, and falls to within 2 % on 384x128."""
    found = run_study(cone_ariane, tmp_path, "--samples", 4)
    assert found["samples"] == {"done": 4, "failed": 0}
    assert found["perfect_load"] == pytest.approx(found["converged_load"], rel=0.005)
    assert 0.98 < found["perfect_load"] / 271_000 < 1
    assert found["errors_include_mesh"]
    assert "Assumed: mean radius" in (tmp_path / "report.html").read_text(encoding="utf-8")
