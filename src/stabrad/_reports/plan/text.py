"""A plan as CSV."""

import csv
import io
import re
from contextlib import suppress
from fractions import Fraction

from stabrad._readers.parsed import Stored
from stabrad._readers.tables.headers.words import seconds_in
from stabrad._readers.tables.sources.grid import Kind
from stabrad._readers.tables.sources.values import value_cell
from stabrad._reports.instance_tables import clock_text
from stabrad._reports.plan.layout import Layout
from stabrad._reports.sheets import guarded

_HARMLESS = re.compile(r"-|[-+][0-9]+([.,][0-9]+)?%?")


def plan_csv(layout: Layout, separator: str | None) -> bytes:
    """Return the file. Semicolons are kept, as they show what the user's spreadsheet expects."""
    out, width = io.StringIO(), max(map(len, layout.rows))
    writer = csv.writer(out, delimiter=";" if separator == ";" else ",")
    for row in layout.rows:
        texts = [_shown(cell, "," if separator == ";" else ".") for cell in row]
        safe = [text if _HARMLESS.fullmatch(text) else guarded(text) for text in texts]
        writer.writerow(safe + [""] * (width - len(row)))
    # The mark tells Excel the encoding, and keeps it from taking a header "ID" for a SYLK file.
    return out.getvalue().encode("utf-8-sig", "replace")


def _shown(stored: Stored, mark: str) -> str:
    value = stored.value
    if value is None or isinstance(value, str):
        return value or ""
    if not isinstance(value, int | float) or stored.number_format == "General":
        cell = value_cell(value)
    else:
        from openpyxl.utils.datetime import from_excel

        from stabrad._readers.tables.sources.books.number_formats import formatted_cell

        if (cell := formatted_cell(value, stored.number_format)).kind is Kind.DATE:
            with suppress(ValueError, OverflowError):
                return str(from_excel(value)).removesuffix(" 00:00:00")
    if cell.kind is Kind.CLOCK:
        return clock_text(Fraction(cell.text)).replace(".", mark)
    text = cell.text.replace(".", mark) if cell.kind is Kind.NUMBER else cell.text
    return f"{text} {cell.unit}" if seconds_in(cell.unit) else text
