"""The units, errors, struck text, merged cells and hidden rows of an ``.ods`` file.

Beside each value it stores the text that was shown, which tells what the format adds.
"""

import io
import re
import zipfile
from bisect import bisect
from collections.abc import Iterator
from datetime import timedelta
from itertools import product
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from stabrad._model.limits import MAX_CELLS, MAX_NESTING, MAX_SHEET_ROWS
from stabrad._readers.tables.sources.books.sheet import Look, too_large
from stabrad._readers.tables.sources.grid import Strike, is_error

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_PADDED = re.compile(r"-?([^\d.,]*0[^\d.,]?\d[^.,]*?)(?:[.,](\d+))?(\D*)")
_NUMBER = re.compile(r"[-+]?[.,]?\d(?:[\d.,'\s]*\d)?(?:[eE][-+]?\d+)?")
_DURATION = re.compile(
    r"(-?)P(?:(\d{1,6})D)?T?(?:(\d{1,7})H)?(?:(\d{1,9})M)?(?:(\d{1,11}(?:\.\d+)?)S)?"
)


class _Styles:
    """Which styles strike text through, and which style each column of a sheet has."""

    def __init__(self) -> None:
        self._parents: dict[str | None, str | None] = {}
        self._strikes: dict[str | None, bool] = {}
        self._stops: list[int] = []
        self._columns: list[str | None] = []

    def note(self, element: Element) -> None:
        """Take in an element that has ended, if it bears on the styles."""
        if element.tag == f"{_STYLE}style" and (name := element.get(f"{_STYLE}name")):
            self._parents[name] = element.get(f"{_STYLE}parent-style-name")
            for font in element.iterfind(f"{_STYLE}text-properties"):
                # LibreOffice may give a run of text either of the two alone.
                line = {font.get(f"{_STYLE}text-line-through-{key}") for key in ("style", "type")}
                if line != {None}:
                    self._strikes[name] = "none" not in line
        elif element.tag == f"{_TABLE}table-column":
            self._stops.append(sum(self._stops[-1:]) + _count(element, "columns-repeated"))
            self._columns.append(element.get(f"{_TABLE}default-cell-style-name"))
        elif element.tag == f"{_TABLE}table":
            self._stops, self._columns = [], []

    def strike_of(self, row: Element, cell: Element, column: int) -> Strike:
        """Return how much of a cell is struck through."""
        if not self._strikes:
            return Strike.NONE
        style = cell.get(f"{_TABLE}style-name") or row.get(f"{_TABLE}default-cell-style-name")
        if style is None and (at := bisect(self._stops, column)) < len(self._columns):
            style = self._columns[at]
        is_struck = self._is_struck(style, False)
        runs = [run for part in cell.iterfind("{*}p") for run in self._runs(part, is_struck)]
        return Strike.of(runs or [("a value that is not shown", is_struck)])

    def _runs(self, part: Element, is_struck: bool) -> Iterator[tuple[str, bool]]:
        is_struck = self._is_struck(part.get(f"{_TEXT}style-name"), is_struck)
        yield part.text or "", is_struck
        for inner in part:
            yield from self._runs(inner, is_struck)
            yield inner.tail or "", is_struck

    def _is_struck(self, style: str | None, otherwise: bool) -> bool:
        for _ in range(MAX_NESTING):
            if style is None or style in self._strikes:
                break
            style = self._parents.get(style)
        return self._strikes.get(style, otherwise)


def ods_looks(data: bytes) -> dict[str, Look]:
    """Return the look of each sheet, by its name."""
    looks: dict[str, Look] = {}
    name, number, styles = "", 1, _Styles()
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "styles.xml" in archive.namelist():
            for _, element in iterparse(io.BytesIO(archive.read("styles.xml"))):
                styles.note(element)
        content = io.BytesIO(archive.read("content.xml"))
    for event, element in iterparse(content, ("start", "end")):
        if event == "start" and element.tag == f"{_TABLE}table":
            name, number = element.get(f"{_TABLE}name", ""), 1
            looks[name] = Look()
        elif event == "end" and element.tag == f"{_TABLE}table-row":
            rows = range(number, number + _count(element, "rows-repeated"))
            _note_rows(looks[name], name, rows, element, styles)
            number = rows.stop
            element.clear()
        elif event == "end":
            styles.note(element)
    return looks


def _note_rows(look: Look, name: str, rows: range, element: Element, styles: _Styles) -> None:
    columns = range(0)
    for cell in element:
        columns = range(columns.stop, columns.stop + _count(cell, "columns-repeated"))
        kind = cell.get(f"{_OFFICE}value-type")
        shown = "\n".join("".join(part.itertext()) for part in cell.iterfind("{*}p"))
        if kind is None and f"{_TABLE}formula" not in cell.attrib and not shown:
            continue
        if rows[-1] > MAX_SHEET_ROWS or rows[-1] * columns.stop > MAX_CELLS:
            raise too_large(name, f"{MAX_SHEET_ROWS:,} rows or {MAX_CELLS:,} cells")
        height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
        if height * width > 1:
            look.merged.append((rows[0], rows[0] + height - 1, columns[0], columns[0] + width - 1))
        value, is_uncomputed = _misread_value(kind, cell, shown), _is_uncomputed(cell)
        number_format = "General" if isinstance(value, str) else _format(kind, shown[:100])
        for place in product(rows, columns):
            look.note(*place, number_format, styles.strike_of(element, cell, place[1]))
            if value is not None:
                look.values[place] = value
            elif is_uncomputed:
                look.uncomputed.add(place)
            if element.get(f"{_TABLE}visibility", "visible") != "visible":
                look.hidden_rows.add(place[0])


def _misread_value(kind: str | None, cell: Element, shown: str) -> str | timedelta | None:
    """Return an error, a duration, or a text that is only shown, if the cell has one.

    Programs store an error as an empty text or as 0, and only some of them mark it.
    """
    stored = cell.get(f"{_OFFICE}string-value")
    if "error" in (kind, cell.get(f"{_CALC}value-type")) or is_error(shown):
        return next(filter(is_error, (shown, stored or "")), "#ERROR!")
    if shown and (kind is None or stored == ""):
        return shown
    if f"{_TABLE}formula" in cell.attrib and re.match(r"#[^\W\d]", shown) and kind != "string":
        return "#ERROR!"
    if time := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", "")):
        days, hours, minutes, seconds = (float(part or 0) for part in time.groups()[1:])
        length = timedelta(days, seconds, hours=hours, minutes=minutes)
        return -length if time[1] else length
    return None


def _is_uncomputed(cell: Element) -> bool:
    """Tell whether a formula shows nothing, and stores nothing but a placeholder."""
    kinds = ("value", "string-value", "time-value", "date-value", "boolean-value")
    is_unset = all(cell.get(f"{_OFFICE}{kind}", "") in ("", "0") for kind in kinds)
    return f"{_TABLE}formula" in cell.attrib and is_unset and cell.find("{*}p") is None


def _format(kind: str | None, shown: str) -> str:
    """Return a format of Excel's that says as much as the text that a cell showed."""
    if kind not in ("float", "currency"):
        return {"percentage": "0.0%", "time": "[h]:mm:ss"}.get(kind or "", "General")
    if re.fullmatch(r"\d+:\d\d", shown):
        return "0\\:00"
    if padded := _PADDED.fullmatch(shown):
        whole, decimals, unit = (re.sub(r"(\D)", r"\\\1", part) for part in padded.groups(""))
        return re.sub(r"\d", "0", f"{whole}{'.' * bool(decimals)}{decimals}{unit}")
    unit = _NUMBER.sub("", shown).strip(" \xa0#/")
    return "General\\ " + "".join(f"\\{char}" for char in unit) if unit else "General"


def _count(element: Element, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}", 1)))
