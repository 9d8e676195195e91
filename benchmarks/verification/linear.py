"""Linear obstacle course

The problems of MacNeal and Harder and of Belytschko et al., and Raasch's hook, with the reference
deflections that P. Krysl's FinEtoolsFlexStructures.jl uses.
"""

from collections.abc import Iterator

import numpy as np

import shellfem as sf
from benchmarks.verification.check import Check
from benchmarks.verification.shapes import FOUR_NODES, arch, dome, near

ARCH_SYMMETRY = [sf.Symmetry("crown", (1, 0, 0)), sf.Symmetry("middle", (0, 1, 0))]
DOME_SUPPORTS = [sf.Symmetry("xz", (0, 1, 0)), sf.Symmetry("yz", (1, 0, 0)), sf.Support("A", "uz")]
DIAPHRAGM = sf.Support("end", "ux uz")


def scordelis_lo_deflection(n: int, elements=FOUR_NODES) -> float:
    model = sf.Model(
        arch(25, 25, np.radians(40), n, n, elements).with_sets({"A": near(25, 0, 0)}),
        sf.Homogeneous(sf.Isotropic(4.32e8, 0.0, density=360), 0.25),
        [*ARCH_SYMMETRY, DIAPHRAGM],
        [sf.Gravity(gz=-1)],
    )
    return -sf.linear_static(model).displacement_of("A")[2]


def scordelis_lo(elements=FOUR_NODES) -> Iterator[Check]:
    deflection = scordelis_lo_deflection(elements.count(48), elements)
    yield Check("Scordelis–Lo roof", "48×48, quarter", deflection, 0.3024, 0.02)


def pinched_cylinder(elements=FOUR_NODES) -> Iterator[Check]:
    n = elements.count(48)
    model = sf.Model(
        arch(300, 300, np.pi / 2, n, n, elements),
        sf.Homogeneous(sf.Isotropic(3e6, 0.3), 3),
        [*ARCH_SYMMETRY, sf.Symmetry("side", (0, 0, 1)), DIAPHRAGM],
        [sf.Force("centre", fz=-0.25)],
    )
    deflection = -sf.linear_static(model).displacement_of("centre")[2]
    yield Check("Pinched cylinder", "48×48, octant", deflection, 1.82488e-5, 0.02)


def hemisphere(elements=FOUR_NODES) -> Iterator[Check]:
    section = sf.Homogeneous(sf.Isotropic(6.825e7, 0.3), 0.04)
    loads = [sf.Force("A", fx=1), sf.Force("B", fy=-1)]
    mesh = dome(10, 0, elements.count(32), elements)
    state = sf.linear_static(sf.Model(mesh, section, DOME_SUPPORTS, loads))
    yield Check("Closed hemisphere", "32×32, quarter", state.displacement_of("A")[0], 0.0924, 0.02)


def twisted_beam(elements=FOUR_NODES) -> Iterator[Check]:
    def surface(u, v):
        return (
            12 * u,
            1.1 * (v - 0.5) * np.cos(np.pi / 2 * u),
            1.1 * (v - 0.5) * np.sin(np.pi / 2 * u),
        )

    mesh = elements.on(surface, elements.count(48), elements.count(8))
    cases = [(0.32, 1, 2, 0.0054245), (0.32, 1, 1, 0.0017532)]
    cases += [(0.0032, 1e-6, 2, 0.005256), (0.0032, 1e-6, 1, 0.001294)]
    for thickness, force, axis, reference in cases:
        load = sf.EdgeLoad("right", **{"f" + "xyz"[axis]: force / 1.1})
        section = sf.Homogeneous(sf.Isotropic(2.9e7, 0.22), thickness)
        state = sf.linear_static(sf.Model(mesh, section, [sf.Support("left")], [load]))
        name = f"Twisted beam, t = {thickness}, force along {'xyz'[axis]}"
        yield Check(name, "48×8", state.displacement_of("right")[axis], reference, 0.02)


def raasch_hook(elements=FOUR_NODES) -> Iterator[Check]:
    def surface(u, v):
        first, second = np.radians(60) * np.minimum(9 * u, 1), np.radians(150) * (9 * u - 1) / 8
        heading = np.radians(60) - np.maximum(second, 0)
        x = 14 * np.sin(first) + 46 * (np.sin(np.radians(60)) - np.sin(heading))
        y = 14 * (1 - np.cos(first)) + 46 * (np.cos(heading) - np.cos(np.radians(60)))
        return x, y, 20 * v

    section = sf.Homogeneous(sf.Isotropic(3300, 0.35), 2)
    load = sf.EdgeLoad("right", fz=1 / 20)
    mesh = elements.on(surface, 9 * elements.count(16), elements.count(20))  # a ninth is one arc
    model = sf.Model(mesh, section, [sf.Support("left")], [load])
    deflection = sf.linear_static(model).displacement_of("right")[2]
    yield Check("Raasch hook", "144×20", deflection, 5.022, 0.02)


PROBLEMS = [scordelis_lo, pinched_cylinder, hemisphere, twisted_beam, raasch_hook]
