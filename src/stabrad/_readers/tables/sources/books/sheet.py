"""What the sheets of all kinds of workbook have in common."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from typing import TypeAlias

import attrs

from stabrad._model.errors import InputError, excerpt
from stabrad._readers.containers import damaged
from stabrad._readers.parsed import Stored
from stabrad._readers.tables.sources.books.number_formats import formatted_cell
from stabrad._readers.tables.sources.grid import Grid, Row, Strike, require_few_cells
from stabrad._readers.tables.sources.values import value_cell

Range: TypeAlias = tuple[int, int, int, int]
"""The first and last row, from 1, and the first and last column, from 0."""


class Sheet(ABC):
    """A sheet, which is parsed when it is first needed."""

    counts_from_1904 = False
    """Whether the numbers of its dates count the days from 1904, and not from 1900."""

    def __init__(self, name: str, is_hidden: bool) -> None:
        self.name, self.is_hidden = name, is_hidden

    @property
    @abstractmethod
    def excess(self) -> str:
        """The limit that it is past, if any."""

    @abstractmethod
    def _parse(self) -> tuple[dict[int, Row], Iterable[Range], Iterable[int]]:
        """Return the rows by number, the merged ranges, and the numbers of the hidden rows."""

    @cached_property
    def grid(self) -> Grid:
        """Its cells, with formulas as their stored values."""
        if self.excess:
            raise too_large(self.name, self.excess)
        with reading():
            rows, merged, hidden = self._parse()
            _fill_merged(rows, merged)
        ordered = [rows[number] for number in sorted(rows)]
        return Grid(ordered, f"sheet {excerpt(self.name)}", hidden_rows=frozenset(hidden))


@attrs.define
class Look:
    """What python-calamine does not tell of a sheet. Cells are named as in a `Range`.

    The `values` replace those that it gets wrong: errors, and clock times outside one day.
    """

    formats: dict[tuple[int, int], str] = attrs.field(factory=dict)
    values: dict[tuple[int, int], object] = attrs.field(factory=dict)
    struck: dict[tuple[int, int], Strike] = attrs.field(factory=dict)
    uncomputed: set[tuple[int, int]] = attrs.field(factory=set)
    merged: list[Range] = attrs.field(factory=list)
    hidden_rows: set[int] = attrs.field(factory=set)
    height: int = 0
    width: int = 0

    def note(self, row: int, column: int, number_format: str, struck: Strike) -> None:
        """Record a cell that holds something."""
        self.height, self.width = max(self.height, row), max(self.width, column + 1)
        if number_format != "General":
            self.formats[row, column] = number_format
        if struck:
            self.struck[row, column] = struck


def put(rows: dict[int, Row], number: int, column: int, stored: Stored) -> None:
    """Add a value to its row, unless it is blank."""
    value = stored.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        cell = formatted_cell(value, stored.number_format)
    else:
        cell = value_cell(value)
        # A number that was pasted as text keeps the unit of its format.
        if stored.number_format != "General" and re.fullmatch(r"\d+([.,]\d+)?", cell.text):
            cell = cell._replace(unit=formatted_cell(1, stored.number_format).unit)
    if cell.text:
        row = rows.get(number) or rows.setdefault(number, Row(number, {}))
        row.cells[column], row.stored[column] = cell, stored


def strike(rows: dict[int, Row], struck: Mapping[tuple[int, int], Strike]) -> None:
    """Mark the cells that are struck through."""
    for (number, column), how in struck.items():
        if number in rows and column in (cells := rows[number].cells):
            cells[column] = cells[column]._replace(struck=how)


def too_large(name: str, limit: str) -> InputError:
    """Return the error for a sheet that is past a limit."""
    return InputError(
        f"sheet {excerpt(name)} is past the limit of {limit}; copy the tasks to a new workbook"
    )


@contextmanager
def reading() -> Iterator[None]:
    """Take an error of any type, as the libraries raise them, for damage to the workbook."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in Rust is no Exception.
        raise damaged(error) from None


def _fill_merged(rows: dict[int, Row], ranges: Iterable[Range]) -> None:
    filled = 0
    last_row = max(rows, default=0)
    last_column = max((max(row.cells) for row in rows.values()), default=0)
    for top, bottom, left, right in ranges:
        if top not in rows or left not in rows[top].cells:
            continue
        copy = rows[top][left]._replace(merged=True)
        columns = range(left, min(right, last_column) + 1)
        numbers = range(top, min(bottom, last_row) + 1)
        require_few_cells(filled := filled + len(columns) * len(numbers))
        for row in (rows[number] for number in numbers if number in rows):
            for column in columns:
                row.cells.setdefault(column, copy)
                row.stored.setdefault(column, rows[top].stored[left])
