import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array, random_array

import shellfem as sf
from benchmarks import ordering as graphs
from benchmarks.verification.delft import cylinder
from shellfem.sparse import ordering
from shellfem.sparse.pattern import Pattern

QUICK = [
    "cylinder 8×2",
    "cylinder 60×30",
    "cylinder 32×16, order 4",
    "plate 16×16",
    "I-beam",
    "42 pieces",
]


def ordered(pattern):
    order = ordering.nested_dissection(pattern.graph, pattern.sizes)
    assert np.array_equal(np.sort(order), np.arange(len(pattern.sizes)))
    return order


@pytest.mark.parametrize(
    "name",
    [n if n in QUICK else pytest.param(n, marks=pytest.mark.slow) for n in graphs.GRAPHS],
)
def test_it_costs_little_more_than_metis(name):
    pytest.importorskip("pymetis")
    graph = graphs.GRAPHS[name]()
    pattern = Pattern(graph, np.full(graph.shape[0], 5))
    reference = graphs.operations(pattern, ordering.metis(pattern.graph, pattern.sizes))
    assert graphs.operations(pattern, ordered(pattern)) < 1.3 * reference


@given(st.integers(0, 10**6), st.integers(1, 400), st.sampled_from([0, 0.002, 0.01, 0.1, 0.9, 1]))
def test_any_graph_has_an_order_and_always_the_same(seed, count, density):
    rng = np.random.default_rng(seed)
    graph = csr_array(random_array((count, count), density=density, rng=rng))
    pattern = Pattern(graph, rng.integers(1, 7, count))
    assert np.array_equal(ordered(pattern), ordered(pattern))


def test_the_hub_of_a_star_comes_last():
    spokes = np.column_stack([np.zeros(500, int), np.arange(1, 501)])
    assert ordered(Pattern(graphs.coupling(spokes), np.full(501, 3)))[-1] == 0


def test_the_solver_runs_without_pymetis(monkeypatch):
    expected = sf.linear_static(cylinder(n_around=24)).displacement
    monkeypatch.setitem(sys.modules, "pymetis", None)
    own, calls = ordering.nested_dissection, []
    monkeypatch.setattr(ordering, "nested_dissection", lambda *a: calls.append(a) or own(*a))
    displacement = sf.linear_static(cylinder(n_around=24)).displacement
    assert len(calls) == 1
    assert np.allclose(displacement, expected, rtol=0, atol=1e-11)
