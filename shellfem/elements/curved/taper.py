"""The correction that makes the patch test exact on a quadrilateral that is no parallelogram.

It turns the own strains e into e + U V e, so a motion that is free of them stays free of energy.
U and V are those of the flat element with the same taper.
"""

from typing import NamedTuple

import numpy as np

from shellfem.elements.curved.maps import inverse, tensor_maps
from shellfem.elements.curved.tying import Tying
from shellfem.elements.surface import gauss_rule

_NEGLIGIBLE = 1e-11  # the error of the patch test that is left uncorrected


class Correction(NamedTuple):
    U: np.ndarray  # (m, r, j)
    V: np.ndarray  # (m, j, r)


def correction(tying: Tying, x: np.ndarray) -> Correction | None:
    """For the membrane strains and for the curvatures of elements with the nodes x (m, n, 3)."""
    if tying.shape.corners == 3:
        return None
    modes = np.array([[-1, 1, 1, -1], [-1, -1, 1, 1], [1, -1, 1, -1]]) / 4 @ x[:, :4]
    sides, twist = modes[:, :2], modes[:, 2:]
    taper = np.linalg.solve(sides @ sides.mT, sides @ twist.mT)[..., 0]
    if np.abs(taper).max() ** tying.shape.order < _NEGLIGIBLE:
        return None
    return _flat(tying, taper)


def _flat(tying: Tying, taper: np.ndarray) -> Correction:
    """U holds the own strains of constant ones, and V gives how much the mean of the assumed
    strains falls short of the true mean."""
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
    return Correction(B @ rows((xs, zero), (zero, ys), (ys, zero)).mT, defect.mT)
