"""Workbooks in which users' text stays text, and their numbers keep every digit.

openpyxl writes the styles, charts and page setup. The cells are written here, since it rounds
numbers to 16 digits and takes many seconds for a long table.
"""

import datetime
import io
import re
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import NamedTuple

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils.datetime import MAC_EPOCH, to_excel
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from stabrad._readers.parsed import Stored
from stabrad._readers.tables.sources.books.sheet import Range, Sheet, put, strike
from stabrad._readers.tables.sources.grid import Row, Strike, letter
from stabrad._readers.text import FORMULA_STARTS

# The most characters that a cell of Excel's holds. One beyond 16 bits counts as two.
_LONGEST_TEXT = 32_767
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_NO_CELLS = re.compile(rb"<sheetData\s*(/>|></sheetData>)")
_DIMENSION = re.compile(rb'(?<=<dimension ref=")[^"]*')
_MOMENTS = {
    datetime.datetime: "yyyy-mm-dd hh:mm:ss",
    datetime.date: "yyyy-mm-dd",
    datetime.time: "h:mm:ss",
    datetime.timedelta: "[h]:mm:ss",
}
_WIDEST, _ROWS_MEASURED = 50, 1000
_LINE_POINTS, _HIGHEST_ROW = 15, 409

Rows = Sequence[Sequence[Stored]]


class RowStyle(NamedTuple):
    """How a row's first `width` cells look, or all. Text is wrapped if the row has `lines`."""

    is_bold: bool = False
    colour: str | None = None
    width: int | None = None
    size: int = 11
    lines: int = 0
    is_ruled: bool = False
    is_struck: bool = False


_PLAIN = RowStyle()


class _HeldSheet(Sheet):
    """A sheet as it will be read from its file, which takes a fraction of the time to make."""

    excess = ""

    def __init__(self, name: str, rows: Rows) -> None:
        super().__init__(name, is_hidden=False)
        self._held = rows

    def _parse(self) -> tuple[dict[int, Row], Iterable[Range], Iterable[int]]:
        rows: dict[int, Row] = {}
        struck = {}
        for number, row in enumerate(self._held, 1):
            for column, cell in enumerate(row):
                if cell.value is not None:
                    put(rows, number, column, cell)
                if cell.is_struck:
                    struck[number, column] = Strike.WHOLE
        strike(rows, struck)
        return rows, (), ()


class Book:
    """A workbook that is put together sheet by sheet.

    Attributes
    ----------
    sheets
        Its sheets, with each cell as the file holds it.
    """

    def __init__(self, counts_from_1904: bool = False) -> None:
        self._book = Workbook()
        self._book.remove(self._book.worksheets[0])
        if counts_from_1904:
            self._book.epoch = MAC_EPOCH
        self._styles: dict[tuple[str, RowStyle], int] = {}
        self._contents: list[tuple[str, str]] = []
        self.sheets: list[Sheet] = []

    def add(self, name: str, rows: Rows, styles: Mapping[int, RowStyle]) -> Worksheet:
        """Add a sheet, with `styles` for some of its rows by their numbers from 1."""
        sheet: Worksheet = self._book.create_sheet(name)
        rows = [list(map(self._held, row)) for row in rows]
        self.sheets.append(_HeldSheet(name, rows))
        letters = [letter(column) for column in range(max(map(len, rows)))]
        cells = "".join(
            self._row(number, row, styles.get(number, _PLAIN), letters)
            for number, row in enumerate(rows, 1)
        )
        self._contents.append((f"A1:{letters[-1]}{len(rows)}", f"<sheetData>{cells}</sheetData>"))
        return sheet

    def add_table(
        self, name: str, rows: Rows, header: int = 1, styles: Mapping[int, RowStyle] | None = None
    ) -> Worksheet:
        """Add a table whose `header` is in that row, to print on one page's width."""
        sheet = self.add(name, rows, {header: RowStyle(is_bold=True), **(styles or {})})
        for column, width in _widths(rows[header - 1 : header + _ROWS_MEASURED]).items():
            sheet.column_dimensions[letter(column)].width = min(width + 3, _WIDEST)
        sheet.freeze_panes, sheet.print_title_rows = f"A{header + 1}", f"{header}:{header}"
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_setup.fitToHeight, sheet.page_setup.orientation = 0, "landscape"
        return sheet

    def content(self) -> bytes:
        """Return the file."""
        self._book.save(frame := io.BytesIO())
        paths = (sheet.path.lstrip("/") for sheet in self._book.worksheets)
        contents, out = dict(zip(paths, self._contents, strict=True)), io.BytesIO()
        with (
            zipfile.ZipFile(frame) as parts,
            zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as file,
        ):
            for path in parts.namelist():
                part = parts.read(path)
                if path in contents:
                    dimension, cells = (each.encode() for each in contents[path])
                    before, _, after = _NO_CELLS.split(_DIMENSION.sub(dimension, part))
                    part = before + cells + after
                file.writestr(path, part)
        return out.getvalue()

    def _row(self, number: int, row: Sequence[Stored], style: RowStyle, letters: list[str]) -> str:
        cells = []
        for column, (value, number_format, _, is_struck) in enumerate(row):
            look = style if style.width is None or column < style.width else _PLAIN
            if is_struck:
                look = look._replace(is_struck=True)
            if value is not None or look.colour or look.is_ruled:
                place, style_id = f"{letters[column]}{number}", self._style(number_format, look)
                cells.append(f'<c r="{place}" s="{style_id}"{_rest_of_cell(value)}')
        # Not every spreadsheet makes room for wrapped text by itself.
        points = min(style.lines * _LINE_POINTS, _HIGHEST_ROW)
        height = f' ht="{points}" customHeight="1"' if points else ""
        return f'<row r="{number}"{height}>{"".join(cells)}</row>' if cells else ""

    def _held(self, cell: Stored) -> Stored:
        """Return a cell with a date or a time as a number of days, and with text that fits."""
        value, number_format, origin, is_struck = cell
        if value is None or isinstance(value, int | float):
            return cell
        # Excel shows no date before 1900.
        if (usual := _MOMENTS.get(type(value))) and getattr(value, "year", 1900) >= 1900:
            days = to_excel(value, self._book.epoch)  # type: ignore[no-untyped-call]
            number_format = usual if number_format == "General" else number_format
            return Stored(days, number_format, origin, is_struck)
        text = _cut(str(value))
        # The format of text keeps it text when the cell is edited.
        if number_format == "General" or text.startswith(FORMULA_STARTS):
            number_format = "@"
        return Stored(text, number_format, origin, is_struck)

    def _style(self, number_format: str, style: RowStyle) -> int:
        if (known := self._styles.get((number_format, style))) is not None:
            return known
        cell = WriteOnlyCell(self._book.worksheets[0])
        cell.number_format = _UNWRITABLE.sub("", number_format)
        cell.font = Font(
            name="Calibri", size=style.size, bold=style.is_bold, strike=style.is_struck
        )
        # Numbers on the right would run into the text of the next column.
        cell.alignment = Alignment("left", "top", wrap_text=bool(style.lines))
        if style.colour:
            cell.fill = PatternFill("solid", fgColor=style.colour)
        if style.is_ruled:
            cell.border = Border(bottom=Side("thin", "BFBFBF"))
        return self._styles.setdefault((number_format, style), cell.style_id)


def _rest_of_cell(value: object) -> str:
    """Return the XML of a cell that follows its place and style."""
    if value is None:
        return "/>"
    if isinstance(value, bool):
        return f' t="b"><v>{value:d}</v></c>'
    if not isinstance(value, str):
        return f"><v>{repr(value).removesuffix('.0')}</v></c>"
    text = escape(_UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", value), quote=False)
    return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'


def _cut(text: str) -> str:
    if 2 * len(text) <= _LONGEST_TEXT:
        return text
    return text.encode("utf-16-le", "replace")[: 2 * _LONGEST_TEXT].decode("utf-16-le", "ignore")


def _widths(rows: Rows) -> dict[int, int]:
    widths: dict[int, int] = {}
    for row in rows:
        filled = {column: cell for column, cell in enumerate(row) if cell.value is not None}
        # A note may run on over the empty cells beside it.
        for column, (value, number_format, *_) in filled.items() if len(filled) > 1 else ():
            shown = f"{value:.10g}" if isinstance(value, float) else str(value)
            if number_format != "General" and isinstance(value, float):
                shown = f"{value:.2f}"
            widths[column] = max(widths.get(column, 0), len(shown), len(number_format))
    return widths
