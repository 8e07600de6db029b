"""Labelled cells beside a table, such as "Takt" and 60, which are no part of it."""

import attrs

from stabrad._model.errors import excerpt
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.words import Meaning, fold, is_amount, is_label, meaning, says
from stabrad._readers.tables.sources.grid import Cell, Grid, Row, letter, used_columns

_SAMPLE = 100
_MOST_WORDS = 6


def without_settings(grid: Grid) -> tuple[Grid, list[str]]:
    """Return a grid less such cells, and each of their labels with its place."""
    used, top = set(used_columns(grid.rows)), grid.rows[:_SAMPLE]
    aside: set[int] = set()
    labels: list[str] = []
    for column in sorted({i for row in top for i in row.own() if _names_setting(row[i])}):
        for block in (_side_by_side(grid.rows, column, used), _stacked(grid.rows, column, used)):
            if block and column not in aside and _has_table(top, aside | block):
                aside |= block
                labels += [
                    f"{excerpt(row[column].text)} ({letter(column)}{row.number})"
                    for row in top
                    if _names_setting(row[column])
                ]
    if not aside:
        return grid, []
    rows = [
        attrs.evolve(row, cells=cells)
        for row in grid.rows
        if (cells := {i: cell for i, cell in row.cells.items() if i not in aside})
    ]
    return attrs.evolve(grid, rows=rows), labels


def _names_setting(cell: Cell) -> bool:
    is_short = cell.text and is_label(cell) and len(fold(cell.text).split()) <= _MOST_WORDS
    return bool(is_short) and says(cell.text, known.SETTING) and not cell.text[-1].isdigit()


def _side_by_side(rows: list[Row], column: int, used: set[int]) -> set[int]:
    """Return the columns of labels, their values and perhaps their units, if these are such."""
    # A row of totals may add up every column.
    rows = [r for r in rows if column in r.cells or not says(r[min(r.cells)].text, known.TOTAL)]
    pairs = [(row[column], row[column + 1]) for row in rows if column + 1 in row.own()]
    if not any(_names_setting(label) and is_amount(value) for label, value in pairs):
        return set()
    if not all(label.text and is_label(label) for label, _ in pairs):
        return set()
    block = {column, column + 1}
    after = [row for row in rows if column + 2 in row.own()]
    if all(column + 1 in row.cells and is_label(row[column + 2]) for row in after):
        block.add(column + 2)
    is_apart = not {column - 1, max(block) + 1} & used
    label, value = pairs[0]
    if is_label(value) and not label.text.endswith((":", "=")):
        if meaning(value.text) is Meaning.TIME:
            return set()
        pairs = pairs[1:]
    named = sum(_names_setting(cell) or cell.text.endswith((":", "=")) for cell, _ in pairs)
    return block if named * (3 if is_apart else 1) >= len(pairs) else set()


def _stacked(rows: list[Row], column: int, used: set[int]) -> set[int]:
    """Return the column, if it has only labels that each stand above one value."""
    cells = [row[column] for row in rows if column in row.own()]
    if len(cells) % 2 or len(rows) < len(cells) + 2 or not all(map(is_amount, cells[1::2])):
        return set()
    # Next to the table, "Allowed stations" above one number pins the first task.
    is_pin = column - 1 in used and says(cells[0].text, known.FIXED)
    return {column} if all(map(_names_setting, cells[::2])) and not is_pin else set()


def _has_table(rows: list[Row], aside: set[int]) -> bool:
    return sum(any(i not in aside and is_amount(row[i]) for i in row.cells) for row in rows) > 1
