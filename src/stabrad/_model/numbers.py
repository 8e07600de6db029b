"""Exact numbers, from every form that users have them in and back to text."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import cache
from numbers import Integral, Rational, Real
from typing import Any, SupportsFloat, TypeAlias

from stabrad._model.errors import InputError, excerpt
from stabrad._model.limits import MAX_DIGITS

Number: TypeAlias = SupportsFloat | str
Drift: TypeAlias = Fraction | float
"""A fraction, or ``math.inf``: no other float ever stands here."""

_DECIMAL = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE](?P<exponent>[+-]?[0-9]+))?")
_RATIO = re.compile(r"([+-]?[0-9]+) */ *([0-9]+)")


def exact(value: Number, what: str = "the number") -> Fraction:
    """Return a number as a fraction, reading a float as the decimal that it prints as.

    Parameters
    ----------
    value
        An int, float, ``Decimal``, ``Fraction``, numpy scalar, or text such as ``"1/3"``.
    what
        Names the value in the message of the `InputError` raised for anything else.
    """
    return exact_within(value, what, MAX_DIGITS)


def exact_within(value: object, what: str, digits: int) -> Fraction:
    """Do as `exact` does, allowing `digits` digits above and below the fraction bar."""
    if type(value) is int and abs(value) <= _power_of_ten(digits):
        return Fraction(value)
    if getattr(value, "shape", None) == () and hasattr(value, "__getitem__"):
        value = value[()]
    if isinstance(value, bool) or not isinstance(value, str | Real | Decimal):
        raise _no_number(value, what)
    if isinstance(value, Rational):
        number = Fraction(int(value.numerator), int(value.denominator))
    else:
        number = _parse(str(value).strip(), what, digits)
    if max(abs(number.numerator), number.denominator) > _power_of_ten(digits):
        raise _too_long(value, what, digits)
    return number


def non_negative(value: Number, what: str) -> Fraction:
    """Return `exact` of a number that must not be negative."""
    number = exact(value, what)
    if number.numerator < 0:
        raise InputError(f"{what} is {excerpt(value)}, but must not be negative")
    return number


def count(value: Number, what: str, most: int) -> int:
    """Return a whole number from 1 to `most`."""
    number = exact(value, what)
    if number.denominator != 1 or number.numerator < 1:
        raise InputError(f"{what} is {excerpt(value)}, but must be a whole number of at least 1")
    if number.numerator > most:
        raise InputError(f"{what} is {excerpt(value)}, past the limit of {most:,}")
    return number.numerator


def is_whole(value: object) -> bool:
    """Tell whether a value is of an integer type, numpy's included."""
    return type(value) is int or (isinstance(value, Integral) and not isinstance(value, bool))


def text(number: Drift | None) -> Any:
    """Return a number as JSON holds it: ``"2/3"``, ``"9"``, ``"inf"`` or None."""
    return None if number is None else str(number)


def readable(number: Fraction) -> str:
    """Return a number exactly: in decimals if they end, else as a fraction."""
    places = number.denominator.bit_length()
    digits, remainder = divmod(abs(number.numerator) * 10**places, number.denominator)
    if remainder or places > MAX_DIGITS:
        return str(number)
    whole, part = divmod(digits, 10**places)
    return f"{'-' * (number < 0)}{whole}.{part:0{places}}".rstrip("0").rstrip(".")


def common_denominator(numbers: Iterable[Fraction | int]) -> int:
    """Return the least number that makes all the given ones whole."""
    return math.lcm(*{number.denominator for number in numbers})


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """Return the fraction of least denominator in ``[low, high]``, for ``low <= high``."""
    # The continued fraction that the two share, in ints: a/b is low and c/d is high.
    a, b, c, d = low.numerator, low.denominator, high.numerator, high.denominator
    wholes = []
    while -(-a // b) * d > c:
        wholes.append(whole := a // b)
        a, b, c, d = d, c - whole * d, b, a - whole * b
    numerator, denominator = -(-a // b), 1
    for whole in reversed(wholes):
        numerator, denominator = whole * numerator + denominator, numerator
    return Fraction(numerator, denominator)


def _parse(written: str, what: str, digits: int) -> Fraction:
    # Lengths are checked on the text, since 1e999999999 would take minutes to build.
    if len(written) > 2 * digits + 10:
        raise _too_long(written, what, digits)
    if ratio := _RATIO.fullmatch(written):
        if max(len(ratio[1]), len(ratio[2])) > digits + 2:
            raise _too_long(written, what, digits)
        if int(ratio[2]) == 0:
            raise _no_number(written, what)
        return Fraction(int(ratio[1]), int(ratio[2]))
    decimal = _DECIMAL.fullmatch(written)
    if decimal is None:
        raise _no_number(written, what)
    if abs(Decimal(decimal["exponent"] or 0)) > 3 * digits:
        raise _too_long(written, what, digits)
    return Fraction(Decimal(written))


@cache
def _power_of_ten(digits: int) -> int:
    return int(10**digits)


def _no_number(value: object, what: str) -> InputError:
    return InputError(f"{what} is {excerpt(value)}, but must be a finite number such as 2.5 or 1/3")


def _too_long(value: object, what: str, digits: int) -> InputError:
    return InputError(f"{what} is {excerpt(value)}, past the limit of {digits} digits")
