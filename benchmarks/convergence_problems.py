"""Small problems of all kinds for `convergence.py`. Each is a function of how it is meshed."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

import meshes
import shellfem as sf
from benchmarks.verification.closed_forms import CARBON, COMPRESSION, NU, PLATE_UNIT, SHEAR, E
from benchmarks.verification.shapes import EDGES, Elements, near

STEEL = sf.Isotropic(E, NU, density=7.85e-9)
X, Y, Z = np.eye(3).tolist()


@dataclass(frozen=True)
class Meshing:
    """`n` times a problem's fewest elements each way."""

    n: int
    order: int = 1
    kind: str = "regular"  # or distorted, triangles, mixed, graded

    def __str__(self) -> str:
        return f"{self.kind} ×{self.n}, order {self.order}"

    def __call__(self, surface, n_u, n_v, edges=EDGES) -> meshes.Mesh:
        counts = self.n * n_u, self.n * n_v

        def graded(u, v):
            return surface(*map(_graded, (u, v), counts))

        triangles = {"triangles": 1.0, "mixed": 0.4}.get(self.kind, 0.0)
        elements = Elements(self.order, triangles, 0.25 * (self.kind in ("distorted", "mixed")))
        return elements.on(graded if self.kind == "graded" else surface, *counts, edges)


def _graded(u, count):
    """With two narrow elements at each end, for the layers at the edges."""
    if count < 6:
        return u
    sizes = np.r_[0.04, 0.25, np.ones(count - 4), 0.25, 0.04]
    return np.interp(u * count, np.arange(count + 1), np.r_[0, np.cumsum(sizes)] / sizes.sum())


def wall(thickness, material=STEEL):
    return sf.Homogeneous(material, thickness)


def laminate(thickness, direction, *angles):
    return sf.Laminate([sf.Ply(CARBON, thickness / len(angles), a) for a in angles], direction)


def plate(meshing, loads=COMPRESSION, section=None, held=("uz rx", "uz ry"), aspect=1):
    mesh = meshing(lambda u, v: (1000 * aspect * u, 1000 * v, 0), aspect, 1)
    mesh = mesh.with_sets({"origin": near(0, 0, 0), "corner": near(1000 * aspect, 0, 0)})
    supports = [sf.Support(edge, held[k // 2]) for k, edge in enumerate(EDGES) if held[k // 2]]
    supports += [sf.Support("origin", "ux uy"), sf.Support("corner", "uy")]
    return sf.Model(mesh, section or wall(2), supports, loads)


def half_clamped(meshing):
    """Where the clamping ends, the moments are as singular as at a crack."""
    model = plate(meshing)
    mesh = model.mesh.with_sets({"half": lambda x, y, z: (y == 0) & (x < 500.001)})
    return replace(model, mesh=mesh, supports=[*model.supports, sf.Support("half", "rx")])


def cantilever(meshing, loads=(), length=4, material=STEEL):
    mesh = meshing(lambda u, v: (100 * length * u, 100 * v, 0), 2, 1)
    return sf.Model(mesh, wall(1, material), [sf.Support("left")], loads)


def cook(meshing):
    mesh = meshing(lambda u, v: (48 * u, 44 * u + (44 - 28 * u) * v, 0), 1, 1)
    return sf.Model(mesh, wall(1), [sf.Support("left")], [sf.EdgeLoad("right", fy=1)])


def holed(meshing):
    n, sizes = 2 * meshing.n, {"width": 1000, "height": 1000, "diameter": 500}
    mesh = meshes.plate_with_hole(**sizes, n_x=n, n_y=n, n_radial=n, order=meshing.order)
    supports = [sf.Support("left"), sf.Support("right", "uy uz")]
    return sf.Model(mesh, wall(10), supports, [sf.Displacement("right", ux=-1)])


def sector(meshing, angle=45, length=100, taper=0.0, counts=(1, 1), section=None, loads=None):
    """Of a cylinder or cone with R = 100, between planes of symmetry."""
    span = np.radians(angle)

    def surface(u, v):
        radius = 100 - taper * length * v
        return radius * np.cos(span * u), radius * np.sin(span * u), length * v

    supports = [sf.Symmetry("left", Y), sf.Symmetry("right", (-np.sin(span), np.cos(span), 0))]
    supports += [sf.Support("bottom", "ux uy uz"), sf.Support("top", "ux uy")]
    loads = loads or [sf.Displacement("top", uz=-1)]
    return sf.Model(meshing(surface, *counts), section or wall(0.7), supports, loads)


def dented(meshing):
    def dent(x, y, z):
        return -0.35 * np.exp(-(y**2 + (z - 50) ** 2) / 15**2)

    return sector(meshing).with_imperfection(dent)


def wavy(meshing, nodal=False):
    def waves(x, y, z):
        around, along = np.arctan2(y, x), np.pi * z / 100
        return 0.07 * np.cos(8 * around) * np.sin(2 * along) + 0.04 * np.sin(5 * along)

    model = sector(meshing)
    return model.with_imperfection(waves(*model.mesh.points.T) if nodal else waves)


def thin(meshing, amplitude=0.0):
    """With the wall of the Delft A shells, R/t = 860."""

    def waves(x, y, z):
        around, along = np.arctan2(y, x), np.pi * z / 60
        return amplitude * (np.cos(18 * around) * np.sin(along) + np.sin(3 * along) / 3)

    model = sector(meshing, angle=20, length=60, counts=(1, 2), section=wall(0.116))
    return model.with_imperfection(waves) if amplitude else model


def scoop(meshing):
    """A quarter of a cylinder, clamped along one side. It bends without stretching."""
    model = sector(meshing, angle=90, counts=(2, 1), section=wall(0.2))
    load = sf.EdgeLoad("right", fy=lambda x, y, z: z / 1e5)
    return replace(model, supports=[sf.Support("left")], loads=[load])


def tube(meshing, length, thickness, loads, counts=(6, 1)):
    def surface(u, v):
        return 100 * np.cos(2 * np.pi * u), 100 * np.sin(2 * np.pi * u), length * v

    mesh = meshing(surface, *counts, (None, None, "bottom", "top"))
    supports = [sf.Support("bottom"), sf.RigidBody("top", "cap")]
    return sf.Model(mesh, wall(thickness), supports, loads)


def window(meshing):
    """A panel with a hole, on an unstructured mesh."""
    hole = meshes.Cutout(angle=30, z=50, width=30, height=30)
    sizes, n = {"radius": 100, "length": 100, "angle": 60}, 4 * meshing.n
    mesh = meshes.panel(**sizes, n_around=n, n_along=n, cutouts=[hole], order=meshing.order)
    supports = [sf.Support("bottom"), sf.Support("top", "ux uy rx ry rz")]
    supports += [sf.Support(side, "ux rx", frame=sf.Cylindrical()) for side in EDGES[:2]]
    return sf.Model(mesh, wall(1), supports, [sf.Displacement("top", uz=-1)])


def sphere(meshing, lowest=0, thickness=1):
    """An eighth, by longitude and latitude, or a quarter of a clamped cap."""

    def surface(u, v):
        around, up = np.pi / 2 * u, np.radians(lowest + (90 - lowest) * v)
        return 100 * np.array(
            [np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)]
        )

    supports = [sf.Symmetry("left", Y), sf.Symmetry("right", X)]
    supports.append(sf.Support("bottom") if lowest else sf.Symmetry("bottom", Z))
    mesh = meshing(surface, 1, 1, (*EDGES[:3], None))
    return sf.Model(mesh, wall(thickness), supports, [sf.Pressure(25.42 * thickness**2)])


def roof(meshing, radius, length, angle, thickness, supports, loads):
    """A quarter, from the crown and the middle."""

    def surface(u, v):
        return radius * np.sin(angle * u), length * v, radius * np.cos(angle * u)

    mesh = meshing(surface, 1, 1).with_sets({"centre": near(0, 0, radius)})
    planes = [sf.Symmetry("left", X), sf.Symmetry("bottom", Y)]
    return sf.Model(mesh, wall(thickness), planes + supports, loads)


def profile(meshing, corners, length, thickness, n_along):
    """A column of flat strips between the corners (y, z), with its ends held sideways."""

    def strip(start, end):
        def surface(u, v):
            return length * u, *(a + v * (b - a) for a, b in zip(start, end, strict=True))

        return meshing(surface, n_along, 1, ("root", "tip", None, None))

    parts = {f"strip {k}": strip(*corners[k : k + 2]) for k in range(len(corners) - 1)}
    widths = np.linalg.norm(np.diff(corners, axis=0), axis=1)
    centroid = length, *widths @ np.add(corners[1:], corners[:-1]) / (2 * widths.sum())
    ram = sf.RigidBody("tip", "ram", at=centroid)
    supports = [sf.Support("root"), ram, sf.Support("ram", "uy uz rx")]
    return sf.Model(meshes.join(parts), wall(thickness), supports, [sf.Force("ram", fx=-1000)])


@dataclass(frozen=True)
class Problem:
    """`truth` is a closed form, or a much finer mesh of the true surface."""

    name: str
    analysis: Callable
    model: Callable[[Meshing], sf.Model]
    truth: float | Meshing
    starts: list[Meshing]
    held_out: bool = False  # from choosing the estimator's constants


M, linear, critical = Meshing, sf.linear_buckling, sf.critical_point
vibration = partial(sf.natural_frequencies, n_modes=3)
FINE = M(8, 6, "graded")
CHANNEL = [(50, 0), (0, 0), (0, 100), (50, 100)]
BOX = [(0, 0), (100, 0), (100, 100), (0, 100), (0, 0)]
CLAMPED = {"held": ("uz rx ry",) * 2}
_stiffness = np.array([140_000, 10_000, 3000]) / (1 - 0.3**2 / 14) @ [1, 1, 2] + 4 * 5000

# fmt: off
PROBLEMS = [
    Problem("Plate, compression", linear, plate, 4 * PLATE_UNIT,
            [M(2), M(12), M(5, 1, "mixed"), M(8, 1, "triangles")]),
    Problem("Plate, shear", linear, partial(plate, loads=SHEAR), 9.3245 * PLATE_UNIT,
            [M(4), M(6, 1, "triangles")], True),
    Problem("Plate, clamped", linear, partial(plate, **CLAMPED), 10.0739 * PLATE_UNIT,
            [M(6, 1, "distorted"), M(2, 4), M(16, 1, "triangles")]),
    Problem("Plate, free to twist at its edges", linear,
            partial(plate, section=wall(10), held=("uz", "uz")), FINE, [M(8), M(3, 4), M(24)]),
    Problem("Plate, long, thick", linear,
            partial(plate, section=wall(25), held=("uz", "uz"), aspect=3), M(6, 5, "graded"),
            [M(2), M(4, 1, "mixed")], True),
    Problem("Plate, half an edge clamped", linear, half_clamped, M(24, 6), [M(4), M(16)]),
    Problem("Plate, tapered", linear, partial(plate, section=wall(lambda x, y, z: 1 + x / 500)),
            M(6, 6), [M(4)], True),
    Problem("Plate, cross-ply", linear, partial(plate, section=laminate(2, X, 0, 90, 90, 0)),
            np.pi**2 * 2**3 / 12 * _stiffness / 1000**2, [M(4, 1, "distorted")]),
    Problem("Plate, angle-ply", linear, partial(plate, section=laminate(8, X, 45, -45, -45, 45)),
            FINE, [M(4), M(16)], True),
    Problem("Plate with a hole", linear, holed, M(4, 6), [M(1), M(4)]),
    Problem("Column", critical,
            partial(cantilever, loads=[sf.EdgeLoad("right", fx=-1)], material=sf.Isotropic(E, 0)),
            np.pi**2 * E / 12 / 800**2, [M(1), M(2, 1, "triangles")]),
    Problem("Cantilever, tipping", linear,
            partial(cantilever, loads=[sf.EdgeLoad("right", fy=1)]), M(6, 6, "graded"),
            [M(2), M(1, 3)], True),
    Problem("Cylinder, linear", linear, sector, M(8, 6), [M(4), M(32), M(3, 4)]),
    Problem("Cylinder", critical, sector, M(8, 6), [M(6), M(8, 1, "mixed"), M(4, 2), M(32)]),
    Problem("Cylinder, pressure", critical,
            partial(sector, angle=90, length=200, counts=(2, 1), loads=[sf.Pressure(1)]),
            M(6, 6, "graded"), [M(3), M(4, 1, "distorted")], True),
    Problem("Cylinder, torsion", linear,
            partial(tube, length=150, thickness=2, loads=[sf.Moment("cap", mz=1e6)]), M(4, 6),
            [M(3), M(2, 3)]),
    Problem("Cylinder, bending", linear,
            partial(tube, length=100, thickness=3, loads=[sf.Moment("cap", mx=1e6)]), M(4, 6),
            [M(3)], True),
    Problem("Cylinder, laminate", critical,
            partial(sector, section=laminate(1, Z, 0, 90, 90, 0)), M(8, 6), [M(5), M(3, 3)], True),
    Problem("Cylinder, dented", critical, dented, M(8, 6), [M(4), M(32), M(6, 1, "triangles")]),
    Problem("Cylinder, wavy", critical, wavy, M(8, 6), [M(3, 4), M(6, 1, "distorted")], True),
    Problem("Cylinder, wavy at its nodes", critical, partial(wavy, nodal=True), M(8, 6), [M(24)]),
    Problem("Cylinder, thin", critical, thin, M(8, 6), [M(16), M(3, 3), M(6, 2, "triangles")]),
    Problem("Cylinder, thin and wavy", critical, partial(thin, amplitude=0.06), M(8, 6),
            [M(8), M(16, 1, "mixed"), M(3, 4, "distorted")], True),
    Problem("Cone", critical, partial(sector, taper=0.36), M(8, 6), [M(6), M(4, 3)], True),
    Problem("Panel with a hole", critical, window, M(4, 5), [M(2), M(2, 2)]),
    Problem("Sphere", critical, sphere, M(10, 7), [M(6), M(12), M(24), M(5, 4)]),
    Problem("Spherical cap", critical, partial(sphere, lowest=70), M(6, 6), [M(4), M(16)], True),
    Problem("Hinged roof", critical,
            partial(roof, radius=2540, length=254, angle=0.1, thickness=12.7,
                    supports=[sf.Support("right", "ux uy uz")],
                    loads=[sf.Force("centre", fz=-250)]), M(6, 6), [M(2), M(6, 1, "mixed")]),
    Problem("Channel", linear,
            partial(profile, corners=CHANNEL, length=400, thickness=1, n_along=2),
            M(6, 5, "graded"), [M(1), M(3)]),
    Problem("Box, whose walls buckle first", linear,
            partial(profile, corners=BOX, length=4000, thickness=2, n_along=5),
            M(6, 5, "graded"), [M(1)]),
    Problem("Angle", linear,
            partial(profile, corners=CHANNEL[:3], length=900, thickness=3, n_along=2),
            M(6, 5, "graded"), [M(2)], True),
    Problem("Plate, frequencies", vibration, plate, M(5, 6), [M(3), M(6, 1, "mixed")]),
    Problem("Cantilever, frequencies", vibration, partial(cantilever, length=2),
            M(6, 5, "graded"), [M(2), M(8)], True),
    Problem("Cylinder, frequencies", vibration, partial(sector, angle=90, counts=(2, 1)),
            M(6, 6, "graded"), [M(3), M(4, 1, "triangles"), M(12, 1, "triangles")]),
    Problem("Plate, pressure", sf.linear_static, partial(plate, loads=[sf.Pressure(1)], **CLAMPED),
            M(6, 6), [M(2), M(6, 1, "triangles")]),
    Problem("Scordelis–Lo roof", sf.linear_static,
            partial(roof, radius=25, length=25, angle=np.radians(40), thickness=0.25,
                    supports=[sf.Support("top", "ux uz")], loads=[sf.Gravity(gz=-1e6)]),
            FINE, [M(4), M(6, 1, "distorted")], True),
    Problem("Scoop", sf.linear_static, scoop, M(6, 6, "graded"), [M(4), M(8, 1, "triangles")]),
    Problem("Dome, pressure", sf.linear_static, partial(sphere, lowest=50), M(10, 6),
            [M(6), M(3, 3)], True),
    Problem("Plate, pressed far", sf.solve,
            partial(plate, loads=[sf.Pressure(3e-4)], held=("ux uy uz",) * 2), M(8, 5, "graded"),
            [M(4), M(4, 2, "triangles")]),
    Problem("Cook's membrane", sf.linear_static, cook, FINE, [M(2), M(8)]),
    Problem("Cantilever, bent far", sf.solve,
            partial(cantilever, loads=[sf.EdgeLoad("right", fz=0.3)]), M(6, 4, "graded"),
            [M(2)], True),
]
# fmt: on
