"""Symbolic analysis: the tree of fronts that every factorisation of a pattern uses."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, tril, triu

from shellfem.runtime.jit import kernel, subroutine
from shellfem.sparse.pattern import Pattern

# A child front is merged into its parent if that stores at most this many needless zeros, or this
# share of the merged front. Larger fronts factorise faster, but solves read every zero.
_SPARE_ENTRIES = 800
_SPARE_SHARE = 0.04


class Fronts(NamedTuple):
    """Fronts in post-order. Front f eliminates the unknowns pivots[f] to pivots[f + 1]."""

    order: np.ndarray  # the original number of each unknown, in the order of elimination
    position: np.ndarray  # the inverse of that
    pivots: np.ndarray
    parent: np.ndarray  # −1 for a root
    first_child: np.ndarray
    next_sibling: np.ndarray
    border_starts: np.ndarray
    border: np.ndarray  # the later unknowns that each front couples to, ascending
    border_in_parent: np.ndarray  # and their rows in the parent's front
    entry_starts: np.ndarray
    entry_source: np.ndarray  # the matrix values that belong to each front
    entry_target: np.ndarray  # and their places in its pivot columns
    factor_starts: np.ndarray


def analyse(pattern: Pattern, order: np.ndarray) -> Fronts:
    """Lay out the fronts that eliminate the groups in this order, or in one with the same fill."""
    lower = csr_array(tril(pattern.graph[order][:, order], -1))
    tree, heights = _elimination_tree(
        lower.indptr.astype(np.int64), lower.indices.astype(np.int64), pattern.sizes[order]
    )
    members, parent = _amalgamate(tree, pattern.sizes[order], heights)
    order = order[np.concatenate(members)]
    group_starts = np.cumsum([0, *map(len, members)])

    first_child, next_sibling = np.full((2, len(members)), -1)
    for front in np.flatnonzero(parent >= 0):
        next_sibling[front], first_child[parent[front]] = first_child[parent[front]], front
    borders = _borders(csr_array(triu(pattern.graph[order][:, order])), group_starts, parent)

    sizes = pattern.sizes[order]
    starts = np.r_[0, np.cumsum(sizes)]
    groups = np.concatenate(borders)
    border = _ranges(starts[groups], sizes[groups])
    border_starts = np.r_[0, np.cumsum(sizes[groups])][np.cumsum([0, *map(len, borders)])]
    unknowns = _ranges((np.cumsum(pattern.sizes) - pattern.sizes)[order], sizes)
    pivots = starts[group_starts]
    widths, depths = np.diff(pivots), np.diff(border_starts)

    position = np.argsort(unknowns)
    front_of = np.repeat(np.arange(len(members)), widths)
    in_parent, *entries = _index_maps(
        pattern.starts, pattern.rows, position, front_of, pivots, parent, border_starts, border
    )
    stored = widths * (widths + depths)
    return Fronts(
        unknowns.astype(np.uint32), position.astype(np.uint32),
        pivots, parent, first_child, next_sibling,
        border_starts, border.astype(np.uint32), in_parent,
        entries[0], entries[1], entries[2], np.r_[0, np.cumsum(stored)],
    )  # fmt: skip


def _ranges(starts: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """Concatenated ranges of the given starts and lengths."""
    return np.repeat(starts - np.cumsum(lengths) + lengths, lengths) + np.arange(lengths.sum())


@kernel
def _elimination_tree(
    starts: np.ndarray, earlier: np.ndarray, sizes: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each group's parent, and the number of rows of L below it, by walking the row subtrees."""
    parent = np.empty_like(sizes)
    visited = np.empty_like(sizes)
    heights = np.empty_like(sizes)
    for i in range(len(sizes)):
        parent[i], visited[i], heights[i] = -1, i, 0
        for j in earlier[starts[i] : starts[i + 1]]:
            while visited[j] != i:
                visited[j] = i
                heights[j] += sizes[i]
                if parent[j] < 0:
                    parent[j] = i
                j = parent[j]
    return parent, heights


def _amalgamate(
    tree: np.ndarray, sizes: np.ndarray, heights: np.ndarray
) -> tuple[list[list[int]], np.ndarray]:
    """Merge groups into fronts. Returns their members and parents, in post-order."""
    count = len(tree)
    width, height, zeros = sizes.tolist(), heights.tolist(), [0] * count
    members = [[group] for group in range(count)]
    children: list[list[int]] = [[] for _ in range(count + 1)]  # the last entry holds the roots
    for group, above in enumerate(tree.tolist()):
        kept = []
        for child in sorted(children[group], key=lambda child: -height[child]):
            merged = width[child] + width[group]
            added = width[child] * (width[group] + height[group] - height[child])
            spare = zeros[child] + zeros[group] + added
            allowed = max(_SPARE_ENTRIES, _SPARE_SHARE * merged * (merged / 2 + height[group]))
            if not added or spare <= allowed:
                width[group], zeros[group] = merged, spare
                members[group] = members[child] + members[group]
                kept += children[child]
            else:
                kept.append(child)
        children[group] = kept
        children[above].append(group)

    sequence, stack = [], list(children[-1])
    while stack:
        sequence.append(stack.pop())
        stack += children[sequence[-1]]
    sequence.reverse()
    number = {group: front for front, group in enumerate(sequence)}
    parent = np.full(len(sequence), -1)
    for group in sequence:
        for child in children[group]:
            parent[number[child]] = number[group]
    return [members[group] for group in sequence], parent


def _borders(upper: csr_array, starts: np.ndarray, parent: np.ndarray) -> list[np.ndarray]:
    """For each front, the later groups that it or its descendants touch."""
    inherited: list[list[np.ndarray]] = [[] for _ in parent]
    borders = []
    for front, above in enumerate(parent):
        own = upper.indices[upper.indptr[starts[front]] : upper.indptr[starts[front + 1]]]
        touched = np.unique(np.concatenate([own, *inherited[front]]))
        borders.append(touched[touched >= starts[front + 1]])
        if above >= 0:
            inherited[above].append(borders[-1])
    return borders


@subroutine
def _row_in_front(unknown: int, first: int, last: int, border: np.ndarray) -> int:
    if unknown < last:
        return unknown - first
    low, high = 0, len(border)
    while low < high:
        middle = (low + high) // 2
        if border[middle] < unknown:
            low = middle + 1
        else:
            high = middle
    return last - first + low


@kernel
def _index_maps(
    starts: np.ndarray,
    rows: np.ndarray,
    position: np.ndarray,
    front_of: np.ndarray,
    pivots: np.ndarray,
    parent: np.ndarray,
    border_starts: np.ndarray,
    border: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The fields `border_in_parent` to `entry_target` of `Fronts`."""
    in_parent = np.empty(len(border), np.uint32)
    for f in range(len(parent)):
        g = parent[f]
        for p in range(border_starts[f], border_starts[f + 1]):
            above = border[border_starts[g] : border_starts[g + 1]]
            in_parent[p] = _row_in_front(border[p], pivots[g], pivots[g + 1], above)

    # A counting sort by front. Entry f + 1 runs from the start of front f to its end.
    entry_starts = np.zeros(len(parent) + 2, np.int64)
    for j in range(len(position)):
        for p in range(starts[j], starts[j + 1]):
            entry_starts[front_of[min(position[j], position[rows[p]])] + 2] += 1
    for f in range(len(parent)):
        entry_starts[f + 2] += entry_starts[f + 1]
    source = np.empty(len(rows), np.uint32)
    target = np.empty(len(rows), np.uint32)
    for j in range(len(position)):
        for p in range(starts[j], starts[j + 1]):
            column, row = min(position[j], position[rows[p]]), max(position[j], position[rows[p]])
            f = front_of[column]
            own = border[border_starts[f] : border_starts[f + 1]]
            height = pivots[f + 1] - pivots[f] + len(own)
            place = entry_starts[f + 1]
            source[place] = p
            target[place] = (column - pivots[f]) * height
            target[place] += _row_in_front(row, pivots[f], pivots[f + 1], own)
            entry_starts[f + 1] += 1
    return in_parent, entry_starts[:-1], source, target
