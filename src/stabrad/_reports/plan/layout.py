"""A plan's rows: the user's own columns, and those that the plan adds."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import attrs

from stabrad._model.numbers import readable
from stabrad._model.tasks import Balance, Task
from stabrad._readers.parsed import Stored
from stabrad._readers.tables.headers.note import Note
from stabrad._readers.tables.headers.words import fold
from stabrad._readers.tables.sources.grid import letter
from stabrad._readers.tables.whole import WholeTable
from stabrad._reports.instance_tables import own_columns, typed_cell
from stabrad._reports.plan.change import Change

_PREVIOUS, _MOVED = "Previous station", "Moved"
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,8})(\.[0-9]{0,5}[1-9])?")
_ANY_DECIMAL = re.compile(r"[0-9]{1,9}([.,][0-9]{1,2})?|0[.,][0-9]{1,9}")
_ANY_NUMBER = re.compile(r"[0-9., ]+")
_BLANK = Stored(None)


@attrs.frozen(kw_only=True)
class Style:
    """How far a plan departs from the user's table, in order to read back.

    Attributes
    ----------
    own
        The roles that get a column of ours.
    has_note
        Whether a last row says how to read it.
    has_other_rows, has_station_names
        Whether it keeps the titles and totals, and what the user calls the stations.
    """

    own: frozenset[str]
    has_note: bool = True
    has_other_rows: bool = True
    has_station_names: bool = True


class Layout(NamedTuple):
    """The rows, the numbers from 1 of the header and of the marked ones, and the stations."""

    rows: list[list[Stored]]
    header: int
    marked: list[int]
    stations: list[str]


@attrs.define(eq=False)
class _Column:
    header: str
    cells: Mapping[Task, Stored]
    others: Mapping[int, Stored] = attrs.field(factory=dict)
    roles: set[str] = attrs.field(factory=set)


def lay_out_plan(change: Change, table: WholeTable | None, style: Style, kind: str) -> Layout:
    """Return a plan for a file of some `kind`. With no `table`, all columns are ours."""
    names = table.station_names if table else ()
    stations = _called(change.new, names if style.has_station_names else ())
    columns = _users_columns(change, table, kind) if table else []
    for role, (header, cells) in own_columns(change.line, stations).items():
        if role in style.own:
            _add(columns, role, header, {t: typed_cell(role, x) for t, x in cells.items()})
    _add_stations(columns, change, stations, _called(change.old or (), names))
    is_whole = table is not None and style.has_other_rows
    rows = [list(title) for title in table.titles] if table and is_whole else []
    rows += [[]] * bool(rows) + [[Stored(column.header or None) for column in columns]]
    header_number, marked = len(rows), []
    tasks = dict(enumerate(change.line.tasks))
    if table:
        tasks = {number: task for task, number in table.row_numbers.items()}
    numbers = sorted([*tasks, *(table.other_rows if table and is_whole else ())])
    for before, number in zip([numbers[0], *numbers], numbers, strict=False):
        if number not in tasks:
            # The gap above a note is what tells it from a task.
            rows += [[]] * (number > before + 1)
            rows.append([column.others.get(number, _BLANK) for column in columns])
            continue
        rows.append([column.cells.get(tasks[number], _BLANK) for column in columns])
        marked += [len(rows)] * (tasks[number] in change.moved)
    if style.has_note:
        rows += [[], [Stored(str(_note(columns, change, stations)))]]
    return Layout(rows, header_number, marked, stations)


def _called(balance: Balance, names: Sequence[str]) -> list[str]:
    return list(names) if len(names) == len(balance) else [str(k + 1) for k in range(len(balance))]


def _users_columns(change: Change, table: WholeTable, kind: str) -> list[_Column]:
    columns = [
        _Column(
            header,
            {task: row[i] for task, row in table.rows.items()},
            {number: row[i] for number, row in table.other_rows.items()},
            {role for role, places in table.roles.items() if i in places},
        )
        for i, header in enumerate(table.header)
    ]
    for column in columns if table.separator and kind == "xlsx" else ():
        _make_numbers(column, change)
    ours = {role: each.header for role, each in own_columns(change.line).items()}
    for role, (first, *_) in table.roles.items():
        columns[first].header = columns[first].header or ours.get(role, role.capitalize())
    return columns


def _make_numbers(column: _Column, change: Change) -> None:
    """Turn the numbers of a text file into those of a workbook, where that changes nothing."""
    cells = {task: _number(cell) for task, cell in column.cells.items()}
    if "time" in column.roles and all(
        _ANY_NUMBER.fullmatch(str(cell.value)) for cell in column.cells.values()
    ):
        cells = {t: typed_cell("time", readable(time)) for t, time in change.line.times.items()}
    elif column.roles == {"spread"}:
        cells = {task: _number(cell, _ANY_DECIMAL) for task, cell in column.cells.items()}
    elif column.roles and any("." in str(c.value) for c in column.cells.values()):
        return
    column.cells = cells
    column.others = {number: _number(cell) for number, cell in column.others.items()}


def _number(cell: Stored, form: re.Pattern[str] = _PLAIN_NUMBER) -> Stored:
    text = str(cell.value)
    return Stored(float(text.replace(",", "."))) if form.fullmatch(text) else cell


def _add(columns: list[_Column], role: str, header: str, cells: Mapping[Task, Stored]) -> None:
    """Give a role to a column of ours. The user's stays, unless ours is its later state."""
    held = [c for c in columns if role in c.roles]
    if len(held) == 1 and held[0].header == header and held[0].roles == {role}:
        held[0].cells = cells
        return
    rival = {"predecessors": "successors", "manual": "automated"}.get(role)
    for column in columns:
        column.roles -= {role, rival}
    if cells:
        taken = {fold(column.header) for column in columns}
        names = (header, *(f"{header} (plan {n})" for n in range(1, len(columns) + 1)))
        added = _Column(next(n for n in names if fold(n) not in taken), cells, roles={role})
        columns.insert(0 if role == "id" else len(columns), added)


def _add_stations(columns: list[_Column], change: Change, new: list[str], old: list[str]) -> None:
    def homes(balance: Balance, names: list[str]) -> dict[Task, Stored]:
        return {t: _number(Stored(n)) for n, ts in zip(names, balance, strict=True) for t in ts}

    # An earlier plan's marks speak of a change that is past.
    if {_PREVIOUS, _MOVED} <= {column.header for column in columns if not column.roles}:
        columns[:] = [c for c in columns if c.roles or c.header not in (_PREVIOUS, _MOVED)]
    columns[:] = [column for column in columns if column.roles != {"order"}]
    if held := [column for column in columns if column.roles == {"station"}]:
        held[0].cells, held[0].others = homes(change.new, new), {}
    else:
        is_taken = any(fold(column.header) == "station" for column in columns)
        _add(columns, "station", "New station" if is_taken else "Station", homes(change.new, new))
    if change.ordered:
        places = {task: Stored(i) for tasks in change.new for i, task in enumerate(tasks, 1)}
        _add(columns, "order", "Order in station", places)
    if change.old is not None:
        before = homes(change.old, old)
        marks = {
            task: Stored("new" if task not in before else "yes" if task in change.moved else None)
            for task in change.line.tasks
        }
        _add(columns, "previous", _PREVIOUS, before)
        _add(columns, "moved", _MOVED, marks)


def _note(columns: list[_Column], change: Change, stations: list[str]) -> Note:
    headers = [column.header for column in columns]
    roles: dict[str, list[str]] = {}
    for i, column in enumerate(columns):
        for role in sorted(column.roles - {"previous", "moved"}):
            is_unique = headers.count(column.header) == 1
            roles.setdefault(role, []).append(column.header if is_unique else letter(i))
    order = roles.pop("order", [""])[0]
    is_told = all(change.new) and all(name == str(k) for k, name in enumerate(stations, 1))
    return Note(
        # A role that several columns share is found by their headers.
        columns={"outline": ""} | {role: each[0] for role, each in roles.items() if len(each) == 1},
        ignore=[c.header for c in columns if c.header and c.roles <= {"previous", "moved"}],
        stations=() if is_told else stations,
        order=order,
        unit=change.line.unit or "",
    )
