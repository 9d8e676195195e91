"""Two corrections of the own strains e of a quadrilateral that is no parallelogram.

One makes the patch test exact, and the other keeps order 2 from locking. Each has the form
e + U V e, so a motion that is free of own strains stays free of energy. U and V are those of the
flat element with the same taper.
"""

from typing import NamedTuple

import numpy as np

from meshes.geometry import unit
from shellfem.elements.curved.maps import inverse, tensor_maps
from shellfem.elements.curved.tying import Tying
from shellfem.elements.surface import gauss_rule

_NEGLIGIBLE = 1e-11  # the error of the patch test that is left uncorrected
# Bending gives an element of order 2 a false shear of about taper × rise × change of curvature.
# This multiple holds its energy near a hundredth of the bending's; more would soften real waves.
_RELIEF = 16.0


class Correction(NamedTuple):
    U: np.ndarray  # (m, r, j)
    V: np.ndarray  # (m, j, r)

    def of_strains(self, own: np.ndarray) -> np.ndarray:
        """What it adds to own strains (r, m)."""
        return (self.U @ (self.V @ own.T[..., None]))[..., 0].T

    def of_stresses(self, own: np.ndarray) -> np.ndarray:
        return Correction(self.V.mT, self.U.mT).of_strains(own)


def corrections(
    tying: Tying, x: np.ndarray, thickness: np.ndarray
) -> tuple[Correction, Correction] | tuple[None, None]:
    """For the membrane strains and for the curvatures of elements with the nodes x (m, n, 3)."""
    if tying.shape.corners == 3:
        return None, None
    modes = np.array([[-1, 1, 1, -1], [-1, -1, 1, 1], [1, -1, 1, -1]]) / 4 @ x[:, :4]
    sides, twist = modes[:, :2], modes[:, 2:]
    taper = np.linalg.solve(sides @ sides.mT, sides @ twist.mT)[..., 0]
    if np.abs(taper).max() ** tying.shape.order < _NEGLIGIBLE:
        return None, None
    constant, mean, defect = _flat(tying, taper)
    patch = Correction(constant, defect)
    if tying.shape.order > 2:
        return patch, patch
    rise = np.ptp(x @ unit(np.cross(sides[:, 0], sides[:, 1]))[..., None], axis=1)[:, 0]
    kept = 1 / np.hypot(1, _RELIEF * np.linalg.norm(taper, axis=1) * rise / thickness)
    U, V = _varying_shear(tying, constant, mean + defect)
    U, V = U + constant @ (defect @ U), (kept - 1)[:, None, None] * V
    return Correction(np.dstack([constant, U]), np.hstack([defect, V])), patch


def _varying_shear(tying: Tying, constant: np.ndarray, mean: np.ndarray) -> Correction:
    """The variation of the in-plane shear, through which order 2 would lock. It is nothing under a
    constant strain, and has no mean, so that a membrane state does not feel its relief."""
    places, first, second = tying.samples
    identity, shear = np.eye(len(places)), np.any(first != second, axis=1)
    variation = identity[shear] - identity[shear].mean(axis=0)
    rest = mean - mean @ variation.T @ variation
    V = variation - variation @ constant @ np.linalg.solve(rest @ constant, rest)
    # The mean is made up for inside: strains on the edges are shared with the neighbours.
    inside = np.c_[first * second, shear] * (np.abs(places).max(axis=1, keepdims=True) < 1)
    return Correction((identity - inside @ np.linalg.solve(mean @ inside, mean))[..., shear], V)


def _flat(tying: Tying, taper: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The own strains of constant ones (m, r, 3), the mean of the assumed strains (m, 3, r), and
    how much that falls short of the true mean. Adding the last makes the patch test exact."""
    nodes, rule = tying.shape.nodes, gauss_rule(tying.shape)
    x = nodes + taper[:, None] * nodes.prod(axis=1)[:, None]
    tangents = np.moveaxis(rule.tangents(x), 0, 2)
    maps, areas = inverse(tangents), rule.weights * np.linalg.det(tangents) / 4
    weighted = areas[..., None, None] * tensor_maps(maps)
    mean = np.tensordot(weighted, tying.fields[0], ((1, 3), (0, 1)))

    # The strains of the nodes' displacements along x and then along y: own, and true mean ones.
    first, second, (xs, ys) = tying.first, tying.second, np.moveaxis(x, 2, 0)
    B = np.dstack([first * (second @ c) + second * (first @ c) for c in np.split(x, 2, axis=2)])
    by_x, by_y = np.einsum("ek,ekia,akn->ien", areas, maps, rule.gradients, optimize=True)
    zero, one = np.zeros_like(xs), np.ones_like(xs)

    def rows(*pairs: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
        return np.stack([np.hstack(pair) for pair in pairs], axis=1)

    true = rows((by_x, zero), (zero, by_y), (by_y, by_x))
    rigid = rows((one, zero), (zero, one), (-ys, xs))
    defect = B @ np.linalg.solve(B.mT @ B + rigid.mT @ rigid, (true - mean @ B).mT)
    return B @ rows((xs, zero), (zero, ys), (ys, zero)).mT, mean, defect.mT
