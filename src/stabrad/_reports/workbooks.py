"""Workbooks in which users' text stays text."""

import io
import re
from collections.abc import Sequence

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from stabrad._readers.parsed import Stored
from stabrad._readers.tables.sources.grid import letter, text_cell
from stabrad._reports.sheets import guarded

_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_WIDEST = 50
_LEFT = Alignment(horizontal="left")


def task_book(rows: Sequence[Sequence[Stored]], header: int = 1, name: str = "Tasks") -> Workbook:
    """Return a workbook of one sheet, whose `header` is in that row, from 1."""
    book = Workbook()
    book.worksheets[0].title = name
    fill_sheet(book.worksheets[0], rows, header)
    return book


def fill_sheet(sheet: Worksheet, rows: Sequence[Sequence[Stored]], header: int = 1) -> None:
    """Write the rows, in columns that are wide enough, to print on one page's width."""
    widths: dict[int, int] = {}
    for number, row in enumerate(rows, 1):
        # A title or a note may run on over the empty cells beside it.
        is_lone = number < header or sum(each.value is not None for each in row) < 2
        for column, stored in enumerate(row, 1):
            if stored.value is not None:
                _put(sheet, number, column, stored)
                shown = f"{stored.value:.6g}" if isinstance(stored.value, float) else stored.value
                width = max(len(str(shown)), len(stored.number_format)) * (not is_lone)
                widths[column] = max(widths.get(column, 0), width)
    for column, width in widths.items():
        sheet.column_dimensions[letter(column - 1)].width = min(width + 3, _WIDEST)
    for cell in sheet[header]:
        cell.font = Font(name="Calibri", size=11, bold=True)
    sheet.freeze_panes, sheet.print_title_rows = f"A{header + 1}", f"{header}:{header}"
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.fitToHeight, sheet.page_setup.orientation = 0, "landscape"


def shade(sheet: Worksheet, row: int, width: int, colour: str) -> None:
    """Colour the first cells of a row."""
    for column in range(1, width + 1):
        sheet.cell(row, column).fill = PatternFill("solid", fgColor=colour)


def book_bytes(book: Workbook) -> bytes:
    """Return the content of a workbook's file."""
    book.save(out := io.BytesIO())
    return out.getvalue()


def _put(sheet: Worksheet, row: int, column: int, stored: Stored) -> None:
    cell, value = sheet.cell(row, column), stored.value
    if isinstance(value, str):
        # Reading strips what looks like a guard against formulas, so such text needs one more.
        text = value if text_cell(value).text == text_cell(guarded(value)).text else guarded(value)
        cell.value = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
        cell.data_type, cell.number_format = "s", "@"
    else:
        cell.value = value  # type: ignore[assignment]
        if stored.number_format != "General":
            cell.number_format = _UNWRITABLE.sub("", stored.number_format)
    # Numbers on the right would run into the text of the next column.
    cell.alignment = _LEFT
