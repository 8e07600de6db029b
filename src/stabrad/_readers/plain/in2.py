"""Scholl's ``.IN2`` format: n, then n times, then arcs up to ``-1,-1``, each on a line."""

from fractions import Fraction
from typing import Any

from stabrad._model.errors import InputError, excerpt
from stabrad._model.limits import MAX_TASKS
from stabrad._model.numbers import count, non_negative
from stabrad._readers.plain.fields import add_arc, as_arc
from stabrad._readers.text import numbered_lines


def parse_in2(text: str) -> dict[str, Any]:
    """Return the arguments of `Instance`. What follows the end mark is a note."""
    lines = numbered_lines(text)
    first, line = next(lines)
    declared = count(line, f"line {first}: the number of tasks", MAX_TASKS)
    times: list[Fraction] = []
    arcs: list[tuple[int, int]] = []
    for number, line in lines:
        if as_arc(line) == (-1, -1):
            break
        if len(times) < declared and as_arc(line):
            raise InputError(
                f"line {first} declares {declared} tasks, but after {len(times)} times line "
                f"{number} has {excerpt(line)}; correct the count, or write decimals with a point"
            )
        if len(times) < declared:
            times.append(non_negative(line, f"line {number}: the time of task {len(times) + 1}"))
        elif not arcs and line.replace(".", "", 1).isdecimal():
            raise InputError(
                f"line {first} declares {declared} tasks, but line {number} has one more; "
                "correct the count"
            )
        else:
            add_arc(arcs, number, line, range(1, declared + 1))
    if len(times) < declared:
        raise InputError(
            f"line {first} declares {declared} tasks, but {len(times)} times follow; "
            "correct the count"
        )
    return {"times": times, "precedence": arcs}
