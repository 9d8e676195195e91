from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
from matplotlib.image import imread

import shellfem as sf
from benchmarks.verification.closed_forms import CARBON, square_plate
from benchmarks.verification.nonlinear import hinged_roof
from benchmarks.verification.shapes import triangulated


@pytest.fixture(scope="module")
def point():
    ply = sf.Orthotropic(**vars(CARBON) | {"strength": sf.Strength(Xt=9, Xc=8, Yt=1, Yc=2, S=1)})
    section = sf.Laminate([sf.Ply(ply, 1, angle) for angle in (30, 90, 30)], (1, 0, 0))
    model = square_plate(6, section=section, reshape=lambda mesh: triangulated(mesh, 0.3))
    return sf.critical_point(model.with_imperfection(np.full(49, 0.5)))


def test_vtu_holds_what_paraview_warps_and_colours_by(point, tmp_path):
    sf.write_vtu(tmp_path / "new" / "point.vtu", point)
    file = meshio.read(tmp_path / "new" / "point.vtu")
    assert np.array_equal(file.points, point.model.mesh.points)
    assert np.array_equal(file.point_data["mode"], point.mode)
    assert np.array_equal(file.point_data["displacement"], point.displacement)
    assert np.allclose(file.point_data["imperfection"], [0, 0, 0.5])
    on_elements = {name: np.concatenate(blocks) for name, blocks in file.cell_data.items()}
    for name in ("membrane_forces", "bending_moments", "shear_forces", "von_mises", "tsai_hill"):
        assert np.array_equal(on_elements[name], getattr(point, name))
    assert np.array_equal(on_elements["ply_3_stress_upper"], point.ply_stresses[:, 2, 1])
    assert np.allclose(on_elements["ply_2_direction"], [0, 1, 0])


def test_vtk_itself_reads_the_modes(point, tmp_path):
    pyvista = pytest.importorskip("pyvista")
    modes = sf.linear_buckling(point.model, 2)
    sf.write_vtu(tmp_path / "modes.vtu", modes)
    for grid in (pyvista.read(tmp_path / "modes.vtu"), sf.to_pyvista(modes)):
        assert np.allclose(
            grid.warp_by_vector("mode_2").points, point.model.mesh.points + modes.modes[1]
        )
        assert np.allclose(grid.cell_centers().points, point.model.mesh.centres)


def test_a_path_as_a_series_and_as_a_plot(tmp_path):
    path = sf.follow_path(hinged_roof(12.7, 4), steps=2)
    sf.write_pvd(tmp_path / "roof & co.pvd", path)
    files = [
        entry.get("file") for entry in ElementTree.parse(tmp_path / "roof & co.pvd").iter("DataSet")
    ]
    assert [meshio.read(tmp_path / name).cell_data["load_factor"][0][0] for name in files] == list(
        path.factors
    )

    axes = sf.plot_path(path, "centre", "uz").axes[0]
    assert [line.get_label() for line in axes.lines] == [
        "stable",
        "unstable",
        "stable",
        *["limit point"] * 2,
    ]
    with pytest.raises(sf.ModelError, match="write_pvd"):
        sf.write_vtu(tmp_path / "roof.vtu", path)


def test_a_picture_needs_no_display(point, tmp_path, monkeypatch):
    monkeypatch.setattr("sys.platform", "linux")
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    sf.plot(point, file=tmp_path / "mode.png")
    assert imread(tmp_path / "mode.png")[..., :3].std() > 0.1
    with pytest.raises(sf.ModelError, match="no display"):
        sf.plot(point)
