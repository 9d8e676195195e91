"""From a section's stiffness to an element's: the integrals over the undeformed element."""

from typing import NamedTuple

import numpy as np

from shellfem.elements.shell.kinematics import corners, modes
from shellfem.runtime.jit import inlined, kernel
from shellfem.runtime.vectors import cross, dot, minus, row, times

Pair = tuple[float, float]

# A triangle has one shear constraint too many and would lock when thin. Its shear stiffness is
# divided by 1 + α h²/t² (Lyly, Stenberg and Vihinen), with α = 0.1 and 3.5/t² ≈ shear/bending.
_TRIANGLE_RELIEF = 0.1 / 3.5


class Integrals(NamedTuple):
    taper: np.ndarray  # the first three are those of `Elements`
    stiffness: np.ndarray
    shear_stiffness: np.ndarray
    areas: np.ndarray
    axes: np.ndarray  # (m, 3, 3): the section's direction projected, across it, and the normal
    maps: np.ndarray  # (m, 3, 3): from the strains at the centre to ε11, ε22, γ12 in those axes


def point_strain_maps(
    maps: np.ndarray, compliance: np.ndarray, fully_integrated: np.ndarray
) -> np.ndarray:
    """(m, 4, 6, 10): the section's strains at 2 × 2 Gauss points, from the element's own.

    The assumed stresses enter as the strains that they cause in the elastic section, which
    therefore gets the stiffness of `integrate`. Those strains are an orthogonal projection of the
    fully integrated ones, so the square root of the share mixes the two energies by that share.
    """
    T = np.zeros((len(maps), 6, 6))
    T[:, :3, :3] = T[:, 3:, 3:] = maps
    constant, along_eta, along_xi = np.zeros((3, len(maps), 6, 10))
    constant[..., [0, 1, 2, 5, 6, 7]] = T
    along_eta[..., [3, 4, 8, 9]], along_xi[..., [3, 4, 8, 9]] = (
        T[..., [0, 2, 3, 5]],
        T[..., [2, 1, 5, 4]],
    )
    share, covariant = np.sqrt(fully_integrated)[:, None, None], np.linalg.inv(T)
    for k, linear in enumerate([along_eta, along_xi]):
        stresses = covariant[:, [k, 3 + k]]  # a force and a moment along ξ, or along η
        strains = compliance @ stresses.mT
        linear *= share
        linear[..., [3 + k, 8 + k]] += (1 - share) * strains @ np.linalg.inv(stresses @ strains)
    gauss = np.array([-1, 1]) / np.sqrt(3)
    return np.stack(
        [constant + xi * along_xi + eta * along_eta for xi in gauss for eta in gauss], 1
    )


@kernel
def integrate(
    nodes: np.ndarray,
    points: np.ndarray,
    directions: np.ndarray,
    stiffness: np.ndarray,
    compliance: np.ndarray,
    shear: np.ndarray,
    fully_integrated: np.ndarray,
) -> tuple[np.ndarray, ...]:
    """The fields of `Integrals`."""
    count = len(nodes)
    taper, D, S = np.empty((count, 2)), np.zeros((count, 10, 10)), np.zeros((count, 4, 4))
    areas, axes, maps = np.empty(count), np.empty((count, 3, 3)), np.empty((count, 3, 3))
    for e in range(count):
        along_xi, along_eta, twist = modes(corners(points, nodes, e), (0.0, 0.0))
        normal = cross(along_xi, along_eta)
        det = np.sqrt(dot(normal, normal))
        normal = times(1 / det, normal)
        first = minus(row(directions, e), times(dot(row(directions, e), normal), normal))
        first = times(1 / np.sqrt(dot(first, first)), first)
        second = cross(normal, first)
        for i in range(3):
            axes[e, 0, i], axes[e, 1, i], axes[e, 2, i] = first[i], second[i], normal[i]

        a = dot(along_xi, first), dot(along_xi, second)
        b = dot(along_eta, first), dot(along_eta, second)
        c = dot(twist, first), dot(twist, second)
        g, h = _duals(a, b)
        taper[e, 0], taper[e, 1] = g[0] * c[0] + g[1] * c[1], h[0] * c[0] + h[1] * c[1]
        T = maps[e]
        T[0, 0], T[0, 1], T[0, 2] = g[0] * g[0], h[0] * h[0], g[0] * h[0]
        T[1, 0], T[1, 1], T[1, 2] = g[1] * g[1], h[1] * h[1], g[1] * h[1]
        T[2, 0], T[2, 1], T[2, 2] = 2 * g[0] * g[1], 2 * h[0] * h[1], g[0] * h[1] + g[1] * h[0]

        areas[e], share = 4 * det, fully_integrated[e]
        _constant_part(D[e], stiffness[e], T, areas[e])
        _full_linear_part(D[e], share)
        if share < 1:
            _add_enhanced_linear_part(D[e], 3, compliance[e], a, (1 - share) * areas[e])
            _add_enhanced_linear_part(D[e], 4, compliance[e], b, (1 - share) * areas[e])
        if nodes[e, 2] == nodes[e, 3]:
            _triangle_shear(S[e], shear[e], 1 / compliance[e, 3, 3] + 1 / compliance[e, 4, 4], a, b)
        else:
            _quad_shear(S[e], shear[e], a, b, c)
    return taper, D, S, areas, axes, maps


@inlined
def _duals(a: Pair, b: Pair) -> tuple[Pair, Pair]:
    det = a[0] * b[1] - a[1] * b[0]
    return (b[1] / det, -b[0] / det), (-a[1] / det, a[0] / det)


@inlined
def _constant_part(D: np.ndarray, ABD: np.ndarray, T: np.ndarray, area: float) -> None:
    for p in range(2):
        for q in range(2):
            for i in range(3):
                for n in range(3):
                    partial = 0.0
                    for k in range(3):
                        partial += T[k, i] * ABD[3 * p + k, 3 * q + n]
                    for j in range(3):
                        D[5 * p + i, 5 * q + j] += area * partial * T[n, j]


@inlined
def _full_linear_part(D: np.ndarray, share: float) -> None:
    """Full integration: strains 3 and 4 are the ξξ and ξη strain along η, and ξη and ηη along ξ."""
    for p in (0, 5):
        for q in (0, 5):
            for i in range(2):
                for j in range(2):
                    along_eta, along_xi = D[p + 2 * i, q + 2 * j], D[p + 2 - i, q + 2 - j]
                    D[p + 3 + i, q + 3 + j] = share * (along_eta + along_xi) / 3


@inlined
def _add_enhanced_linear_part(
    D: np.ndarray, strain: int, compliance: np.ndarray, a: Pair, area: float
) -> None:
    """A force and a moment along a, linear across it: the inverse of their flexibility."""
    unit = a[0] * a[0], a[1] * a[1], a[0] * a[1]
    nn = nm = mm = 0.0
    for i in range(3):
        for j in range(3):
            nn += unit[i] * compliance[i, j] * unit[j]
            nm += unit[i] * compliance[i, 3 + j] * unit[j]
            mm += unit[i] * compliance[3 + i, 3 + j] * unit[j]
    scale = area / 3 / (nn * mm - nm * nm)
    D[strain, strain] += scale * mm
    D[5 + strain, 5 + strain] += scale * nn
    D[strain, 5 + strain] -= scale * nm
    D[5 + strain, strain] -= scale * nm


@inlined
def _add_shear(
    S: np.ndarray, shear: np.ndarray, field: tuple[Pair, Pair, Pair, Pair], weight: float
) -> None:
    """One quadrature point, where `field` is the shear strain that each edge's unit value gives."""
    for i in range(4):
        q_1 = weight * (shear[0, 0] * field[i][0] + shear[0, 1] * field[i][1])
        q_2 = weight * (shear[1, 0] * field[i][0] + shear[1, 1] * field[i][1])
        for j in range(4):
            S[i, j] += q_1 * field[j][0] + q_2 * field[j][1]


@inlined
def _mix(s: float, u: Pair, t: float, v: Pair) -> Pair:
    return s * u[0] + t * v[0], s * u[1] + t * v[1]


@inlined
def _quad_shear(S: np.ndarray, shear: np.ndarray, a: Pair, b: Pair, c: Pair) -> None:
    """The field of Bathe and Dvorkin, at 2 × 2 Gauss points."""
    for point in range(4):
        xi, eta = (2 * (point % 2) - 1) / np.sqrt(3), (2 * (point // 2) - 1) / np.sqrt(3)
        u, v = _mix(1, a, eta, c), _mix(1, b, xi, c)
        g, h = _duals(u, v)
        field = (
            _mix((1 - eta) / 4, g, 0, h),
            _mix(0, g, (1 + xi) / 4, h),
            _mix(-(1 + eta) / 4, g, 0, h),
            _mix(0, g, -(1 - xi) / 4, h),
        )
        _add_shear(S, shear, field, u[0] * v[1] - u[1] * v[0])


@inlined
def _triangle_shear(S: np.ndarray, shear: np.ndarray, bending: float, a: Pair, b: Pair) -> None:
    """The field that is constant along each edge (MITC3), at three points."""
    u, v = _mix(4, a, 0, b), _mix(2, a, 2, b)  # from the first node to the other two
    g_1, g_2 = _duals(u, v)  # gradients of the area coordinates
    g_0 = _mix(-1, g_1, -1, g_2)
    w = _mix(1, v, -1, u)
    longest = max(u[0] ** 2 + u[1] ** 2, v[0] ** 2 + v[1] ** 2, w[0] ** 2 + w[1] ** 2)
    relief = 1 + _TRIANGLE_RELIEF * longest * (shear[0, 0] + shear[1, 1]) / bending
    for point in range(3):
        L_0, L_1, L_2 = 0.5 * (point != 0), 0.5 * (point != 1), 0.5 * (point != 2)
        field = (
            _mix(L_0, g_1, -L_1, g_0),
            _mix(L_1, g_2, -L_2, g_1),
            (0.0, 0.0),
            _mix(L_2, g_0, -L_0, g_2),
        )
        _add_shear(S, shear, field, (u[0] * v[1] - u[1] * v[0]) / 6 / relief)
