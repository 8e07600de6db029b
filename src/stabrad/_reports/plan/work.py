"""A plan's sheet for the supervisor to print: the moves, and each station's tasks in work order."""

import textwrap
from collections.abc import Sequence
from typing import TypeAlias

from openpyxl.worksheet.pagebreak import Break

from stabrad._model.tasks import Task, name_some, option_of, the_station
from stabrad._readers.parsed import Stored
from stabrad._readers.tables.headers.note import WORK_SHEET
from stabrad._readers.tables.sources.grid import letter
from stabrad._reports.plan.change import Change
from stabrad._reports.plan.shown import MOVED_ROW, OVER_ROW, text_width, time_cell, with_unit
from stabrad._reports.units import Units
from stabrad._reports.words import capitalised, counted
from stabrad._reports.workbooks import Book, RowStyle

# In letters and in lines of text. Both fit A4 and Letter.
_WIDTHS, _LINE_LETTERS, _PAGE = (6, 42, 11, 31), 100, 46
_TITLE, _LINE = RowStyle(is_bold=True, size=14), RowStyle()
_BAND = RowStyle(is_bold=True, colour="D9D9D9")
_HEADER = RowStyle(is_bold=True, is_ruled=True)
_TASK = RowStyle(lines=1, is_ruled=True)

_Row: TypeAlias = tuple[Sequence[object], RowStyle]


def add_work(book: Book, change: Change) -> None:
    """Add the sheet."""
    work = _Work(change)
    sheet = book.add(WORK_SHEET, work.rows, work.styles)
    for column, width in enumerate(_WIDTHS):
        sheet.column_dimensions[letter(column)].width = width
    for number in work.page_ends:
        sheet.row_breaks.append(Break(number))
    sheet.page_setup.orientation, sheet.sheet_view.showGridLines = "portrait", False
    margins = sheet.page_margins
    margins.left = margins.right = 0.5
    margins.top = margins.bottom = 0.6
    margins.footer, sheet.oddFooter.center.text = 0.3, "&P / &N"  # type: ignore[union-attr]


class _Work:
    """The rows in sections, of which none is split between pages if it fits on one."""

    def __init__(self, change: Change) -> None:
        self.change, self.units = change, Units(change.line, relative=False)
        self.rows: list[list[Stored]] = []
        self.styles: dict[int, RowStyle] = {}
        self.page_ends: list[int] = []
        self._lines = 0
        self._leaving: dict[str, list[Task]] = {}
        self._measure = "pace" if change.is_paced else "load"
        self._section([([WORK_SHEET], _TITLE), *(([text], _LINE) for text in self._summary())])
        if change.old is not None:
            self._moves()
        if change.transfers:
            self._people()
        for k in range(len(change.new)):
            self._station(k)

    def _summary(self) -> list[str]:
        change, time = self.change, self.units.time
        parts = [counted(len(change.new), "station")]
        parts += [counted(sum(change.crews.values()), "person")] * (change.line.max_crew > 1)
        parts.append(f"largest {self._measure} {self.units.with_output(max(change.paces))}")
        parts += [] if change.takt is None else [f"takt {time(change.takt)}"]
        parts += [counted(len(change.moved), "move")] * (change.old is not None)
        old, new = set(change.old_names), set(change.names)
        differing = {
            "Closed": [name for name in change.old_names if name not in new],
            "Opened": [name for name in change.names if old and name not in old],
        }
        lists = (
            f"{verb}: {name_some(map(the_station, names), 5)}."
            for verb, names in differing.items()
            if names
        )
        told = [*textwrap.wrap(f"{', '.join(parts)}.", _LINE_LETTERS), *lists]
        if change.line.products:
            told.append(
                "A pace is that of the station's heaviest product, and a time the task's longest."
                if change.heaviest
                else "Paces and times are averages over the mix."
            )
        return told

    def _people(self) -> None:
        change = self.change
        rows: list[_Row] = []
        for number, each in enumerate(change.transfers, 1):
            source = each.from_station and the_station(change.old_names[each.from_station - 1])
            target = each.to_station and the_station(change.names[each.to_station - 1])
            way = f"from {source or 'outside the line'} to {target or 'other work'}"
            rows.append(([number, counted(each.people, "person"), "", way], _TASK))
        header = ["Move", "People", "", "Stations"]
        self._section([(["Changes of people"], _BAND), (header, _HEADER), *rows])

    def _moves(self) -> None:
        change = self.change
        moved = [task for tasks in change.work for task in tasks if task in change.moved]
        for task in moved:
            self._leaving.setdefault(change.old_home[task], []).append(task)
        rows: list[_Row] = [
            (self._task(i, task, f"from {self._origin(task)} to {change.home[task]}"), _TASK)
            for i, task in enumerate(moved, 1)
        ]
        if rows:
            self._section([(["Moves"], _BAND), (self._header("Move", "Stations"), _HEADER), *rows])

    def _station(self, k: int) -> None:
        change, time, takt = self.change, self.units.time, self.change.takt
        name, tasks, load = change.names[k], change.work[k], change.paces[k]
        option = option_of(change.new[k])
        has_option = option != 1 or change.line.max_crew > 1
        taken = f"{counted(option, 'person') if isinstance(option, int) else option}, " * has_option
        heading = f"{capitalised(the_station(name))}: {taken}{self._measure} {time(load)}"
        band = _BAND
        if takt is not None and load > takt:
            heading += f", which is {time(load - takt)} over takt"
            band = _BAND._replace(colour=OVER_ROW)
        elif takt is not None:
            heading += f", idle {time(takt - load)}"
        last = "" if change.old is None else "Change"
        rows: list[_Row] = [([heading], band)]
        if loads := [f"{product} {time(x[k])}" for product, x in change.product_loads.items()]:
            told = textwrap.wrap(f"Loads: {', '.join(loads)}", _LINE_LETTERS)
            rows += [([text], _LINE) for text in told]
        rows.append((self._header("Step", last), _HEADER))
        for step, task in enumerate(tasks, 1):
            remark = "new task" if last and task not in change.old_home else ""
            if task in change.moved:
                remark = f"comes from {self._origin(task)}"
            style = _TASK._replace(colour=MOVED_ROW, is_bold=True) if remark else _TASK
            rows.append((self._task(step, task, remark), style))
        for task in self._leaving.get(name, ()):
            remark = f"goes to {the_station(change.home[task])}"
            rows.append((["out", self.units.task(task), "", remark], _TASK))
        self._section(rows)

    def _origin(self, task: Task) -> str:
        return the_station(self.change.old_home[task])

    def _header(self, first: str, last: str) -> list[object]:
        return [first, "Task", with_unit("Time", self.change.line), last]

    def _task(self, number: int, task: Task, remark: str) -> list[object]:
        line = self.change.line
        label = self.units.task(task)
        if line.product_times is not None:
            own = line.product_times[task].items()
            label += f": {', '.join(f'{name} {self.units.time(x)}' for name, x in own) or 'none'}"
        return [number, label, time_cell(line.times[task], line), remark]

    def _section(self, rows: Sequence[_Row]) -> None:
        rows = [(x, style._replace(lines=_lines(x)) if style.lines else style) for x, style in rows]
        lines = 1 + sum(style.lines or 1 for _, style in rows)
        if self._lines + lines > _PAGE >= lines:
            self.page_ends.append(len(self.rows))
            self._lines = 0
        self._lines = (self._lines + lines - 1) % _PAGE + 1
        for values, style in rows:
            cells = [x if isinstance(x, Stored) else Stored(x or None) for x in values]
            self.rows.append(cells + [Stored(None)] * (len(_WIDTHS) - len(cells)))
            self.styles[len(self.rows)] = style
        self.rows.append([])


def _lines(values: Sequence[object]) -> int:
    """Return the number of lines that a row's longest text takes."""
    lines = 1
    for text, width in zip(values, _WIDTHS, strict=True):
        if isinstance(text, str) and (length := text_width(text)) > width:
            lines = max(lines, len(textwrap.wrap(text, int(width * len(text) / length))))
    return lines
