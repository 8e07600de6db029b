"""Numbers and names as people read them."""

import unicodedata
from collections.abc import Iterable
from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

from stabrad._model.numbers import Drift
from stabrad._results.results import Result

DIGITS = 4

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


def decimal(number: Drift, rounding: str = ROUND_HALF_EVEN, digits: int = DIGITS) -> str:
    """Return a number in decimals: all of them if they end soon, else a few digits after a ~."""
    if isinstance(number, float):
        return "infinite"
    if number.denominator == 1:
        return str(number)
    top, bottom = Decimal(number.numerator), Decimal(number.denominator)
    wholes = len(str(abs(int(number))))
    if Fraction(full := Context(prec=max(digits, wholes) + 3).divide(top, bottom)) == number:
        return f"{full:f}"
    return f"~{Context(prec=max(digits, wholes + 1), rounding=rounding).divide(top, bottom):f}"


def both_ways(number: Drift) -> str:
    """Return a number as a fraction and, where that differs, as a decimal."""
    if not isinstance(number, Fraction) or number.denominator == 1:
        return decimal(number)
    return f"{number} ({decimal(number)})"


def the_weight(name: str | None) -> str:
    """Return what a drift is a multiple of: the weights' name, such as their column's header."""
    return f"'{shortened(name, 40)}'" if name else "each task's weight"


def drift_heading(noun: str, result: Result, weight_name: str | None = None) -> str:
    """Return the heading of a column or an axis of drifts, with the unit if that is not time."""
    if getattr(result, "relative", False):
        return f"{noun}, of each task's time"
    return noun if result.weights is None else f"{noun}, times {the_weight(weight_name)}"


def counted(number: int, noun: str) -> str:
    """Return "1 task" or "2 tasks", and "1 person" or "2 people"."""
    if noun == "person" and number != 1:
        return f"{number:,} people"
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def capitalised(text: str) -> str:
    """Return a text with its first letter in upper case, and the rest as it is."""
    return text[:1].upper() + text[1:]


def shortened(text: str, most: int) -> str:
    """Return the text, or its beginning and an ellipsis."""
    return text if len(text) <= most else f"{text[: most - 3]}..."


def sentence(parts: Iterable[str]) -> str:
    """Join the parts that are not empty."""
    return " ".join(part for part in parts if part)
