"""Affine functions of the task times: the one language between plugins and the engine."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from operator import mul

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
    return number if number.denominator > 1 else number.numerator


def _coefficients(given: Mapping[Task, Number]) -> Mapping[Task, Fraction | int]:
    return {task: factor for task, value in given.items() if (factor := _rational(value))}


@attrs.frozen
class Affine:
    """``constant + sum(coefficients[task] * time[task])``, with rational numbers."""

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
    return Fraction(max(scaled_value(function, times) for function in functions), times.scale)
