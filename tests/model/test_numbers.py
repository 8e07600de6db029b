from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stabrad import InputError
from stabrad._model.numbers import simplest_between
from stabrad.plugin import exact


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (0.1, Fraction(1, 10)),
        (0.1 + 0.2, Fraction(30000000000000004, 10**17)),
        (Decimal("2.50"), Fraction(5, 2)),
        (" 1/3 ", Fraction(1, 3)),
        ("1e3", 1000),
        (10**30 + 1, 10**30 + 1),
        (np.float32(0.1), Fraction(1, 10)),
        (np.float64(2.5), Fraction(5, 2)),
        (np.uint64(2**63 + 1), 2**63 + 1),
        (np.array(0.3), Fraction(3, 10)),
    ],
)
def test_numbers_are_read_as_they_print(value, expected):
    number = exact(value)
    assert number == expected
    assert type(number.numerator) is int


@pytest.mark.parametrize(
    "value",
    [float("nan"), np.inf, Decimal("NaN"), "", "1/0", "1,5", "1_0", None, True, np.True_, 1j, [1]],
)
def test_what_is_no_finite_number_is_refused(value):
    with pytest.raises(InputError, match=r"the speed is .* finite number"):
        exact(value, "the speed")


@pytest.mark.parametrize(
    "value",
    ["1e999999999", "1e-999999999", Decimal("1e999999999"), "9" * 10**6, 1 << 10**6, 1e300],
    ids=range(6),
)
def test_long_numbers_are_refused(value):
    with pytest.raises(InputError, match="limit of 100 digits"):
        exact(value)


@given(st.fractions(0, 9, max_denominator=40), st.fractions(0, 1, max_denominator=40))
def test_no_simpler_fraction_lies_between(low, width):
    simplest = simplest_between(low, low + width)
    assert low <= simplest <= low + width
    for denominator in range(1, simplest.denominator):
        assert Fraction((low + width) * denominator // 1, denominator) < low
