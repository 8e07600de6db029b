"""Affine functions of the task times: the one language between plugins and the engine."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from operator import mul

import attrs

from stabrad._model.numbers import Number, exact
from stabrad._model.tasks import Task
from stabrad._model.times import Times


def _rational(value: Number) -> Fraction | int:
    # Plain ints are kept: sums of them are many times faster than sums of fractions.
    if type(value) is int:
        return value
    number = value if type(value) is Fraction else exact(value, "a coefficient")
    return number.numerator if number.denominator == 1 else number


def _coefficients(given: Mapping[Task, Number]) -> Mapping[Task, Fraction | int]:
    return {task: factor for task, value in given.items() if (factor := _rational(value))}


@attrs.frozen
class Affine:
    """``constant + sum(coefficients[task] * time[task])``, with rational numbers."""

    coefficients: Mapping[Task, Fraction | int] = attrs.field(factory=dict, converter=_coefficients)
    constant: Fraction | int = attrs.field(default=0, converter=_rational)

    @classmethod
    def load(cls, tasks: Iterable[Task], factor: Number = 1, constant: Number = 0) -> "Affine":
        """Return ``constant + factor * (the sum of the times of tasks)``."""
        function = cls(constant=constant)
        if rational := _rational(factor):
            # The one factor is checked already, which spares the converter's pass over the tasks.
            object.__setattr__(function, "coefficients", dict.fromkeys(tasks, rational))
        return function

    def at(self, times: Times) -> Fraction:
        """Return the value at the given times."""
        return Fraction(scaled_value(self, times), times.scale)

    def __hash__(self) -> int:
        return hash(frozenset(self.coefficients) or self.constant)


def scaled_value(function: Affine, times: Times) -> Fraction | int:
    """Return a function's value times the times' scale. That is an int as a rule, so it is fast."""
    factors = function.coefficients
    total: Fraction | int = sum(map(mul, factors.values(), map(times.units.__getitem__, factors)))
    return total + function.constant * times.scale


def largest_value(functions: Iterable[Affine], times: Times) -> Fraction:
    """Return the maximum of some functions at the given times."""
    return Fraction(max(scaled_value(function, times) for function in functions), times.scale)
