"""The default back end: a multifrontal LDLᵀ on a nested dissection."""

import threading
import weakref
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import DTypeLike

from shellfem.runtime import threads
from shellfem.sparse import frontal, ordering, schedule, substitution, symbolic
from shellfem.sparse.backend import Precision
from shellfem.sparse.pattern import Pattern
from shellfem.sparse.pivoting import MAGNITUDE, PANEL

_LARGE = 3e8  # operations, from which threads and single precision pay
_REFINEMENTS = 3  # after a perturbed pivot; each gains up to eight digits
_HEADROOM = 10  # bits by which a scaled right-hand side stays below the scaled matrix
_CACHE_LINE = 64  # bytes; a vector that straddles two is slower to load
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
        self.tallest = int(np.diff(self.fronts.pivots + self.fronts.border_starts).max())
        self._plans: dict[int, tuple[schedule.Schedule, np.ndarray]] = {}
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
        signs, perturbed = np.zeros((2, self.pattern.size), np.int8)
        factors = frontal.Factors(self._storage(stored), signs, perturbed)
        exponent = np.frexp(np.abs(self.pattern.diagonal(values)).max())[1].item()
        scale = 4.0 ** (MAGNITUDE - exponent // 2)
        plan, stack = self._plan()

        def take(steps: np.ndarray, part: int = 0, parts: int = 1) -> None:
            frontal.factorise(
                self.fronts, steps, (part, parts), values, scale, factors,
                stack.view(computed), plan.stack_starts, _aligned(frontal.WORK, computed),
            )  # fmt: skip

        with self._workspace_lock, threads.claimed():
            threads.in_parallel(take, plan.branch_steps)
            for steps, parts in plan.trunk_steps:
                threads.in_parallel(partial(take, steps, parts=parts), range(parts))
        if perturbed.any() and precision is not Precision.DOUBLE:
            return self.factorise(values)  # or refinement could not undo the perturbation
        return FrontalFactorisation(self, plan, factors, values, scale)

    def _storage(self, dtype: type) -> np.ndarray:
        """Memory for a factor. That of a discarded one is used again: fresh pages are slow."""
        memory = self._spare.pop(dtype, None)
        if memory is None:
            self._spare.clear()
            memory = _aligned(self.entries, dtype)
        lease = memory.view()
        weakref.finalize(lease, self._spare.__setitem__, dtype, memory)
        return lease

    def _plan(self) -> tuple[schedule.Schedule, np.ndarray]:
        count = threads.available() if self.operations > _LARGE else 1
        if count not in self._plans:
            plan = schedule.plan(self.fronts, count)
            self._plans = {count: (plan, _aligned(plan.stack_size, np.float64))}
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
        self.perturbed = bool(factors.perturbed.any())
        self._unperturbed = values if self.perturbed else None
        self.negative_pivots = int(np.count_nonzero(factors.signs < 0))

    def solve(self, rhs: np.ndarray) -> np.ndarray:
        rows = np.atleast_2d(rhs)
        solution = self._substitute(rows)
        if self._unperturbed is not None:
            for _ in range(_REFINEMENTS):
                products = [self._backend.pattern.multiply(self._unperturbed, x) for x in solution]
                solution += self._substitute(rows - products)
        return solution.reshape(rhs.shape)

    def _substitute(self, rows: np.ndarray) -> np.ndarray:
        fronts, factors, plan = self._backend.fronts, self._factors, self._plan
        count, dtype = len(rows), factors.columns.dtype
        exponents = np.frexp(np.abs(rows).max(axis=1, keepdims=True))[1]
        scales = 2.0 ** np.minimum(2 * MAGNITUDE - _HEADROOM - exponents, _LARGEST_EXPONENT)
        # A front has at least PANEL times the entries of its vector, so the stacks can be alike.
        stack = np.empty((count, plan.stack_size // PANEL), dtype)
        values, x = np.multiply(rows, scales, order="C"), np.empty(rows.shape, dtype)
        sides = substitution.Sides(values, x, stack, plan.stack_starts // PANEL)
        room = PANEL * (self._backend.tallest + self._backend.tallest // PANEL + 3)

        def run(kernel: Callable[..., None], chosen: np.ndarray) -> None:
            work = _aligned(count * room, dtype).reshape(count, room)
            kernel(fronts, chosen, factors, sides, work)

        threads.in_parallel(partial(run, substitution.forward), plan.branches)
        run(substitution.forward, plan.trunk)
        run(substitution.backward, plan.trunk)
        threads.in_parallel(partial(run, substitution.backward), plan.branches)
        values *= self._scale / scales
        return values


def _aligned(size: int, dtype: DTypeLike) -> np.ndarray:
    memory = np.empty(size + _CACHE_LINE, dtype)
    return memory[-memory.ctypes.data % _CACHE_LINE // memory.itemsize :][:size]
