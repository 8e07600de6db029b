"""Numbers and names as people read them."""

import unicodedata
from collections.abc import Iterable
from decimal import ROUND_DOWN, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

from stabrad._model.instance import Instance
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Task
from stabrad._results.results import Result

_LONG = Context(prec=24)

# Control and format characters, lone surrogates, and line and paragraph separators.
_UNSAFE = {"Cc", "Cf", "Cs", "Zl", "Zp"}
_JOINERS = "\u200c\u200d"
_NOT_IN_XML = "\ufffe\uffff"


def printable(text: object) -> str:
    """Return a user's text with whatever a terminal would obey spelled out instead."""
    if (whole := str(text)).isprintable():
        return whole
    return "".join(
        ascii(char)[1:-1]
        if (unicodedata.category(char) in _UNSAFE and char not in _JOINERS) or char in _NOT_IN_XML
        else char
        for char in whole
    )


def decimal(number: Drift, rounding: str = ROUND_HALF_EVEN) -> str:
    """Return a number in decimals: all of them if they end soon, else six digits after a ~."""
    if not isinstance(number, Fraction):
        return "infinite" if isinstance(number, float) else str(number)
    if number.denominator == 1:
        return str(number)
    top, bottom = Decimal(number.numerator), Decimal(number.denominator)
    if Fraction(full := _LONG.divide(top, bottom)) == number:
        return f"{full:f}"
    context = Context(prec=max(6, len(str(int(number))) + 2), rounding=rounding)
    return f"~{context.divide(top, bottom):f}"


def both_ways(number: Drift) -> str:
    """Return a number as a fraction and, where that differs, as a decimal."""
    if not isinstance(number, Fraction) or number.denominator == 1:
        return decimal(number)
    return f"{number} ({decimal(number)})"


def time_words(instance: Instance, time: Fraction) -> str:
    """Return a time, with the line's unit if it has one."""
    return sentence([decimal(time), instance.unit or ""])


def task_name(instance: Instance, task: Task, noun: str = "") -> str:
    """Return what people call a task. A bare number comes after `noun`."""
    name = instance.names.get(task, str(task))
    if task in instance.names and list(instance.names.values()).count(name) > 1:
        return f"{name} ({task})"
    return noun + name if name.isdigit() else name


def drift_words(drift: Drift, relative: bool) -> str:
    """Return how far a task's time moves at a drift, rounded so as to promise no more."""
    is_share = relative and isinstance(drift, Fraction)
    return f"{decimal(drift * 100, ROUND_DOWN)}%" if is_share else decimal(drift, ROUND_DOWN)


def margin_words(instance: Instance, result: Result, margin: Drift) -> str:
    """Return a drift with its unit: a percentage, weights, or the line's unit of time."""
    relative = getattr(result, "relative", False)
    unit = (instance.unit or "") if result.weights is None else "times each task's weight"
    is_bare = relative or not isinstance(margin, Fraction)
    return sentence([drift_words(margin, relative), "" if is_bare else unit])


def each_moves(result: Result, drift: Drift, bound: str) -> str:
    """Say that each task moves by "at most", or "less than", a drift."""
    relative = getattr(result, "relative", False)
    weighted = " times its weight" if result.weights is not None and not relative else ""
    return f"each manual task's time moves by {bound} {drift_words(drift, relative)}{weighted}"


def drift_heading(noun: str, result: Result) -> str:
    """Return the heading of a column or an axis of drifts, with the unit if that is not time."""
    if getattr(result, "relative", False):
        return f"{noun}, of each task's time"
    return noun if result.weights is None else f"{noun}, in weights"


def holding(tolerance: Fraction) -> str:
    """Say what it means for a balance to hold."""
    return f"within {decimal(tolerance)} of the optimum" if tolerance else "optimal"


def counted(number: int, noun: str) -> str:
    """Return "1 task" or "2 tasks"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def shortened(text: str, most: int) -> str:
    """Return the text, or its beginning and an ellipsis."""
    return text if len(text) <= most else f"{text[: most - 3]}..."


def sentence(parts: Iterable[str]) -> str:
    """Join the parts that are not empty."""
    return " ".join(part for part in parts if part)
