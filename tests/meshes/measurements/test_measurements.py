"""Measurement files, written here from a surface that is known in closed form."""

import json
import re
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

import meshes
from meshes import measurements as ms
from meshes.measurements import table
from meshes.measurements.surfaces import Scan

SCANS = Path(__file__).parents[4] / "shared" / "data" / "scans"
CYLINDER = ms.Nominal(radius=100, length=240, thickness=0.5)
CONE = ms.Nominal(radius=120, top_radius=80, length=240, thickness=0.5)


def wave(theta, z):
    """It is orthogonal to every shift, tilt and taper, so a best fit leaves it whole."""
    return 0.3 * np.cos(3 * theta + 1) * np.cos(np.pi * z / 240) + 0.1 * np.sin(2 * theta)


def scattered(count=300):
    theta, z = np.random.default_rng(0).uniform([-np.pi, 0], [np.pi, 240], (count, 2)).T
    return np.column_stack([theta, z, wave(theta, z)]).round(4)


def in_space(nominal, theta, z, w):
    cosine = 1 / np.hypot(1, nominal.slope)
    radius = nominal.radius + nominal.slope * z + w * cosine
    height = z - w * cosine * nominal.slope
    return np.column_stack([radius * np.cos(theta), radius * np.sin(theta), height])


def rings(n_around=48, n_along=13):
    theta, z = np.meshgrid(np.arange(n_around) * 2 * np.pi / n_around, np.linspace(0, 240, n_along))
    return theta.ravel(), z.ravel()


def saved(folder, rows, name="scan.txt", **options):
    np.savetxt(folder / name, rows, **{"fmt": "%.10g", "comments": ""} | options)
    return folder / name


def at_nodes(mesh):
    x, y, z = mesh.points.T
    return wave(np.arctan2(y, x), z)


def test_a_scan_crosses_the_seam_and_a_gap(tmp_path):
    rows = scattered(2500)
    gap = (np.abs(rows[:, 0]) > np.pi - 0.15) & (np.abs(rows[:, 1] - 100) < 30)
    scan = ms.read(saved(tmp_path, rows[~gap]), CYLINDER)
    hole = meshes.Cutout(angle=90, z=100, width=40, height=60)
    for mesh in (
        meshes.cylinder(radius=100, length=240, n_around=70, n_along=20, cutouts=[hole]),
        meshes.panel(radius=100, length=120, angle=200, n_around=30, n_along=8),
    ):
        np.testing.assert_allclose(scan.on(mesh), at_nodes(mesh), atol=0.012)
    np.testing.assert_allclose(scan.at(-np.pi, [0, 90]), scan.at(np.pi, [0, 90]), atol=1e-12)


def test_the_shape_does_not_depend_on_the_normals_or_the_axis_of_the_mesh():
    theta, z = rings()
    scan = Scan(CONE, theta=theta, z=z, values=wave(theta, z))
    mesh = meshes.cone(radius=120, top_radius=80, length=240, n_around=30, n_along=8)
    np.testing.assert_allclose(scan.on(mesh), at_nodes(mesh), atol=0.005)
    inside_out = meshes.Mesh(mesh.points, mesh.quads[:, ::-1])
    np.testing.assert_allclose(scan.on(inside_out), -scan.on(mesh))
    lying = mesh.with_points(mesh.points[:, [2, 0, 1]] + [50, -20, 7])
    np.testing.assert_allclose(scan.on(lying), scan.on(mesh), atol=1e-6)
    assert ms.Nominal.of(lying, thickness=0.5) == CONE
    with pytest.raises(ms.MeasurementError, match=r"not of the measured shell.*same units"):
        scan.on(mesh.with_points(mesh.points / 1000))
    with pytest.raises(ms.MeasurementError, match="not metres for millimetres"):
        ms.Nominal.of(mesh, thickness=0.0005)
    with pytest.raises(ms.MeasurementError, match="no cylinder or cone"):
        ms.Nominal.of(meshes.rectangle(width=1, height=2, n_x=6, n_y=6))


@pytest.mark.parametrize("nominal", [CYLINDER, CONE])
@pytest.mark.parametrize("seed", range(3))
def test_a_raw_scan_in_any_frame_gives_its_deviations(tmp_path, nominal, seed):
    rng = np.random.default_rng(seed)
    theta, z = rings()
    points = np.vstack([in_space(nominal, theta, z, wave(theta, z)), rng.normal(0, 20, (12, 3))])
    points = Rotation.random(rng=rng).apply(points) + rng.normal(0, 500, 3)
    with pytest.warns(ms.MeasurementWarning, match="12 stray points"):
        scan = ms.read(saved(tmp_path, points), nominal)
    np.testing.assert_allclose(scan.values, wave(theta, z), atol=1e-3)
    upside_down = not nominal.slope and scan.z[0] > 120
    np.testing.assert_allclose(240 - scan.z if upside_down else scan.z, z, atol=0.01)


def test_a_fourier_table_follows_its_formula(tmp_path):
    cosines, sines = np.zeros((2, 3, 4))
    cosines[1, 3], sines[1, 3], sines[0, 2] = 0.6 * np.cos(1), -0.6 * np.sin(1), 0.2
    saved(tmp_path, cosines, "S1.FC_A")
    labelled = np.column_stack([[0, 1, 2], sines])
    path = saved(tmp_path, labelled, "s1.fc_b", delimiter=";", header="k\\l;0;1;2;3")
    mesh = meshes.cylinder(radius=100, length=240, n_around=17, n_along=5)
    np.testing.assert_allclose(ms.read(path, CYLINDER).on(mesh), at_nodes(mesh), atol=1e-9)
    inward = ms.read(path, CYLINDER, positive="inward", value_scale=1)
    np.testing.assert_allclose(inward.on(mesh), -2 * at_nodes(mesh), atol=1e-9)

    saved(tmp_path, cosines[:1], "S1.FC_A")
    with pytest.raises(ms.MeasurementError, match=r"1 rows of 4.*same size"):
        ms.read(path, CYLINDER)
    (tmp_path / "S1.FC_A").unlink()
    with pytest.raises(ms.MeasurementError, match=r"needs one table s1\.FC_A beside it"):
        ms.read(path, CYLINDER)


def lines(separator, rows=None):
    rows = scattered() if rows is None else rows
    return "\n".join(separator.join(f"{value:.10g}" for value in row) for row in rows)


SAVED_AS = {
    "utf-16": lambda: ("θ\tz\tw\r\n" + lines("\t").replace("\n", "\r\n")).encode("utf-16"),
    "German": lambda: ("Prüfling 3\n\nWinkel;Höhe;w\n" + lines(";").replace(".", ",")).encode(
        "cp1252"
    ),
    "quoted": lambda: ('"' + lines('","').replace(".", ",").replace("\n", '"\n"') + '"').encode(),
    "comma and space": lambda: lines(" ").replace(".", ",").encode(),
    "comments": lambda: ("# scanned 3 4 2020\n300\n" + lines("  ") + "\n\nEND\n").encode(),
    "typeset": lambda: lines(" ; ").replace("-", "−").replace("\n", ";\n\n").encode("utf-8-sig"),
    "titled": lambda: ("Imperfection of R26\n# columns: angle x value\n" + lines(" ")).encode(),
    "accounting": lambda: re.sub(r"-([\d.]+)", r"(\1)", lines("\t")).encode(),
    "Fortran": lambda: lines("D+00 ").encode(),
    "reordered": lambda: ("Z, W, Theta\n" + lines(", ", scattered()[:, [1, 2, 0]])).encode(),
    "numbered": lambda: lines(",", np.column_stack([range(300), scattered()])).encode(),
    "labelled": lambda: ("P " + lines(" ").replace("\n", "\nP ")).encode(),
    "radii": lambda: lines(" ", np.add(scattered(), [0, 0, 100])).encode(),
    "units": lambda: (
        "# phi [°] z [mm] dev (µm)\n" + lines(" ", scattered() * [180 / np.pi, 1, 1000])
    ).encode(),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_file_as_people_save_it_gives_the_clean_result(tmp_path, form):
    (tmp_path / "scan.csv").write_bytes(SAVED_AS[form]())
    scan = ms.read(tmp_path / "scan.csv", CYLINDER)
    np.testing.assert_allclose(np.c_[scan.theta, scan.z, scan.values], scattered(), atol=1e-7)


RAW = in_space(CYLINDER, *scattered().T)
MISTAKES = {
    "degrees, not radians": (scattered() * [180 / np.pi, 1, 1], {}, {"angles": "degrees"}),
    "radians, not degrees": (scattered(), {"angles": "degrees"}, {}),
    "metres for millimetres: set scale to 1000": (scattered() / [1, 1e3, 1e3], {}, {"scale": 1e3}),
    "mean radius is 0.09.*metres for millimetres": (RAW / 1000, {}, {"scale": 1000}),
    "Set value_scale to 1000": (scattered() / [1, 1, 1000], {}, {"value_scale": 1000}),
    "z runs from .* to 0.2.*metres": (
        scattered() / [1, 1e3, 1],
        {},
        {"scale": 1e3, "value_scale": 1},
    ),
    "inches for millimetres": (scattered() / [1, 25.4, 25.4], {}, {"scale": 25.4}),
    "set columns if the angle": (scattered()[:, [1, 0, 2]] * [1, 9, 1], {}, None),
    "only part of the shell.*span 179°": (scattered() / [2, 1, 1], {}, None),
    "only part of the shell.*z from 0.* to 119": (scattered() / [1, 2, 1], {}, None),
    "as a thickness would": (np.add(scattered() / [1, 1, 10], [0, 0, 0.5]), {}, None),
    "lie on no cylinder": (np.random.default_rng(0).uniform(0, 99, (300, 3)), {}, None),
    "on no cylinder. Crop": (np.ones((300, 3)), {}, None),
    "has 20 points": (scattered(20), {}, None),
    "has 2 columns": (scattered()[:, :2], {}, None),
    "no option 'unit'": (scattered(), {"unit": "mm"}, {}),
}


@pytest.mark.parametrize("message", MISTAKES)
def test_a_mistake_is_named_and_its_remedy_works(tmp_path, message):
    rows, wrong, remedy = MISTAKES[message]
    with pytest.raises(ms.MeasurementError, match=message):
        ms.read(saved(tmp_path, rows), CYLINDER, **wrong)
    if remedy is not None:
        scan = ms.read(tmp_path / "scan.txt", CYLINDER, **remedy)
        clean = RAW if "mean radius" in message else scattered()
        expected = ms.read(saved(tmp_path, clean), CYLINDER)
        for name in ("theta", "z", "values"):
            np.testing.assert_allclose(getattr(scan, name), getattr(expected, name), atol=1e-5)


def test_a_partial_scan_serves_a_mesh_of_that_part_only(tmp_path):
    rows = scattered(1500)
    scan = ms.read(saved(tmp_path, rows[rows[:, 0] > 0]), CYLINDER, partial=True)
    panel = meshes.panel(radius=100, length=240, angle=170, n_around=12, n_along=8)
    np.testing.assert_allclose(scan.on(panel), at_nodes(panel), atol=0.04)
    with pytest.raises(ms.MeasurementError, match="only part of the mesh"):
        scan.on(meshes.cylinder(radius=100, length=240, n_around=24, n_along=8))


@pytest.mark.parametrize("line", [1, 150, 300])
@pytest.mark.parametrize("fault", ["1.0;2.0", "#VALUE!;2;3", "1;2;3;4", "1;2,5;0.1", "1;2;0.1mm"])
def test_a_faulty_row_is_named_wherever_it_is(tmp_path, line, fault):
    rows = lines(";").split("\n")
    rows[line - 1] = fault.replace("1;2", "3;7")
    (tmp_path / "scan.csv").write_text("\n".join(rows))
    with pytest.raises(ms.MeasurementError, match=f"scan.csv, line {line}:"):
        ms.read(tmp_path / "scan.csv", CYLINDER)


def test_what_is_left_out_or_moved_is_reported(tmp_path):
    rows = np.subtract(scattered(), [0, 120, 0])
    rows[[4, 9], 2] = np.nan
    with pytest.warns(ms.MeasurementWarning) as caught:
        scan = ms.read(saved(tmp_path, rows), CYLINDER, trim=5)
    assert "2 rows with an empty cell, the first in line 5" in str(caught[0].message)
    assert "centred" in str(caught[1].message)
    assert 5 < scan.z.min() < scan.z.max() < 235


def test_files_that_are_no_tables_are_refused(tmp_path, monkeypatch):
    for content, message in ((b"", "no table"), (b"PK\3\4\0\0\0" * 9, "not a text file")):
        (tmp_path / "scan.txt").write_bytes(content)
        with pytest.raises(ms.MeasurementError, match=message):
            ms.read(tmp_path / "scan.txt", CYLINDER)
    with pytest.raises(ms.MeasurementError, match="cannot be read"):
        ms.read(tmp_path / "absent.txt", CYLINDER)
    monkeypatch.setattr(table, "MAX_BYTES", 1000)
    with pytest.raises(ms.MeasurementError, match="larger than the limit"):
        ms.read(saved(tmp_path, scattered()), CYLINDER)


@pytest.mark.filterwarnings("ignore::meshes.measurements.MeasurementWarning")
@given(st.integers(0, 6000), st.integers(0, 3000), st.binary(max_size=6), st.booleans())
def test_a_mangled_file_gives_a_scan_or_a_clear_error(tmp_path_factory, start, lost, noise, raw):
    content = lines(",", RAW.round(2) if raw else None).encode()
    path = tmp_path_factory.getbasetemp() / "mangled.csv"
    path.write_bytes(content[:start] + noise + content[start + lost :])
    with suppress(ms.MeasurementError):
        assert np.abs(ms.read(path, CYLINDER).values).std() < 5


@pytest.mark.parametrize("stem", ["S1.", ""])
def test_a_pair_of_fourier_tables_is_one_shell_whatever_lies_beside_it(tmp_path, stem):
    saved(tmp_path, scattered(), "S1.csv", delimiter=",")
    for letter in "AB":
        saved(tmp_path, np.full((3, 4), 0.1), f"{stem}FC_{letter}")
    kinds = [type(shell).__name__ for shell in ms.read_folder(tmp_path, CYLINDER)]
    assert sorted(kinds) == ["FourierSeries", "Scan"]


def test_a_second_thickness_map_gives_a_warning(tmp_path):
    theta, z = rings(16, 8)
    saved(tmp_path, scattered(), "a.txt")
    for name, wall in {"a_thickness.txt": 0.5, "a_thickness_2.txt": 0.6}.items():
        saved(tmp_path, np.c_[theta, z, wall + wave(theta, z) / 5], name)
    with pytest.warns(ms.MeasurementWarning, match=r"maps; a_thickness_2\.txt counts"):
        (shell,) = ms.read_folder(tmp_path, CYLINDER)
    assert shell.thickness_map.values.mean() == pytest.approx(0.6)


def test_a_folder_pairs_thickness_maps_and_counts_twins_once(tmp_path):
    theta, z = rings()
    saved(tmp_path, np.c_[theta, z, wave(theta, z)], "shell_2.txt")
    saved(tmp_path, in_space(CYLINDER, theta, z, wave(theta, z)), "shell_2_raw.XYZ")
    saved(tmp_path, scattered(), "shell_10.csv", delimiter=",")
    saved(tmp_path, np.c_[theta, z, 0.5 + wave(theta, z) / 5], "Shell_10_thickness.txt")
    (tmp_path / "README.txt").write_text("Scanned in May.")
    (tmp_path / "shell_11.xlsx").touch()
    with pytest.warns(ms.MeasurementWarning) as caught:
        first, second = ms.read_folder(tmp_path, CYLINDER)
    assert "passed over shell_11.xlsx" in str(caught[0].message)
    assert "same shell as shell_2" in str(caught[1].message)
    assert (first.name, first.thickness_map, second.name) == ("shell_2", None, "shell_10")
    mesh = meshes.cylinder(radius=100, length=240, n_around=20, n_along=6)
    inside_out = meshes.Mesh(mesh.points, mesh.quads[:, ::-1])
    thickness = second.thickness_map.on(inside_out)
    np.testing.assert_allclose(thickness, 0.5 + at_nodes(mesh) / 5, atol=1e-3)

    with pytest.raises(ms.MeasurementError, match=r"no file like 'pipe\*'"):
        ms.read_folder(tmp_path, CYLINDER, select="pipe*")
    microns = saved(tmp_path, np.c_[theta, z, 500 + z / 100])
    with pytest.raises(ms.MeasurementError, match=r"micrometres.*set value_scale to 0\.001"):
        ms.read_thickness(microns, CYLINDER)


@pytest.mark.skipif(not SCANS.exists(), reason="needs the scans of the DESICOS project")
def test_a_real_raw_scan_equals_its_processed_twin():
    size = json.loads((SCANS / "shells.json").read_text())["rtu_2014_r26"]
    nominal = ms.Nominal(radius=size["R_mm"], length=size["H_mm"])
    raw = ms.read(SCANS / "rtu_2014_r26_msi.txt", nominal)
    twin = ms.read(SCANS / "rtu_2014_r26_msi_theta_z_imp.txt", nominal)
    for name in ("theta", "z", "values"):
        np.testing.assert_allclose(getattr(raw, name), getattr(twin, name), atol=2e-6)
