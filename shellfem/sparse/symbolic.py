"""Symbolic analysis: the tree of fronts that every factorisation of a pattern uses."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, tril, triu

from shellfem.runtime.jit import kernel
from shellfem.sparse import dense
from shellfem.sparse.pattern import Pattern, ranges

# A child front is merged into its parent if that stores at most this many needless zeros, or this
# share of the merged front. Larger fronts factorise faster, but solves read every zero.
_SPARE_ENTRIES = 800
_SPARE_SHARE = 0.04


class Fronts(NamedTuple):
    """Fronts in post-order. Front f eliminates the unknowns pivots[f] to pivots[f + 1]."""

    order: np.ndarray  # the original number of each unknown, in the order of elimination
    pivots: np.ndarray
    parent: np.ndarray  # −1 for a root
    first_child: np.ndarray
    next_sibling: np.ndarray
    border_starts: np.ndarray
    border: np.ndarray  # the later unknowns that each front couples to, ascending
    border_in_parent: np.ndarray  # and their rows in the parent's front
    block_starts: np.ndarray
    # The matrix's blocks that belong to each front: the first value, the length of its column,
    # the numbers of rows and columns, and the first row and column in the front.
    blocks: np.ndarray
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
    border = ranges(starts[groups], sizes[groups])
    border_starts = np.r_[0, np.cumsum(sizes[groups])][np.cumsum([0, *map(len, borders)])]
    unknowns, pivots = ranges(pattern.first[order], sizes), starts[group_starts]
    position, count = np.argsort(unknowns), len(members)
    widths, depths = np.diff(pivots), np.diff(border_starts)
    front_of, bordered = np.repeat(np.arange(count), widths), np.repeat(np.arange(count), depths)
    keys = bordered * pattern.size + border

    def row_in(front: np.ndarray, unknown: np.ndarray) -> np.ndarray:
        below = np.searchsorted(keys, front * pattern.size + unknown) - border_starts[front]
        return np.minimum(unknown - pivots[front], widths[front]) + below

    columns, rows = pattern.blocks
    left, top = pattern.first[columns], pattern.first[rows]
    owner = front_of[np.minimum(position[top], position[left])]
    blocks = np.array(
        [
            pattern.starts[left] + pattern.above, np.diff(pattern.starts)[left],
            pattern.sizes[rows], pattern.sizes[columns],
            row_in(owner, position[top]), row_in(owner, position[left]),
        ],
        np.uint32,
    ).T[np.argsort(owner, kind="stable")]  # fmt: skip
    return Fronts(
        unknowns.astype(np.uint32), pivots, parent, first_child, next_sibling,
        border_starts, border.astype(np.uint32), row_in(parent[bordered], border).astype(np.uint32),
        np.r_[0, np.cumsum(np.bincount(owner))], np.ascontiguousarray(blocks),
        np.r_[0, np.cumsum(dense.size(widths + depths, widths))],
    )  # fmt: skip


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
