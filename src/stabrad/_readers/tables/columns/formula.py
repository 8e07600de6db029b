"""A time that is the sum, difference or product of columns, as in ``--column time=C+D``."""

import math
import re
from collections.abc import Mapping, Sequence
from fractions import Fraction

import attrs

from stabrad._model.errors import InputError, excerpt
from stabrad._model.numbers import readable
from stabrad._model.tasks import Task
from stabrad._readers.parsed import Stored
from stabrad._readers.tables.columns.amounts import Amounts, likely_mark, read_amounts, rough_value
from stabrad._readers.tables.columns.choices import find_column, matching_columns
from stabrad._readers.tables.columns.references import is_nothing
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.layout import Column, Table
from stabrad._readers.tables.headers.words import says
from stabrad._readers.tables.sources.grid import Cell, Kind, Row, letter

_OPERATOR = re.compile(r"([-+*])")
_MOST_OPERATORS = 200
_HEADER = "Computed time"


@attrs.frozen
class Formula:
    """A sum of `terms`, each a sign and the columns that are multiplied.

    Its results stand in a `column` of their own, so that rows are sorted as in any other table.
    """

    terms: Sequence[tuple[int, Sequence[Column]]]
    column: Column

    @property
    def operands(self) -> list[Column]:
        """The user's columns."""
        return [column for _, factors in self.terms for column in factors]

    def __str__(self) -> str:
        terms = (f"{'-+'[sign > 0]} {' * '.join(map(str, each))}" for sign, each in self.terms)
        return " ".join(terms).removeprefix("+ ")

    def added_to(self, table: Table) -> Table:
        """Return a table with the column of the results, which are rough until `times` is read."""
        marks = {column: likely_mark(table, column) for column in self.operands}
        rows = []
        for row in table.rows:
            values = {c: rough_value(row[c.index], mark) for c, mark in marks.items()}
            rows.append(row := attrs.evolve(row, cells={**row.cells}, stored={**row.stored}))
            if any(value is not None for value in values.values()):
                self._put(row, self._value({c: x or Fraction() for c, x in values.items()}))
        return attrs.evolve(table, rows=rows, columns=[*table.columns, self.column])

    def times(self, table: Table, tasks: dict[Row, Task], lists: set[Column]) -> Amounts:
        """Return the tasks' times. Where columns are only added up, a blank among them is 0."""
        is_sum = all(sign > 0 and len(factors) == 1 for sign, factors in self.terms)
        found: dict[Column, Amounts] = {}
        values: dict[Row, dict[Column, Fraction]] = {row: {} for row in tasks}
        for column in self.operands:
            rows = {
                row: f"{column} of task {task}"
                for row, task in tasks.items()
                if not (is_sum and self.column.index in row.cells and is_nothing(row[column.index]))
            }
            found[column] = amounts = read_amounts(table, column, rows, lists)
            for row, value in zip(rows, amounts.values, strict=True):
                values[row][column] = value
        unit, scales = self._units(table, found)
        times = []
        for row, task in tasks.items():
            times.append(self._value({c: x * scales[c] for c, x in values[row].items()}))
            if times[-1] < 0:
                raise InputError(
                    f"row {table.grid.row_name(row)}: {self} is {readable(times[-1])} for task "
                    f"{task}, but a time must not be negative; correct the row, or swap the columns"
                )
            self._put(row, times[-1])
        remarks = [remark for each in found.values() for remark in each.remarks]
        remarks += ["all turned into seconds"] * any(scale > 1 for scale in scales.values())
        is_clock = any(each.is_clock for each in found.values())
        return Amounts(times, unit, False, list(dict.fromkeys(remarks)), is_clock)

    def _units(
        self, table: Table, found: Mapping[Column, Amounts]
    ) -> tuple[Fraction | None, dict[Column, Fraction]]:
        """Return the unit of the result, and what each column is multiplied by to give it."""
        for _, factors in self.terms:
            is_share = all(found[column].is_percent for column in factors)
            if is_share or sum(found[column].unit is not None for column in factors) > 1:
                raise InputError(
                    f"{' * '.join(map(str, factors))} is no time; add up times, or multiply a "
                    f"time by a count or a share, with {table.any_flag('time')}"
                )
        units = {each.unit for each in found.values() if each.unit}
        bare = [each[0] for _, each in self.terms if not any(found[c].unit for c in each)]
        bare = [column for column in bare if any(found[column].values)]
        if bare and (len(units) > 1 or any(each.is_clock for each in found.values())):
            raise InputError(
                f"{bare[0]} has no unit, among times that have one; add (s) or (min) to its header"
            )
        scales = {c: Fraction(1, 100 if each.is_percent else 1) for c, each in found.items()}
        if len(units) > 1:
            return Fraction(1), scales | {c: each.unit for c, each in found.items() if each.unit}
        return next(iter(units), None), scales

    def _value(self, values: Mapping[Column, Fraction]) -> Fraction:
        terms = (sign * math.prod(values.get(c, 0) for c in each) for sign, each in self.terms)
        return Fraction(sum(terms))

    def _put(self, row: Row, value: Fraction) -> None:
        struck = min(row.cells[c.index].struck for c in self.operands if c.index in row.cells)
        row.cells[self.column.index] = Cell(readable(value), Kind.NUMBER, struck=struck)
        if row.stored and "/" not in readable(value):
            row.stored[self.column.index] = Stored(float(value))


def time_formula(table: Table, written: str) -> Formula | None:
    """Return the formula in what was named as the time column, unless that is a column's name."""
    parts = _OPERATOR.split(written, _MOST_OPERATORS)
    if len(parts) == 1 or matching_columns(table, written):
        return None
    terms: list[tuple[int, list[Column]]] = []
    start, operator = 0, "+"
    while start < len(parts):
        # A header may have an operator in it, as "Value-added time" has.
        ends = range(len(parts), start, -2)
        end = next((i for i in ends if matching_columns(table, _joined(parts[start:i]))), start + 1)
        name = _joined(parts[start:end])
        if re.fullmatch(r"[0-9.,]*", name) and all(name != c.header for c in table.columns):
            raise InputError(
                f"{excerpt(written)} must join columns, by their headers or letters, and no "
                f"numbers; write it as in {table.flag('time', Column(0, ('C+D',)))}"
            )
        if operator != "*":
            terms.append((1 if operator == "+" else -1, []))
        terms[-1][1].append(find_column(table, "time", name))
        start, operator = end + 1, "".join(parts[end : end + 1])
    # The gap keeps it from being taken for the continuation of a list.
    return Formula(terms, Column(table.columns[-1].index + 2, (_HEADER,)))


def named_parts(written: str) -> list[str]:
    """Return the names that a formula may be made of."""
    return [part.strip() for part in _OPERATOR.split(written, _MOST_OPERATORS)[::2]]


def formula_hint(table: Table, columns: Sequence[Column]) -> str:
    """Return the end of a refusal, which says how some columns of numbers would make the times."""
    starts, ends = ([c for c in columns if says(c.header, w)] for w in (known.START, known.FINISH))
    if len(starts) == len(ends) == 1 and starts != ends:
        return f", or subtract {starts[0]} from {ends[0]} with {_flag(table, '-', ends + starts)}"
    if len(columns) < 2:
        return ""
    if len(columns) > max(2, 2 * len(table.core)):
        return ", or if the tasks run across the columns, transpose the table"
    flag = _flag(table, "+", columns if len(columns) <= 12 else columns[:2])
    return f", or if a time is made of parts, join them with +, - or *, as in {flag}"


def frequency_remarks(table: Table, time: Column, unused: Sequence[Column]) -> list[str]:
    """Say how to count a time as often as a column beside it says that its task is done."""
    return [
        f"If each task is done as often as {column} says, add {_flag(table, '*', [time, column])}."
        for column in unused
        if says(column.header, known.FREQUENCY) and table.holds_amounts(column)
        if any(cell.text not in ("0", "1") for cell in table.cells(column))
    ][:1]


def _flag(table: Table, operator: str, columns: Sequence[Column]) -> str:
    def is_taken(column: Column) -> bool:
        return any(letter(column.index) in other.parts for other in table.columns)

    by_header = table.grid.labels is not None or any(map(is_taken, columns))
    names = (c.header if by_header and c.header else letter(c.index) for c in columns)
    return table.flag("time", Column(0, (operator.join(names),)))


def _joined(parts: Sequence[str]) -> str:
    return "".join(parts).strip()
