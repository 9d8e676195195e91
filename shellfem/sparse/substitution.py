"""Forward and backward substitution with the factors of `frontal`.

Their speed is that of reading the factor from memory. The loops run in whole vectors, past the end
of each column: surplus products land in slack or meet zeros. The factor and the work vectors `t`
and `y` are therefore a vector longer than they need be, and all have the same precision.
"""

import numpy as np

from shellfem.runtime.jit import inlined, kernel, lean_kernel
from shellfem.runtime.simd import (
    MOST_LANES,
    lanes,
    load,
    multiply_add,
    prefetch,
    spread,
    store,
    total,
    zeros,
)
from shellfem.sparse.frontal import PANEL, Factors, front_shape
from shellfem.sparse.symbolic import Fronts

_AHEAD = 3000  # entries between what is read and what is fetched: enough to hide memory's latency


def workspace(fronts: Fronts, dtype: np.dtype) -> np.ndarray:
    heights = np.diff(fronts.pivots) + np.diff(fronts.border_starts)
    return np.zeros(PANEL + heights.max() + 2 * MOST_LANES, dtype)


@lean_kernel
def forward(
    fronts: Fronts, chosen: np.ndarray, factors: Factors, x: np.ndarray, work: np.ndarray
) -> None:
    """Panel by panel: y = S W x, and the later x lose G y."""
    y, t = work[: PANEL + MOST_LANES], work[PANEL + MOST_LANES :]
    L, signs, border = factors.columns, factors.signs, fronts.border
    for f in chosen:
        width, height = front_shape(fronts, f)
        own, rest = fronts.pivots[f], fronts.border_starts[f] - width
        for i in range(0, height, lanes(t)):
            store(t, i, zeros(y))
        for i in range(width):
            t[i] = x[own + i]
        for first in range(0, width, PANEL):
            n = min(PANEL, width - first)
            W = fronts.factor_starts[f] + first * height + first
            for i in range(0, n, lanes(y)):
                store(y, i, zeros(y))
            _add_columns(y, 0, n, L, W, height, t, first, n)
            for j in range(n):
                x[own + first + j] = signs[own + first + j] * y[j]
                y[j] = -x[own + first + j]
            _add_columns(t, first + n, height - first - n, L, W + n, height, y, 0, n)
        for i in range(width, height):
            x[border[np.uint64(rest + i)]] += t[np.uint64(i)]


@lean_kernel
def backward(
    fronts: Fronts, chosen: np.ndarray, factors: Factors, x: np.ndarray, work: np.ndarray
) -> None:
    """Panel by panel, from the last: x = Wᵀ (y − S Gᵀ (the later x))."""
    y, t = work[: PANEL + MOST_LANES], work[PANEL + MOST_LANES :]
    L, signs, border = factors.columns, factors.signs, fronts.border
    for number in range(len(chosen)):
        f = chosen[len(chosen) - 1 - number]
        width, height = front_shape(fronts, f)
        own, rest = fronts.pivots[f], fronts.border_starts[f] - width
        for i in range(width, height):
            t[np.uint64(i)] = x[border[np.uint64(rest + i)]]
        store(t, height, zeros(y))
        for first in range((width - 1) // PANEL * PANEL, -1, -PANEL):
            n = min(PANEL, width - first)
            W = fronts.factor_starts[f] + first * height + first
            _dot_columns(y, 0, n, L, W + n, height, t, first + n, height - first - n)
            for j in range(n):
                y[j] = x[own + first + j] - signs[own + first + j] * y[j]
            store(y, n, zeros(y))
            _dot_columns(t, first, n, L, W, height, y, 0, n)
        for i in range(width):
            x[own + i] = t[i]


@inlined
def _add_columns(
    y: np.ndarray, y0: int, m: int, M: np.ndarray, M0: int, ld: int, x: np.ndarray, x0: int, n: int
) -> None:
    """y ← y + M x for M (m × n), each from its start y0, M0 and x0; four columns at a time."""
    ahead = (_AHEAD // (4 * ld) + 1) * 4 * ld
    for j in range(0, n, 4):
        a, b, c, d = _four_columns(M0, ld, j, n)
        x_a, x_b = spread(x[x0 + j]), spread(x[x0 + j + 1]) if j + 1 < n else zeros(x)
        x_c = spread(x[x0 + j + 2]) if j + 2 < n else zeros(x)
        x_d = spread(x[x0 + j + 3]) if j + 3 < n else zeros(x)
        for i in range(0, m, lanes(M)):
            _fetch(M, a + ahead + i, ld)
            partial = multiply_add(load(M, a + i), x_a, load(y, y0 + i))
            partial = multiply_add(load(M, b + i), x_b, partial)
            partial = multiply_add(load(M, c + i), x_c, partial)
            store(y, y0 + i, multiply_add(load(M, d + i), x_d, partial))


@inlined
def _dot_columns(
    y: np.ndarray, y0: int, n: int, M: np.ndarray, M0: int, ld: int, x: np.ndarray, x0: int, m: int
) -> None:
    """y ← Mᵀ x for M (m × n), each from its start y0, M0 and x0; four columns at a time."""
    ahead = (_AHEAD // (4 * ld) + 1) * 4 * ld
    for j in range((n - 1) // 4 * 4, -1, -4):
        a, b, c, d = _four_columns(M0, ld, j, n)
        y_a = y_b = y_c = y_d = zeros(y)
        for i in range(0, m, lanes(M)):
            _fetch(M, a - ahead + i, ld)
            part = load(x, x0 + i)
            y_a = multiply_add(load(M, a + i), part, y_a)
            y_b = multiply_add(load(M, b + i), part, y_b)
            y_c = multiply_add(load(M, c + i), part, y_c)
            y_d = multiply_add(load(M, d + i), part, y_d)
        for k, value in enumerate((total(y_a), total(y_b), total(y_c), total(y_d))):
            y[y0 + min(j + k, n - 1)] = value


@inlined
def _fetch(M: np.ndarray, start: int, ld: int) -> None:
    for column in range(4):
        prefetch(M, start + column * ld)


@inlined
def _four_columns(M0: int, ld: int, j: int, n: int) -> tuple[int, int, int, int]:
    """Where columns j to j + 3 start; the last column stands in for those beyond it."""
    a, last = M0 + j * ld, M0 + (n - 1) * ld
    return a, min(a + ld, last), min(a + 2 * ld, last), min(a + 3 * ld, last)


@kernel
def gathered(source: np.ndarray, index: np.ndarray, scale: float, out: np.ndarray) -> np.ndarray:
    for i in range(len(index)):
        out[i] = scale * source[index[i]]
    return out
