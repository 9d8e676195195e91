"""SciPy's BLAS and LAPACK for numba kernels.

Matrices are column-major and passed as addresses. Fortran takes every other argument by reference
too; they are written to a small scratch array `s` from `scratch(dtype)`, which also chooses between
single and double precision.
"""

from typing import Any

import numpy as np

from shellfem.runtime.jit import external, inlined

_BLAS, _LAPACK = "scipy.linalg.cython_blas", "scipy.linalg.cython_lapack"
_sgemm, _dgemm = (external(_BLAS, kind + "gemm", 13) for kind in "sd")
_ssyrk, _dsyrk = (external(_BLAS, kind + "syrk", 10) for kind in "sd")
_strmm, _dtrmm = (external(_BLAS, kind + "trmm", 11) for kind in "sd")
_spotrf, _dpotrf = (external(_LAPACK, kind + "potrf", 5) for kind in "sd")
_strtri, _dtrtri = (external(_LAPACK, kind + "trtri", 6) for kind in "sd")
_dsyev = external(_LAPACK, "dsyev", 9)

# Byte offsets in the scratch array: four integers (C's int: 32 bits everywhere), letters, reals.
_A, _B, _C, _D = range(0, 16, 4)
_L, _N, _T, _R, _V = range(16, 21)
_ZERO, _ONE, _MINUS_ONE = range(24, 48, 8)
_SINGLE = 12  # the index of a flag after them


def scratch(dtype: type) -> np.ndarray:
    s = np.zeros(_SINGLE + 1, np.int32)
    s.view(np.uint8)[_L : _V + 1] = list(b"LNTRV")
    for offset, value in ((_ONE, 1), (_MINUS_ONE, -1)):
        s.view(np.uint8)[offset : offset + 8].view(dtype)[0] = value
    s[_SINGLE] = dtype is np.float32
    return s


@inlined
def address(array: np.ndarray, position: int) -> Any:
    return np.intp(array.ctypes.data) + position * array.itemsize


@inlined
def invert_cholesky(s: np.ndarray, n: int, A: int) -> bool:
    """Overwrite A = L Lᵀ by L⁻¹; False if A is not positive definite."""
    p = address(s, 0)
    s[0] = n
    factor = p + _L, p + _A, A, p + _A, p + _B
    _spotrf(*factor) if s[_SINGLE] else _dpotrf(*factor)
    if s[1] != 0:
        return False
    invert = p + _L, p + _N, p + _A, A, p + _A, p + _B
    _strtri(*invert) if s[_SINGLE] else _dtrtri(*invert)
    return True


@inlined
def eigenvectors(s: np.ndarray, n: int, A: int, values: int, work: np.ndarray) -> None:
    """Overwrite the symmetric A by its eigenvectors; always in double precision."""
    p = address(s, 0)
    s[0], s[1] = n, len(work)
    _dsyev(p + _V, p + _L, p + _A, A, p + _A, values, address(work, 0), p + _B, p + _C)


@inlined
def times_lower_transposed(s: np.ndarray, m: int, n: int, B: int, ld: int, W: int) -> None:
    """B ← B Wᵀ for B (m × n) and a lower triangular W."""
    p = address(s, 0)
    s[0], s[1], s[2] = m, n, ld
    call = p + _R, p + _L, p + _T, p + _N, p + _A, p + _B, p + _ONE, W, p + _B, B, p + _C
    _strmm(*call) if s[_SINGLE] else _dtrmm(*call)


@inlined
def subtract_product(
    s: np.ndarray, m: int, n: int, k: int, A: int, B: int, C: int, ld: int
) -> None:
    """C ← C − A Bᵀ for A (m × k) and B (n × k), all with leading dimension ld."""
    p = address(s, 0)
    s[0], s[1], s[2], s[3] = m, n, k, ld
    call = (
        p + _N, p + _T, p + _A, p + _B, p + _C,
        p + _MINUS_ONE, A, p + _D, B, p + _D, p + _ONE, C, p + _D,
    )  # fmt: skip
    _sgemm(*call) if s[_SINGLE] else _dgemm(*call)


@inlined
def negative_square(s: np.ndarray, n: int, k: int, A: int, ld: int, C: int) -> None:
    """The lower triangle of C ← −A Aᵀ for A (n × k)."""
    p = address(s, 0)
    s[0], s[1], s[2] = n, k, ld
    call = p + _L, p + _N, p + _A, p + _B, p + _MINUS_ONE, A, p + _C, p + _ZERO, C, p + _A
    _ssyrk(*call) if s[_SINGLE] else _dsyrk(*call)
