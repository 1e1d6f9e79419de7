"""Triangular numbers and their measures."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fvrptw_fast as fv

triangles = st.lists(st.integers(0, 50), min_size=3, max_size=3).map(
    lambda v: fv.Triangular(*sorted(v))
)


@pytest.mark.parametrize(
    ("x", "membership", "possibility", "necessity", "credibility"),
    [
        (20, 0, 0, 0, 0),
        (35, 0.4, 0.4, 0, 0.2),
        (50, 1, 1, 0, 0.5),
        (60, 0.6, 1, 0.4, 0.7),
        (75, 0, 1, 1, 1),
    ],
)
def test_measures(x, membership, possibility, necessity, credibility):
    time = fv.Triangular(25, 50, 75)
    found = time.membership(x), time.possibility(x), time.necessity(x), time.credibility(x)
    assert found == pytest.approx((membership, possibility, necessity, credibility))


def test_arithmetic_is_by_component():
    one = fv.Triangular(1, 5, 6)
    other = fv.Triangular(2, 3, 9)
    assert sum([one, other, 1]) == fv.Triangular(4, 9, 16)
    assert one.max(other) == fv.Triangular(2, 5, 9)
    assert one.min(4) == fv.Triangular(1, 4, 4)
    assert one.alpha_cut(0.5) == (3, 5.5)
    with pytest.raises(ValueError, match="low <= mode <= high"):
        fv.Triangular(3, 2, 4)


@given(triangles, st.integers(1, 16), st.integers(-4, 220))
def test_quantile_is_where_credibility_reaches_alpha(time, sixteenths, quarters):
    alpha = sixteenths / 16
    x = quarters / 4
    assert (time.credibility(x) >= alpha) == (time.quantile(alpha) <= x)
