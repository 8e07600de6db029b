"""The user's own table, as it is kept for writing back."""

from collections.abc import Mapping

import attrs

from stabrad._readers.parsed import SourceTable, Stored
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.layout import Column
from stabrad._readers.tables.headers.words import says
from stabrad._readers.tables.sources.grid import Row


@attrs.frozen(kw_only=True)
class WholeTable(SourceTable):
    """A table with those of its other rows that stay true under any balance.

    Attributes
    ----------
    titles
        The cells of each row above the header.
    other_rows
        The headings, summaries, notes and the total, by row number, with a cell for each column.
    """

    titles: tuple[tuple[Stored, ...], ...]
    other_rows: Mapping[int, tuple[Stored, ...]]


def stored_cells(row: Row, columns: list[Column]) -> tuple[Stored, ...]:
    """Return a row's cells in some columns, as its file has them."""
    return tuple(row.stored.get(c.index) or Stored(row[c.index].text or None) for c in columns)


def title_cells(row: Row) -> tuple[Stored, ...]:
    """Return a title's cells, without the gaps between them."""
    return stored_cells(row, [Column(index, ()) for index in sorted(row.own())])


def lasting_rows(skipped: Mapping[str, list[Row]], last_task: Row) -> list[Row]:
    """Return the rows that are no tasks, less subtotals and all that speak of stations."""
    totals = skipped.get("a total", [])
    closing = [row for row in totals if row.number > last_task.number]
    # Where there are subtotals, the first total after the tasks is the last of those.
    grand = closing[len(closing) < len(totals) :]
    rows = [*skipped.get("a note", []), *skipped.get("a summary", []), *grand]
    return [
        attrs.evolve(row, cells=row.own())
        for row in rows
        if not any(says(cell.text, known.STATION) for cell in row.own().values())
    ]
