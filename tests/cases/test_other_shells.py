"""The cone, the plates and the study of measured shells."""

import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import meshes
import shellfem as sf
import uq
from cases import cone_ariane, measured_shells, plate_hole, plate_square
from cases.app.hinged_shell import HingedShell, IsotropicWall
from cases.app.report.notes import notes as notes_of
from cases.report import Study, publish
from uq.buckling import ImperfectShell

SCANS = Path(__file__).parents[3] / "shared" / "data" / "scans"
SHELL = "--radius 50 --length 60 --thickness 0.5 --modulus 70000 --mesh 24x8 --grid 24x9"


def run(case, folder, *flags):
    case.main([*map(str, flags), "--out", str(folder), "--workers", "1"])
    return json.loads((folder / "summary.json").read_text())


@pytest.mark.parametrize("make", [plate_square.square_plate, plate_hole.holed_plate])
def test_the_perfect_plates_are_within_one_percent_of_the_published(make):
    plate = make()
    point = sf.critical_point(plate.model)
    ours = point.reaction("left")[0] / plate_square.SIDE, point.factor
    assert ours == pytest.approx(plate.published, rel=0.01)


def test_a_plate_bowed_like_its_mode_amplifies_its_bow():
    """A bow w0 grows to w0 / (1 − p/pcr) while it is small beside the thickness."""
    model = plate_square.square_plate().model
    shell = plate_square.imperfect_plate(model, shortening=0.18, length_squared=1e4, nodes=4)
    x, y, _ = np.pi * model.mesh.points.T / plate_square.SIDE
    end = shell.path(model.with_imperfection(0.1 * np.sin(x) * np.sin(y)))[-1]
    assert end.factor == pytest.approx(0.18)
    share = shell.load(end) / 759_200
    assert 0.1 + end.displacement[:, 2].max() == pytest.approx(0.1 / (1 - share), rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("case", [plate_square, plate_hole])
def test_a_plate_weakens_until_the_stochastic_mesh_holds_the_variance(tmp_path, case):
    levels = run(case, tmp_path, "--samples", 12)["stochastic_mesh"]["levels"]
    coarse, *_, fine, finest = (each for each in levels if each["length_squared"] == 1e4)
    assert coarse["variance_error"] > 0.5 > 0.02 > fine["variance_error"]
    error = np.hypot(fine["mean"]["error"], finest["mean"]["error"])
    assert abs(fine["mean"]["value"] - finest["mean"]["value"]) < 3 * error
    assert coarse["mean"]["value"] > finest["mean"]["value"] + 3 * error


def test_the_cone_has_the_published_formula_load_and_a_field_through_its_hatches():
    assert cone_ariane.INTERSTAGE.classical_load == pytest.approx(738_740, rel=1e-5)
    shell = cone_ariane.imperfect_cone((48, 16))
    assert set(shell.model.mesh.node_sets) >= {"cutout_1", "cutout_2", "cutout_3"}
    expansion = uq.fix(shell).imperfection.expansion
    assert expansion.modes_total == 80 * 21
    assert 0.98 < expansion.variance_ratio[0] < 1.001 + expansion.dropped_share


@pytest.mark.slow
def test_the_closed_cone_converges_to_its_formula():
    """The formula is for a uniform membrane state, which hinged edges allow only with ν = 0."""
    closed = replace(cone_ariane.INTERSTAGE, cutouts=())
    closed = replace(closed, wall=replace(closed.wall, poisson=0))
    loads = []
    for n in (100, 140):
        model = closed.model((2 * n, n))
        factor = sf.linear_buckling(model, n_modes=1).factors[0]
        loads.append(factor * sf.linear_static(model).reaction("bottom")[2])
    limit = sf.mesh_convergence([100, 140], loads).value
    assert limit == pytest.approx(closed.classical_load, rel=0.01)


@pytest.mark.slow
def test_the_cone_from_its_command_line(tmp_path):
    found = run(cone_ariane, tmp_path, "--mesh", "60x20", "--samples", 4)
    assert found["samples"] == {"done": 4, "failed": 0}
    assert found["perfect_load"] < 0.7 * cone_ariane.INTERSTAGE.classical_load
    assert "Assumed: mean radius" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.fixture
def scans(tmp_path):
    """Three shells in degrees; the last has a name that is markup, and a thin wall."""
    (folder := tmp_path / "scans").mkdir()
    theta, z = (each.ravel() for each in np.meshgrid(np.arange(0, 360, 15), np.linspace(0, 60, 9)))
    for waves, name in enumerate(["a", "b", "c&$x^$[b]"], start=2):
        w = 0.03 * waves * np.cos(waves * np.radians(theta)) * np.sin(np.pi * z / 20)
        np.savetxt(folder / f"{name}.txt", np.c_[theta, z, w])
    np.savetxt(folder / f"{name}_thickness.txt", np.c_[theta, z, 0 * z + 0.3])
    return folder


@pytest.mark.slow
def test_a_folder_of_scans_gives_a_fuzzy_result_with_each_shell_on_it(tmp_path, scans):
    flags = [scans, *SHELL.split(), "--samples", 12]
    with pytest.raises(SystemExit, match=r"^error: .*a\.txt.*looks like degrees"):
        run(measured_shells, tmp_path / "out", *flags)
    assert not (tmp_path / "out").exists()

    found = run(measured_shells, tmp_path / "out", *flags, "--angles", "degrees")
    shells = found["measured"]["shells"]
    assert found["parameters"]["variance"]["lower"] == [shells[k]["variance"] for k in "ab"]
    wall = IsotropicWall(thickness=0.5, modulus=70_000, poisson=0.3)
    model = HingedShell(radius=50, length=60, wall=wall).model((24, 8))
    x, y, z = model.mesh.points.T
    w = 0.06 * np.cos(2 * np.arctan2(y, x)) * np.sin(np.pi * z / 20)
    load = sf.critical_point(model.with_imperfection(w)).reaction("bottom")[2]
    assert shells["a"]["load"] == pytest.approx(load, rel=0.01)
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert re.search(r"buckle clearly below the 5 % quantile.*c&amp;\$x\^\$\[b]", page)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--plies 0,90", "either --modulus, or --plies and --lamina"),
        ("--lamina 1,2,3", "needs 6 numbers"),
        ("--radius 0.05", "same unit"),
    ],
)
def test_a_shell_that_makes_no_sense_is_refused(capsys, flags, message):
    with pytest.raises(SystemExit):
        measured_shells.main(["scans", *SHELL.split(), *flags.split()])
    assert message in capsys.readouterr().err.splitlines()[-1]


@pytest.mark.slow
@pytest.mark.skipif(not SCANS.exists(), reason="needs the scans of the DESICOS project")
def test_three_real_scans_run_through(tmp_path):
    flags = "--radius 151 --length 300 --thickness 0.5232 --plies 24,-24,41,-41 --mesh 60x20"
    lamina = "--lamina", "150200,9400,0.32,5100,5100,5100"
    found = run(measured_shells, tmp_path, SCANS, *flags.split(), *lamina, "--samples", 12)
    assert [0.5 < each["knockdown"] < 1 for each in found["measured"]["shells"].values()] == [
        True
    ] * 3
    assert found["samples"] == {"done": 12, "failed": 0}


def test_any_mesh_under_forces_in_any_units_gets_a_report(tmp_path):
    """A ring of triangles in metres, with a field in space and the load factor as its load."""
    tube = meshes.cylinder(radius=0.05, length=0.06, n_around=16, n_along=5)
    triangles = tube.quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    model = sf.Model(
        meshes.Mesh(tube.points, triangles=triangles, node_sets=tube.node_sets),
        section=sf.Homogeneous(sf.Isotropic(E=7e10, nu=0.3), thickness=5e-4),
        supports=[sf.Support("bottom", "ux uy uz"), sf.Support("top", "ux uy")],
        loads=[sf.Force("top", fz=-1e6)],
    )
    axis = uq.Axis(tube.points, uq.SquaredExponential(length=0.03))
    shell = ImperfectShell(model, uq.GaussianField([axis], variance=1e-7), reaction=None)
    campaign = uq.Campaign(tmp_path, workers=0, progress=False)
    result = uq.monte_carlo(shell.knockdown, samples=3, campaign=campaign)
    study = Study(
        title="Tube", description="", mesh="small", shell=shell, result=result, yield_stress=1e12
    )
    publish(study, tmp_path)
    notes = json.loads((tmp_path / "summary.json").read_text())["notes"]
    assert f"buckles at the load factor {shell.perfect.factor:.4g} on" in notes["Mesh"]
    assert "below the yield stress" in notes["Yield"]
    assert "WARNING" in notes_of(replace(study, yield_stress=1e6))["Yield"]
