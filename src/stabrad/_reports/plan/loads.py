"""A plan's sheet of the stations' loads, with their chart."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from openpyxl.chart import BarChart, LineChart, Reference
from openpyxl.chart.label import DataLabel, DataLabelList
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from stabrad._model.instance import manual_tasks
from stabrad._model.tasks import Task, crew_of
from stabrad._readers.parsed import Stored
from stabrad._readers.tables.headers.note import LOADS_SHEET
from stabrad._readers.tables.sources.grid import letter
from stabrad._reports.plan.change import Change
from stabrad._reports.plan.figures import Figures, crew_figures, load_figures, output_figures
from stabrad._reports.plan.shown import OVER_ROW, is_clock, text_width, time_cell, with_unit
from stabrad._reports.workbooks import Book, RowStyle

MOST_BARS = 100

_COLOURS = {"Manual": "9DC3E6", "Automated": "C9C9C9", "Moved": "F4B183"}
_LIMIT = "C00000"
# Excel draws at most 255 series.
_MOST_BLOCKS = 250
_LIMIT_COLUMN, _FIRST_BLOCK_COLUMN = 3, 16
_CLOCK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600)
# The chart, the share of its width that the bars fill, and a label's average letter, in cm.
_WIDTH, _HEIGHT, _FILLED, _LETTER = 26, 12, 0.78, 0.145
# A longer label may be wrapped, and so grow out of its block.
_LABEL_POINTS, _MOST_LETTERS = 8, 30
# A block has room for a line of text if the highest bar is less than so many times as high.
_MOST_LINES = 20
_ROWS_OF_CHART, _MOST_ROWS_ABOVE_CHART = 26, 16


class _Block(NamedTuple):
    """A series of the chart, with its time in the stations, from 0, that it has a part in."""

    label: str
    sort: str
    times: dict[int, Fraction]


def add_loads(book: Book, change: Change) -> None:
    """Add the sheet."""
    _Loads(change).add_to(book)


class _Loads:
    def __init__(self, change: Change) -> None:
        self.change, self.line, self.names = change, change.line, change.names
        self.limit = max(change.paces) if change.takt is None else change.takt
        self.limit_name = "Cycle time" if change.takt is None else "Takt"
        self.top = max(self.limit, *change.paces)
        self.room = min(int(_WIDTH * _FILLED / len(self.names) / _LETTER), _MOST_LETTERS)
        self.measure = "Pace" if change.is_paced else "Load"
        self.figures = self._figures()
        self.first_block = max(_FIRST_BLOCK_COLUMN, len(self.figures) + 8)
        self.blocks = self._blocks() if len(self.names) <= MOST_BARS else []

    def add_to(self, book: Book) -> None:
        change, line, limit = self.change, self.line, self.limit
        headers = [
            "Station",
            *(with_unit(w, line) for w in (self.measure, self.limit_name, "Idle")),
        ]
        headers += ["Share used", *self.figures]
        gap = [Stored(None)] * (self.first_block - 1 - len(headers))
        rows = [[*map(Stored, headers), *gap, *(Stored(block.label) for block in self.blocks)]]
        for k, (name, load) in enumerate(zip(self.names, change.paces, strict=True)):
            row = [Stored(name), *(time_cell(x, line) for x in (load, limit, limit - load))]
            row.append(Stored(float(load / limit) if limit else None, "0%"))
            row += (cells[k] for cells in self.figures.values())
            parts = (time_cell(block.times.get(k), line) for block in self.blocks)
            rows.append([*row, *gap, *parts])
        if change.is_paced and self.blocks:
            for row, label in zip(rows, self._categories(), strict=True):
                row.append(Stored(label))
        over = RowStyle(colour=OVER_ROW, width=len(headers))
        styles = {number: over for number, load in enumerate(change.paces, 2) if load > limit}
        sheet = book.add_table(LOADS_SHEET, rows, 1, styles)
        if not self.blocks:
            return
        sheet.add_chart(self._chart(sheet), f"A{len(rows) + 2}")
        sheet.print_area = f"A1:{letter(self.first_block - 2)}{len(rows) + _ROWS_OF_CHART}"
        if len(rows) > _MOST_ROWS_ABOVE_CHART:
            sheet.row_breaks.append(Break(len(rows)))
        else:
            sheet.page_setup.fitToHeight = 1

    def _figures(self) -> Figures:
        change, figures = self.change, {}
        if change.old is not None:
            figures["Moved in"] = [Stored(len(change.moved.intersection(x))) for x in change.new]
        if self.line.max_crew > 1:
            figures["Crew"] = list(map(Stored, change.crews.values()))
        return figures | crew_figures(change) | load_figures(change) | output_figures(change)

    def _categories(self) -> list[str]:
        """Return the title of the chart's axis, and each bar's label, with its crew and product."""
        parts: dict[str, Iterable[object]] = {}
        if self.line.max_crew > 1:
            parts["people"] = self.change.crews.values()
        if self.change.heaviest:
            parts["heaviest product"] = self.change.heaviest
        if not parts:
            return ["Station", *self.names]
        rows = [("Station", *parts), *zip(self.names, *parts.values(), strict=True)]
        return [f"{name} ({', '.join(map(str, more))})" for name, *more in rows]

    def _blocks(self) -> list[_Block]:
        """Return a block for each task, or for each sort of task where they are too many."""
        change, manual = self.change, manual_tasks(self.line)
        has_each = len(self.line.times) <= _MOST_BLOCKS
        blocks, sums = [], {sort: _Block(sort, sort, {}) for sort in _COLOURS}
        for k, tasks in enumerate(change.work):
            for task in tasks:
                sort = "Manual" if task in manual else "Automated"
                sort, time = "Moved" if task in change.moved else sort, change.times[task]
                time /= crew_of(change.new[k])
                if has_each:
                    blocks.append(_Block(self._label(task), sort, {k: time}))
                else:
                    sums[sort].times[k] = sums[sort].times.get(k, 0) + time
        return blocks or [block for block in sums.values() if block.times]

    def _label(self, task: Task) -> str:
        """Return as much of a task's id and name as a bar is wide, or else its id."""
        label = " ".join(f"{task} {self.line.names.get(task, '')}".split())
        if text_width(label) <= self.room:
            return label
        start = label[: self.room]
        while start and text_width(f"{start}…") > self.room:
            start = start[:-1]
        # A word that is cut short still tells its task, but a code does not.
        is_code = any(map(str.isdigit, str(task)))
        least = len(str(task)) + 4 if is_code else 5
        return f"{start.rstrip()}…" if len(start) >= least else str(task)

    def _chart(self, sheet: Worksheet) -> BarChart:
        def columns(first: int, count: int = 1, top: int = 1) -> Reference:
            return Reference(sheet, first, top, first + count - 1, len(self.names) + 1)

        categories = self.first_block + len(self.blocks) if self.change.is_paced else 1
        bars = BarChart(grouping="stacked", gapWidth=15, overlap=100)
        bars.add_data(columns(self.first_block, len(self.blocks)), titles_from_data=True)
        bars.set_categories(columns(categories, top=2))
        for series, block in zip(bars.series, self.blocks, strict=True):
            series.graphicalProperties = _paint(_COLOURS[block.sort], "FFFFFF")
            series.dLbls = self._labels(block)
        limit = LineChart()
        limit.add_data(columns(_LIMIT_COLUMN), titles_from_data=True)
        limit.set_categories(columns(categories, top=2))
        [series] = limit.series
        series.graphicalProperties, series.smooth = _paint(None, _LIMIT, 22_225), False
        # A line needs two stations, and a mark does not.
        series.marker.symbol, series.marker.size = "none" if self.names[1:] else "dash", 12
        series.marker.graphicalProperties = _paint(_LIMIT, _LIMIT)
        self._frame(bars)
        bars += limit
        return bars

    def _labels(self, block: _Block) -> DataLabelList:
        """Label a block only where the label stays inside it."""
        hidden = dict.fromkeys(("showVal", "showCatName", "showLegendKey", "showPercent"), False)
        font = ParagraphProperties(defRPr=CharacterProperties(sz=100 * _LABEL_POINTS))
        small = RichText(p=[Paragraph(font, r=[])])
        labels = [
            DataLabel(k, showSerName=True, txPr=small, **hidden)
            for k, time in block.times.items()
            if _MOST_LINES * time > self.top and text_width(block.label) <= self.room
        ]
        return DataLabelList(labels, showSerName=False, txPr=small, **hidden)

    def _frame(self, bars: BarChart) -> None:
        sorts = {block.sort for block in self.blocks}
        key = [f"red: {self.limit_name.lower()}"]
        key += ["orange: moved"] * ("Moved" in sorts) + ["grey: automated"] * ("Automated" in sorts)
        bars.title, bars.legend = f"{self.measure}s ({'; '.join(key)})", None
        bars.x_axis.title, bars.y_axis.title = self._categories()[0], with_unit("Time", self.line)
        for each in (bars, bars.x_axis, bars.y_axis):
            each.title.overlay = False  # type: ignore[union-attr]
        bars.x_axis.delete = bars.y_axis.delete = False
        bars.y_axis.scaling.min, bars.width, bars.height = 0, _WIDTH, _HEIGHT
        bars.y_axis.majorGridlines.spPr = _paint(None, "E5E5E5")  # type: ignore[union-attr]
        if is_clock(self.line):
            step = next((s for s in _CLOCK_STEPS if 8 * s >= self.top), None)
            bars.y_axis.majorUnit = step and step / 86_400
            bars.y_axis.number_format = "[m]:ss"


def _paint(fill: str | None, edge: str, width: int = 9525) -> GraphicalProperties:
    return GraphicalProperties(solidFill=fill, ln=LineProperties(solidFill=edge, w=width))
