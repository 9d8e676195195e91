"""Small vertex separators of a graph, by the multilevel method.

The graph is coarsened by merging neighbours, the coarsest one is cut by breadth-first search, and
the cut is improved on each finer graph in turn by the moves of Fiduccia and Mattheyses.
"""

from typing import NamedTuple

import numpy as np

from shellfem.runtime.jit import lean_kernel

SEPARATOR = 2  # a vertex's side is 0, 1 or this
_COARSEST = 60  # vertices: few enough to try many cuts, and enough to show the graph's shape
_STALLED = 0.9  # coarsening ends if it keeps this share of the vertices, as it does on a star
_SEEDS = 6  # cuts tried on the coarsest graph
_PATIENCE = 3  # fruitless moves for each vertex of the separator: enough to shift all of it


class Graph(NamedTuple):
    """Adjacency lists without loops. All arrays are of int64, so that kernels compile once."""

    starts: np.ndarray
    neighbours: np.ndarray
    strengths: np.ndarray  # how many edges of the finest graph each edge stands for
    weights: np.ndarray  # of the vertices


def bisect(graph: Graph, rng: np.random.Generator) -> tuple[float, np.ndarray]:
    """The cost of a good cut of a connected graph, and the side of each vertex."""
    count = len(graph.weights)
    if count > _COARSEST:
        merged, coarse = _coarsen(graph, rng.permutation(count))
        if len(coarse.weights) < _STALLED * count:
            return _improved(graph, bisect(coarse, rng)[1][merged])
    cuts = (_improved(graph, _grown(graph, seed)) for seed in rng.integers(count, size=_SEEDS))
    return min(cuts, key=lambda cut: cut[0])


def _coarsen(graph: Graph, sequence: np.ndarray) -> tuple[np.ndarray, Graph]:
    """The coarse vertex that each vertex joins, and the coarse graph."""
    merged, pairs = np.full(len(sequence), -1), np.full((len(sequence), 2), -1)
    count = _match(graph, sequence, merged, pairs)
    starts, weights = np.zeros(count + 1, np.int64), np.zeros(count, np.int64)
    coarse = Graph(starts, np.empty_like(graph.neighbours), np.zeros_like(graph.strengths), weights)
    _contract(graph, merged, pairs, coarse, np.full(count, -1))
    return merged, coarse


@lean_kernel
def _match(graph: Graph, sequence: np.ndarray, merged: np.ndarray, pairs: np.ndarray) -> int:
    """Pair each vertex with the free neighbour most strongly tied to it for its weight."""
    starts, neighbours, strengths, weights = graph
    count = 0
    for v in sequence:
        if merged[v] < 0:
            mate, strongest = v, 0.0
            for p in range(starts[v], starts[v + 1]):
                u = neighbours[p]
                if merged[u] < 0 and strengths[p] > strongest * weights[u]:
                    mate, strongest = u, strengths[p] / weights[u]
            merged[v] = merged[mate] = count
            pairs[count, 0], pairs[count, 1] = v, mate
            count += 1
    return count


@lean_kernel
def _contract(
    graph: Graph, merged: np.ndarray, pairs: np.ndarray, coarse: Graph, place: np.ndarray
) -> None:
    """Fill the coarse graph. `place` is where each coarse vertex was last listed as a neighbour."""
    end = 0
    for c in range(len(coarse.weights)):
        for k in range(1 if pairs[c, 0] == pairs[c, 1] else 2):
            v = pairs[c, k]
            coarse.weights[c] += graph.weights[v]
            for p in range(graph.starts[v], graph.starts[v + 1]):
                d = merged[graph.neighbours[p]]
                if d != c:
                    if place[d] < coarse.starts[c]:
                        place[d], coarse.neighbours[end] = end, d
                        end += 1
                    coarse.strengths[place[d]] += graph.strengths[p]
        coarse.starts[c + 1] = end


def _grown(graph: Graph, seed: int) -> np.ndarray:
    side = np.ones_like(graph.weights)
    _grow(graph, seed, graph.weights.sum() // 2, side, np.empty_like(side))
    return side


@lean_kernel
def _grow(graph: Graph, seed: int, half: int, side: np.ndarray, queue: np.ndarray) -> None:
    """Search breadth first until half the weight is reached. The queue is then the separator."""
    head, tail, reached = 0, 1, graph.weights[seed]
    queue[0], side[seed] = seed, SEPARATOR
    while head < tail and reached <= half:
        v = queue[head]
        side[v] = 0
        head += 1
        for p in range(graph.starts[v], graph.starts[v + 1]):
            u = graph.neighbours[p]
            if side[u] == 1:
                queue[tail], side[u] = u, SEPARATOR
                reached += graph.weights[u]
                tail += 1


def _improved(graph: Graph, side: np.ndarray) -> tuple[float, np.ndarray]:
    """Push the separator to either side in turn, until neither lowers the cost."""
    totals = np.bincount(side, graph.weights, 3)
    work = np.empty((4, len(side)), np.int64)
    cost, failures, to = np.inf, 0, int(totals[1] < totals[0])
    while failures < 2:
        reached = _push(graph, side, to, totals, work)
        failures = 0 if reached < cost else failures + 1
        cost, to = min(cost, reached), 1 - to
    return cost, side


@lean_kernel
def _push(graph: Graph, side: np.ndarray, to: int, totals: np.ndarray, work: np.ndarray) -> float:
    """Move vertices from the separator to one side, and keep the best cut that is passed.

    The neighbours of a moved vertex on the other side enter the separator. The cost of a cut is the
    separator's weight over the product of the sides' weights, which favours balance mildly.
    """
    starts, neighbours, _, weights = graph
    members, gains, moved, entered = work[0], work[1], work[2], work[3]
    size = 0
    for v in range(len(side)):
        if side[v] == SEPARATOR:
            members[size], gains[v] = v, weights[v]
            size += 1
            for p in range(starts[v], starts[v + 1]):
                if side[neighbours[p]] == 1 - to:
                    gains[v] -= weights[neighbours[p]]

    patience = _PATIENCE * size
    near, far, between = totals[to], totals[1 - to], totals[SEPARATOR]
    best = between / ((near + 0.5) * (far + 0.5))
    moves = entries = best_moves = best_entries = 0
    while size and moves - best_moves < patience:
        chosen = 0
        for k in range(size):
            if gains[members[k]] >= gains[members[chosen]]:
                chosen = k
        v = moved[moves] = members[chosen]
        size, moves = size - 1, moves + 1
        members[chosen], side[v] = members[size], to
        near, between = near + weights[v], between - weights[v]
        for p in range(starts[v], starts[v + 1]):
            u = neighbours[p]
            if side[u] == 1 - to:
                members[size] = entered[entries] = u
                size, entries = size + 1, entries + 1
                side[u], gains[u] = SEPARATOR, weights[u]
                far, between = far - weights[u], between + weights[u]
                for q in range(starts[u], starts[u + 1]):
                    w = neighbours[q]
                    if side[w] == SEPARATOR:
                        gains[w] += weights[u]
                    elif side[w] == 1 - to:
                        gains[u] -= weights[w]
        cost = between / ((near + 0.5) * (far + 0.5))
        if cost < best and far > 0:
            best, best_moves, best_entries = cost, moves, entries
            totals[to], totals[1 - to], totals[SEPARATOR] = near, far, between

    for k in range(best_moves, moves):
        side[moved[k]] = SEPARATOR
    for k in range(best_entries, entries):
        side[entered[k]] = 1 - to
    return best
