"""The numbers and arcs of the plain-text formats."""

import re
from fractions import Fraction

from stabrad._model.errors import InputError, excerpt
from stabrad._model.limits import MAX_ARCS
from stabrad._model.numbers import non_negative

_ARC = re.compile(r"(-?[0-9]{1,18})(?:\s*[,;]\s*|\s+)(-?[0-9]{1,18})[,;]?")
_DECIMAL_COMMA = re.compile(r"-?[0-9]+,[0-9]+")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")


def as_arc(line: str) -> tuple[int, int] | None:
    """Return the pair of whole numbers that a line holds, if it holds just that."""
    match = _ARC.fullmatch(line)
    return (int(match[1]), int(match[2])) if match else None


def add_arc(arcs: list[tuple[int, int]], number: int, line: str, tasks: range | set[int]) -> None:
    """Append the arc on a line, which must join two of the tasks."""
    arc = as_arc(line)
    if arc is None:
        raise InputError(
            f"line {number}: expected a link such as 1,2, not {excerpt(line)}; "
            "correct or delete the line"
        )
    for task in arc:
        if task not in tasks:
            raise InputError(
                f"line {number}: the link {line} names unknown task {task}; correct or delete it"
            )
    if len(arcs) == MAX_ARCS:
        raise InputError(
            f"line {number}: the links are past the limit of {MAX_ARCS:,}; drop the implied ones"
        )
    arcs.append(arc)


def time_with_any_mark(written: str, what: str) -> Fraction:
    """Return a time that has a decimal point or a decimal comma."""
    if _THOUSANDS.fullmatch(written):
        raise InputError(
            f"{what} is {written}, which may mean {written.replace(',', '')} or "
            f"{written.replace(',', '.')}; write it as one of those"
        )
    if _DECIMAL_COMMA.fullmatch(written):
        written = written.replace(",", ".")
    return non_negative(written, what)
