"""Reads the readings in one table of a time study."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from stabrad._analyses.time_study.readings import Readings, product_of
from stabrad._model.errors import InputError, excerpt
from stabrad._model.instance import Instance
from stabrad._model.tasks import Task, name_some
from stabrad._readers.durations import unit_length
from stabrad._readers.tables.columns.amounts import read_amounts
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.layout import Column, Table, says_total
from stabrad._readers.tables.headers.words import (
    IDS,
    Meaning,
    fold,
    is_amount,
    is_label,
    only_says,
    other_unit,
    says,
)
from stabrad._readers.tables.sources.grid import Cell, Row, Strike
from stabrad._readers.text import located
from stabrad._readers.time_study import vocabulary as study
from stabrad._readers.time_study.columns import StudyColumns
from stabrad._readers.time_study.ratings import ROLES, Role, factors_in
from stabrad._readers.time_study.tasks import Tasks, column_flag

_DASHES = {"-", "\u2013", "\u2014"}


class Reading(NamedTuple):
    """One time as the sheet has it, with the seconds in its unit if those are known."""

    task: Task
    product: str | None
    time: Fraction
    unit: Fraction | None
    factors: Mapping[Role, Fraction]
    place: str


class StudySheet:
    """A table with a task in each row, or in each column.

    Attributes
    ----------
    readings
        All its times, row by row.
    account
        Sentences on how it was read.
    """

    def __init__(
        self, table: Table, line: Instance, asked: Mapping[str, str], product: str | None = None
    ) -> None:
        self._table, self._line, self._product, self._tasks = table, line, product, Tasks(line)
        self.account: list[str] = []
        self._rows = [row for row in table.rows if not table.repeats_header(row)]
        by_column = {} if asked.keys() & {"id", "time"} else self._tasks_of_columns()
        self.readings = list(
            self._down_columns(by_column, asked) if by_column else self._along_rows(asked)
        )

    def _along_rows(self, asked: Mapping[str, str]) -> Iterator[Reading]:
        table, columns = self._table, StudyColumns(self._table, asked, self._line.products)
        rows = [row for row in self._rows if self._is_of_a_task(row, columns)]
        ids = columns.id or self._tasks.column_in(table, rows, columns.others)
        tasks = self._tasks.in_rows(table, ids, rows, columns.counter)
        self._require_no_elements(tasks, [c for c in columns.others if c is not ids])
        factors = {
            role: self._factors(columns.single[role], role, tasks, columns, "time" in asked)
            for role in ROLES
            if role in columns.single
        }
        used = name_some(map(str, columns.times), 6)
        self.account.append(f"The tasks are in {ids}, and their times in {used}.")
        self.account += [f"The {role} is in {column}." for role, column in columns.single.items()]
        spare = (c for c in columns.others if c is not ids and c.meaning not in IDS)
        if unused := list(filter(table.holds_amounts, spare)):
            self.account.append(f"Not used: {name_some(map(str, unused))}.")
        times = {column: self._times(column, rows) for column in columns.times}
        self._require_no_running_clock([[x for x, _ in own.values()] for own in times.values()])
        for row, task in tasks.items():
            for column in (column for column in times if row in times[column]):
                place = table.place(row, column)
                with located(place):
                    named = columns.times[column] or self._product_in(row, columns)
                    product = product_of(self._line, task, named)
                own = {role: each[row] for role, each in factors.items()}
                yield Reading(task, product, *times[column][row], own, place)

    def _down_columns(
        self, tasks: dict[Column, Task], asked: Mapping[str, str]
    ) -> Iterator[Reading]:
        table, first = self._table, self._table.columns[0]
        labels = {row: row[first.index].text for row in self._rows if first not in tasks}
        roles = {r: role for r, x in labels.items() for role in ROLES if says(x, ROLES[role])}
        rows = [r for r in self._rows if r not in roles and not _is_summary(labels.get(r, ""))]
        for row in rows:
            if is_label(cell := row[first.index]) and cell.text and row in labels:
                is_numbered = any(map(str.isdigit, cell.text)) or says(cell.text, study.READING)
                if not is_numbered and any(is_amount(row[column.index]) for column in tasks):
                    raise InputError(
                        f"{table.place(row, first)}: {excerpt(cell.text)} may be no reading; "
                        "number the row, or delete it"
                    )
        rows = [row for row in rows if any(is_amount(row[column.index]) for column in tasks)]
        self.account.append("Each column is a task, and each row a reading.")
        times = {column: self._times(column, rows) for column in tasks}
        columns = [[own[row][0] for own in times.values() if row in own] for row in rows]
        self._require_no_running_clock(columns)
        for column, task in tasks.items():
            factors = {
                role: factors_in(table, column, [row], role, labels[row])[row]
                for row, role in roles.items()
                if times[column] and asked.get(role) != ""
            }
            for row, time in times[column].items():
                with located(place := table.place(row, column)):
                    product = product_of(self._line, task, self._product)
                yield Reading(task, product, *time, factors, place)

    def _tasks_of_columns(self) -> dict[Column, Task]:
        """Return the task of each column, if the headers are tasks, and the rows are not."""
        table = self._table
        first, *rest = table.columns
        names = {c: self._header_as_task(c) for c in table.columns if table.cells(c)}
        are_numbers = all(name.isdecimal() for column, name in names.items() if column in rest)
        is_counted = says(first.header, study.READING) and not says(first.header, known.TASK)
        if are_numbers and not is_counted:
            return {}
        is_task = {c: bool(self._tasks.meant_by(name)) for c, name in names.items() if name}
        columns = [column for column in names if column is not first or is_task.get(first)]
        below = [bool(self._tasks.meant_by(c.text)) for c in table.cells(first) if is_label(c)]
        if any(below) or 2 * sum(is_task.values()) <= len(columns) or first.meaning is Meaning.ID:
            return {}
        return {c: self._tasks.find(names[c], table.place(table.header[-1], c)) for c in columns}

    def _header_as_task(self, column: Column) -> str:
        """Return a header without a unit in brackets, unless that is part of a task's name."""
        bare = column.header.rpartition("(")[0].strip()
        return bare if bare and not self._tasks.meant_by(column.header) else column.header

    def _is_of_a_task(self, row: Row, columns: StudyColumns) -> bool:
        """Tell a row with readings from a note, a total, or a task that was not timed."""
        cells = [row[column.index] for column in columns.times]
        if not any(map(_holds_a_time, cells)):
            return False
        words = [row[c.index] for c in [columns.id, *columns.others] if c and c.index in row.cells]
        if any(self._tasks.meant_by(cell.text) for cell in words[:2] if is_label(cell)):
            return True
        is_named = bool(words and self._tasks.meant_by(words[0].text))
        if is_named and not says_total(row):
            return True
        if not is_named and not any(map(is_amount, cells)):
            return False
        labels = [row[i].text for i in sorted(row.cells)[:2] if is_label(row[i])]
        is_factor = any(says(label, *ROLES.values()) for label in labels[:1])
        return not (is_factor or says_total(row) or any(map(_is_summary, labels[:1])))

    def _times(
        self, column: Column, rows: list[Row]
    ) -> dict[Row, tuple[Fraction, Fraction | None]]:
        table = self._table
        if struck := [r for r in rows if r[column.index].struck is Strike.WHOLE]:
            places = name_some(table.place(row, column) for row in struck)
            self.account.append(f"Left out, as they are struck through: {places}.")
        filled = [row for row in rows if _holds_a_time(row[column.index])]
        amounts = read_amounts(table, column, dict.fromkeys(filled, "the time"))
        if amounts.is_percent:
            raise InputError(
                f"{column} holds percentages, and no times; name those with --study-column time=C"
            )
        unit = amounts.unit
        if unit is None and (name := other_unit(column.header)):
            unit = unit_length(name)
            if unit is None and name != self._line.unit:
                raise InputError(f"{column} is in {excerpt(name)}; write it in the line's unit")
        return {row: (time, unit) for row, time in zip(filled, amounts.values, strict=True)}

    def _product_in(self, row: Row, columns: StudyColumns) -> str | None:
        if (column := columns.single.get("product")) is None:
            return self._product
        text = row[column.index].text
        if not self._line.products:
            # A sheet may well say what the one product is called.
            others = {cell.text for cell in self._table.cells(column)} - {text}
            return text if others else None
        fitting = (own for own in self._line.products if fold(own) == fold(text))
        return text if text in self._line.products else next(fitting, text or self._product)

    def _factors(
        self, column: Column, role: Role, tasks: dict[Row, Task], columns: StudyColumns, named: bool
    ) -> dict[Row, Fraction]:
        """Return each row's factor. One that a task is given once serves all its rows."""
        table, has_it = self._table, (study.STANDARD, *[study.RATED] * (role == "rating"))
        for times in (c for c in columns.times if says(c.header, *has_it) and not named):
            raise InputError(
                f"{times} may have the {role} in it already; say so with --study-column {role}=, "
                f"or have it applied with {column_flag('time', [times])}"
            )
        filled = [row for row in tasks if row[column.index].text and not row[column.index].merged]
        found = factors_in(table, column, filled, role, column.header)
        of_task: dict[Task, set[Fraction]] = {}
        for row, factor in found.items():
            of_task.setdefault(tasks[row], set()).add(factor)
        for above, row in pairwise(tasks):
            if row[column.index].merged and above in found:
                found[row] = found[above]
        for row, task in tasks.items():
            if row not in found and len(of_task.get(task, ())) != 1:
                raise InputError(
                    f"{table.place(row, column)}: the {role} is missing; fill it in, with "
                    f"{'100%' if role == 'rating' else '0%'} for none"
                )
        return {row: found.get(row) or min(of_task[task]) for row, task in tasks.items()}

    def _require_no_elements(self, tasks: dict[Row, Task], others: list[Column]) -> None:
        """Refuse rows that are parts of a task, as their mean is not its time."""
        for column in (c for c in others if c.meaning in (Meaning.TASK, Meaning.NAME)):
            if not says(column.header, known.TASK, "desc descri*"):
                continue
            first: dict[Task, str] = {}
            for row, task in tasks.items():
                if (text := row[column.index].text) and first.setdefault(task, text) != text:
                    raise InputError(
                        f"{self._table.place(row, column)}: the rows of task {task} differ in "
                        f"{column}, so they may be its parts and not its readings; add up the "
                        "parts of each reading, or delete that column"
                    )

    def _require_no_running_clock(self, cycles: list[list[Fraction]]) -> None:
        """Refuse continuous timing, in which each reading is later than the one before."""
        every = [time for cycle in cycles for time in cycle]
        is_rising = all(a < b for a, b in pairwise(every))
        if len(cycles) > 2 and is_rising and cycles[0] and every[-1] > 2 * cycles[0][-1]:
            raise InputError(
                "each reading is larger than the last, as those of a watch that keeps running; "
                "write the time that each task took, which is its reading less the one before"
            )


def _holds_a_time(cell: Cell) -> bool:
    return bool(cell.text) and cell.text not in _DASHES and cell.struck is not Strike.WHOLE


def _is_summary(label: str) -> bool:
    figures = known.TOTAL, known.SUMMARY, study.STATISTIC, study.STANDARD, study.RATED
    others = known.TIME, known.FILLER, study.OBSERVED, *known.UNITS.values()
    return says(label, *figures) and only_says(label, *figures, *others)


def gathered(readings: list[tuple[Reading, Fraction]]) -> Readings:
    """Return each time's readings, given each with its value in the line's unit."""
    found = Readings()
    for reading, time in readings:
        found.setdefault((reading.task, reading.product), []).append(time)
    for reading, time in readings:
        if not time and any(found[reading.task, reading.product]):
            raise InputError(
                f"{reading.place}: a reading of task {reading.task} is 0, among others that are "
                "not; leave the cell blank if none was taken"
            )
    return found
