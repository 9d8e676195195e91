"""A smooth surface through scattered values on a closed shell."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

_MOST_CELLS = 20_000  # bounds the time and memory of the factorisation
_CELLS_PER_POINT = 2.0  # so that the penalty decides the smoothness, and not the cells
_LEAST_AROUND, _LEAST_ALONG = 16, 4  # cells, however long or short the shell is
_BENDING = 0.02  # takes about 1 % from a wave that has six points on its length
_TENSION = 0.01  # of the bending: levels a wide gap, which bending alone would arch over
_CHUNK = 200_000  # points at a time, to bound the memory


@dataclass(frozen=True)
class Spline:
    """Cubic B-splines on the unit square, periodic in u. `weights` is (n_u, n_v + 3)."""

    weights: np.ndarray

    @classmethod
    def fit(cls, u: np.ndarray, v: np.ndarray, values: np.ndarray, *, aspect: float) -> "Spline":
        """Least squares with a slight penalty on bending, which alone decides the shape in a gap
        (Eilers and Marx, Statistical Science 11, 1996). `aspect` is width over height."""
        cells = min(_CELLS_PER_POINT * len(values), _MOST_CELLS)
        n_u = int(np.clip(np.sqrt(cells * aspect), _LEAST_AROUND, cells / _LEAST_ALONG))
        shape = n_u, max(int(cells / n_u), _LEAST_ALONG) + 3
        matrix = _BENDING * len(values) / cells * _roughness(*shape)
        level, moment = values.mean(), np.zeros(matrix.shape[0])
        for start in range(0, len(values), _CHUNK):
            part = slice(start, start + _CHUNK)
            basis = _basis(u[part], v[part], shape)
            matrix, moment = matrix + basis.T @ basis, moment + basis.T @ (values[part] - level)
        factors = splu(
            matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
        )
        return cls(level + factors.solve(moment).reshape(shape))

    def __call__(self, u: np.ndarray, v: np.ndarray) -> np.ndarray:
        return _basis(u, v, self.weights.shape) @ self.weights.ravel()


def _basis(u: np.ndarray, v: np.ndarray, shape: tuple[int, ...]) -> sparse.csr_array:
    n_u, n_v = shape[0], shape[1] - 3
    (i, around), (j, along) = _cubic(u % 1, n_u), _cubic(v.clip(0, 1), n_v)
    columns = i[:, :, None] % n_u * shape[1] + j[:, None, :]
    entries = around[:, :, None] * along[:, None, :]
    starts = 16 * np.arange(len(u) + 1)
    return sparse.csr_array((entries.ravel(), columns.ravel(), starts), (len(u), n_u * shape[1]))


def _cubic(places: np.ndarray, cells: int) -> tuple[np.ndarray, np.ndarray]:
    """The four B-splines that reach each place: their numbers and their values."""
    cell = np.minimum((places * cells).astype(int), cells - 1)
    t = places * cells - cell
    s = 1 - t
    values = np.column_stack([s**3, 4 - 3 * t**2 * (1 + s), 4 - 3 * s**2 * (1 + t), t**3]) / 6
    return cell[:, None] + np.arange(4), values


def _roughness(n_u: int, n_v: int) -> sparse.csr_array:
    """The energy of a thin plate under tension, in differences of the weights."""
    eye = sparse.eye_array
    around = eye(n_u, k=1) + eye(n_u, k=1 - n_u) - eye(n_u)
    along, again = (eye(n - 1, n, k=1) - eye(n - 1, n) for n in (n_v, n_v - 1))
    terms = [
        (1, around @ around, eye(n_v)),
        (2, around, along),
        (1, eye(n_u), again @ along),
        (_TENSION, around, eye(n_v)),
        (_TENSION, eye(n_u), along),
    ]
    return sum(weight * sparse.kron(a.T @ a, b.T @ b, "csr") for weight, a, b in terms)
