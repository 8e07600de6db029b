"""A cycle time as people type it: ``5:00``, ``300s`` or ``5min``."""

import re
from fractions import Fraction

from stabrad._model.errors import InputError, excerpt
from stabrad._model.numbers import Number, non_negative, readable
from stabrad._readers.plain.fields import time_with_any_mark
from stabrad._readers.text import way_out

_CLOCK = re.compile(
    r"(?:([0-9]{1,9}):(?=[0-5][0-9]:))?([0-9]{1,9}):([0-5][0-9](?:[.,][0-9]{1,9})?)"
)
_PART = re.compile(r"([0-9.][0-9.,/]{0,200})\s*([^\W\d_]{1,20})\.?\s*")
_FORMS = "write it as 300, 300s, 5min or 5:00"


def one_cycle_time(cycle_time: Number | None, takt: Number | None) -> Number | None:
    """Return whichever of the two is given."""
    if cycle_time is not None and takt is not None:
        raise InputError("--takt and --cycle-time both give the cycle time; leave one of them out")
    return takt if cycle_time is None else cycle_time


def typed_time(given: Number) -> tuple[Fraction, bool]:
    """Return a cycle time, and whether it named a unit, in which case it is in seconds."""
    text = given.strip() if isinstance(given, str) else ""
    with way_out(_FORMS):
        if clock := _CLOCK.fullmatch(text):
            seconds = Fraction(clock[3].replace(",", "."))
            return 3600 * int(clock[1] or 0) + 60 * int(clock[2]) + seconds, True
        parts = [(number, _seconds_in(unit)) for number, unit in _PART.findall(text)]
        lengths = [length for _, length in parts if length]
        if parts and len(set(lengths)) == len(parts) and not _PART.sub("", text):
            amounts = (time_with_any_mark(number, "the cycle time") for number, _ in parts)
            return sum((x * n for x, n in zip(amounts, lengths, strict=True)), Fraction()), True
        return non_negative(given, "the cycle time"), False


def in_unit(given: Number, unit: str | None) -> tuple[Fraction, str]:
    """Return a cycle time in a line's unit, and a note if that unit had to be assumed."""
    time, has_unit = typed_time(given)
    if not has_unit:
        return time, ""
    if unit is None:
        return time, (
            f"The times have no unit, so they are taken for seconds, and {given} for "
            f"{readable(time)}. If they are not, give a bare number."
        )
    if (length := _seconds_in(unit)) is None:
        raise InputError(
            f"the times are in {excerpt(unit)}, into which {excerpt(given)} cannot be turned; "
            "give the cycle time as a bare number"
        )
    return time / length, ""


def _seconds_in(unit: str) -> Fraction | None:
    from stabrad._readers.tables.headers.words import seconds_in

    return Fraction(60) if unit.lower() == "m" else seconds_in(unit)
