"""A cycle time as people type it: ``5:00``, ``300s``, ``5min``, or the rate ``12/h``."""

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
# With a number behind it, a slash makes a fraction, as in 1/2min.
_RATE = re.compile(
    r"([0-9][0-9.,/]{0,200}?)\s*([^\W\d_]{1,20}\.?\s*)?(?:/\s*(?=[^\W\d])|(?<=\s)per\s+)(.+)"
)
_FORMS = "write it as 300, 300s, 5min or 5:00, or as a rate such as 12/h"
_AVAILABLE = "write it as 7.5h, 450min or 7:30:00"
# The units of work study, which tables keep as they are.
_STUDY_UNITS = {"tmu": Fraction(9, 250), "dmh": Fraction(9, 25), "cmin": Fraction(3, 5)}


def one_cycle_time(cycle_time: Number | None, takt: Number | None) -> Number | None:
    """Return whichever of the two is given."""
    if cycle_time is not None and takt is not None:
        raise InputError("--takt and --cycle-time both give the cycle time; leave one of them out")
    return takt if cycle_time is None else cycle_time


def with_demand(time: Number | None, demand: Number | None, available: object) -> Number | None:
    """Return a cycle time, or in its place the rate of a demand in the time that is available."""
    if demand is None and available is None:
        return time
    if time is not None:
        raise InputError("a demand gives the takt; leave out --takt and --cycle-time, or --demand")
    if demand is None or available is None:
        raise InputError(
            "a demand goes with its working time; give both, as in --demand 480 --available 7.5h"
        )
    _working_time(str(available).strip())
    with way_out("give a number of pieces"):
        pieces = time_with_any_mark(demand, "the demand") if isinstance(demand, str) else demand
        return f"{readable(non_negative(pieces, 'the demand'))} per {str(available).strip()}"


def typed_time(given: Number) -> tuple[Fraction, bool]:
    """Return a cycle time, and whether it named a unit, in which case it is in seconds."""
    text = given.strip() if isinstance(given, str) else ""
    with way_out(_FORMS):
        if rate := _rate(text):
            if not (pieces := time_with_any_mark(rate[1], "the demand")):
                raise InputError("a demand of 0 gives no takt; give a positive one")
            return (unit_length(rate[3]) or _working_time(rate[3])) / pieces, True
        if (seconds := _duration(text, "the cycle time")) is not None:
            return seconds, True
        return non_negative(given, "the cycle time"), False


def in_unit(given: Number, unit: str | None) -> tuple[Fraction, str]:
    """Return a cycle time in a line's unit, and a note if it was not plainly a time in that."""
    time, has_unit = typed_time(given)
    if not has_unit:
        return time, ""
    is_rate = _rate(str(given).strip())
    if unit is None and is_rate:
        raise InputError(
            f"the times have no unit, so {excerpt(given)} gives no takt; state it with --unit s "
            "or --unit min, or with unit="
        )
    if unit is None:
        return time, (
            f"The times have no unit, so they are taken for seconds, and {given} for "
            f"{readable(time)}. If they are not, give a bare number, or add --unit."
        )
    if (length := unit_length(unit)) is None:
        raise InputError(
            f"the times are in {excerpt(unit)}, into which {excerpt(given)} cannot be turned; "
            "give the cycle time as a bare number"
        )
    said = f"{given} is a cycle time of {readable(time / length)} {unit}."
    if not is_rate and "/" in str(given):
        return time / length, f"{said} For a demand, give --demand and --available."
    return time / length, said if is_rate else ""


def stated_unit(own: str | None, given: str) -> str:
    """Return the unit that is stated for a line, unless the line's `own` is another."""
    if own and own != given and (unit_length(own) or own) != unit_length(str(given)):
        raise InputError(
            f"the times are in {excerpt(own)}, and a unit converts none; leave out --unit"
        )
    return own or given


def _rate(text: str) -> re.Match[str] | None:
    # "30 s/piece" is a time, and its unit no word for the pieces.
    match = _RATE.fullmatch(text)
    return None if match is None or (match[2] and unit_length(match[2].strip())) else match


def _duration(text: str, what: str) -> Fraction | None:
    """Return the seconds in a clock time, or in numbers with their units."""
    if clock := _CLOCK.fullmatch(text):
        seconds = Fraction(clock[3].replace(",", "."))
        return 3600 * int(clock[1] or 0) + 60 * int(clock[2]) + seconds
    parts = [(number, unit_length(unit)) for number, unit in _PART.findall(text)]
    lengths = [length for _, length in parts if length]
    if not parts or len(set(lengths)) < len(parts) or _PART.sub("", text):
        return None
    amounts = (time_with_any_mark(number, what) for number, _ in parts)
    return sum((x * n for x, n in zip(amounts, lengths, strict=True)), Fraction())


def _working_time(text: str) -> Fraction:
    if text.count(":") == 1:
        raise InputError(f"the working time {excerpt(text)} may be hours or minutes; {_AVAILABLE}")
    if not (seconds := _duration(text, "the working time")):
        raise InputError(
            f"the working time is {excerpt(text)}, but must be positive and have a unit; "
            f"{_AVAILABLE}"
        )
    return seconds


def unit_length(unit: str) -> Fraction | None:
    """Return the seconds in a unit of time, those of work study included, if the text is one."""
    from stabrad._readers.tables.headers.words import seconds_in

    if re.search("[0-9]", unit):
        part = re.fullmatch(r"(1/10{1,9}|0[.,]0{0,9}1)\s*([^\W\d]+)\.?", unit)
        whole = part and seconds_in(part[2])
        return Fraction(part[1].replace(",", ".")) * whole if part and whole else None
    return Fraction(60) if unit.lower() == "m" else _STUDY_UNITS.get(unit.lower(), seconds_in(unit))
