"""Tells the tasks from totals, headings and notes."""

import re
from fractions import Fraction

from stabrad._model.errors import InputError, excerpt
from stabrad._model.limits import MAX_TASKS
from stabrad._readers.tables.columns.amounts import likely_mark, rough_value
from stabrad._readers.tables.columns.choices import Chosen
from stabrad._readers.tables.columns.names import name_column
from stabrad._readers.tables.columns.references import is_nothing
from stabrad._readers.tables.columns.roles import Roles
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.layout import Table, only_says_total, says_total
from stabrad._readers.tables.headers.numbered import are_dates, names_a_column
from stabrad._readers.tables.headers.words import (
    Meaning,
    is_amount,
    is_label,
    is_word,
    only_says,
    says,
)
from stabrad._readers.tables.sources.grid import Kind, Row, Strike

NO_TASKS = "there are no tasks; put one in each row, with its time"
STRUCK = "struck through"

_MOST_OTHER_ROWS = 1000
_CODE = re.compile(r"([^\W\d]+\.? )?[^\s\d]*\d\S*|[A-Z]{1,2}|[a-z]")
_DIVIDER = re.compile(r"\s*[,;|]\s*")
_ROUNDING = Fraction(1, 200)
_NOTE = re.compile(r"^[#*/(]|:|\S+(\s+\S+){3}")


def task_rows(table: Table, roles: Roles, chosen: Chosen) -> tuple[list[Row], dict[str, list[Row]]]:
    """Return the rows of the tasks, and the others by what they are."""
    sorter = _RowSorter(table, roles, chosen)
    skipped: dict[str, list[Row]] = {}
    for row in table.rows:
        if kind := sorter.sift(row):
            skipped.setdefault(kind, []).append(row)
    if not sorter.tasks:
        raise InputError(NO_TASKS)
    return sorter.tasks, skipped


def require_few_rows(rows: int) -> None:
    """Refuse a table that has too many tasks, before any work is spent on it."""
    if rows > MAX_TASKS + _MOST_OTHER_ROWS:
        raise InputError(
            f"the table is past the limit of {MAX_TASKS:,} tasks; keep only one line's in the file"
        )


def require_sure_header(table: Table, roles: Roles, rows: list[Row]) -> None:
    """Refuse a first task that may be a header with numbers in it."""
    is_named = table.header and (
        roles.time.meaning is Meaning.TIME
        or (roles.id and roles.id.meaning in (Meaning.ID, Meaning.TASK))
    )
    if not is_named and len(rows) > 1 and (names_a_column(rows[0]) or are_dates(rows[0], rows[1:])):
        raise InputError(
            f"row {table.grid.row_name(rows[0])} may be a header or a task; if it is the header, "
            f"write Time in {table.place(rows[0], roles.time)}, or else add a header above it"
        )


def require_whole_rows(table: Table, roles: Roles) -> None:
    """Refuse a text whose cells have slipped, and tasks that stand above the header."""
    time, grid = roles.time.index, table.grid
    timed = [
        row
        for row in table.titles
        if is_amount(row[time]) and roles.id and row[roles.id.index].text
    ]
    if len(timed) > 2 and any(_is_code(row[roles.id.index].text) for row in timed if roles.id):
        raise InputError(
            f"row {timed[0].number} looks like a task, but the header is in row "
            f"{table.header[0].number}; "
            "keep one table, with its header on top, "
            "or if these are two lines, pick one with --cells"
        )
    if not table.header or grid.separator is None:
        return
    width = max(row.fields for row in table.header)
    long = [row for row in table.rows if is_amount(row[time]) and max(row.cells) >= width]
    # Only a list in the last column can run on, and it never ends with an empty cell.
    last = {max(column.index for column in link.columns) for link in roles.links}
    is_list = any(i >= width for i in last) and all(
        row.fields <= width or row.fields - 1 in row.cells for row in table.core
    )
    if long and not (is_list and max(max(row.cells) for row in long) in last):
        raise InputError(
            f"line {long[0].number} has {long[0].fields} cells, but the header has {width}; put "
            f"quotation marks around a cell that has {grid.separator!r} in it"
        )


class _RowSorter:
    """Goes down the rows. A doubtful one is kept or refused, so that no task is lost unseen."""

    def __init__(self, table: Table, roles: Roles, chosen: Chosen) -> None:
        self.table, self.ids, self.time = table, roles.id, roles.time.index
        free = [c for c in table.columns if c not in (roles.time, *roles.lists)]
        self.names = name_column(table, chosen, free)
        self.keys = {column.index for column in (self.ids, self.names, roles.time) if column}
        self.mark = likely_mark(table, roles.time)
        self.links = [column.index for link in roles.links for column in link.columns]
        self.marks = [c.index for c in table.named(Meaning.TYPE, Meaning.MANUAL, Meaning.AUTOMATED)]
        names = [cell.text for cell in table.cells(roles.id)] if roles.id else []
        # Where ids are numbers or codes, a word in their place is a label.
        self.is_coded = 2 * sum(map(_is_code, names)) > len(names)
        self.has_spaces = 2 * sum(" " in name for name in names) > len(names)
        lists = [row[i].text for row in table.rows for i in self.links if not row[i].struck]
        self.referred = {name for text in lists for name in (text, *_DIVIDER.split(text))} - {""}
        self.last_total = max((row.number for row in table.rows if says_total(row)), default=0)
        named = (row for row in reversed(table.core) if self.names and row[self.names.index].text)
        self.last_named = next(named, table.rows[-1]).number
        self.tasks: list[Row] = []
        self.seen: set[str] = set()
        self.sum = self.subtotal = self.struck = Fraction()
        self.total: Row | None = None
        self.is_past_end = False

    def sift(self, row: Row) -> str:
        """Return what a row is, or nothing if it is a task."""
        kind = "the header again" if self.table.repeats_header(row) else self._kind(row)
        self.is_past_end = kind == "a summary"
        if kind == "a total":
            self.total, self.subtotal = row, Fraction()
        if kind == STRUCK:
            self.struck += self._time(row)
        if not kind:
            self.tasks.append(row)
            self.seen.add(self._name(row))
            value = self._time(row)
            self.sum, self.subtotal = self.sum + value, self.subtotal + value
            self.total = None
        return kind

    def _kind(self, row: Row) -> str:
        own, name = row.own(), self._name(row)
        if self._is_struck(row):
            return STRUCK
        is_linked = any(i in own and not is_nothing(own[i]) for i in self.links)
        is_marked = any(i in own and not is_amount(own[i]) for i in self.marks)
        if name not in self.referred:
            if not is_linked and self._is_unused(row, name):
                return "unused"
            if name and (kind := self._despite_id(row, is_linked, is_marked)):
                return kind
        if self.is_coded and _is_code(name) and (self.has_spaces or " " not in name):
            return ""
        has_time = self.time in own and is_amount(own[self.time])
        if self._is_total(row, name, is_linked or is_marked):
            return "a total"
        is_after_end = self.total and self.is_coded and row.number > self.last_total
        if (is_linked or (is_marked and name)) and not is_after_end:
            return ""
        if name and name in self.seen:
            return ""
        if has_time:
            return self._timed(row, name)
        is_apart = self.total or not self.tasks or row.number > self.tasks[-1].number + 1
        if self.ids is None:
            return "a note" if (len(own) == 1 and self.time not in own) or self.total else ""
        if not name:
            return "a note" if self.time not in own or is_apart else ""
        is_heading = len(own) == 1 and (len(row.cells) > 1 or says(name, known.STATION))
        is_prose = bool(_NOTE.search(name)) and (is_apart or name[0] in "#*/")
        is_label = self.is_coded and (len(own) == 1 or is_apart)
        is_note = is_heading or is_prose or is_label or self.total
        return "a note" if is_note and name not in self.referred else ""

    def _is_struck(self, row: Row) -> bool:
        """Tell whether most of a row's id, name and time are struck through."""
        cells = [row.cells[i] for i in self.keys if i in row.cells]
        return 2 * sum(cell.struck is Strike.WHOLE for cell in cells) > len(cells)

    def _is_unused(self, row: Row, name: str) -> bool:
        """Tell whether a row is a template's, with no time and nothing to call it by."""
        time = row[self.time]
        if not self.tasks or (self.names and row[self.names.index].text):
            return False
        # The ids may have been filled in beforehand, and other cells may have their defaults.
        is_named = self.names and self.tasks[-1][self.names.index].text
        is_past_names = is_named and row.number > self.last_named
        is_bare = self.ids and not name and not any(map(is_label, row.own().values()))
        if not (is_bare or (is_past_names and (not name or _is_code(name)))):
            return False
        return not time.text or time.kind is Kind.UNCOMPUTED or rough_value(time, self.mark) == 0

    def _despite_id(self, row: Row, is_linked: bool, is_marked: bool) -> str:
        """Return what a row with an id is, if its other words or its place show it no task."""
        is_plain = not is_linked and not is_marked
        label = row[self.names.index].text if self.names else ""
        is_after_end = (self.total or self.is_past_end) and row.number > self.last_total
        if is_plain and is_after_end and (_is_summary(label) or _is_setting(label)):
            return "a summary"
        ids = self.ids.index if self.ids else None
        others = [c.text for i, c in row.own().items() if i != ids and i not in self.links]
        words = [text for text in others if not text[:1].isdigit() and says(text, known.TOTAL)]
        if words and len(self.tasks) > 1 and self._adds_up(row):
            if any(map(only_says_total, words)):
                return "a total"
            is_first = any(says(t.split()[0], known.TOTAL, known.STATION) for t in words)
            if is_plain and not is_first and not self._is_varied():
                raise self._doubt(row, "its time is the sum of those above it")
            return "a total" if is_plain else ""
        if is_plain and label in words and only_says_total(label):
            if (time := self._time(row)) and not self._heads_all(row, time):
                self._refuse_total(row, label)
            return "a total"
        is_apart = self.tasks and row.number > max(self.tasks[-1].number + 1, self.last_named - 1)
        is_sum = is_apart and row is self.table.core[-1] and self._adds_up(row, exactly=True)
        return "a total" if is_sum and is_plain and self._is_varied() else ""

    def _is_varied(self) -> bool:
        """Tell whether the tasks have so many different times that no sum fits by chance."""
        return len(set(map(self._time, self.tasks[-100:]))) > 3

    def _refuse_total(self, row: Row, label: str) -> None:
        """Refuse a total that does not add up, unless a faulty time above it will be refused."""
        if all(rough_value(task[self.time], self.mark) is not None for task in self.tasks):
            raise self._doubt(row, f"{excerpt(label)} is not the sum of the times above it")

    def _heads_all(self, row: Row, time: Fraction) -> bool:
        """Tell whether a row stands above all the tasks, with the sum of their times."""
        below = (self._time(other) for other in self.table.core if other is not row)
        return not self.tasks and abs(sum(below) - time) <= _ROUNDING * time

    def _time(self, row: Row) -> Fraction:
        return rough_value(row[self.time], self.mark) or Fraction()

    def _is_total(self, row: Row, name: str, is_task_like: bool) -> bool:
        labels = [name] if name else [c.text for c in row.own().values() if not is_amount(c)]
        labels = [label for label in labels if says(label, known.TOTAL)]
        if not labels or name in self.referred:
            return False
        if self._adds_up(row) and (len(self.tasks) > 1 or not is_task_like):
            return not is_task_like or self.is_coded or not name
        if is_task_like:
            return False
        if (
            self.is_coded
            or (self.ids and not name)
            or rough_value(row[self.time], self.mark) is None
        ):
            return True
        if only_says_total(labels[0]):
            self._refuse_total(row, labels[0])
            return True
        return False

    def _timed(self, row: Row, name: str) -> str:
        """Sift a row that has a time, but no links and no code."""
        labels = [cell.text for cell in row.own().values() if not is_amount(cell)]
        is_last = row is self.table.rows[-1]
        if not name and not labels and len(self.tasks) > 2 and self._adds_up(row, exactly=True):
            if self.ids is not None:
                return "a total"
            if is_last:
                raise self._doubt(row, "its time is the sum of those above it")
        is_apart = self.tasks and row.number > self.tasks[-1].number + 1
        is_summary = any(_is_summary(label) for label in ([name] if name else labels))
        if name in self.referred:
            return ""
        if is_summary and (self.total or self.is_coded or is_apart):
            return "a summary"
        if _is_setting(name) and (self.is_coded or is_apart or self.is_past_end):
            return "a summary"
        if self.total and (self.is_coded or (self.ids and not name)):
            return "a summary"
        if self.total and row.number > self.last_total:
            raise self._doubt(row, "it comes after the total")
        if self.tasks and (
            (is_summary and says(name, "takt* cycle_time")) or (is_last and _is_setting(name))
        ):
            raise self._doubt(row, f"it is called {excerpt(name)}")
        return ""

    def _adds_up(self, row: Row, exactly: bool = False) -> bool:
        value = rough_value(row[self.time], self.mark)
        slack = _ROUNDING / 10**6 if exactly else _ROUNDING
        sums = (self.sum, self.subtotal, self.sum + self.struck)
        return (
            bool(self.tasks)
            and value is not None
            and any(abs(value - s) <= slack * s for s in sums)
        )

    def _name(self, row: Row) -> str:
        return row[self.ids.index].text if self.ids else ""

    def _doubt(self, row: Row, reason: str) -> InputError:
        return InputError(
            f"row {self.table.grid.row_name(row)} may be a task or a summary, as {reason}; "
            "delete it if it is no task, or else rename it or move it up"
        )


def _is_code(name: str) -> bool:
    """Tell whether a name is like 7, OP10, "Task 3" or B."""
    return name.isdecimal() or (
        bool(_CODE.fullmatch(name)) and not says(name, known.TOTAL, known.STATION)
    )


def _is_setting(label: str) -> bool:
    """Tell whether a label is such as "Crew size" or "Number of operators"."""
    units = known.UNITS["1"], known.UNITS["60"], known.UNITS["3600"]
    words = known.SETTING, known.TIME, known.COUNT, known.FILLER, *units
    is_sure = says(label, known.SETTING) and not is_word(label, "cycle shift")
    return is_sure and only_says(label, *words, "size length per available target")


def _is_summary(label: str) -> bool:
    words = known.SUMMARY, known.TIME, known.STATION, known.COUNT, known.FILLER, known.UNITS["1"]
    return says(label, known.SUMMARY) and only_says(label, *words, "line target theoretical")
