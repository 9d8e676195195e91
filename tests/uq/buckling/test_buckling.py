import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import meshes
import shellfem as sf
import uq
from uq.buckling import ImperfectShell, UnevenEdge, cylinder_axes, plots
from uq.campaign.identity import describe

pytestmark = pytest.mark.filterwarnings("ignore::shellfem.CoarseMeshWarning")
SMOOTH = uq.SquaredExponential(length=30)


@pytest.fixture(scope="module")
def model():
    return sf.Model(
        meshes.cylinder(radius=50, length=60, n_around=24, n_along=8),
        section=sf.Homogeneous(sf.Isotropic(E=70_000, nu=0.3), thickness=0.5),
        supports=[sf.Support("bottom", "ux uy uz"), sf.Support("top", "ux uy")],
        loads=[sf.Displacement("top", uz=-1.0)],
    )


def shell_with(model, variance, reaction="bottom"):
    axes = cylinder_axes(model.mesh, around=SMOOTH, along=SMOOTH, nodes=(20, 6))
    return ImperfectShell(model, uq.GaussianField(axes, variance=variance), reaction=reaction)


@pytest.mark.slow
def test_one_draw_is_the_same_shell_on_meshes_of_two_orders(model):
    """With an uneven edge and a random wall too; and its picture has the elements' outlines."""
    loads = []
    for order, n_around, n_along in ((4, 12, 4), (6, 8, 3)):
        counts = {"n_around": n_around, "n_along": n_along, "order": order}
        mesh = meshes.cylinder(radius=50, length=60, **counts)
        shell = shell_with(replace(model, mesh=mesh), 0.02)
        ring = shell.imperfection.axes[0]
        rim = replace(ring, coordinates=ring.coordinates[mesh.node_sets["bottom"]])
        edge = UnevenEdge("bottom", uq.GaussianField([rim], variance=1), amplitude=0.01)
        wall = replace(shell.imperfection, mean=0.5, variance=4e-4)
        shell = replace(shell, edge=edge, thickness=wall)
        point = shell.analyse(np.random.default_rng(0))
        loads.append(shell.load(point))
    assert loads[0] == pytest.approx(loads[1], rel=0.01)
    patches, lines = plots.shapes(shell, point).axes[0].collections
    assert len(patches.get_paths()) > len(mesh.points)
    heights = np.array(lines.get_segments())[..., 1]
    assert np.unique(heights[np.ptp(heights, axis=1) < 1e-9].round(6)).tolist() == [0, 20, 40, 60]


def test_a_sample_is_the_ratio_of_two_plain_analyses(model):
    shell = shell_with(model, 0.1)
    campaign = uq.Campaign(workers=0, progress=False)
    samples = uq.monte_carlo(shell.knockdown, samples=2, campaign=campaign).samples
    imperfect = model.with_imperfection(shell.imperfection.sample(samples.generator(1)))
    loads = [sf.critical_point(each).reaction("bottom")[2] for each in (imperfect, model)]
    assert samples.values[1] == pytest.approx(loads[0] / loads[1], rel=1e-3)
    assert samples.values[1] < 0.99


def test_without_variance_there_is_no_knockdown(model):
    for reaction in ("bottom", None):
        knockdown = shell_with(model, 0, reaction).knockdown
        assert knockdown(np.random.default_rng(0)) == pytest.approx(1, abs=1e-3)


def test_fixing_the_parameters_keeps_the_analysed_model(model):
    knockdown = shell_with(model, uq.Interval(0, 1)).knockdown
    assert uq.fix(knockdown, {"variance": 0.5}).shell.model is model


def test_the_load_scales_with_the_modulus_and_follows_the_thickness(model):
    shell, rng = shell_with(model, 0), np.random.default_rng(0)
    stiffer = replace(shell, modulus=uq.Interval(7e4, 14e4)).knockdown
    assert uq.fix(stiffer, {"modulus": 1.2 * 7e4})(rng) == pytest.approx(1.2, rel=2e-3)
    thicker = replace(model, section=replace(model.section, thickness=0.6))
    expected = shell.load(sf.critical_point(thicker)) / shell.load(shell.perfect)
    for thickness in (0.6, replace(shell.imperfection, mean=0.6)):
        assert replace(shell, thickness=thickness).knockdown(rng) == pytest.approx(
            expected, rel=2e-3
        )


def test_a_random_modulus_scatters_the_load_as_much(model):
    shell = replace(shell_with(model, 0), modulus=stats.uniform(7e4, 7e3))
    for seed in range(3):
        drawn = shell.sample(np.random.default_rng(seed)).section.plies[0].material.E
        assert 7e4 < drawn < 7.7e4
        assert shell.knockdown(np.random.default_rng(seed)) == pytest.approx(drawn / 7e4, rel=2e-3)


def test_a_conditioned_field_keeps_the_edges_round(model):
    shell, bottom = shell_with(model, 0.1), model.mesh.node_sets["bottom"]
    round_edge = replace(shell, imperfection=shell.imperfection.conditioned(bottom))
    offsets = round_edge.analyse(np.random.default_rng(0)).model.imperfection
    assert np.abs(offsets[bottom]).max() < 1e-3 * np.abs(offsets).max()


def test_an_uneven_edge_has_its_amplitude_from_start_to_end(model):
    shell, nodes = shell_with(model, 0), model.mesh.node_sets["bottom"]
    ring = shell.imperfection.axes[0]
    field = uq.GaussianField([replace(ring, coordinates=ring.coordinates[nodes])], variance=1)
    uneven = replace(shell, edge=UnevenEdge("bottom", field, amplitude=0.03))
    path = uneven.path(uneven.sample(np.random.default_rng(0)))
    first, last = (state.displacement[nodes] for state in (path[0], path[-1]))
    np.testing.assert_allclose(np.abs(first).max(axis=0), [0, 0, 0.03], atol=1e-12)
    np.testing.assert_allclose(last, first, atol=1e-12)
    assert shell.load(path[-1]) < 0.99 * shell.load(shell.perfect)
    with pytest.raises(uq.ParameterError, match="has 216 points, but the set 'top' has 24"):
        replace(shell, edge=UnevenEdge("top", shell.imperfection))


@pytest.mark.parametrize("changes", [{}, {"thickness": 0.6}, {"modulus": uq.Interval(7e4, 8e4)}])
def test_a_field_adds_to_the_imperfection_that_the_model_has(model, changes):
    dent = 0.5 * np.cos(np.pi * model.mesh.points[:, 2] / 15)
    shell = shell_with(model, 0.1)
    dented = uq.fix(replace(shell, model=model.with_imperfection(dent), **changes))
    total = dent + shell.imperfection.sample(np.random.default_rng(0))
    found = dented.sample(np.random.default_rng(0)).imperfection
    np.testing.assert_allclose(found, total[:, None] * model.mesh.normals, atol=1e-12)


def test_the_knockdown_of_an_imperfect_model_is_relative_to_that_model(model):
    dented = model.with_imperfection(0.2 * np.cos(np.pi * model.mesh.points[:, 2] / 15))
    shell = replace(shell_with(model, 0), model=dented, modulus=1.2 * 7e4)
    assert shell.knockdown(np.random.default_rng(0)) == pytest.approx(1.2, rel=2e-3)


def test_max_factor_stops_a_stable_shell_only(model):
    shell, rng = shell_with(model, 0), np.random.default_rng(0)
    critical = shell.perfect.factor
    halfway = shell.load(sf.solve(model, critical / 2)) / shell.load(shell.perfect)
    assert replace(shell, max_factor=critical / 2).knockdown(rng) == pytest.approx(
        halfway, rel=1e-4
    )
    assert replace(shell, max_factor=critical * 2).knockdown(rng) == pytest.approx(1, abs=1e-3)
    with pytest.raises(uq.ParameterError, match="max_factor needs a reaction"):
        replace(shell, max_factor=1, reaction=None)
    with pytest.raises(uq.ParameterError, match="max_factor must be a number"):
        replace(shell, max_factor=stats.norm(1, 0.1))


def test_only_a_shell_that_is_still_stable_is_given_advice_whatever_the_wording(model, monkeypatch):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(sf, "critical_point", fail)
    error = sf.StillStableError("Nothing gives way.")
    with pytest.raises(sf.AnalysisError, match=r"Nothing gives way\. If it bends like a plate"):
        shell_with(model, 0).path(model)
    error = sf.AnalysisError("It diverged while still stable.")
    with pytest.raises(sf.AnalysisError, match=r"^It diverged while still stable\.$"):
        shell_with(model, 0).path(model)


def test_the_axes_of_a_cylinder_measure_distance_on_its_surface(model):
    field = uq.GaussianField(cylinder_axes(model.mesh, around=SMOOTH, along=SMOOTH), variance=1)
    root = np.array([field.realisation(unit) for unit in np.eye(field.n_variables)])
    points = model.mesh.points
    arc = 50 * np.arccos((points[:, :2] @ points[:, :2].T / 50**2).clip(-1, 1))
    height = np.subtract.outer(points[:, 2], points[:, 2])
    np.testing.assert_allclose(root.T @ root, np.exp(-(arc**2 + height**2) / 30**2), atol=1e-6)


def test_what_a_mesh_has_cached_is_no_part_of_the_study():
    mesh = meshes.cylinder(radius=50, length=60, n_around=24, n_along=8)
    before = describe(mesh)
    for name in dir(mesh):
        getattr(mesh, name)
    assert describe(mesh) == before
    assert describe(mesh.with_points(1.001 * mesh.points)) != before


def test_mistakes_are_named(model):
    with pytest.raises(uq.ParameterError, match=r"'base', but the mesh has.*'bottom'"):
        shell_with(model, 0.1, reaction="base")
    with pytest.raises(uq.ParameterError, match="has 3 points, but the mesh has 216 nodes"):
        ImperfectShell(
            model, uq.GaussianField([uq.Axis([0, 1, 2], SMOOTH)], variance=1), reaction=None
        )
    lying = meshes.Mesh(model.mesh.points[:, [2, 0, 1]], model.mesh.quads)
    with pytest.raises(uq.ParameterError, match="no cylinder about the z axis"):
        cylinder_axes(lying, around=SMOOTH, along=SMOOTH)


SCRIPT = """
import uq
from cases import cylinder_delft
from cases.cylinder_delft import data

shell = cylinder_delft.imperfect_cylinder(data.FAMILIES["A"], data.SHELLS["A-8"], (24, 8))
print(*uq.monte_carlo({model}, samples=4, campaign=uq.Campaign(workers=2)).values)
"""


@pytest.mark.slow
@pytest.mark.parametrize("model", ["shell.knockdown", "lambda rng: shell.analyse(rng).factor"])
def test_workers_start_from_an_empty_numba_cache(tmp_path, model):
    """With `knockdown` the parent has solved first. Without it, both workers compile at once."""
    (tmp_path / "script.py").write_text(SCRIPT.format(model=model))
    paths = {"PYTHONPATH": str(Path(__file__).parents[3]), "NUMBA_CACHE_DIR": str(tmp_path / "jit")}
    options = {"cwd": tmp_path, "env": os.environ | paths, "text": True}
    cold, warm = (subprocess.check_output([sys.executable, "script.py"], **options) for _ in "12")
    assert len(cold.split()) == 4
    np.testing.assert_allclose(*(np.array(run.split(), dtype=float) for run in (cold, warm)), 1e-3)
