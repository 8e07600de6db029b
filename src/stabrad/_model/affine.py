"""Affine functions of the task times: the one language between plugins and the engine."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

import attrs

from stabrad._model.numbers import Number, exact
from stabrad._model.tasks import Task
from stabrad._model.times import Times


def _rational(value: Number) -> Fraction | int:
    # Plain ints are kept: sums of them are many times faster than sums of fractions.
    return value if type(value) is int else exact(value, "a coefficient")


def _coefficients(given: Mapping[Task, Number]) -> Mapping[Task, Fraction | int]:
    return {task: factor for task, value in given.items() if (factor := _rational(value))}


@attrs.frozen
class Affine:
    """``constant + sum(coefficients[task] * time[task])``, with rational numbers."""

    coefficients: Mapping[Task, Fraction | int] = attrs.field(
        factory=dict, converter=_coefficients, hash=False
    )
    constant: Fraction | int = attrs.field(default=0, converter=_rational)

    @classmethod
    def load(cls, tasks: Iterable[Task], factor: Number = 1, constant: Number = 0) -> "Affine":
        """Return ``constant + factor * (the sum of the times of tasks)``."""
        return cls(dict.fromkeys(tasks, factor), constant)

    def at(self, times: Times) -> Fraction:
        """Return the value at the given times."""
        units = times.units
        total = sum([factor * units[task] for task, factor in self.coefficients.items()])
        value = Fraction(total, times.scale)
        return value + self.constant if self.constant else value
