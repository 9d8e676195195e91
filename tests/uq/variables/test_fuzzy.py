from dataclasses import dataclass
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import uq


def test_cuts_of_each_shape():
    assert uq.Triangular(2, 9, 13).cut(0.5) == (5.5, 11)
    assert uq.Triangular(2, 9, 13).cut(1) == (9, 9)
    assert uq.Trapezoidal(0, 2, 4, 8).cut(0.25) == (0.5, 7)
    assert uq.Trapezoidal(0, 2, 4, 8).peak == 3
    assert uq.Interval(1, 2).cut(0.7) == uq.Interval(1, 2).support == (1, 2)
    assert uq.FuzzyNumber([0, 0.5, 1], [0, 4, 5], [9, 6, 5]).cut(0.25) == (2, 7.5)


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.lists(st.floats(-1e6, 1e6), min_size=4, max_size=4), st.floats(0, 1), st.floats(0, 1))
def test_cuts_are_nested(corners, one, other):
    number = uq.Trapezoidal(*sorted(corners))
    outer, inner = number.cut(min(one, other)), number.cut(max(one, other))
    assert np.all(np.diff([outer[0], *inner, outer[1]]) >= -1e-9)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: uq.Triangular(3, 2, 4), "rising order"),
        (lambda: uq.Interval(0, np.inf), "finite"),
        (lambda: uq.Interval(np.nan, 1), "finite"),
        (lambda: uq.FuzzyNumber([0, 0.5], [0, 1], [3, 2]), "from 0 to 1"),
        (lambda: uq.FuzzyNumber([0, 1], [0], [3, 2]), "same length"),
        (lambda: uq.Interval(0, 1).cut(1.5), "between 0 and 1"),
    ],
)
def test_impossible_numbers_are_refused(make, message):
    with pytest.raises(uq.ParameterError, match=message):
        make()


@dataclass(frozen=True)
class Spring:
    stiffness: float
    extras: object = None


def test_parameters_are_found_at_any_depth_and_named_briefly():
    extras = {"gap": [1.0, uq.Interval(5, 6)], "other": Spring(uq.Interval(7, 8, name="k2"))}
    model = partial(max, left=Spring(uq.Interval(1, 2), extras), load=uq.Interval(3, 4))
    assert list(uq.fuzzy_parameters(model)) == ["left.stiffness", "gap.1", "k2", "load"]

    fixed = uq.fix(model, {"load": 3.25, "k2": 7})
    assert fixed.keywords == {
        "left": Spring(1.5, {"gap": [1.0, 5.5], "other": Spring(7.0)}),
        "load": 3.25,
    }
    assert len(uq.fuzzy_parameters(model)) == 4


def test_one_object_is_one_parameter_but_equal_objects_are_two():
    shared = uq.Interval(1, 2)
    assert uq.fix(Spring(shared, shared), {"stiffness": 2}) == Spring(2, 2)
    assert uq.fix(Spring(shared, uq.Interval(1, 2)), {"stiffness": 2}) == Spring(2, 1.5)


def test_crisp_parts_are_shared_not_copied():
    crisp = Spring(1.0, [np.zeros(3)])
    assert uq.fix(Spring(uq.Interval(1, 2), crisp)).extras is crisp


def test_wrong_names_are_refused():
    with pytest.raises(uq.ParameterError, match=r"no fuzzy parameter 'k'.*stiffness"):
        uq.fix(Spring(uq.Interval(1, 2)), {"k": 1})
    with pytest.raises(uq.ParameterError, match="two fuzzy numbers are named 'k'"):
        uq.fuzzy_parameters([uq.Interval(1, 2, name="k"), uq.Interval(1, 3, name="k")])


def test_percentage_intervals_of_the_a_shells():
    number = uq.fuzzify([210, 180, 199, 327, 307, 234, 187], name="l_u")  # Fina, table 8.3
    assert number.alpha == pytest.approx([0, 2 / 7, 4 / 7, 1])
    assert (number.lower, number.upper) == ((180, 187, 199, 210), (327, 307, 234, 210))


@given(st.lists(st.integers(-5, 5), min_size=2, max_size=12))
def test_fuzzified_data_span_the_support_and_peak_at_the_median(data):
    number = uq.fuzzify(data)
    assert (number.support, number.peak) == ((min(data), max(data)), np.median(data))
    x = np.linspace(-6, 6, 120_001)
    if number.area:
        centroid = np.average(x, weights=number.membership(x))
        assert number.centroid == pytest.approx(centroid, abs=1e-3)


def test_centroid_and_overlap_of_triangles():
    number = uq.Triangular(0.5, 0.9, 1.0)
    assert number.centroid == pytest.approx(0.8)
    assert number.overlap(uq.Interval(0, 0.7)) == pytest.approx(0.2 * 0.5 / 2 / 0.25)
    assert number.overlap(uq.Trapezoidal(0, 0, 0.6, 0.7)) == pytest.approx(0.2 * 0.4 / 2 / 0.25)
    assert (number.overlap(uq.Interval(0, 0.5)), number.overlap(uq.Interval(0, 2))) == (0, 1)
