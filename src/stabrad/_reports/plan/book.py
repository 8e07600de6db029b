"""A plan as a workbook: its table, and a sheet of the stations with their chart."""

from fractions import Fraction
from typing import NamedTuple

from openpyxl.chart import BarChart, LineChart, Reference
from openpyxl.chart.label import DataLabel, DataLabelList
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.worksheet.worksheet import Worksheet

from stabrad._readers.parsed import Stored
from stabrad._reports.plan.change import Change
from stabrad._reports.plan.layout import Layout
from stabrad._reports.workbooks import book_bytes, fill_sheet, shade, task_book

_COLOURS = {"Manual": "9DC3E6", "Automated": "C9C9C9", "Moved": "F4B183"}
_MOVED_ROW, _OVER_ROW, _LIMIT = "FCE4D6", "FFC7CE", "C00000"
# Excel draws at most 255 series.
_MOST_BLOCKS = 250
_LIMIT_COLUMN, _FIRST_BLOCK_COLUMN = 3, 16
_CLOCK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600)


class _Block(NamedTuple):
    """A series of the chart, with its time in the stations, from 0, that it has a part in."""

    label: str
    sort: str
    times: dict[int, Fraction]


def plan_book(layout: Layout, change: Change) -> bytes:
    """Return the file."""
    book = task_book(layout.rows, layout.header, "Plan")
    for row in layout.marked:
        shade(book.worksheets[0], row, len(layout.rows[row - 1]), _MOVED_ROW)
    _Stations(change, layout.stations).fill(book.create_sheet("Stations"))
    return book_bytes(book)


class _Stations:
    def __init__(self, change: Change, names: list[str]) -> None:
        self.change, self.names, line = change, names, change.line
        self.loads = [sum((line.times[t] for t in tasks), Fraction()) for tasks in change.new]
        self.limit = max(self.loads) if change.takt is None else change.takt
        self.limit_name = "Cycle time" if change.takt is None else "Takt"
        self.top = max(self.limit, *self.loads)
        self.is_clock = line.clock and line.unit == "s"
        self.unit = " (m:ss)" if self.is_clock else f" ({line.unit})" if line.unit else ""
        self.blocks = self._blocks()

    def fill(self, sheet: Worksheet) -> None:
        headers = ["Station", *(f"{w}{self.unit}" for w in ("Load", self.limit_name, "Idle"))]
        headers += ["Share used", *["Moved in"] * (self.change.old is not None)]
        gap = [Stored(None)] * (_FIRST_BLOCK_COLUMN - 1 - len(headers))
        rows = [[*map(Stored, headers), *gap, *(Stored(block.label) for block in self.blocks)]]
        for k, (name, load) in enumerate(zip(self.names, self.loads, strict=True)):
            row = [Stored(name), *map(self._time, (load, self.limit, self.limit - load))]
            row.append(Stored(float(load / self.limit) if self.limit else None, "0%"))
            row.append(Stored(len(self.change.moved.intersection(self.change.new[k]))))
            parts = (self._time(block.times.get(k)) for block in self.blocks)
            rows.append([*row[: len(headers)], *gap, *parts])
        fill_sheet(sheet, rows)
        for number, load in enumerate(self.loads, 2):
            if load > self.limit:
                shade(sheet, number, len(headers), _OVER_ROW)
        sheet.add_chart(self._chart(sheet), f"A{len(rows) + 2}")
        sheet.print_area, sheet.page_setup.fitToHeight = f"A1:O{len(rows) + 26}", 1

    def _time(self, time: Fraction | None) -> Stored:
        if time is None or not self.is_clock:
            return Stored(None if time is None else float(time))
        if time < 0:
            # Excel shows a negative clock time as ####.
            return Stored(float(time), '0.0 "s"')
        return Stored(float(time / 86_400), "[m]:ss" if time % 1 == 0 else "[m]:ss.0")

    def _blocks(self) -> list[_Block]:
        """Return a block for each task, or for each sort of task where they are too many."""
        change, line, manual = self.change, self.change.line, set(self.change.line.manual)
        place = {task: i for i, task in enumerate(line.order)}
        blocks = []
        for k, tasks in enumerate(change.new):
            for task in tasks if change.ordered else sorted(tasks, key=place.__getitem__):
                sort = "Manual" if task in manual else "Automated"
                sort = "Moved" if task in change.moved else sort
                label = " ".join(f"{task} {line.names.get(task, '')}".split())
                blocks.append(_Block(label[:40], sort, {k: line.times[task]}))
        if len(blocks) <= _MOST_BLOCKS:
            return blocks
        sums = {sort: _Block(sort, sort, {}) for sort in _COLOURS}
        for block in blocks:
            for k, time in block.times.items():
                sums[block.sort].times[k] = sums[block.sort].times.get(k, 0) + time
        return [block for block in sums.values() if block.times]

    def _chart(self, sheet: Worksheet) -> BarChart:
        def columns(first: int, count: int = 1, top: int = 1) -> Reference:
            return Reference(sheet, first, top, first + count - 1, len(self.names) + 1)

        bars = BarChart(grouping="stacked", gapWidth=15, overlap=100)
        bars.add_data(columns(_FIRST_BLOCK_COLUMN, len(self.blocks)), titles_from_data=True)
        bars.set_categories(columns(1, top=2))
        for series, block in zip(bars.series, self.blocks, strict=True):
            series.graphicalProperties = _paint(_COLOURS[block.sort], "FFFFFF")
            series.dLbls = self._labels(block)
        limit = LineChart()
        limit.add_data(columns(_LIMIT_COLUMN), titles_from_data=True)
        limit.set_categories(columns(1, top=2))
        [series] = limit.series
        series.graphicalProperties, series.smooth = _paint(None, _LIMIT, 22_225), False
        # A line needs two stations, and a mark does not.
        series.marker.symbol, series.marker.size = "none" if self.names[1:] else "dash", 12
        series.marker.graphicalProperties = _paint(_LIMIT, _LIMIT)
        self._frame(bars)
        bars += limit
        return bars

    def _labels(self, block: _Block) -> DataLabelList:
        hidden = dict.fromkeys(("showVal", "showCatName", "showLegendKey", "showPercent"), False)
        roomy = [k for k, time in block.times.items() if 22 * time > self.top]
        labels = [DataLabel(k, showSerName=True, **hidden) for k in roomy if len(self.names) < 26]
        return DataLabelList(labels, showSerName=False, **hidden)

    def _frame(self, bars: BarChart) -> None:
        sorts = {block.sort for block in self.blocks}
        key = [f"red: {self.limit_name.lower()}"]
        key += ["orange: moved"] * ("Moved" in sorts) + ["grey: automated"] * ("Automated" in sorts)
        bars.title, bars.legend = f"Loads ({'; '.join(key)})", None
        bars.x_axis.title, bars.y_axis.title = "Station", f"Time{self.unit}"
        for each in (bars, bars.x_axis, bars.y_axis):
            each.title.overlay = False  # type: ignore[union-attr]
        bars.x_axis.delete = bars.y_axis.delete = False
        bars.y_axis.scaling.min, bars.width, bars.height = 0, 26, 12
        bars.y_axis.majorGridlines.spPr = _paint(None, "E5E5E5")  # type: ignore[union-attr]
        if self.is_clock:
            step = next((s for s in _CLOCK_STEPS if 8 * s >= self.top), None)
            bars.y_axis.majorUnit = step and step / 86_400
            bars.y_axis.number_format = "[m]:ss"


def _paint(fill: str | None, edge: str, width: int = 9525) -> GraphicalProperties:
    return GraphicalProperties(solidFill=fill, ln=LineProperties(solidFill=edge, w=width))
