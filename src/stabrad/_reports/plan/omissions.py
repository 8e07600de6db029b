"""Sets each cell of the user's against what a plan holds, and words all that differs."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import TypeAlias

from stabrad._model.errors import excerpt
from stabrad._model.tasks import name_some
from stabrad._readers.parsed import Stored
from stabrad._readers.tables.headers.note import is_note
from stabrad._readers.tables.sources.grid import Grid, Kind, Strike, letter
from stabrad._readers.tables.whole import WholeTable
from stabrad._reports.plan.layout import Layout
from stabrad._reports.plan.text import TextFile

Place: TypeAlias = tuple[int, int]
"""A cell's row, from 1, and its column, from 0."""

_STALE = "Left out, as they describe the old stations"
_REPLACED = "Replaced by the stations, crews, order and moves of this plan"
_JOINED = "Written as one row of plain headers"
_IN_THE_WAY = "Left out, as the plan would not read back with them"
_OUTSIDE = "Left out, as they are no part of the table of tasks"
_UNCOMPUTED = "Left blank, as their formulas have no stored value"
_UNSTRUCK = "No longer struck through"
_CUT = "Cut to the 32,767 characters that a workbook's cell holds"
_GUARDED = "Given an apostrophe, so that no spreadsheet finds a formula in them"
_NO_UNIT = "Written without the unit or sign that their number format shows"
_CHANGED = "Changed, as the file cannot hold them as they are"
_MOST_RANGES = 20


def changes_in_text(layout: Layout, file: TextFile, content: bytes) -> dict[Place, str]:
    """Return what became of each cell of the user's in a CSV file: nothing, or else its fault."""
    written, faults = file.rows(content), {}
    for (row, column), origin, cell in _copies(layout):
        meant, found = file.text(cell), written[row - 1][column]
        if meant == found:
            faults[origin] = _UNSTRUCK if cell.is_struck else _NO_UNIT * file.loses_unit(cell)
        else:
            is_guarded = meant.replace("'", "") == found.replace("'", "")
            faults[origin] = _GUARDED if is_guarded else _CHANGED
    return faults


def changes_in_book(layout: Layout, written: Grid) -> dict[Place, str]:
    """Do as `changes_in_text` does, for the cells that a workbook holds."""
    rows, faults = {row.number: row.stored for row in written.rows}, {}
    for (row, column), origin, (meant, *_) in _copies(layout):
        found = rows.get(row, {}).get(column, Stored(None)).value
        # A date or a time is held as a number of days.
        if meant == found or not isinstance(meant, str):
            faults[origin] = ""
        else:
            faults[origin] = _CUT if meant.startswith(str(found)) else _CHANGED
    return faults


def omissions(table: WholeTable, faults: dict[Place, str]) -> list[str]:
    """Return sentences that name each cell of the user's that the plan lacks or has changed.

    `faults` has the cells that were copied, and what became of them.
    """
    columns = {column.index for column in table.columns}
    lost = dict.fromkeys((row.number for row in table.lasting_rows), _IN_THE_WAY)
    lost |= dict.fromkeys((row.number for row in table.tasks), _REPLACED)
    lost |= dict.fromkeys(table.stale_rows, _STALE)
    # A column that is replaced takes its header with it.
    is_joined = len(table.table.header) > 1 or not any(
        (row.number, column) in faults for row in table.table.header for column in columns
    )
    lost |= {row.number: _JOINED if is_joined else _REPLACED for row in table.table.header}
    found: dict[str, list[Place]] = {}
    widths = {}
    for row in table.grid.rows:
        own = {i: cell for i, cell in row.own().items() if not is_note(cell.text)}
        widths[row.number] = len(own)
        for column, cell in own.items():
            if (fault := faults.get((row.number, column))) is None:
                fault = lost.get(row.number, _OUTSIDE) if column in columns else _OUTSIDE
            elif cell.kind is Kind.UNCOMPUTED:
                fault = _UNCOMPUTED
            elif cell.struck is Strike.PART:
                fault = fault or _UNSTRUCK
            if fault:
                found.setdefault(fault, []).append((row.number, column))
    told = [f"{fault}: {_ranges(places, widths)}." for fault, places in found.items()]
    if sheets := table.users_other_sheets():
        told.append(f"Sheets left out: {name_some(map(excerpt, sheets), _MOST_RANGES)}.")
    return told


def _copies(layout: Layout) -> Iterator[tuple[Place, Place, Stored]]:
    """Yield each cell that is a copy of the user's, after its place in the plan and its origin."""
    for number, row in enumerate(layout.rows, 1):
        for column, cell in enumerate(row):
            if cell.origin:
                yield (number, column), cell.origin, cell


def _ranges(places: Sequence[Place], widths: dict[int, int]) -> str:
    """Name cells as whole rows where they are such, and else as ranges of their columns."""
    rows = {row: [c for _, c in each] for row, each in groupby(places, key=lambda place: place[0])}
    whole = [row for row, columns in rows.items() if len(columns) == widths[row] > 1]
    names = [f"row {a}" if a == b else f"rows {a} to {b}" for a, b in _runs(whole)]
    columns: dict[int, list[int]] = {}
    for row in sorted(rows.keys() - whole):
        for column in rows[row]:
            columns.setdefault(column, []).append(row)
    for column, numbers in sorted(columns.items()):
        name = letter(column)
        names += [f"{name}{a}" + f":{name}{b}" * (a < b) for a, b in _runs(numbers)]
    return name_some(names, _MOST_RANGES)


def _runs(numbers: Iterable[int]) -> Iterator[tuple[int, int]]:
    """Yield the first and last of each run of consecutive numbers."""
    for _, run in groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0]):
        each = [number for _, number in run]
        yield each[0], each[-1]
