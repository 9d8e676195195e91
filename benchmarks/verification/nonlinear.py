"""Large deflections

The seven problems of Sze, Liu and Lo, *Finite Elements in Analysis and Design* 40 (2004) 1551–1569,
with default solver settings. Their values are Abaqus S4R results with a mesh error of their own,
here taken from transcriptions in other programs. Deviations are relative to each curve's peak.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

import shellfem as sf
from benchmarks.verification.check import Check
from benchmarks.verification.linear import ARCH_SYMMETRY, DIAPHRAGM, DOME_SUPPORTS
from benchmarks.verification.shapes import FOUR_NODES, Elements, arch, dome, near


@dataclass(frozen=True)
class Problem:
    """`rows` are some of the published points: the load factor, then each gauge's displacement."""

    name: str
    mesh: str
    build: Callable[[Elements], sf.Model]
    gauges: dict[str, tuple[str, int, int]]  # label: node set, axis, sign
    rows: list[tuple[float, ...]]
    tolerance: float = 0.02
    factor: float = 1.0

    def __call__(self, elements=FOUR_NODES) -> Iterator[Check]:
        return self.compare(np.array(self.rows), elements)

    def compare(self, table: np.ndarray, elements=FOUR_NODES) -> Iterator[Check]:
        """Where a path turns back, each row is compared with the nearest point of ours."""
        path = _path(self.build, elements, self.factor)
        for column, (label, (name, axis, sign)) in enumerate(self.gauges.items(), 1):
            ours = np.column_stack([path.factors, sign * path.displacement_of(name)[:, axis]])
            peaks = np.abs(table[:, [0, column]]).max(axis=0)
            dense = np.linspace(ours[:-1], ours[1:], 200).swapaxes(0, 1).reshape(-1, 2)
            snaps = np.any(np.diff(table[:, 0]) < 0)
            for row in table[:, [0, column]]:
                title = f"{self.name}: {label} at load {row[0]:g}"
                if snaps:
                    load, value = dense[np.linalg.norm((dense - row) / peaks, axis=1).argmin()]
                    name = f"{self.name}: load at {label} {row[1]:g}"
                    yield Check(name, self.mesh, load, row[0], self.tolerance, peaks[0])
                else:
                    value = dense[np.argmax(dense[:, 0] >= row[0] - 1e-9), 1]
                yield Check(title, self.mesh, value, row[1], self.tolerance, peaks[1])


@cache
def _path(build: Callable[[Elements], sf.Model], elements: Elements, factor: float) -> sf.Path:
    return sf.follow_path(build(elements), factor)


def cantilever(length: float, load: sf.EdgeLoad, n: int = 16, elements=FOUR_NODES) -> sf.Model:
    mesh = elements.on(lambda u, v: (length * u, v, 0), n, 1)
    return sf.Model(mesh, sf.Homogeneous(sf.Isotropic(1.2e6, 0), 0.1), [sf.Support("left")], [load])


def slit_annulus(elements: Elements) -> sf.Model:
    """It is bent from a rectangle, so that the two sides of the slit are not welded."""
    mesh = elements.on(lambda u, v: (6 + 4 * u, 2 * np.pi * v, 0), *map(elements.count, (10, 80)))
    mesh = mesh.with_sets({"A": near(6, 2 * np.pi, 0), "B": near(10, 2 * np.pi, 0)})
    radius, angle, z = mesh.points.T
    mesh = mesh.with_points(np.c_[radius * np.cos(angle), radius * np.sin(angle), z])
    section = sf.Homogeneous(sf.Isotropic(2.1e7, 0), 0.03)
    return sf.Model(mesh, section, [sf.Support("bottom")], [sf.EdgeLoad("top", fz=0.8)])


def open_hemisphere(elements: Elements) -> sf.Model:
    mesh = dome(10, np.radians(18), elements.count(40), elements)
    section = sf.Homogeneous(sf.Isotropic(6.825e7, 0.3), 0.04)
    return sf.Model(mesh, section, DOME_SUPPORTS, [sf.Force("A", fx=200), sf.Force("B", fy=-200)])


def pinched_cylinder(elements: Elements) -> sf.Model:
    n = 48 if elements.order == 1 else elements.count(80)
    return sf.Model(
        arch(100, 100, np.pi / 2, n, n, elements).with_sets({"B": near(100, 0, 0)}),
        sf.Homogeneous(sf.Isotropic(30_000, 0.3), 1),
        [*ARCH_SYMMETRY, sf.Symmetry("side", (0, 0, 1)), DIAPHRAGM],
        [sf.Force("centre", fz=-3000)],
    )


def hinged_roof(thickness: float, n: int = 16, elements=FOUR_NODES) -> sf.Model:
    return sf.Model(
        arch(2540, 254, 0.1, n, n, elements),
        sf.Homogeneous(sf.Isotropic(3102.75, 0.3), thickness),
        [*ARCH_SYMMETRY, sf.Support("side", "ux uy uz")],
        [sf.Force("centre", fz=-750)],
    )


_TIP = {"−u": ("right", 0, -1), "w": ("right", 2, 1)}
_CENTRE = {"−w": ("centre", 2, -1)}
SZE = {
    "cantilever_end_shear": Problem(
        "Cantilever, end shear",
        "16×1",
        lambda kind: cantilever(10, sf.EdgeLoad("right", fz=4), kind.count(16), kind),
        _TIP,
        [(0.5, 1.604, 4.933), (1.0, 3.286, 6.698)],
    ),
    "cantilever_end_moment": Problem(
        "Cantilever rolled up (exact)",
        "32×1",
        lambda kind: cantilever(
            12, sf.EdgeLoad("right", my=-200 * np.pi / 12), kind.count(32), kind
        ),
        _TIP,
        [(0.35, 7.585, 8.664), (0.7, 14.595, 3.571), (1.0, 12.0, 0.0)],
    ),
    "slit_annular_plate": Problem(
        "Slit annular plate",
        "10×80",
        slit_annulus,
        {"w of A": ("A", 2, 1), "w of B": ("B", 2, 1)},
        [(0.25, 7.602, 10.288), (1.0, 13.891, 17.528)],
    ),
    "hemisphere_18deg_hole": Problem(
        "Open hemisphere",
        "40×40, quarter",
        open_hemisphere,
        {"A outward": ("A", 0, 1), "B inward": ("B", 1, -1)},
        [(0.25, 2.596, 3.833), (1.0, 4.067, 8.178)],
    ),
    "pinched_cylinder_diaphragms": Problem(
        "Pinched cylinder",
        "48×48, octant",
        pinched_cylinder,
        {"A inward": ("centre", 2, -1), "B outward": ("B", 0, 1)},
        [(0.1, 23.164, -2.391), (0.25, 61.877, 14.905), (1.0, 83.102, 34.272)],
        tolerance=0.05,
    ),
    "hinged_roof_12p7": Problem(
        "Hinged roof, t = 12.7",
        "16×16, quarter",
        lambda kind: hinged_roof(12.7, kind.count(16), kind),
        _CENTRE,
        [(0.7421, 11.293), (0.1729, 19.852), (1.0835, 29.374)],
        factor=1.1,
    ),
    "hinged_roof_6p35": Problem(
        "Hinged roof, t = 6.35",
        "24×24, quarter",
        lambda kind: hinged_roof(6.35, kind.count(24), kind),
        _CENTRE,
        [(0.1953, 12.892), (0.0083, 17.008), (-0.1288, 15.778), (1.0313, 38.45)],
        factor=1.1,
    ),
}
PROBLEMS = list(SZE.values())
