"""How each order of element converges, and how much it locks."""

from collections.abc import Callable

import numpy as np

import shellfem as sf
from benchmarks.verification.shapes import EDGES, Elements
from meshes.refinement import refine

ORDERS = range(1, 7)
THIN = 1e-4  # of the radius or the side
SEVERE = 0.3  # a distortion that leaves some corners nearly straight
_WAVE, _SHEAR = np.pi * 2**0.5, 5 / 6 / 2.6  # of the plate: its wave number, and κ G


def _wall(nu: float, thickness: float = THIN) -> sf.Homogeneous:
    """With a bending stiffness of one."""
    return sf.Homogeneous(sf.Isotropic(12 * (1 - nu**2) / thickness**3, nu), thickness)


def _quarter(u, v):
    return np.cos(np.pi / 2 * u), np.sin(np.pi / 2 * u), v


def _plate(elements: Elements, n: int, splits: int, thickness: float, loads=()) -> sf.Model:
    """Square and simply supported, with the edges of its n × n elements cut into `splits`."""
    mesh = refine(elements.on(lambda u, v: (u, v, 0), n, n), order=elements.order, splits=splits)
    section = sf.Homogeneous(sf.Isotropic(1.0, 0.3, density=1.0), thickness)
    supports = [sf.Support(edge, f"ux uy uz r{a}") for edge, a in zip(EDGES, "xxyy", strict=True)]
    return sf.Model(mesh.mesh, section, supports, loads)


def frequency_error(elements: Elements, n: int, splits: int = 1, thickness: float = 0.1) -> float:
    """Of a plate's first frequency, against Mindlin's."""
    found = sf.natural_frequencies(_plate(elements, n, splits, thickness)).frequencies[0]
    rotary = thickness**2 / 12
    bending = rotary / 0.91
    middle = _SHEAR + _WAVE**2 * (bending + rotary * _SHEAR)
    exact = np.sqrt(np.roots([rotary, -middle, _SHEAR * bending * _WAVE**4]).min()) / (2 * np.pi)
    return float(found / exact - 1)


def deflection_error(elements: Elements, n: int, splits: int = 1, thickness: float = 0.1) -> float:
    """The root mean square of it at a plate's nodes, under a half sine wave of pressure."""

    def wave(x, y, z):
        return np.sin(np.pi * x) * np.sin(np.pi * y)

    model = _plate(elements, n, splits, thickness, [sf.Pressure(wave)])
    depth = 12 * 0.91 / thickness**3 / _WAVE**4 + 1 / (_SHEAR * thickness * _WAVE**2)
    found = sf.linear_static(model).displacement[:, 2] / depth
    return float(np.sqrt(np.mean((found + wave(*model.mesh.points.T)) ** 2)))


def rate(error: Callable[[Elements, int, int], float], elements: Elements) -> float:
    """The power of the element size in a plate's error, when each element is cut into four."""
    splits = max(4 // elements.order, 1)
    return float(np.log2(abs(error(elements, 3, splits) / error(elements, 3, 2 * splits))))


def arch_error(elements: Elements, n: int) -> float:
    """Of the deflection of a quarter cylinder that bends without stretching."""
    load = sf.EdgeLoad("right", fy=1)
    model = sf.Model(elements.on(_quarter, n, n), _wall(0.0), [sf.Support("left")], [load])
    return float(sf.linear_static(model).displacement_of("right")[1] / (np.pi / 4) - 1)


def cylinder_error(elements: Elements, n: int, thickness: float = 1e-3) -> float:
    """Of a quarter cylinder's axial buckling load, against the classical one."""
    supports = [sf.Symmetry("left", (0, 1, 0)), sf.Symmetry("right", (1, 0, 0))]
    supports += [sf.Support("bottom", "ux uy uz"), sf.Support("top", "ux uy")]
    load = sf.EdgeLoad("top", fz=-12 / thickness / np.sqrt(3))
    model = sf.Model(elements.on(_quarter, n, n), _wall(0.0, thickness), supports, [load])
    return float(sf.linear_buckling(model).factors[0] - 1)


def dome_error(elements: Elements, n: int) -> float:
    """Of the first frequency of a clamped spherical roof with R/t = 1000. All kinds of element
    converge to 0.981 √(E/ρ)/R."""

    def surface(u, v):
        rays = np.array([u - 0.5, v - 0.5, np.ones_like(u)])
        return rays / np.linalg.norm(rays, axis=0)

    section = sf.Homogeneous(sf.Isotropic(1.0, 0.3, density=1.0), 1e-3)
    model = sf.Model(elements.on(surface, n, n), section, [sf.Support(edge) for edge in EDGES])
    return float(2 * np.pi * sf.natural_frequencies(model).frequencies[0] / 0.981 - 1)
