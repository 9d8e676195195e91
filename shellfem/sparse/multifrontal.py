"""The default back end: a multifrontal LDLᵀ on SciPy's BLAS and a nested dissection."""

import threading
import weakref

import numpy as np

from shellfem.runtime import threads
from shellfem.runtime.simd import MOST_LANES
from shellfem.sparse import blas, frontal, ordering, schedule, substitution, symbolic
from shellfem.sparse.backend import Precision
from shellfem.sparse.pattern import Pattern

_LARGE = 3e8  # operations, from which threads and single precision pay
_REFINEMENTS = 3  # after a perturbed pivot; each gains up to eight digits
_HEADROOM = 10  # bits by which a scaled right-hand side stays below the scaled matrix
_LARGEST_EXPONENT = 1000  # of a scale, so that it stays finite for a vanishing right-hand side


class Multifrontal:
    def __init__(self, pattern: Pattern) -> None:
        self.pattern = pattern
        self.fronts = symbolic.analyse(
            pattern, ordering.fill_reducing(pattern.graph, pattern.sizes)
        )
        self.operations = float(schedule.operations(self.fronts).sum())
        self.gains_from_single = self.operations > _LARGE
        self.entries = int(self.fronts.factor_starts[-1])
        self._plans: dict[int, tuple[schedule.Schedule, np.ndarray, np.ndarray]] = {}
        self._workspace_lock = threading.Lock()
        self._spare: dict[type, np.ndarray] = {}

    def factorise(
        self, values: np.ndarray, precision: Precision = Precision.DOUBLE
    ) -> "FrontalFactorisation":
        """For `MIXED`, the factor is computed in double precision and stored in single.

        That halves its memory and the time of a solve, and costs only the square root of the
        condition number in accuracy.
        """
        stored = np.float64 if precision is Precision.DOUBLE else np.float32
        computed = np.float32 if precision is Precision.SINGLE else np.float64
        signs, methods = np.empty((2, self.pattern.size), np.int8)
        factors = frontal.Factors(self._storage(stored), signs, methods)
        exponent = np.frexp(np.abs(self.pattern.diagonal(values)).max())[1].item()
        scale = 4.0 ** (frontal.MAGNITUDE - exponent // 2)
        plan, updates, work = self._plan()

        def eliminate(task: tuple[int, np.ndarray]) -> None:
            thread, chosen = task
            frontal.factorise(
                self.fronts, chosen, values, scale, factors, updates.view(computed),
                plan.update_starts, work[thread].view(computed), blas.scratch(computed),
            )  # fmt: skip

        with self._workspace_lock, threads.claimed():
            threads.in_parallel(eliminate, list(enumerate(plan.branches)))
            eliminate((0, plan.trunk))
        return FrontalFactorisation(self, plan, factors, values, scale)

    def _storage(self, dtype: type) -> np.ndarray:
        """Memory for a factor. That of a discarded one is used again: fresh pages are slow."""
        memory = self._spare.pop(dtype, None)
        if memory is None:
            self._spare.clear()
            memory = np.zeros(self.entries + MOST_LANES, dtype)
        lease = memory.view()
        weakref.finalize(lease, self._spare.__setitem__, dtype, memory)
        return lease

    def _plan(self) -> tuple[schedule.Schedule, np.ndarray, np.ndarray]:
        count = threads.available() if self.operations > _LARGE else 1
        if count not in self._plans:
            plan = schedule.plan(self.fronts, count)
            largest = np.diff(self.fronts.factor_starts).max()
            self._plans = {count: (plan, np.empty(plan.update_size), np.empty((count, largest)))}
        return self._plans[count]


class FrontalFactorisation:
    def __init__(
        self,
        backend: Multifrontal,
        plan: schedule.Schedule,
        factors: frontal.Factors,
        values: np.ndarray,
        scale: float,
    ) -> None:
        self._backend, self._plan, self._factors, self._scale = backend, plan, factors, scale
        self.perturbed = bool(np.any(factors.methods == frontal.PERTURBED))
        self._unperturbed = values if self.perturbed else None
        self.negative_pivots = int(np.count_nonzero(factors.signs < 0))

    def solve(self, rhs: np.ndarray) -> np.ndarray:
        solution = self._substitute(rhs)
        if self._unperturbed is not None:
            for _ in range(_REFINEMENTS):
                product = self._backend.pattern.multiply(self._unperturbed, solution)
                solution += self._substitute(rhs - product)
        return solution

    def _substitute(self, rhs: np.ndarray) -> np.ndarray:
        fronts, factors, plan = self._backend.fronts, self._factors, self._plan
        work = substitution.workspace(fronts, factors.columns.dtype)
        exponent = np.frexp(max(rhs.max(), -rhs.min()))[1].item()
        scale = 2.0 ** min(2 * frontal.MAGNITUDE - _HEADROOM - exponent, _LARGEST_EXPONENT)
        x = substitution.gathered(rhs, fronts.order, scale, np.empty(len(rhs), work.dtype))

        def forward(chosen: np.ndarray) -> np.ndarray:
            own = x * self._owned(chosen)
            substitution.forward(fronts, chosen, factors, own, work.copy())
            return own

        def backward(chosen: np.ndarray) -> None:
            substitution.backward(fronts, chosen, factors, x, work.copy())

        if plan.branches:
            x = sum(threads.in_parallel(forward, plan.branches), x * self._owned(plan.trunk))
        substitution.forward(fronts, plan.trunk, factors, x, work)
        backward(plan.trunk)
        threads.in_parallel(backward, plan.branches)
        return substitution.gathered(x, fronts.position, self._scale / scale, np.empty(len(rhs)))

    def _owned(self, chosen: np.ndarray) -> np.ndarray:
        """A mask of the unknowns that the chosen fronts eliminate."""
        widths = np.diff(self._backend.fronts.pivots)
        return np.repeat(np.bincount(chosen, minlength=len(widths)) > 0, widths)
