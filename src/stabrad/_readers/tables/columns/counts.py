"""Columns that count stations, machines or people, and so name none."""

import math
import re
from collections import Counter
from fractions import Fraction
from itertools import pairwise

from stabrad._model.errors import InputError
from stabrad._model.tasks import Task
from stabrad._readers.tables.columns.amounts import likely_mark, rough_value
from stabrad._readers.tables.columns.choices import Chosen
from stabrad._readers.tables.columns.references import is_nothing
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.layout import Column, Table
from stabrad._readers.tables.headers.words import (
    LINKS,
    Meaning,
    fold,
    is_amount,
    is_word,
    only_says,
    says,
)
from stabrad._readers.tables.sources.grid import Row

_NO_COUNTS = (*LINKS, Meaning.TIME, Meaning.PERHAPS_TIME, Meaning.SPREAD, Meaning.DEVIATION)
_NUMBER_OF = "no_of number_of num_of"
_RESOURCES = known.MACHINE, known.MACHINES, known.TOOL, known.MANUAL, known.AUTOMATED, known.PEOPLE
# Fewer tasks than this fall into the order of their times by chance too often.
_LEAST_TASKS = 5
# The odds against such a chance that make a header in the singular doubtful too.
_LEAST_ODDS = 100


def count_columns(table: Table, chosen: Chosen) -> list[Column]:
    """Return the columns whose headers and cells both say that they count something."""
    return [c for c in table.columns if c not in chosen.values() and _counts(table, c)]


def require_no_count(table: Table, tasks: dict[Row, Task], column: Column, time: Column) -> None:
    """Refuse stations that may be the number of stations that each task needs.

    Such numbers rise with the times, whatever the header's language.
    """
    words = known.STATION, known.CURRENT, known.PREVIOUS, known.CODE, known.NUMBER, "fixed"
    if table.note or (only_says(column.header, *words) and not says(column.header, known.STATIONS)):
        return
    marks = likely_mark(table, time), likely_mark(table, column)
    pairs = [
        (length, number)
        for row in tasks
        if (length := rough_value(row[time.index], marks[0])) is not None
        and (number := rough_value(row[column.index], marks[1])) is not None
    ]
    if len(pairs) < max(len(tasks), _LEAST_TASKS):
        return
    numbers = [number for _, number in pairs]
    is_mixed = numbers not in (sorted(numbers), sorted(numbers, reverse=True))
    rises = all(s < t and a <= b for (s, a), (t, b) in pairwise(sorted(set(pairs))))
    is_plural = says(column.header, known.STATIONS)
    rises = rises and (is_plural or _orders(numbers) >= math.log(_LEAST_ODDS))
    is_suspect = says(column.header, known.NEEDED, _NUMBER_OF)
    is_constant = len(set(numbers)) == 1 and (is_suspect or is_plural)
    if is_constant or (is_mixed and (rises or is_suspect)):
        raise InputError(
            f"{column} may count the stations that each task needs, or name its station; "
            f"ignore a count with {table.flag('station')}, or take the column as the balance "
            f"with {table.flag('station', column)}"
        )


def _orders(numbers: list[Fraction]) -> float:
    """Return the logarithm of the number of different orders in which some numbers can stand."""
    repeats = sum(math.lgamma(count + 1) for count in Counter(numbers).values())
    return math.lgamma(len(numbers) + 1) - repeats


def _counts(table: Table, column: Column) -> bool:
    header = column.header
    is_stations = says(header, known.STATION, known.STATIONS)
    if column.meaning in _NO_COUNTS or not (is_stations or says(header, *_RESOURCES)):
        return False
    cells = [cell for cell in table.cells(column) if not is_nothing(cell)]
    if not cells or not all(map(is_amount, cells)):
        return False
    # The Korean word for a count also begins the one for manual work.
    is_count = says(header, known.COUNT, known.SHORT_COUNT) or header.endswith("수")
    if is_count and not _names_station(header):
        return True
    if is_stations:
        # "Required stations" beside a few tasks binds them to those stations.
        dividers = r"[\s/]" if table.grid.separator == ";" else r"[\s/,]"
        has_lists = any(re.search(dividers, cell.text) for cell in cells)
        is_full = 2 * len(cells) > len(table.core) and not has_lists
        first, _, rest = fold(header).partition(" ")
        is_numbered = is_word(first, known.NUMBER) and says(rest, known.STATIONS)
        is_needed = says(header, known.NEEDED) and says(header, known.STATIONS)
        return is_numbered or (is_needed and is_full)
    if column.meaning in (Meaning.MANUAL, Meaning.AUTOMATED):
        # Ones and zeros may say yes and no, and the numbers under "Manual" may be times.
        is_mode = says(header, known.BY_HAND, "auto automat*") and not says(header, known.NEEDED)
        return not is_mode and any(cell.text not in ("1", "1.0") for cell in cells)
    return says(header, known.NEEDED, known.PEOPLE, known.MACHINES)


def _names_station(header: str) -> bool:
    """Tell "No. of station" and "Nombre de estación" from their plurals."""
    is_one = says(header, known.STATION) and not says(header, known.STATIONS)
    return is_one and says(header, _NUMBER_OF, "nombre_de")
