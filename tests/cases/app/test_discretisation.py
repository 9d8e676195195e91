"""Which mesh the flags and the folder choose. Nothing is analysed here."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import uq
from cases import cylinder_delft
from cases.app import running
from cases.app.discretisation import Discretisation, choose
from tests.released.studies import restore

RELEASED = Path(__file__).parents[2] / "released" / "0.1.0" / "cylinder_delft"
DEFAULT, PUBLISHED = Discretisation((24, 12), 5), Discretisation((200, 100))


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def chosen(flags="", *, run=False, name="A-{mesh}"):
    options = cylinder_delft.parse([*flags.split(), "--workers=1"])
    mesh = choose(options, name=name, default=DEFAULT, published=PUBLISHED)
    if run:
        with running.campaign(options, mesh=mesh) as campaign:
            here = uq.Campaign(campaign.folder, workers=0, progress=False)
            uq.monte_carlo(lambda rng: rng.random(), samples=2, campaign=here)
    return mesh, options.out.name


@pytest.mark.parametrize(
    ("flags", "mesh", "folder"),
    [
        ("", DEFAULT, "A-24x12-order5"),
        ("--seed 2", DEFAULT, "A-24x12-order5-seed2"),
        ("--mesh 200x100", PUBLISHED, "A-200x100"),
        ("--preset paper", PUBLISHED, "A-200x100"),
        ("--order 1", PUBLISHED, "A-200x100"),
        ("--order 3", Discretisation((40, 20), 3), "A-40x20-order3"),
        ("--order 6", Discretisation((24, 12), 6), "A-24x12-order6"),
        ("--mesh 32x16 --order 4", Discretisation((32, 16), 4), "A-32x16-order4"),
        ("--converged", Discretisation((24, 12), 5, 0.01), "A-24x12-order5-converged0.01"),
    ],
)
def test_the_flags_choose_the_mesh_and_the_folder(flags, mesh, folder):
    assert chosen(flags) == (mesh, folder)


def test_a_folder_goes_on_with_its_mesh_unless_the_flags_name_another(capsys):
    first, _ = chosen("--out old --mesh 32x16 --order 4 --converged 0.005", run=True)
    assert chosen("--out old")[0] == chosen("--out old --mesh 32x16")[0] == first
    assert "goes on with the mesh that it has" in capsys.readouterr().out
    assert chosen("--out old --mesh 30x16")[0] == Discretisation((30, 16))


def test_a_released_folder_tells_its_mesh_by_its_summary_or_its_store():
    restore(RELEASED, Path("old"))
    assert chosen("--out old")[0] == Discretisation((24, 8))
    with closing(sqlite3.connect("old/samples.sqlite")) as store, store:  # as with cut-outs
        store.execute("UPDATE study SET value = 'array (215, 3)' WHERE key LIKE '%mesh.points'")
    assert chosen("--out old")[0] == PUBLISHED
    Path("old/summary.json").write_text('{"mesh": "26x9"}')
    Path("old/mesh.json").write_text('{"size": 3')
    assert chosen("--out old")[0] == Discretisation((26, 9))


def test_the_default_folder_of_a_released_run_goes_on():
    restore(RELEASED, Path("results/A-200x100"))
    Path("results/A-200x100/summary.json").write_text('{"mesh": "200x100"}')
    assert chosen() == (PUBLISHED, "A-200x100")
    assert chosen("--order 5", run=True) == (DEFAULT, "A-24x12-order5")
    assert chosen() == (DEFAULT, "A-24x12-order5")


def test_a_run_on_the_published_mesh_does_not_become_the_default():
    chosen("--mesh 200x100", run=True)
    assert chosen() == (DEFAULT, "A-24x12-order5")
