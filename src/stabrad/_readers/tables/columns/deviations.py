"""The column of the standard deviations of the times, from which overruns are forecast."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from stabrad._model.tasks import Task
from stabrad._readers.tables.columns.amounts import Amounts
from stabrad._readers.tables.columns.spreads import as_weights
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.layout import Column, Table
from stabrad._readers.tables.headers.words import Meaning, fold, says

_PLACES = 10**6


def is_standard_deviation(column: Column) -> bool:
    """Tell whether a header can mean nothing else. A tolerance, a spread or a variance can."""
    header = column.header
    is_named = says(header, known.STANDARD_DEVIATION) or fold(header).split()[-1:] == ["std"]
    # "3 sigma" and "2 x SD" are multiples, and "sigma2" is a variance.
    is_plain = not any(map(str.isdigit, fold(header))) and not says(header, known.SQUARED)
    return column.meaning in (Meaning.DEVIATION, Meaning.SPREAD) and is_named and is_plain


def as_deviations(
    table: Table, column: Column, found: Amounts, times: Mapping[Task, Any], unit: Fraction | None
) -> tuple[dict[Task, Fraction], list[str]]:
    """Return the standard deviations of some tasks, in the `unit` of their `times`, and how.

    A share of a time that differs by product gives each product a deviation of its own.
    """
    if says(column.header, known.SQUARED) and not found.is_percent:
        factor = found.unit / unit if found.unit and unit else 1
        roots = (Fraction(math.isqrt(int(x * _PLACES**2)), _PLACES) * factor for x in found.values)
        return dict(zip(times, roots, strict=True)), [*found.remarks, "as their square roots"]
    return as_weights(table, column, found, times, unit)
