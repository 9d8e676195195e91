"""CalculiX

The same panels in CalculiX, with eight-node S8R elements that it expands into solids: the first
buckling factor under an end load, and the deflection at the centre under pressure.
"""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import meshes
import shellfem as sf
from benchmarks.verification.check import Check
from benchmarks.verification.closed_forms import CARBON, STEEL
from benchmarks.verification.shapes import near, strip
from meshes.geometry import edges

PROGRAM = shutil.which("ccx")
MATERIALS = """*MATERIAL, NAME=STEEL
*ELASTIC
210000, 0.3
*MATERIAL, NAME=CARBON
*ELASTIC, TYPE=ENGINEERING CONSTANTS
140000, 10000, 10000, 0.3, 0.3, 0.4286, 5000, 5000
3500"""
LENGTH, WIDTH = 400.0, 300.0
ANGLES = (45, 0, -30, 90)  # unsymmetric and unbalanced, so every coupling term counts


def run(deck: str, *, must_finish: bool = True) -> str:
    """The .dat file that CalculiX writes for a deck."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job.inp").write_text(deck + "\n")
        environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        subprocess.run(
            [PROGRAM, "job"], cwd=folder, env=environment, capture_output=True, check=must_finish
        )
        return Path(folder, "job.dat").read_text()


def node_cards(mesh: meshes.Mesh, used: np.ndarray) -> list[str]:
    lines = ["*NODE"] + [
        f"{n + 1}, " + ", ".join(f"{x:.10g}" for x in mesh.points[n]) for n in used
    ]
    for name, nodes in mesh.node_sets.items():
        lines += [f"*NSET, NSET={name}", *(f"{n + 1}," for n in np.intersect1d(nodes, used))]
    return lines


def _quadratic_cards(mesh: meshes.Mesh, n_along: int) -> list[str]:
    """Each part is a grid with `n_along` elements in a row; four of them make one S8R."""
    lines, used = [], []
    for name, elements in mesh.element_sets.items():
        grid = mesh.quads[elements].reshape(-1, n_along, 4)
        a, b, c, d = grid[::2, ::2], grid[::2, 1::2], grid[1::2, 1::2], grid[1::2, ::2]
        corners = [a[..., 0], b[..., 1], c[..., 2], d[..., 3]]
        nodes = np.stack([*corners, a[..., 1], b[..., 2], c[..., 3], d[..., 0]], -1).reshape(-1, 8)
        lines.append(f"*ELEMENT, TYPE=S8R, ELSET={name}")
        for row in nodes:
            used.append(row)
            lines.append(", ".join(map(str, [len(used), *(row + 1)])))
    return node_cards(mesh, np.unique(used)) + lines


def _compare(name: str, build, sections, cards: list[str], n: int) -> Iterator[Check]:
    """The root is clamped, the sides are hinged but slide, and the tip is clamped but slides."""

    def panel(n_along: int) -> meshes.Mesh:
        mesh = meshes.join(build(n_along))
        sides = np.abs(mesh.points[:, 1]) > WIDTH / 2 - 1e-6
        return mesh.with_sets({"sides": sides, "probe": near(LENGTH / 2, WIDTH / 4, 0)})

    supports = [sf.Support("root"), sf.Support("tip", "uy uz rx ry rz"), sf.Support("sides", "uz")]
    mesh = panel(n)
    pushed = sf.Model(mesh, sections, supports, [sf.EdgeLoad("tip", fx=-1)])
    pressed = sf.Model(mesh, sections, supports, [sf.Pressure(1e-3, "skin")])

    mesh = panel(n * 2 // 3)
    ends, _ = edges(mesh.cells)
    ends = ends[np.isin(ends, mesh.node_sets["tip"]).all(axis=1)]
    spacing = np.linalg.norm(np.diff(mesh.points[ends], axis=1), axis=2)
    corner = np.isin(ends, mesh.quads.reshape(-1, 2, n // 3, 2, 4)[:, 0, -1, 1, 1])
    corner |= np.isin(ends, mesh.quads.reshape(-1, 2, n // 3, 2, 4)[:, 1, -1, 1, 2])
    forces = np.bincount(
        ends.ravel(), (spacing * np.where(corner, 1 / 3, 2 / 3)).ravel()
    )  # Simpson
    model = [*_quadratic_cards(mesh, n * 2 // 3), MATERIALS, *cards]
    model += ["*BOUNDARY", "root, 1, 6", "tip, 2, 6", "sides, 3, 3", "*STEP"]

    loads = [f"{node + 1}, 1, {-forces[node]:.10g}" for node in np.flatnonzero(forces)]
    output = run("\n".join([*model, "*BUCKLE", "4, 1e-6", "*CLOAD", *loads, "*END STEP"]))
    theirs = float(re.search(r"^\s+1\s+(\S+)\s*$", output, re.MULTILINE)[1])
    ours = sf.linear_buckling(pushed).factors[0]
    yield Check(f"{name}, buckling factor", f"{n} along", ours, theirs, 0.02)

    # A positive pressure in CalculiX acts along the normal.
    step = ["*STATIC", "*DLOAD", "skin, P, -1e-3", "*NODE PRINT, NSET=probe", "U", "*END STEP"]
    theirs = float(run("\n".join(model + step)).split()[-1])
    ours = sf.linear_static(pressed).displacement_of("probe")[2]
    yield Check(f"{name}, deflection", f"{n} along", ours, theirs, 0.02)


def _skin(n: int) -> meshes.Mesh:
    return strip((-WIDTH / 2, 0), (WIDTH / 2, 0), LENGTH, n, n)


def laminated() -> Iterator[Check]:
    section = sf.Laminate([sf.Ply(CARBON, 0.5, angle) for angle in ANGLES], (1, 0, 0))
    cards = []
    for k, angle in enumerate(np.radians(ANGLES)):
        c, s = np.cos(angle), np.sin(angle)
        cards += [f"*ORIENTATION, NAME=PLY{k}", f"{c:.8f}, {s:.8f}, 0, {-s:.8f}, {c:.8f}, 0"]
    cards += ["*SHELL SECTION, ELSET=skin, COMPOSITE"]
    cards += [f"0.5, , CARBON, PLY{k}" for k in range(len(ANGLES))]
    return _compare("Laminate [45/0/−30/90]", lambda n: {"skin": _skin(n)}, section, cards, 48)


def stiffened() -> Iterator[Check]:
    def parts(n: int) -> dict[str, meshes.Mesh]:
        return {"skin": _skin(n), "blade": strip((0, 0), (0, 30), LENGTH, n // 8, n)}

    thicknesses = {"skin": 1.0, "blade": 1.5}
    sections = {name: sf.Homogeneous(STEEL, value) for name, value in thicknesses.items()}
    cards = [f"*SHELL SECTION, ELSET={n}, MATERIAL=STEEL\n{t}" for n, t in thicknesses.items()]
    return _compare("Panel with a blade stiffener", parts, sections, cards, 72)


PROBLEMS = [laminated, stiffened] if PROGRAM else []
