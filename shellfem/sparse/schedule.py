"""Which thread eliminates which fronts, and where they wait for their parents."""

from dataclasses import dataclass

import numpy as np

from shellfem.sparse import dense, frontal
from shellfem.sparse.pivoting import PANEL
from shellfem.sparse.symbolic import Fronts

_ENTRY_COST = 200  # operations that take as long as assembling and storing an entry of the factor
_SHARED = 2e7  # operations of a front in the trunk, from which threads share its steps
_IMBALANCE = 1.08  # the busiest thread over the mean, below which a longer trunk costs more
_SUBTREES = 8  # for each thread, beyond which further splitting only lengthens the serial trunk


@dataclass(frozen=True)
class Schedule:
    branches: list[np.ndarray]  # independent sets of subtrees, one for each thread
    trunk: np.ndarray  # the fronts above them
    branch_steps: list[np.ndarray]
    trunk_steps: list[tuple[np.ndarray, int]]  # in turn, each shared by so many threads
    stack_starts: np.ndarray
    stack_size: int


def plan(fronts: Fronts, threads: int) -> Schedule:
    owner = _share_out(fronts, threads) if threads > 1 else np.full(len(fronts.parent), -1)
    branches = [np.flatnonzero(owner == thread) for thread in range(owner.max() + 1)]
    steps, large = _steps(fronts), operations(fronts) > _SHARED
    owners = owner[steps[:, 0]]
    own = steps[owners < 0]
    counts = np.where(large[own[:, 0]] & ~np.isin(own[:, 1], frontal.SERIAL), threads, 1)
    cuts = np.flatnonzero(np.maximum(counts[:-1], counts[1:]) > 1) + 1
    return Schedule(
        branches,
        np.flatnonzero(owner < 0),
        [steps[owners == thread] for thread in range(len(branches))],
        list(zip(np.split(own, cuts), np.r_[counts, 1][np.r_[0, cuts]].tolist(), strict=True)),
        *_stack(fronts, owner),
    )


def _steps(fronts: Fronts) -> np.ndarray:
    steps = []
    for front, width in enumerate(np.diff(fronts.pivots).tolist()):
        steps += [(front, frontal.CHILDREN, 0), (front, frontal.ENTRIES, 0)]
        for first in range(0, width, dense.SWEEP):
            steps += [(front, kind, first) for kind in frontal.SWEEPING]
        steps.append((front, frontal.STORE, 0))
    return np.array(steps, np.int64)


def operations(fronts: Fronts) -> np.ndarray:
    """Floating-point operations that each front costs."""
    depth = np.diff(fronts.border_starts).astype(float)
    return ((depth + np.diff(fronts.pivots)) ** 3 - depth**3) / 3


def _share_out(fronts: Fronts, threads: int) -> np.ndarray:
    """Split the heaviest subtree until the subtrees can be dealt out evenly; −1 is the trunk."""
    parent = fronts.parent
    work = operations(fronts) + _ENTRY_COST * np.diff(fronts.factor_starts)
    for front in np.flatnonzero(parent >= 0):
        work[parent[front]] += work[front]
    roots = list(np.flatnonzero(parent < 0))
    while True:
        roots.sort(key=lambda root: -work[root])
        owner, load = np.full(len(parent), -1), np.zeros(threads)
        for root in roots:
            owner[root] = np.argmin(load)
            load[owner[root]] += work[root]
        children = list(np.flatnonzero(parent == roots[0]))
        if (
            load.max() < _IMBALANCE * load.mean()
            or not children
            or len(roots) > _SUBTREES * threads
        ):
            break
        roots = roots[1:] + children
    for front in np.flatnonzero(parent >= 0)[::-1]:
        if owner[parent[front]] >= 0:
            owner[front] = owner[parent[front]]
    return owner


def _stack(fronts: Fronts, owner: np.ndarray) -> tuple[np.ndarray, int]:
    """Each owner has two stacks, used by alternate levels of the tree, so nothing is ever moved."""
    heights = np.diff(fronts.pivots) + np.diff(fronts.border_starts)
    parent, sizes = fronts.parent.tolist(), (dense.size(heights, heights) + PANEL**2).tolist()
    odd = [0] * len(parent)
    for front in reversed(range(len(parent))):
        odd[front] = 1 - odd[parent[front]] if parent[front] >= 0 else 0
    stack = (2 * (owner + 1) + odd).tolist()
    top, peak = [0] * (max(stack) + 2), [0] * (max(stack) + 2)
    starts, consumed = [0] * len(parent), [0] * len(parent)
    for front, own in enumerate(stack):
        starts[front] = top[own]
        top[own] += sizes[front]
        peak[own] = max(peak[own], top[own])
        top[own ^ 1] -= consumed[front]
        if parent[front] >= 0 and stack[parent[front]] == own ^ 1:
            consumed[parent[front]] += sizes[front]
    return np.array(starts) + np.cumsum([0, *peak])[stack], sum(peak)
