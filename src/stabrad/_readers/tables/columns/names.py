"""The column that says what people call each task."""

from stabrad._model.limits import MAX_ID_LENGTH
from stabrad._model.tasks import Task
from stabrad._readers.tables.columns.amounts import require_value
from stabrad._readers.tables.columns.choices import Chosen
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.layout import Column, Table
from stabrad._readers.tables.headers.words import Meaning, is_label, only_says, says
from stabrad._readers.tables.sources.grid import Kind, Row, Strike


def name_column(table: Table, chosen: Chosen, free: list[Column]) -> Column | None:
    """Return the likeliest column of names. They change no number, so a doubt is no refusal."""
    if "name" in chosen:
        return chosen["name"]
    ranks = {column: rank for column in free if (rank := _rank(table, column))}
    return max(ranks, key=ranks.__getitem__, default=None)


def read_names(table: Table, tasks: dict[Row, Task], column: Column) -> dict[Task, str]:
    """Return the names, each on one line."""
    for row in tasks:
        # A name that is crossed out may cancel its task. One that is reworded does not.
        if row[column.index].struck is Strike.WHOLE:
            require_value(row[column.index], table.place(row, column))
    return {
        task: " ".join(cell.text.split())[:MAX_ID_LENGTH]
        for row, task in tasks.items()
        if (cell := row[column.index]).text and cell.kind is not Kind.UNCOMPUTED
    }


def _rank(table: Table, column: Column) -> int:
    header, cells = column.header, table.cells(column)
    if column.meaning is Meaning.NAME and not says(header, known.CODE):
        if says(header, known.TASK):
            return 4
        # "Name" alone may be that of anything, and "Product name" is not that of a task.
        is_plain = only_says(header, known.NAME, known.FILLER, "short long full")
        if is_plain and cells:
            return 3 if 2 * len(set(cells)) > len(cells) else 1
    words = {cell.text for cell in cells if is_label(cell) and len(cell.text) > 1}
    is_wordy = 2 * len(words) > len(table.core)
    return 2 * is_wordy if column.meaning is Meaning.TASK or not table.header else 0
