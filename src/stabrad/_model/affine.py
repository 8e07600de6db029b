"""Affine functions of the task times: the one language between plugins and the engine."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import repeat
from operator import mul
from typing import Any

import attrs

from stabrad._model.numbers import Number, exact
from stabrad._model.tasks import Task
from stabrad._model.times import Times

_set = object.__setattr__


def _rational(value: Number) -> Fraction | int:
    # Plain ints are kept: sums of them are many times faster than sums of fractions.
    if type(value) is int:
        return value
    number = value if type(value) is Fraction else exact(value, "a coefficient")
    numerator, denominator = number.as_integer_ratio()
    return number if denominator > 1 else numerator


# Keys are Any, since a mapping is invariant in them, and dict[int, int] must pass.
def _coefficients(given: Mapping[Any, Number]) -> Mapping[Task, Fraction | int]:
    return {task: factor for task, value in given.items() if (factor := _rational(value))}


@attrs.frozen
class Affine:
    """``constant + sum(coefficients[task] * time[task])``, with rational numbers.

    Functions add and subtract, with each other and with numbers, and scale by a number.
    """

    coefficients: Mapping[Task, Fraction | int] = attrs.field(factory=dict, converter=_coefficients)
    constant: Fraction | int = attrs.field(default=0, converter=_rational)
    _is_sum: bool = attrs.field(init=False, eq=False, repr=False)

    @_is_sum.default
    def _has_only_ones(self) -> bool:
        return set(self.coefficients.values()) <= {1}

    @classmethod
    def load(cls, tasks: Iterable[Task], factor: Number = 1, constant: Number = 0) -> "Affine":
        """Return ``constant + factor * (the sum of the times of tasks)``."""
        # With one factor to check, the converter's pass over all the tasks is spared.
        function, rational = cls.__new__(cls), _rational(factor)
        _set(function, "coefficients", dict.fromkeys(tasks, rational) if rational else {})
        _set(function, "constant", _rational(constant))
        _set(function, "_is_sum", rational == 1 or not function.coefficients)
        return function

    def at(self, times: Times) -> Fraction:
        """Return the value at the given times."""
        return Fraction(scaled_value(self, times), times.scale)

    def __add__(self, other: "Affine | Number") -> "Affine":
        if not isinstance(other, Affine):
            return Affine(self.coefficients, self.constant + _rational(other))
        total = dict(self.coefficients)
        for task, factor in other.coefficients.items():
            total[task] = total.get(task, 0) + factor
        return Affine(total, self.constant + other.constant)

    def __radd__(self, other: Number) -> "Affine":
        return self + other

    def __neg__(self) -> "Affine":
        return self * -1

    def __sub__(self, other: "Affine | Number") -> "Affine":
        return self + (-other if isinstance(other, Affine) else -_rational(other))

    def __rsub__(self, other: Number) -> "Affine":
        return -self + other

    def __mul__(self, factor: Number) -> "Affine":
        by = _rational(factor)
        scaled = {task: by * own for task, own in self.coefficients.items()}
        return Affine(scaled, by * self.constant)

    def __rmul__(self, factor: Number) -> "Affine":
        return self * factor

    def __truediv__(self, divisor: Number) -> "Affine":
        return self * Fraction(1, _rational(divisor))

    def __hash__(self) -> int:
        return hash(frozenset(self.coefficients) or self.constant)


def scaled_value(function: Affine, times: Times) -> Fraction | int:
    """Return a function's value times the times' scale. That is an int as a rule, so it is fast."""
    factors = function.coefficients
    units = map(times._units.__getitem__, factors)
    total: Fraction | int = sum(units if function._is_sum else map(mul, factors.values(), units))
    return total + function.constant * times.scale


def excess(function: Affine, times: Times, level: Fraction) -> Fraction:
    """Return ``function.at(times) - level``, making one fraction and not two."""
    numerator, denominator = level.as_integer_ratio()
    scaled = scaled_value(function, times) * denominator - numerator * times.scale
    return Fraction(scaled, times.scale * denominator)


def is_sum(function: Affine) -> bool:
    """Tell whether all of a function's coefficients are 1."""
    return function._is_sum


def largest_value(functions: Iterable[Affine], times: Times) -> Fraction:
    """Return the maximum of some functions at the given times."""
    return Fraction(max(map(scaled_value, functions, repeat(times))), times.scale)
