"""Refuses the layouts that have no one task in each row, and names them."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise

from stabrad._model.errors import InputError, excerpt
from stabrad._readers.tables.columns.references import Names, is_nothing
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.layout import Column, Table
from stabrad._readers.tables.headers.words import (
    IDS,
    Meaning,
    fold,
    is_amount,
    is_label,
    is_word,
    meaning,
    says,
)
from stabrad._readers.tables.sources.grid import Cell, Grid, Row, letter

STACK_THEM = "put all tasks in one table, one below the other, with a column Station"

_SAMPLE = 100
_LEAST_ACROSS = 3
_MAY_BE_TIMES = (Meaning.PERHAPS_TIME, Meaning.UNKNOWN, Meaning.STATION, Meaning.DECOY)


def require_rows_of_tasks(grid: Grid, table: Table, asked: Mapping[str, str]) -> None:
    """Refuse tasks that run across the columns, and blocks of tasks that stand side by side.

    Whoever names a column as that of the times is taken to know the layout.
    """
    named = asked.get("time", "")
    if table.note:
        return
    if row := _times_across(grid, table, named):
        raise InputError(
            f"the tasks run across the columns, with their times in row {grid.row_name(row)}; "
            "transpose the table to one task in each row, and list any links under Predecessors"
        )
    if not named and (blocks := _blocks(table)):
        columns = ", ".join(letter(time.index) for _, time in blocks[:12])
        texts = [cell.text for row in (*table.titles, *table.header) for cell in row.own().values()]
        are_stations = any(says(text, known.STATION, known.MANUAL) for text in texts) or any(
            names.meaning not in IDS for names, _ in blocks
        )
        raise InputError(
            f"{len(blocks):,} {'stations' if are_stations else 'tables'} stand side by side, with "
            f"their times in columns {columns}{' and more' * (len(blocks) > 12)}; "
            + (STACK_THEM if are_stations else f"if they make one line, {STACK_THEM}")
            + ("" if are_stations else ", and if each is a whole line, pick one with --cells")
        )


def require_no_matrix(table: Table, names: Names, rows: Sequence[Row]) -> None:
    """Refuse a column of ticks for each task, whose arcs would be lost without a word."""
    columns = [column for column in table.columns if names.get(column.header) is not None]
    if len(columns) < max(_LEAST_ACROSS, len(names.position) - 1):
        return
    cells = [row[c.index] for row in rows[:_SAMPLE] for c in columns]
    ticks = [cell for cell in cells if not is_nothing(cell)]
    if 0 < 2 * len(ticks) <= len(cells) and all(is_word(c.text, known.YES) for c in ticks):
        raise InputError(
            f"the columns from {excerpt(columns[0].header)} on look like a precedence matrix, "
            "which is not read; list each task's predecessors in a column Predecessors, or do "
            f"without links with {table.flag('predecessors')}"
        )


def _times_across(grid: Grid, table: Table, named: str) -> Row | None:
    """Return a row that is headed as a column of times would be, among others such."""
    wide = [row for row in grid.rows[:_SAMPLE] if len(row.own()) >= _LEAST_ACROSS]
    for i, row in enumerate(wide):
        (first, label), *rest = sorted(row.own().items())
        is_time = meaning(label.text) is Meaning.TIME or (bool(named) and len(label.text) > 2)
        is_time = is_time and (not named or fold(label.text) == fold(named))
        amounts = {column for column, cell in rest if is_amount(cell)}
        if not is_time or len(amounts) < max(_LEAST_ACROSS, len(rest) - 2):
            continue
        if says(label.text, known.TOTAL) and i > 1:
            continue
        beside = [(k, r[first]) for k, r in enumerate(wide[: i + 2]) if amounts <= r.cells.keys()]
        heads = [cell for k, cell in beside if k < i] or [cell for k, cell in beside if k > i]
        is_ours = any(
            c.index != first and table.holds_amounts(c) for c in table.named(Meaning.TIME)
        )
        if heads and not is_ours and sum(not _is_heading(cell) for cell in heads) <= (i == 1):
            return row
    return None


def _is_heading(cell: Cell) -> bool:
    return not cell.text or (meaning(cell.text) is not Meaning.UNKNOWN and cell.text[-1].isalpha())


def _blocks(table: Table) -> list[tuple[Column, Column]]:
    """Return the columns of names and of times, where each block of columns has its own tasks."""
    sure = [column for column in table.named(Meaning.TIME) if _has_times(table, column)]
    timed = sure or [c for c in table.named(*_MAY_BE_TIMES) if _has_times(table, c)]
    groups: dict[str, list[Column]] = {}
    for column in timed:
        groups.setdefault(re.sub(r"[\d ]", "", fold("".join(column.parts[-1:]))), []).append(column)
    at = {column.index: column for column in table.columns}
    for group in (timed, *groups.values()):
        if len(group) < 2 or group[0] is not timed[0]:
            continue
        # The names stand before the times, unless the table begins with times.
        side = 1 if group[0] is table.columns[0] else -1
        for offset in range(1, min(b.index - a.index for a, b in pairwise(group))):
            names = [c for time in group if (c := at.get(time.index + side * offset))]
            if len(names) == len(group) and _name_other_tasks(table, names):
                return list(zip(names, group, strict=True))
    return []


def _has_times(table: Table, column: Column) -> bool:
    cells = [row[column.index] for row in table.core[:_SAMPLE] if column.index in row.cells]
    return 2 * sum(map(is_amount, cells)) > len(cells)


def _name_other_tasks(table: Table, columns: list[Column]) -> bool:
    lists = [[row[c.index] for row in table.core[:_SAMPLE] if row[c.index].text] for c in columns]
    for column, cells in zip(columns, lists, strict=True):
        is_wordy = 2 * len({cell for cell in cells if is_label(cell)}) > len(cells)
        is_open = column.meaning in (Meaning.UNKNOWN, Meaning.STATION, Meaning.MANUAL)
        if not cells or not (column.meaning in IDS or (is_wordy and is_open)):
            return False
    # "Task" and "Remark" are the same tasks' columns, as are two that read alike.
    is_alike = len({column.meaning in IDS for column in columns}) == 1
    return is_alike and any(cells != lists[0] for cells in lists)
