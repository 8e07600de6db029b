"""Opens a workbook of any kind.

python-calamine gives the values of ``.xls``, ``.xlsb`` and ``.ods`` files. It gives no number
formats or fonts, takes an error such as #REF! for a blank, and sets memory aside for a sheet's
whole rectangle. So each sheet's `Look` is read first.
"""

import io
from collections.abc import Iterable
from typing import Any

from stabrad._model.limits import MAX_CELLS, MAX_SHEET_ROWS
from stabrad._readers.containers import workbook_kind
from stabrad._readers.parsed import Stored
from stabrad._readers.tables.sources.books.binary_looks import xls_looks, xlsb_looks
from stabrad._readers.tables.sources.books.ods_looks import ods_looks
from stabrad._readers.tables.sources.books.package import Package
from stabrad._readers.tables.sources.books.sheet import (
    Look,
    Range,
    Sheet,
    put,
    reading,
    strike,
    too_large,
)
from stabrad._readers.tables.sources.books.xlsx import xlsx_sheets
from stabrad._readers.tables.sources.grid import UNCOMPUTED, Row

# The rectangles of all sheets together, which are mostly blank.
_MOST_SPANNED = 5 * MAX_CELLS


class _CalamineSheet(Sheet):
    def __init__(self, book: Any, name: str, is_hidden: bool, look: Look) -> None:
        super().__init__(name, is_hidden)
        self._book, self._look = book, look

    @property
    def excess(self) -> str:
        if self._look.height > MAX_SHEET_ROWS:
            return f"{MAX_SHEET_ROWS:,} rows"
        return f"{MAX_CELLS:,} cells" if self._look.height * self._look.width > MAX_CELLS else ""

    def _parse(self) -> tuple[dict[int, Row], Iterable[Range], Iterable[int]]:
        look, sheet = self._look, self._book.get_sheet_by_name(self.name)
        rows: dict[int, Row] = {}
        for number, values in enumerate(sheet.to_python(skip_empty_area=False), 1):
            for column, value in enumerate(values):
                if value != "" and (place := (number, column)) not in look.values:
                    put(rows, *place, Stored(value, look.formats.get(place, "General")))
        for place, value in look.values.items():
            put(rows, *place, Stored(value, look.formats.get(place, "General")))
        for number, column in look.uncomputed:
            row = rows.setdefault(number, Row(number, {}))
            row.cells[column], row.stored[column] = UNCOMPUTED, Stored(None)
        strike(rows, look.struck)
        return rows, look.merged, look.hidden_rows


def open_workbook(data: bytes) -> list[Sheet]:
    """Return the sheets of a workbook that `is_workbook` has accepted."""
    with reading():
        kind = workbook_kind(data)
        if kind == "xlsx":
            return xlsx_sheets(Package(data))
        looks = {"xls": xls_looks, "xlsb": xlsb_looks, "ods": ods_looks}[kind](data)
        spans = {name: look.height * look.width for name, look in looks.items()}
        if sum(spans.values()) > _MOST_SPANNED:
            raise too_large(max(spans, key=spans.__getitem__), f"{MAX_CELLS:,} cells")
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return [
            _CalamineSheet(
                book, each.name, each.visible != SheetVisibleEnum.Visible, looks[each.name]
            )
            for each in book.sheets_metadata
            if each.typ == SheetTypeEnum.WorkSheet
        ]
