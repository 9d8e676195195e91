import numpy as np
import pytest

import shellfem as sf
from cases import propfan

MESH = propfan.blade_mesh(propfan.DEFAULT_MESH.order)


@pytest.mark.parametrize("scheme", [None, pytest.param(sf.HHT(), marks=pytest.mark.slow)], ids=str)
def test_the_blade_follows_the_rigid_body_over_two_turns(scheme):
    motion = propfan.spin_up(propfan.blade(MESH), scheme)
    rigid = propfan.rigid_force(motion[0].model, 10, motion.times)
    assert np.abs(motion.reaction("hub")[:, 1] - rigid).max() < 0.03 * np.abs(rigid).max()
    assert np.unwrap([state.rotation_of("hub")[2] for state in motion])[-1] > 4 * np.pi


@pytest.mark.slow
def test_the_fuzzy_force_is_that_of_rigid_blades(run_study, tmp_path):
    found = run_study(propfan, tmp_path, workers=2)
    times, process = np.array(found["process"]["times"]), found["process"]
    blades = [propfan.blade(MESH, density=density) for density in np.linspace(1500, 1700, 9)]
    forces = [
        propfan.rigid_force(b, torque, times) for b in blades for torque in np.linspace(9, 11, 21)
    ]
    for side, extreme in (("lower", np.min), ("upper", np.max)):
        assert np.abs(process[side][0] - extreme(forces, axis=0)).max() < 0.04 * np.max(forces)
    shares = {name: np.mean(each["value"]) for name, each in found["sobol"].items()}
    assert shares["correlation"] < 0.01 < shares["density"] < shares["torque"]
    assert 0 < process["mesh_error"] < 0.01
