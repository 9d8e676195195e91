"""Orders of elimination that keep the factor sparse.

Each takes a pattern's graph and the sizes of its groups, and returns the groups in order.
"""

import numpy as np
from scipy.sparse import csr_array, tril, triu
from scipy.sparse.csgraph import connected_components

from shellfem.runtime.jit import lean_kernel
from shellfem.sparse.separators import SEPARATOR, Graph, bisect

_LEAF = 120  # vertices, up to which minimum degree is as good as dissecting further
_ATTEMPTS = 3  # at each separator, of which the best is taken
_FEW = 1000  # vertices, below which a better separator saves less time than it takes to find


def fill_reducing(graph: csr_array, sizes: np.ndarray) -> np.ndarray:
    """METIS's order where pymetis is installed, and our own where it has no wheels."""
    try:
        return metis(graph, sizes)
    except ImportError:
        return nested_dissection(graph, sizes)


def metis(graph: csr_array, sizes: np.ndarray) -> np.ndarray:
    import pymetis

    links = _without_loops(graph)
    if not links.nnz:
        return np.arange(len(sizes))
    adjacency = pymetis.CSRAdjacency(links.indptr.astype(np.int64), links.indices.astype(np.int64))
    options = pymetis.Options(seed=1, nseps=_ATTEMPTS)
    return np.array(pymetis.nested_dissection(adjacency, options=options)[0], np.int64)


def nested_dissection(graph: csr_array, sizes: np.ndarray) -> np.ndarray:
    """Each separator follows the parts that it separates; small parts go by minimum degree.

    Groups with the same neighbours, such as the inner nodes of an element, count as one vertex.
    """
    rng = np.random.default_rng(0)
    labels = graph @ rng.integers(2**40, size=len(sizes))  # equal by chance, they only cost fill
    _, first, vertex = np.unique(labels, return_index=True, return_inverse=True)
    links = _without_loops(graph[first][:, first])
    weights = np.bincount(vertex, sizes).astype(np.int64)

    backwards, parts = [], [np.arange(len(first))]
    while parts:
        part = parts.pop()
        if len(part) <= _LEAF:
            backwards.append(_minimum_degree(links, weights, part)[::-1])
        else:
            separator, pieces = _dissect(links[part][:, part], weights[part], rng)
            backwards.append(part[separator])
            parts += [part[piece] for piece in pieces]
    position = np.argsort(np.concatenate(backwards)[::-1])
    return np.argsort(position[vertex], kind="stable")


def _without_loops(graph: csr_array) -> csr_array:
    return csr_array(tril(graph, -1) + triu(graph, 1))


def _dissect(
    links: csr_array, weights: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, list[np.ndarray]]:
    """A separator, which is empty if the graph is in pieces already, and the pieces."""
    count, piece = connected_components(links, connection="strong")  # needs no transpose
    if count > 1:
        ends = np.cumsum(np.bincount(piece))
        return np.arange(0), np.split(np.argsort(piece, kind="stable"), ends[:-1])
    starts, neighbours = links.indptr.astype(np.int64), links.indices.astype(np.int64)
    graph = Graph(starts, neighbours, np.ones_like(neighbours), weights)
    cuts = (bisect(graph, rng) for _ in range(_ATTEMPTS if len(weights) > _FEW else 1))
    _, side = min(cuts, key=lambda cut: cut[0])
    return np.flatnonzero(side == SEPARATOR), [np.flatnonzero(side == s) for s in (0, 1)]


def _minimum_degree(links: csr_array, weights: np.ndarray, part: np.ndarray) -> np.ndarray:
    """The part's vertices in order. Their degrees count the separators around it too."""
    rows = links[part]
    columns = np.r_[part, np.setdiff1d(rows.indices, part)]
    coupled = rows[:, columns].toarray()
    order = np.empty(len(part), np.int64)
    _eliminate(coupled, weights[columns], coupled @ weights[columns], order)
    return part[order]


@lean_kernel
def _eliminate(
    coupled: np.ndarray, weights: np.ndarray, degrees: np.ndarray, order: np.ndarray
) -> None:
    """Eliminate the vertex of least degree, which couples all its neighbours, and so on."""
    for step in range(len(order)):
        v = -1
        for u in range(len(order)):
            if degrees[u] >= 0 and (v < 0 or degrees[u] < degrees[v]):
                v = u
        order[step], degrees[v] = v, -1
        for u in range(len(order)):
            if coupled[v, u]:
                degree = 0
                for w in range(len(weights)):
                    coupled[u, w] = (coupled[u, w] | coupled[v, w]) & (w != u) & (w != v)
                    degree += coupled[u, w] * weights[w]
                degrees[u] = degree
