import numpy as np
import pytest

import shellfem as sf
from cases import cylinder_collapse
from shellfem.assembly.numbering import Numbering


@pytest.mark.slow
def test_a_cylinder_comes_to_rest_in_a_stable_state_beyond_statics(run_study, tmp_path):
    case = cylinder_collapse.collapse((64, 16))
    motion = case.run(np.random.default_rng(0))
    first, last = motion[0], motion[-1]
    assert last.reaction("bottom")[2] < 0.75 * first.reaction("bottom")[2]
    assert last.reaction("bottom")[2] == pytest.approx(-last.reaction("top")[2], rel=1e-3)
    tangent = last._solution.equations.tangent(last._solution.configuration, 0.0)
    assert Numbering.of(last.model._structure).backend.factorise(tangent).negative_pivots == 0
    with pytest.raises(sf.AnalysisError, match="not reached"):
        sf.follow_path(last.model, case.shortening, max_steps=len(motion))
    found = run_study(cylinder_collapse, tmp_path, "--mesh", "40x10", workers=2)["collapse"]
    assert max(found["kinetic_share"]) < 1e-4
