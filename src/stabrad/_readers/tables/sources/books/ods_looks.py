"""The units, errors, merged cells and hidden rows of an ``.ods`` file.

Beside each value it stores the text that was shown, which tells what the format adds.
"""

import io
import re
import zipfile
from itertools import product
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from stabrad._model.limits import MAX_CELLS, MAX_SHEET_ROWS
from stabrad._readers.tables.sources.books.sheet import Look, too_large

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_NUMBER = re.compile(r"[-+]?[.,]?\d(?:[\d.,'\s]*\d)?(?:[eE][-+]?\d+)?")


def ods_looks(data: bytes) -> dict[str, Look]:
    """Return the look of each sheet, by its name."""
    looks: dict[str, Look] = {}
    name, number = "", 1
    with zipfile.ZipFile(io.BytesIO(data)) as archive, archive.open("content.xml") as content:
        for event, element in iterparse(content, ("start", "end")):
            if event == "start" and element.tag == f"{_TABLE}table":
                name, number = element.get(f"{_TABLE}name", ""), 1
                looks[name] = Look()
            elif event == "end" and element.tag == f"{_TABLE}table-row":
                rows = range(number, number + _count(element, "rows-repeated"))
                _note_rows(looks[name], name, rows, element)
                number = rows.stop
                element.clear()
    return looks


def _note_rows(look: Look, name: str, rows: range, element: Element) -> None:
    columns = range(0)
    for cell in element:
        columns = range(columns.stop, columns.stop + _count(cell, "columns-repeated"))
        kind = cell.get(f"{_OFFICE}value-type")
        if kind is None and f"{_TABLE}formula" not in cell.attrib:
            continue
        if rows[-1] > MAX_SHEET_ROWS or rows[-1] * columns.stop > MAX_CELLS:
            raise too_large(name, f"{MAX_SHEET_ROWS:,} rows or {MAX_CELLS:,} cells")
        height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
        if height * width > 1:
            look.merged.append((rows[0], rows[0] + height - 1, columns[0], columns[0] + width - 1))
        number_format = _format(kind, cell)
        for place in product(rows, columns):
            look.note(*place, number_format)
            if cell.get(f"{_CALC}value-type") == "error":
                look.errors.add(place)
            elif kind is None and not len(cell):
                look.uncomputed.add(place)
            if element.get(f"{_TABLE}visibility", "visible") != "visible":
                look.hidden_rows.add(place[0])


def _format(kind: str | None, cell: Element) -> str:
    """Return a format of Excel's that says as much as the text that a cell showed."""
    if kind not in ("float", "currency"):
        return {"percentage": "0.0%", "time": "[h]:mm:ss"}.get(kind or "", "General")
    shown = "".join(text for part in cell.iterfind("{*}p") for text in part.itertext())[:100]
    if re.fullmatch(r"\d+:\d\d", shown):
        return "0\\:00"
    unit = _NUMBER.sub("", shown).strip(" \xa0#/")
    return "General\\ " + "".join(f"\\{char}" for char in unit) if unit else "General"


def _count(element: Element, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}", 1)))
