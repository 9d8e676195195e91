"""Strains, stresses and internal forces of all elements."""

import numpy as np

from shellfem.elements.shell.kinematics import (
    Corners,
    Elements,
    corner_weights,
    corners,
    modes,
    products,
    stress_times,
)
from shellfem.runtime.jit import inlined, kernel
from shellfem.runtime.vectors import add_to_row, blend, dot, minus, plus, times


@inlined
def _halfway(V: Corners, v: Corners) -> Corners:
    return (
        plus(V[0], times(0.5, v[0])),
        plus(V[1], times(0.5, v[1])),
        plus(V[2], times(0.5, v[2])),
        plus(V[3], times(0.5, v[3])),
    )


@kernel
def strains_and_stresses(
    elements: Elements, undeformed: np.ndarray, changes: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The strains (m, 14) that a change of the vectors causes, and their elastic stresses.

    A product changes by exactly its derivative halfway times the motion. Unlike the difference of
    two metrics, that keeps its digits however small the load.
    """
    strains = np.empty((len(elements.nodes), 14))
    stresses = np.empty((len(elements.nodes), 14))
    for e in range(len(strains)):
        taper = elements.taper[e, 0], elements.taper[e, 1]
        dx, dd = corners(changes, elements.nodes, e), corners(changes, elements.directors, e)
        x = _halfway(corners(undeformed, elements.nodes, e), dx)
        d = _halfway(corners(undeformed, elements.directors, e), dd)
        x_modes, dx_modes = modes(x, taper), modes(dx, taper)
        stretch = products(x_modes, dx_modes)
        turning = products(x_modes, modes(dd, taper))
        moving = products(modes(d, taper), dx_modes)
        for i in range(5):
            strains[e, i] = stretch[i]
            strains[e, 5 + i] = turning[i] + moving[i]
        for i in range(4):
            j = (i + 1) % 4
            strains[e, 10 + i] = 0.5 * (
                dot(minus(x[j], x[i]), plus(dd[i], dd[j]))
                + dot(minus(dx[j], dx[i]), plus(d[i], d[j]))
            )
        for i in range(10):
            total = 0.0
            for j in range(10):
                total += elements.stiffness[e, i, j] * strains[e, j]
            stresses[e, i] = total
        for i in range(4):
            total = 0.0
            for j in range(4):
                total += elements.shear_stiffness[e, i, j] * strains[e, 10 + j]
            stresses[e, 10 + i] = total
    return strains, stresses


@kernel
def add_forces(
    forces: np.ndarray, elements: Elements, vectors: np.ndarray, stresses: np.ndarray
) -> None:
    """Add the forces that the stresses put on the deformed positions and directors."""
    for e in range(len(stresses)):
        taper = elements.taper[e, 0], elements.taper[e, 1]
        x, d = corners(vectors, elements.nodes, e), corners(vectors, elements.directors, e)
        x_modes, d_modes = modes(x, taper), modes(d, taper)
        for i in range(4):
            after, before = (i + 1) % 4, (i + 3) % 4
            w = corner_weights(i, taper)
            n, m = stress_times(stresses, e, 0, w), stress_times(stresses, e, 5, w)
            leaving, arriving = 0.5 * stresses[e, 10 + i], 0.5 * stresses[e, 10 + before]
            force = blend((arriving, arriving - leaving, -leaving), (d[before], d[i], d[after]))
            force = plus(force, plus(blend(n, x_modes), blend(m, d_modes)))
            add_to_row(forces, elements.nodes[e, i], force)
            couple = plus(
                times(leaving, minus(x[after], x[i])), times(arriving, minus(x[i], x[before]))
            )
            add_to_row(forces, elements.directors[e, i], plus(couple, blend(m, x_modes)))
