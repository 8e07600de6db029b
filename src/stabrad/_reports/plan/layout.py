"""A plan's rows: the user's own columns, and those that the plan adds."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

import attrs

from stabrad._model.tasks import Task, station_names
from stabrad._readers.parsed import Stored
from stabrad._readers.tables.columns.stations import station_key
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.layout import Column
from stabrad._readers.tables.headers.note import MOVED, PREVIOUS, Note
from stabrad._readers.tables.headers.words import fold, says
from stabrad._readers.tables.sources.grid import letter
from stabrad._readers.tables.whole import WholeTable
from stabrad._reports.instance_tables import line_note, own_columns, product_role, typed_cell
from stabrad._reports.plan.change import Change
from stabrad._reports.plan.figures import crew_figures, load_figures, output_figures, pace_figures
from stabrad._reports.plan.numbers import with_numbers
from stabrad._reports.plan.text import TextFile

_UNREAD = {"previous", "moved"}
_SUFFIX = re.compile(r" \(plan [0-9]+\)$")
_BLANK = Stored(None)


@attrs.frozen(kw_only=True)
class Style:
    """How far a plan departs from the user's table, in order to read back.

    Attributes
    ----------
    own
        The roles that get a column of ours.
    has_note
        Whether the last rows say how to read it.
    has_other_rows
        Whether it keeps the titles, notes and totals, and the header's cells as they are.
    """

    own: frozenset[str]
    has_note: bool = True
    has_other_rows: bool = True


class Layout(NamedTuple):
    """The rows, and the numbers from 1 of the header and of the rows of the moved tasks."""

    rows: list[list[Stored]]
    header: int
    marked: list[int]


@attrs.define(eq=False)
class _Column:
    """A column's header as it is read, and its cells: that of the header, the tasks' and others."""

    header: str
    cells: Mapping[Task, Stored]
    others: Mapping[int, Stored] = attrs.field(factory=dict)
    roles: set[str] = attrs.field(factory=set)
    top: Stored | None = None


def lay_out_plan(change: Change, table: WholeTable | None, style: Style, kind: str) -> Layout:
    """Return a plan for a file of some `kind`. With no `table`, all columns are ours."""
    columns = [_users_column(change, table, c, kind) for c in table.columns] if table else []
    if table and table.table.note:
        columns = [c for c in columns if c.roles or c.header not in table.table.note.figures]
    products = set(map(product_role, change.line.products))
    for role, (header, cells) in own_columns(change.planned).items():
        for column in columns:
            column.header = column.header or header * (role in column.roles)
        if ("time" if role in products else role) in style.own:
            _add(columns, role, header, {t: typed_cell(role, x) for t, x in cells.items()})
    for column in columns:
        column.header = column.header or min(column.roles, default="").capitalize()
    _add_stations(columns, change, kind)
    _add_figures(columns, change, kind)
    whole = table if style.has_other_rows else None
    titles = whole.table.titles if whole else []
    rows = [[whole.cell(row, i) for i in sorted(row.own())] for row in titles] if whole else []
    rows += [[]] * bool(rows)
    rows.append([(whole and c.top) or typed_cell("header", c.header) for c in columns])
    header_number, marked = len(rows), []
    tasks = dict(enumerate(change.line.tasks))
    if table:
        tasks = {row.number: task for row, task in table.tasks.items()}
    numbers = sorted([*tasks, *(row.number for row in (whole.lasting_rows if whole else ()))])
    for before, number in zip([numbers[0], *numbers], numbers, strict=False):
        if number not in tasks:
            # The gap above a note is what tells it from a task.
            rows += [[]] * (number > before + 1)
            rows.append([column.others.get(number, _BLANK) for column in columns])
            continue
        rows.append([column.cells.get(tasks[number], _BLANK) for column in columns])
        marked += [len(rows)] * (tasks[number] in change.moved)
    if style.has_note:
        rows += [[], *([Stored(text)] for text in _note(columns, change).texts())]
    return Layout(rows, header_number, marked)


def _users_column(change: Change, table: WholeTable, column: Column, kind: str) -> _Column:
    roles = {role for role, columns in table.roles.items() if column in columns}
    times: Mapping[Task, Fraction] = change.line.times if "time" in roles else {}
    for name in (name for name, own in table.products.items() if own is column):
        roles = roles - {"time"} | {product_role(name)}
        times = {t: x[name] for t, x in (change.line.product_times or {}).items() if name in x}
    others = dict(table.cells[column])
    if table.separator and kind == "xlsx":
        by_row = {row.number: times[task] for row, task in table.tasks.items() if task in times}
        others = with_numbers(others, roles, table.separator, by_row)
    cells = {task: others.pop(row.number, _BLANK) for row, task in table.tasks.items()}
    above = [row for row in table.table.header if row[column.index].text]
    is_one_cell = len(above) == len(column.parts) == 1
    top = table.cell(above[0], column.index) if is_one_cell else None
    header = column.header
    if kind == "csv" and top and not isinstance(top.value, str):
        header = TextFile(None, table.counts_from_1904).text(top)
    return _Column(header, cells, others, roles, top)


def _add(columns: list[_Column], role: str, header: str, cells: Mapping[Task, Stored]) -> None:
    """Give a role to a column of ours, or to the user's if ours would only fill its blanks."""
    held = [c for c in columns if role in c.roles]
    if len(held) == 1 and held[0].header == header and held[0].roles == {role}:
        filled = {task: cell for task, cell in held[0].cells.items() if cell.value is not None}
        if all(_text(cell) == _text(cells.get(task, _BLANK)) for task, cell in filled.items()):
            held[0].cells = {**cells, **filled}
            return
    rival = {"predecessors": "successors", "manual": "automated"}.get(role)
    for column in columns:
        column.roles -= {role, rival}
    if cells:
        taken = {fold(column.header) for column in columns}
        names = (header, *(f"{header} (plan {n})" for n in range(1, len(columns) + 1)))
        added = _Column(next(n for n in names if fold(n) not in taken), cells, roles={role})
        columns.insert(0 if role == "id" else len(columns), added)


def _add_stations(columns: list[_Column], change: Change, kind: str) -> None:
    # New stations cannot go under a header such as "Old station", even if it gave the balance.
    fitting = (c for c in columns if c.roles == {"station"} and not says(c.header, known.PREVIOUS))
    held = next(fitting, None)
    users = held.cells if held else {}
    spent = _earlier_marks(columns, users)
    columns[:] = [c for c in columns if c not in spent and c.roles != {"order"}]
    if kind == "csv":
        # The number 10 in the format "OP"00 would become another station's name.
        text = TextFile(None, counts_from_1904=False).text
        users = {t: x for t, x in users.items() if station_key(text(x)) == station_key(_text(x))}
    # A station is written as the user writes it: as a number or as text, and in its format.
    spelled = {_text(cell): Stored(cell.value, cell.number_format) for cell in users.values()}

    def cell_for(task: Task, name: str) -> Stored:
        if station_key(_text(own := users.get(task, _BLANK))) == station_key(name):
            return own
        return spelled.get(name) or typed_cell("station", name)

    homes = {task: cell_for(task, name) for task, name in change.home.items()}
    if held:
        held.cells = homes
    else:
        is_taken = any(fold(column.header) == "station" for column in columns)
        _add(columns, "station", "New station" if is_taken else "Station", homes)
    _add_crews(columns, change)
    if change.ordered:
        places = {task: Stored(i) for tasks in change.new for i, task in enumerate(tasks, 1)}
        _add(columns, "order", "Order in station", places)
    if change.old is not None:
        before = {task: cell_for(task, name) for task, name in change.old_home.items()}
        marks = {
            task: Stored("new" if task not in before else "yes" if task in change.moved else None)
            for task in change.line.tasks
        }
        _add(columns, "previous", PREVIOUS, before)
        _add(columns, "moved", MOVED, marks)


def _add_crews(columns: list[_Column], change: Change) -> None:
    """Put the crews in the user's column, unless that has names, shares of people, or needs."""
    crews = {task: Stored(change.crews[name]) for task, name in change.home.items()}
    held = next((column for column in columns if "crew" in column.roles), None)
    is_plain = held and all(re.fullmatch("[0-9]*|-", _text(x)) for x in held.cells.values())
    if held and is_plain and not says(held.header, known.NEEDED, known.PREVIOUS):
        # A cell that stays as it is remains the user's.
        held.cells = {
            t: held.cells[t] if _text(held.cells[t]) == _text(x) else x for t, x in crews.items()
        }
        if sum(change.crews.values()) != sum(change.old_crews.values()):
            held.others = {}
    else:
        _add(columns, "crew", "Crew", crews if change.line.max_crew > 1 else {})


def _add_figures(columns: list[_Column], change: Change, kind: str) -> None:
    """Repeat each station's figures in its rows. A workbook has a sheet for most of them."""
    figures = crew_figures(change)
    if kind == "csv" and change.is_paced:
        more = load_figures(change) | pace_figures(change) | output_figures(change)
        figures |= {f"Station {header[0].lower()}{header[1:]}": x for header, x in more.items()}
    for header, cells in figures.items():
        by_task = {task: x for x, tasks in zip(cells, change.new, strict=True) for task in tasks}
        _add(columns, "new figure", " ".join(header.split()), by_task)
        columns[-1].roles = {"figure"}


def _earlier_marks(columns: list[_Column], stations: Mapping[Task, Stored]) -> list[_Column]:
    """Return the last two columns if they are what a plan would write, and so of a past change."""
    last = columns[-2:]
    if [_SUFFIX.sub("", c.header) for c in last if not c.roles] != [PREVIOUS, MOVED]:
        return []
    for task, station in stations.items():
        previous, mark = (_text(column.cells[task]) for column in last)
        is_moved = station_key(previous) != station_key(_text(station))
        if mark != ("new" if not previous else "yes" * is_moved):
            return []
    return last if stations else []


def _text(cell: Stored) -> str:
    return "" if cell.value is None else str(cell.value).strip().removesuffix(".0")


def _note(columns: list[_Column], change: Change) -> Note:
    headers = [column.header for column in columns]
    roles: dict[str, list[str]] = {}
    for i, column in enumerate(columns):
        for role in sorted(column.roles - _UNREAD - {"figure"}):
            is_unique = headers.count(column.header) == 1
            roles.setdefault(role, []).append(column.header if is_unique else letter(i))
    order = roles.pop("order", [""])[0]
    is_told = all(change.new) and change.names == station_names((), len(change.new))
    products = {role: roles.pop(role)[0] for role in map(product_role, change.line.products)}
    return attrs.evolve(
        line_note(change.planned, products),
        figures=[column.header for column in columns if "figure" in column.roles],
        # A role that several columns share is found by their headers.
        columns={"outline": ""} | {role: each[0] for role, each in roles.items() if len(each) == 1},
        ignore=[c.header for c in columns if c.header and c.roles <= _UNREAD],
        stations=() if is_told else change.names,
        order=order,
        unit=change.line.unit or "",
    )
