"""How the sheets that a plan adds show text, times, moves and overloads."""

import unicodedata
from fractions import Fraction

from stabrad._model.instance import Instance
from stabrad._model.numbers import readable
from stabrad._readers.parsed import Stored

MOVED_ROW, OVER_ROW = "FCE4D6", "FFC7CE"


def text_width(text: str) -> float:
    """Return a text's width in average letters."""
    if text.isascii():
        return len(text) + 0.4 * sum(map(str.isupper, text))
    return sum(
        2 if unicodedata.east_asian_width(char) in "WF" else 1.4 if char.isupper() else 1
        for char in text
    )


def is_clock(line: Instance) -> bool:
    """Tell whether a line's times are written as minutes and seconds."""
    return line.clock and line.unit == "s"


def with_unit(header: str, line: Instance) -> str:
    """Return the header of a column of times."""
    unit = "m:ss" if is_clock(line) else line.unit
    return f"{header} ({unit})" if unit else header


def time_cell(time: Fraction | None, line: Instance) -> Stored:
    """Return a time as a number, or as on a clock if the line's are."""
    if time is None:
        return Stored(None)
    if not is_clock(line):
        # A third of a load has digits without end.
        places = "0.00" if abs(time) >= 1 else "0.0000"
        return Stored(float(time), places if "/" in readable(time) else "General")
    if time < 0:
        # Excel shows a negative clock time as ####.
        return Stored(float(time), '0.0 "s"')
    return Stored(float(time / 86_400), "[m]:ss" if time % 1 == 0 else "[m]:ss.0")
