"""The user's own table, as it is kept for writing back."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

import attrs

from stabrad._model.errors import InputError
from stabrad._model.tasks import Task
from stabrad._readers.parsed import SourceTable, Stored
from stabrad._readers.tables.columns.stations import station_key
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.layout import Column, Table
from stabrad._readers.tables.headers.note import LOADS_SHEET, WORK_SHEET, is_plans_own
from stabrad._readers.tables.headers.words import is_amount, says
from stabrad._readers.tables.sources.grid import Grid, Row, Strike

if TYPE_CHECKING:
    from stabrad._readers.tables.sources.books.sheet import Sheet


@attrs.frozen(kw_only=True, slots=False)
class WholeTable(SourceTable):
    """A table with its cells, and all that stands around it in its file.

    Attributes
    ----------
    grid
        All the cells of its sheet or text.
    sheet, other_sheets
        Its sheet, and the others of its workbook.
    table, columns
        The table, and those of its columns that speak of the tasks.
    tasks
        The task of each row that has one.
    roles
        The columns that were used, by the roles of ``--column``.
    products
        The column of each product's times.
    skipped
        The other rows below the header, by what they are.
    summaries
        The rows that stand for several tasks.
    """

    grid: Grid
    sheet: "Sheet | None"
    other_sheets: "Sequence[Sheet]"
    table: Table
    columns: Sequence[Column]
    tasks: Mapping[Row, Task]
    roles: Mapping[str, Sequence[Column]]
    products: Mapping[str, Column]
    skipped: Mapping[str, Sequence[Row]]
    summaries: Sequence[Row]

    @property
    def counts_from_1904(self) -> bool:
        """Whether the numbers of its dates count the days from 1904, and not from 1900."""
        return self.sheet is not None and self.sheet.counts_from_1904

    @cached_property
    def cells(self) -> dict[Column, dict[int, Stored]]:
        """Each column's cells below the header, by row number, without the blank ones."""
        rows = [*self.tasks, *self.lasting_rows]
        return {
            column: {r.number: self.cell(r, column.index) for r in rows if column.index in r.cells}
            for column in self.columns
        }

    def cell(self, row: Row, column: int) -> Stored:
        """Return a cell as the file has it, with its place there."""
        cell, stored = row[column], row.stored.get(column)
        # In a text file, ="007" is the way to write the text 007.
        if stored is None or (self.separator and str(stored.value).lstrip().startswith('="')):
            stored = Stored(cell.text or None)
        # A time that was computed from other columns is nowhere in the file.
        origin = (row.number, column) if self._rows[row.number][column] == cell else None
        return Stored(stored.value, stored.number_format, origin, cell.struck is Strike.WHOLE)

    @cached_property
    def _rows(self) -> dict[int, Row]:
        return {row.number: row for row in self.grid.rows}

    @cached_property
    def lasting_rows(self) -> list[Row]:
        """The headings, summaries, notes and totals that stay true under any balance."""
        kinds = "a total", "a note", "a summary"
        rows = [row for kind in kinds for row in self.skipped.get(kind, ())]
        lasting = [attrs.evolve(r, cells=r.own()) for r in rows if r.number not in self.stale_rows]
        return [*lasting, *self.summaries]

    @cached_property
    def stale_rows(self) -> frozenset[int]:
        """The numbers of the subtotals, and of the headings and figures of stations."""
        end = max(row.number for row in self.tasks)
        totals = self.skipped.get("a total", ())
        closing = [row for row in totals if row.number > end]
        # Where there are subtotals, the first total after the tasks is the last of those.
        grand = closing[len(closing) < len(totals) :]
        stations = {r[c.index].text for c in self.roles.get("station", ()) for r in self.tasks}
        keys = {station_key(name) for name in stations if name}
        rows = [*self.skipped.get("a note", ()), *self.skipped.get("a summary", ()), *grand]
        stale = [row for row in rows if _describes_stations(row, row.number < end, keys)]
        return frozenset(row.number for row in (*totals[: len(totals) - len(grand)], *stale))

    def users_other_sheets(self) -> list[str]:
        """Return the names of the other sheets, less those that an earlier plan has added."""
        return [sheet.name for sheet in self.other_sheets if not _is_plans_own(sheet)]


def _describes_stations(row: Row, is_among_tasks: bool, keys: set[str]) -> bool:
    """Tell a station's heading or figure from a remark that only mentions a station."""
    cells = list(row.own().values())
    labels = [cell.text for cell in cells if not is_amount(cell)]
    if len(labels) < len(cells):
        return any(says(text, known.STATION) or station_key(text) in keys for text in labels)
    return is_among_tasks and any(
        says(text.split()[0], known.STATION) or station_key(text) in keys for text in labels[:1]
    )


def _is_plans_own(sheet: "Sheet") -> bool:
    with suppress(InputError):
        return sheet.name in (LOADS_SHEET, WORK_SHEET) and is_plans_own(sheet.grid)
    return False
