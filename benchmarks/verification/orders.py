"""How each order of element converges, and how much it locks."""

import numpy as np

import shellfem as sf
from benchmarks.verification.shapes import EDGES, Elements

ORDERS = range(1, 7)
THIN = 1e-4  # of the radius or the side
SEVERE = 0.3  # a distortion that leaves some corners nearly straight


def _wall(nu: float, thickness: float = THIN) -> sf.Homogeneous:
    """With a bending stiffness of one."""
    return sf.Homogeneous(sf.Isotropic(12 * (1 - nu**2) / thickness**3, nu), thickness)


def _quarter(u, v):
    return np.cos(np.pi / 2 * u), np.sin(np.pi / 2 * u), v


def plate_error(elements: Elements, n: int, thickness: float = 0.1) -> float:
    """Of the first frequency of a simply supported square plate, against Mindlin's."""
    section = sf.Homogeneous(sf.Isotropic(1.0, 0.3, density=1.0), thickness)
    supports = [sf.Support(edge, f"ux uy uz r{a}") for edge, a in zip(EDGES, "xxyy", strict=True)]
    model = sf.Model(elements.on(lambda u, v: (u, v, 0), n, n), section, supports)
    wave, bending, shear = np.pi * 2**0.5, thickness**2 / 12 / 0.91, 5 / 6 / 2.6
    rotary = thickness**2 / 12
    coefficients = [
        rotary,
        -(shear + wave**2 * (bending + rotary * shear)),
        shear * bending * wave**4,
    ]
    exact = np.sqrt(np.roots(coefficients).min()) / (2 * np.pi)
    return float(sf.natural_frequencies(model).frequencies[0] / exact - 1)


def rate(elements: Elements) -> float:
    """The power of the element size in the plate's error, on meshes too coarse for rounding."""
    n = {1: 12, 2: 6, 3: 3}.get(elements.order, 2)
    thick = [plate_error(elements, each) for each in (n, 2 * n)]
    return float(np.log2(abs(thick[0] / thick[1])))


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
