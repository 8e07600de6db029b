"""The sheets of an XLSX workbook."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from functools import cached_property, lru_cache
from types import SimpleNamespace
from typing import Any

from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import is_date_format
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from stabrad._model.errors import InputError, excerpt
from stabrad._model.limits import MAX_CELLS, MAX_SHEET_ROWS
from stabrad._readers.containers import count_elements, damaged
from stabrad._readers.tables.sources.grid import Cell, Grid, Kind, Row, require_few_cells
from stabrad._readers.tables.sources.values import clock_cell, value_cell

_LITERAL = re.compile(r'"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]|am/pm', re.IGNORECASE)
# The built-in formats of East Asian editions, which openpyxl does not know.
_ASIAN_CLOCKS = {32, 33}
_ASIAN_DATES = {*range(27, 37), *range(50, 59)} - _ASIAN_CLOCKS
_EMPTY_CELL = re.compile(rb"<c r=[^<>]*/>")
_EMPTY_ROW = re.compile(rb"<row r=[^<>]*(?:/>|></row>)")
_ELEMENTS_PER_CELL = 3
_UNCOMPUTED = Cell("=", Kind.UNCOMPUTED)


class _Parser(WorkSheetParser):
    """openpyxl's public readers give a formula or its value, and spell out every empty cell."""

    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell: dict[str, Any] = super().parse_cell(element)
        return cell | {"is_formula": element.find(FORMULA_TAG) is not None}


class Sheet:
    """A sheet, which is parsed when it is first needed."""

    def __init__(self, book: Any, name: str, is_hidden: bool, part: str) -> None:
        self._book, self.name, self.is_hidden, self._part = book, name, is_hidden, part
        self._styles: Any = SimpleNamespace(parent=book.wb)

    @cached_property
    def _xml(self) -> bytes:
        with _reading():
            xml: bytes = self._book.archive.read(self._part)
        # Formats alone can run to the last row. They may go where each cell says where it is.
        if xml.count(b"<c ") + xml.count(b"<c>") == xml.count(b'<c r="') and b"<row>" not in xml:
            return _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", xml))
        return xml

    @cached_property
    def excess(self) -> str:
        """The limit that it is past, if any."""
        if self._xml.count(b"<row") + self._xml.count(b":row ") > MAX_SHEET_ROWS:
            return f"{MAX_SHEET_ROWS:,} rows"
        cells = self._xml.count(b"<c ") + self._xml.count(b"<c/")
        is_full = max(cells, count_elements(self._xml) // _ELEMENTS_PER_CELL) > MAX_CELLS
        return f"{MAX_CELLS:,} cells" if is_full else ""

    @cached_property
    def grid(self) -> Grid:
        """Its cells, with formulas as their stored values."""
        if self.excess:
            raise InputError(
                f"sheet {excerpt(self.name)} is past the limit of {self.excess}; "
                "copy the tasks to a new workbook"
            )
        with _reading():
            parser = _Parser(io.BytesIO(self._xml), self._book.shared_strings, data_only=True)
            rows: dict[int, Row] = {}
            formulas = []
            for _, found in parser.parse():
                for raw in found:
                    is_formula = raw.pop("is_formula")
                    if cell := self._cell(raw, is_formula):
                        row = rows.setdefault(raw["row"], Row(raw["row"], {}))
                        row.cells[raw["column"] - 1] = cell
                        formulas += [(row, raw["column"] - 1)] * is_formula
            _fill_merged(rows, parser.merged_cells.mergeCell if parser.merged_cells else ())
            sizes = parser.row_dimensions.items()
            hidden = {int(n) for n, size in sizes if size.get("hidden") in ("1", "true")}
        # Some libraries store 0 for every formula, and leave the computing to Excel.
        if len(formulas) > 1 and all(row[column].text == "0" for row, column in formulas):
            for row, column in formulas:
                row.cells[column] = _UNCOMPUTED
        ordered = [rows[number] for number in sorted(rows)]
        return Grid(ordered, f"sheet {excerpt(self.name)}", hidden_rows=frozenset(hidden))

    def _cell(self, raw: dict[str, Any], is_formula: bool) -> Cell | None:
        value = raw["value"]
        if value is None:
            return _UNCOMPUTED if is_formula and raw["data_type"] != "str" else None
        if isinstance(value, bool) or not isinstance(value, int | float):
            cell = value_cell(value)
            return cell if cell.text else None
        styled: Any = ReadOnlyCell(self._styles, **raw)
        code = styled.style_array.numFmtId if raw["style_id"] else 0
        if code in _ASIAN_CLOCKS or (code and _is_clock(styled.number_format)):
            return clock_cell(value * 86_400)
        if code in _ASIAN_DATES or (code and is_date_format(styled.number_format)):
            return Cell(str(value), Kind.DATE)
        if code and "%" in _LITERAL.sub("", styled.number_format):
            return Cell(f"{Decimal(f'{value:.15g}').scaleb(2):f}%")
        return value_cell(value)


def open_workbook(data: bytes) -> list[Sheet]:
    """Return the sheets of a workbook that `is_workbook` has accepted."""
    with _reading():
        # These are the steps of load_workbook, short of parsing every sheet to learn its size.
        book: Any = ExcelReader(io.BytesIO(data), read_only=True, keep_links=False)
        book.read_manifest()
        book.read_strings()
        book.read_workbook()
        apply_stylesheet(book.archive, book.wb)
        return [
            Sheet(book, sheet.name, sheet.state != "visible", link.target)
            for sheet, link in book.parser.find_sheets()
            if link.Type.endswith("/worksheet")
        ]


@contextmanager
def _reading() -> Iterator[None]:
    # openpyxl warns of the styles and extensions that it drops, and raises errors of every type.
    with warnings.catch_warnings(action="ignore"):
        try:
            yield
        except InputError:
            raise
        except Exception as error:
            raise damaged(error) from None


@lru_cache(maxsize=256)
def _is_clock(number_format: str) -> bool:
    codes = _LITERAL.sub("", number_format.partition(";")[0]).lower()
    return bool(re.search(r"[hs]|\[m", codes)) and not re.search("[dy]|general", codes)


def _fill_merged(rows: dict[int, Row], ranges: Any) -> None:
    filled = 0
    last_row = max(rows, default=0)
    last_column = max((max(row.cells) for row in rows.values()), default=0)
    for merged in ranges:
        top, left = merged.min_row, merged.min_col - 1
        if top not in rows or left not in rows[top].cells:
            continue
        copy = rows[top][left]._replace(merged=True)
        columns = range(left, min(merged.max_col, last_column + 1))
        numbers = range(top, min(merged.max_row, last_row) + 1)
        require_few_cells(filled := filled + len(columns) * len(numbers))
        for row in (rows[number] for number in numbers if number in rows):
            for column in columns:
                row.cells.setdefault(column, copy)
