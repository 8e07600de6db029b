"""Reads performance ratings and allowances, which people write as shares or as percentages."""

from fractions import Fraction
from typing import Literal, TypeAlias

from stabrad._model.errors import InputError, excerpt
from stabrad._model.numbers import Number, non_negative, readable
from stabrad._readers.tables.columns.amounts import read_amounts
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.layout import Column, Table
from stabrad._readers.tables.headers.words import says
from stabrad._readers.tables.sources.grid import Row
from stabrad._readers.time_study import vocabulary as study

Role: TypeAlias = Literal["rating", "allowance"]

ROLES: dict[Role, str] = {"rating": study.RATING, "allowance": study.ALLOWANCE}
"""The words for each."""

# The percentages that are believed. Each range is so narrow that no share lies in it too.
_LEAST_RATING, _MOST_RATING = 30, 200
_LEAST_BARE_ALLOWANCE, _MOST_ALLOWANCE = 2, 100
_MOST_SHARE_ALLOWED = Fraction(1, 2)
_EXAMPLE = {"rating": "95%, where 100% is the standard pace", "allowance": "15%"}


def given_factor(role: Role, given: Number) -> Fraction:
    """Return the factor by which a rating or an allowance that was typed multiplies a time."""
    is_percent = isinstance(given, str) and given.strip().endswith("%")
    value = non_negative(str(given).strip()[:-1] if is_percent else given, f"the {role}")
    return _factor(role, value, is_percent, False, f"the {role}")[0]


def factors_in(
    table: Table, column: Column, rows: list[Row], role: Role, label: str
) -> dict[Row, Fraction]:
    """Return the factors in some cells of a column. The `label` is what the sheet calls them."""
    if says(label, study.OTHER_SCALE):
        raise InputError(
            f"{excerpt(label)} is on a scale of its own; write each {role} as a percentage, "
            f"such as {_EXAMPLE[role]}"
        )
    amounts = read_amounts(table, column, dict.fromkeys(rows, f"the {role}"))
    if amounts.unit is not None and label == column.header:
        raise InputError(
            f"{column} holds times, but the {role} must be a percentage, such as "
            f"{_EXAMPLE[role]}; write it so, or leave it out with --study-column {role}="
        )
    is_percent = amounts.is_percent or "%" in label or says(label, known.PERCENT)
    found, forms = {}, set[str]()
    for row, value in zip(rows, amounts.values, strict=True):
        what = f"{table.place(row, column)}: the {role}"
        found[row], form = _factor(role, value, is_percent, says(label, study.FACTOR), what)
        forms |= {form} if value else set()
        if len(forms) > 1:
            raise InputError(
                f"{what} is {readable(value)}, but others in its column are written another way; "
                f"write each as a percentage, such as {_EXAMPLE[role]}"
            )
    return found


def _factor(
    role: Role, value: Fraction, is_percent: bool, is_factor: bool, what: str
) -> tuple[Fraction, str]:
    """Return a factor, and the form in which it was written."""
    if role == "rating":
        if _LEAST_RATING <= value <= _MOST_RATING:
            return value / 100, "percent"
        if not is_percent and _LEAST_RATING <= value * 100 <= _MOST_RATING:
            return value, "share"
    elif is_percent:
        # Under "%", 0.15 is more likely a share that has lost its format.
        if value == 0 or _MOST_SHARE_ALLOWED <= value <= _MOST_ALLOWANCE:
            return 1 + value / 100, "percent"
    elif is_factor and 1 <= value < _LEAST_BARE_ALLOWANCE:
        return value, "factor"
    elif value < _MOST_SHARE_ALLOWED:
        return 1 + value, "share"
    elif _LEAST_BARE_ALLOWANCE <= value <= _MOST_ALLOWANCE:
        return 1 + value / 100, "percent"
    raise InputError(
        f"{what} is {readable(value)}{'%' * is_percent}, which may be meant in several ways; "
        f"write it as a percentage, such as {_EXAMPLE[role]}"
    )
