"""The sheets of an ``.xlsx`` workbook.

openpyxl's public readers give a formula or its value, spell out every empty cell, and warn of
the parts that they drop. Only its parser of rows is used, which does none of that.
"""

import io
import re
from collections.abc import Iterable
from functools import cached_property
from typing import Any
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse
from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, MERGE_TAG, ROW_TAG, WorkSheetParser
from openpyxl.xml.constants import REL_NS

from stabrad._model.limits import MAX_CELLS, MAX_SHEET_ROWS
from stabrad._readers.containers import count_elements
from stabrad._readers.parsed import Stored
from stabrad._readers.tables.sources.books.number_formats import format_of
from stabrad._readers.tables.sources.books.package import Package
from stabrad._readers.tables.sources.books.sheet import Range, Sheet, put, reading, strike
from stabrad._readers.tables.sources.grid import UNCOMPUTED, Row, Strike

_EMPTY_CELL = re.compile(rb"<c r=[^<>]*/>")
_EMPTY_ROW = re.compile(rb"<row r=[^<>]*(?:/>|></row>)")
_ELEMENTS_PER_CELL = 3
_TRUE = ("1", "true")


class _Parser(WorkSheetParser):
    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell: dict[str, Any] = super().parse_cell(element)
        return cell | {"is_formula": element.find(FORMULA_TAG) is not None, "element": element}


class _Book:
    """What the sheets share."""

    def __init__(self, package: Package) -> None:
        self.package, self.root = package, package.xml(package.main)
        texts, styles = package.part("sharedStrings"), package.part("styles")
        items = list(package.xml(texts)) if texts else []
        self.texts = [_text(item) for item in items]
        self._rich = {str(i): x for i, x in enumerate(items) if x.find("{*}r") is not None}
        sheet = package.xml(styles) if styles else Element("styleSheet")
        self.formats, self._struck = _formats(sheet), _struck_styles(sheet)
        self._is_stale = any(
            each.get("fullCalcOnLoad") in _TRUE for each in self.root.iterfind("{*}calcPr")
        )
        self._is_computed = bool(package.part("calcChain")) or any(
            each.get("appName") == "Calc" for each in self.root.iterfind("{*}fileVersion")
        )

    def strike_of(self, cell: Element, style: int) -> Strike:
        """Return how much of a cell is struck through. A run with no font has the cell's."""
        is_struck, kind, item = style in self._struck, cell.get("t"), None
        if kind == "inlineStr":
            item = cell.find("{*}is")
        elif kind == "s" and self._rich:
            item = self._rich.get(cell.findtext("{*}v", ""))
        if item is None or not (runs := item.findall("{*}r")):
            return Strike.WHOLE if is_struck else Strike.NONE
        return Strike.of(
            (_text(run), is_struck if (font := run.find("{*}rPr")) is None else _is_struck(font))
            for run in runs
        )

    def doubts_zeros(self, values: list[object]) -> bool:
        """Tell whether a 0 among the values of a sheet's formulas may stand for no value.

        Some libraries store 0 for a formula, and leave the computing to the spreadsheet.
        """
        are_all_zero = all(value in (0, None) for value in values)
        return self._is_stale or (are_all_zero and (len(values) > 1 or not self._is_computed))


class _XlsxSheet(Sheet):
    def __init__(self, book: _Book, name: str, is_hidden: bool, part: str) -> None:
        super().__init__(name, is_hidden)
        self._book, self._part = book, part
        self.counts_from_1904 = any(
            each.get("date1904") in _TRUE for each in book.root.iterfind("{*}workbookPr")
        )

    @cached_property
    def _xml(self) -> bytes:
        with reading():
            xml = self._book.package.read(self._part)
        # Formats alone can run to the last row. They may go where each cell says where it is.
        if xml.count(b"<c ") + xml.count(b"<c>") == xml.count(b'<c r="') and b"<row>" not in xml:
            return _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", xml))
        return xml

    @cached_property
    def excess(self) -> str:
        if self._xml.count(b"<row") + self._xml.count(b":row ") > MAX_SHEET_ROWS:
            return f"{MAX_SHEET_ROWS:,} rows"
        cells = self._xml.count(b"<c ") + self._xml.count(b"<c/")
        is_full = max(cells, count_elements(self._xml) // _ELEMENTS_PER_CELL) > MAX_CELLS
        return f"{MAX_CELLS:,} cells" if is_full else ""

    def _parse(self) -> tuple[dict[int, Row], Iterable[Range], Iterable[int]]:
        source = io.BytesIO(self._xml)
        parser: Any = _Parser(source, self._book.texts, data_only=True)
        rows: dict[int, Row] = {}
        formulas, merged, struck = [], [], {}
        for _, element in iterparse(source):
            if element.tag == MERGE_TAG:
                merged += [_range(each.attrib["ref"]) for each in element]
            elif element.tag == ROW_TAG:
                for raw in parser.parse_row(element)[1]:
                    if (value := raw["value"]) is not None:
                        value = _unescaped(value) if isinstance(value, str) else value
                        stored = Stored(value, self._book.formats.get(raw["style_id"], "General"))
                        put(rows, raw["row"], raw["column"] - 1, stored)
                    if how := self._book.strike_of(raw["element"], raw["style_id"]):
                        struck[raw["row"], raw["column"] - 1] = how
                    if raw["is_formula"] and (value is not None or raw["data_type"] != "str"):
                        formulas.append((raw["row"], raw["column"] - 1, value))
                element.clear()
        doubts_zeros = self._book.doubts_zeros([value for *_, value in formulas])
        for number, column, value in formulas:
            if value is None or (doubts_zeros and value == 0 and value is not False):
                row = rows.setdefault(number, Row(number, {}))
                row.cells[column], row.stored[column] = UNCOMPUTED, Stored(None)
        strike(rows, struck)
        sizes = parser.row_dimensions.items()
        return rows, merged, [int(n) for n, size in sizes if size.get("hidden") in _TRUE]


def xlsx_sheets(package: Package) -> list[Sheet]:
    """Return the sheets of cells, without those of charts."""
    book = _Book(package)
    sheets: list[Sheet] = []
    for entry in book.root.iterfind("{*}sheets/{*}sheet"):
        kind, part = package.links.get(entry.get(f"{{{REL_NS}}}id", ""), ("", ""))
        if kind == "worksheet":
            is_hidden = entry.get("state", "visible") != "visible"
            sheets.append(_XlsxSheet(book, _unescaped(entry.get("name", "")), is_hidden, part))
    return sheets


def _text(item: Element) -> str:
    """Return a shared text without the phonetic guides that may follow it."""
    return "".join(t.text or "" for t in (*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t")))


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    # A character beyond 16 bits is escaped as two halves.
    return unescape(text).encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _formats(styles: Element) -> dict[int, str]:
    """Return the number format of each style."""
    defined = {
        int(each.attrib["numFmtId"]): _unescaped(each.get("formatCode", ""))
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    numbers = (int(each.get("numFmtId", 0)) for each in styles.iterfind("{*}cellXfs/{*}xf"))
    return {style: format_of(number, defined) for style, number in enumerate(numbers)}


def _struck_styles(styles: Element) -> set[int]:
    fonts = {i for i, font in enumerate(styles.iterfind("{*}fonts/{*}font")) if _is_struck(font)}
    used = (int(each.get("fontId", 0)) for each in styles.iterfind("{*}cellXfs/{*}xf"))
    return {style for style, font in enumerate(used) if font in fonts}


def _is_struck(font: Element) -> bool:
    return any(each.get("val", "1") in _TRUE for each in font.iterfind("{*}strike"))


def _range(written: str) -> Range:
    left, top, right, bottom = (bound or 1 for bound in range_boundaries(written))
    return top, bottom, left - 1, right - 1
