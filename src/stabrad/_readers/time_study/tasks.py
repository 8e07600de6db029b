"""Finds the tasks of a line in a time study, by their ids or their names."""

from collections.abc import Iterable
from itertools import combinations

from stabrad._model.errors import InputError, excerpt
from stabrad._model.instance import Instance
from stabrad._model.tasks import Task, name_some
from stabrad._readers.tables.columns.amounts import require_value
from stabrad._readers.tables.headers.layout import Column, Table, quoted
from stabrad._readers.tables.headers.words import Meaning, fold
from stabrad._readers.tables.sources.grid import Row, letter

# A sheet on some tasks may number its own rows, so such a column counts for less.
_SURE = (Meaning.ID, Meaning.TASK, Meaning.NAME)
_SERIAL = (Meaning.NUMBER, Meaning.SEQUENCE)


def column_flag(role: str, columns: Iterable[Column]) -> str:
    """Return the flags that would give a role to one of some columns."""
    names = (column.header or letter(column.index) for column in columns)
    return " or ".join(f"--study-column {quoted(f'{role}={name}')}" for name in names)


class Tasks:
    """The tasks of a line, by all that a sheet may call them."""

    def __init__(self, line: Instance) -> None:
        self._line, self._ids = line, {str(task): task for task in line.times}
        self._called: dict[str, set[Task]] = {}
        for task, name in [*((task, str(task)) for task in line.times), *line.names.items()]:
            self._called.setdefault(_plain(name), set()).add(task)

    def meant_by(self, text: str) -> set[Task]:
        """Return the task with this id, or else all that have this name."""
        whole = text.removesuffix(".0").removesuffix(",0").removesuffix(".")
        for each in (text, whole, whole.lstrip("0")) if whole.isdecimal() else (text,):
            if each in self._ids:
                return {self._ids[each]}
        return self._called.get(_plain(text), set())

    def find(self, text: str, place: str) -> Task:
        """Return the one task that a cell names."""
        if len(found := self.meant_by(text)) == 1:
            return next(iter(found))
        if found:
            tasks = name_some(task for task in self._line.times if task in found)
            raise InputError(f"{place}: {excerpt(text)} is the name of tasks {tasks}; give the id")
        raise InputError(
            f"{place}: the line has no task {excerpt(text)}; use one of its ids or names "
            f"({name_some(self._line.times, 5)}), delete the row, or add the task to the line"
        )

    def column_in(self, table: Table, rows: list[Row], others: list[Column]) -> Column:
        """Return the column that says which task each row is about."""
        named = [column for column in others if column.meaning in (*_SURE, *_SERIAL)]
        if not (candidates := named or others[:1]):
            raise InputError("no column names the tasks; put their ids or names beside the times")
        meant = {c: [self.meant_by(row[c.index].text) for row in rows] for c in candidates}
        counts = {c: sum(len(each) == 1 for each in meant[c]) for c in candidates}
        useful = [column for column in candidates if counts[column]] or candidates

        def disagree(one: Column, other: Column) -> bool:
            return any(a and b and not a & b for a, b in zip(meant[one], meant[other], strict=True))

        sure = [column for column in useful if column.meaning in _SURE]
        useful = [c for c in useful if c in sure or not any(disagree(c, each) for each in sure)]
        for pair in combinations(useful, 2):
            if disagree(*pair):
                raise InputError(
                    f"{pair[0]} and {pair[1]} name different tasks of the line; "
                    f"choose with {column_flag('id', pair)}"
                )
        best = max(useful, key=lambda column: (counts[column], column in sure))
        if best.meaning in _SERIAL and not sure:
            self._require_no_serial(table, best, rows, [c for c in named if c.meaning in _SURE])
        return best

    def in_rows(
        self, table: Table, column: Column, rows: list[Row], counter: Column | None
    ) -> dict[Row, Task]:
        """Return each row's task. A row that a `counter` numbers may go on with the one above."""
        found: dict[Row, Task] = {}
        last = None
        for row in rows:
            cell, place = row[column.index], table.place(row, column)
            require_value(cell, f"{place}: the task")
            if cell.text:
                last = self.find(cell.text, place)
            elif last is None or counter is None or not row[counter.index].text:
                raise InputError(
                    f"{place}: the row has a time but no task; name the task in each of its rows, "
                    "or delete the row"
                )
            found[row] = last
        return found

    def _require_no_serial(
        self, table: Table, numbers: Column, rows: list[Row], unmatched: list[Column]
    ) -> None:
        """Refuse numbers that may only count the rows, beside words that fit no task."""
        is_run = [row[numbers.index].text for row in rows] == [str(k + 1) for k in range(len(rows))]
        is_part = len(rows) < len(self._line.times)
        if is_run and is_part and unmatched and self._line.names:
            raise InputError(
                f"{unmatched[0]} names no task of the line, and {numbers} may only count the rows; "
                f"use the line's names, or take the numbers with {column_flag('id', [numbers])}"
            )


def _plain(name: str) -> str:
    return fold(name.casefold()) if any(map(str.isalpha, name)) else name
