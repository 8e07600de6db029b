"""Turns stopwatch readings into times: their mean, and their sample standard deviation."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from stabrad._model.errors import InputError, excerpt
from stabrad._model.instance import Instance
from stabrad._model.limits import MAX_CELLS, MAX_TASKS
from stabrad._model.numbers import non_negative
from stabrad._model.tasks import Roster, Task, listed, name_some
from stabrad._results.time_study import NewTime

Readings: TypeAlias = dict[tuple[Task, str | None], list[Fraction]]
"""The readings of each task, and product if the line has several, in the line's unit."""

_DIGITS = 4


def checked_readings(line: Instance, given: object) -> Readings:
    """Return the readings in a mapping from tasks to a time or a list, perhaps by product."""
    if not hasattr(given, "items"):
        raise InputError(
            f"the new times must be a file, or map tasks to times, not be {excerpt(given)}"
        )
    roster, found = Roster(line.times), Readings()
    for name, own in listed(given.items(), "the new times", MAX_TASKS):
        task = roster.find(name, "the time study")
        for product, times in own.items() if hasattr(own, "items") else [(None, own)]:
            if (key := (task, product_of(line, task, product))) in found:
                raise InputError(f"the time study has task {task} twice; list its readings as one")
            found[key] = list(_numbers(times, f"a new time of task {task}"))
    return found


def product_of(line: Instance, task: Task, named: str | None) -> str | None:
    """Return the product that a new time of a task is for, or None on a line of one product."""
    if line.product_times is None:
        if named is not None:
            raise InputError(
                f"task {task} has a new time for {excerpt(named)}, but the line has one product; "
                "give the times of that one alone"
            )
        return None
    own = line.product_times[task]
    if named is None and len(own) == 1:
        return next(iter(own))
    if named not in line.products:
        which = "names no product" if named is None else f"is for {excerpt(named)}"
        raise InputError(
            f"the new time of task {task} {which}, but the line builds "
            f"{name_some(line.products)}; say which of them it is for"
        )
    if named not in own:
        raise InputError(
            f"task {task} has a new time for {named}, which skips it; "
            "give it that time in the line itself"
        )
    return named


def new_times(line: Instance, readings: Readings) -> tuple[NewTime, ...]:
    """Return the mean and the standard deviation of each time's readings, in the line's order."""
    if not any(readings.values()):
        raise InputError("the time study has no times; give one for a task at least")
    table: Mapping[Task, Mapping[Any, Fraction]]
    table = line.product_times or {task: {None: time} for task, time in line.times.items()}
    return tuple(
        NewTime(
            task=task,
            product=product,
            old=old,
            new=sum(own, Fraction(0)) / len(own),
            readings=len(own),
            deviation=_deviation(own),
        )
        for task, times in table.items()
        for product, old in times.items()
        if (own := readings.get((task, product)))
    )


def _numbers(given: Any, what: str) -> Iterator[Fraction]:
    is_list = hasattr(given, "__iter__") and not isinstance(given, str)
    for each in listed(given, what, MAX_CELLS) if is_list else [given]:
        yield non_negative(each, what)


def _deviation(readings: Sequence[Fraction]) -> Fraction | None:
    """Return sqrt(sum (x - mean)^2 / (n - 1)), which is seldom rational, to a few digits."""
    if len(readings) < 2:
        return None
    mean = sum(readings, Fraction(0)) / len(readings)
    variance = sum(((each - mean) ** 2 for each in readings), Fraction(0)) / (len(readings) - 1)
    square = Context(prec=4 * _DIGITS).divide(Decimal(variance.numerator), variance.denominator)
    return Fraction(square.sqrt(Context(prec=_DIGITS)))
