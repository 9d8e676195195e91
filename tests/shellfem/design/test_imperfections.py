import numpy as np
import pytest

import meshes
import shellfem as sf
from benchmarks.verification.closed_forms import square_plate


def test_a_mode_imperfection_grows_as_southwell_says():
    model = square_plate(10)
    linear = sf.linear_buckling(model, 2)
    imperfect = model.with_imperfection(sf.mode_imperfection(linear, 0.001))
    state = sf.solve(imperfect, 0.75 * linear.factors[0])
    assert state.displacement_of("centre")[2] == pytest.approx(0.003, rel=0.01)
    assert np.allclose(sf.mode_imperfection(linear, [0, 2]), 2 * linear.modes[1])
    with pytest.raises(sf.ModelError, match="3 amplitudes for 2 modes"):
        sf.mode_imperfection(linear, [1, 1, 1])


def test_axisymmetric_waves_lower_the_load_as_koiter_says():
    """Koiter (1963): (1 − λ)² = 1.5 c λ δ/t for small δ, with c = √(3 (1 − ν²))."""
    radius, c, ratio = 100.0, np.sqrt(3), 0.02
    half_wave = np.pi * np.sqrt(radius * 0.1 / (2 * c))
    angle = 2 * half_wave / radius  # the half wave around of the mode that couples

    def sector(u, v):
        return radius * np.cos(angle * u), radius * np.sin(angle * u), 2 * half_wave * v

    mesh = meshes.parametric(sector, 16, 32)
    planes = [
        sf.Symmetry("left", (0, 1, 0)),
        sf.Symmetry("right", (-np.sin(angle), np.cos(angle), 0)),
    ]
    ends = [sf.Symmetry("bottom", (0, 0, 1)), sf.Support("top", "rx ry")]
    model = sf.Model(
        mesh,
        sf.Homogeneous(sf.Isotropic(1, 0), 0.1),
        planes + ends,
        [sf.Displacement("top", uz=-1)],
    )
    quarter = sf.axisymmetric_waves(mesh, amplitude=1, half_waves=1)
    waves = 0.1 * ratio * (2 * quarter**2 - 1)  # a cosine, with its troughs on the planes
    knockdown = (
        sf.critical_point(model.with_imperfection(waves)).factor / sf.critical_point(model).factor
    )
    assert knockdown == pytest.approx(min(np.roots([1, -2 - 1.5 * c * ratio, 1])), abs=0.02)


def test_a_dimple_is_a_local_dent():
    mesh = meshes.cylinder(radius=10, length=20, n_around=40, n_along=20)
    w = sf.dimple(mesh, centre=(10, 0, 10), radius=4, depth=0.3)
    assert w[::40][6:15] == pytest.approx(-0.3 * np.cos(np.linspace(-1, 1, 9) * np.pi / 2) ** 2)
    assert not w[mesh.points[:, 0] < 9].any()
    with pytest.raises(sf.ModelError, match="Put the centre on the shell"):
        sf.dimple(mesh, centre=(0, 0, 10), radius=4, depth=0.3)


def test_shapes_are_fitted_to_curved_elements_or_refused():
    mesh = meshes.cylinder(radius=10, length=20, n_around=16, n_along=5, order=4)
    distance = np.linalg.norm(mesh.points - (10, 0, 10), axis=1).clip(max=6)
    w = sf.dimple(mesh, centre=(10, 0, 10), radius=6, depth=1)
    assert w == pytest.approx(-(np.cos(np.pi * distance / 12) ** 2), abs=0.01)
    waves = sf.axisymmetric_waves(mesh, amplitude=2, half_waves=3)
    assert waves == pytest.approx(2 * np.sin(3 * np.pi * mesh.points[:, 2] / 20), abs=0.005)
    with pytest.raises(sf.ModelError, match="too large for 21 half waves"):
        sf.axisymmetric_waves(mesh, amplitude=2, half_waves=21)
    with pytest.raises(sf.ModelError, match=r"too large for a dimple of radius 0\.5"):
        sf.dimple(mesh, centre=(10, 0, 10), radius=0.5, depth=1)


def test_a_modes_amplitude_is_that_of_its_crest_between_the_nodes():
    """One cubic element has no node at the middle of the plate."""
    mesh = meshes.rectangle(width=1, height=1, n_x=1, n_y=1, order=3)
    held = [sf.Support(edge, "uz") for edge in mesh.node_sets]
    held += [sf.Support("left", "ux"), sf.Support("bottom", "uy")]
    section = sf.Homogeneous(sf.Isotropic(1e6, 0.3), 0.01)
    modes = sf.linear_buckling(sf.Model(mesh, section, held, [sf.EdgeLoad("right", fx=-1)]))
    ((shape, _, (nodes,)),) = mesh.by_shape()
    middle = shape.values([(0, 0)]) @ sf.mode_imperfection(modes, 0.2)[nodes]
    assert np.linalg.norm(middle) == pytest.approx(0.2, rel=0.02)
