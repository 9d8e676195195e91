import numpy as np
import pytest

import shellfem as sf
import uq
from cases import cylinder_collapse
from cases.cylinder_delft import data, imperfect_cylinder
from shellfem.assembly.numbering import Numbering


@pytest.mark.slow
def test_a_cylinder_comes_to_rest_in_a_stable_state_beyond_statics():
    shell = imperfect_cylinder(data.FAMILIES["ST"], data.SHELLS["ST-6"], (64, 16))
    case = cylinder_collapse.collapse(shell)
    motion = case.run(np.random.default_rng(0))
    first, last = motion[0], motion[-1]
    assert last.reaction("bottom")[2] < 0.75 * first.reaction("bottom")[2]
    assert last.reaction("bottom")[2] == pytest.approx(-last.reaction("top")[2], rel=1e-3)
    tangent = last._solution.equations.tangent(last._solution.configuration, 0.0)
    assert Numbering.of(last.model._structure).backend.factorise(tangent).negative_pivots == 0
    with pytest.raises(sf.AnalysisError, match="not reached"):
        sf.follow_path(last.model, case.shortening, max_steps=len(motion))


@pytest.mark.slow
def test_a_coarse_mesh_admits_the_error_of_its_stability_points(run_study, tmp_path):
    flags = "--mesh", "16x3", "--order", 3
    found = run_study(cylinder_collapse, tmp_path, *flags, workers=2)["collapse"]
    assert max(found["kinetic_share"]) < 1e-4
    fine = imperfect_cylinder(data.FAMILIES["ST"], data.SHELLS["ST-6"], (48, 6), 4)
    here = uq.Campaign(workers=0, progress=False)
    loads = uq.sample(lambda rng: fine.load(fine.analyse(rng)), samples=2, campaign=here).values
    assert 0.01 < np.abs(found["buckling_load"] / loads - 1).max() < found["mesh_error"]
