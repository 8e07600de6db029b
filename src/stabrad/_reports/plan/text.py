"""A plan as CSV."""

import csv
import io
import re
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

from stabrad._readers.parsed import Stored
from stabrad._readers.tables.headers.words import seconds_in
from stabrad._readers.tables.sources.grid import Cell, Kind
from stabrad._readers.tables.sources.values import value_cell
from stabrad._reports.instance_tables import clock_text
from stabrad._reports.sheets import guarded

_HARMLESS = re.compile(r"-|[-+][0-9]+([.,:][0-9]+)*(e[-+][0-9]+)?%?")
_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|.', re.DOTALL)


class TextFile:
    """Writes and reads CSV. Semicolons are kept, as they show what the user's spreadsheet expects.

    Parameters
    ----------
    separator
        That of the user's own file, if it is text.
    counts_from_1904
        Whether the numbers of dates count the days from 1904.
    """

    def __init__(self, separator: str | None, counts_from_1904: bool) -> None:
        self._separator, self._mark = (";", ",") if separator == ";" else (",", ".")
        self._counts_from_1904 = counts_from_1904

    def content(self, rows: list[list[Stored]]) -> bytes:
        """Return the file."""
        out, width = io.StringIO(), max(map(len, rows))
        writer = csv.writer(out, delimiter=self._separator)
        for row in rows:
            # Under another separator, a sign that begins a line begins a formula of all its cells.
            safe = [
                text if i and _HARMLESS.fullmatch(text) else guarded(text, self._separator)
                for i, text in enumerate(map(self.text, row))
            ]
            writer.writerow(safe + [""] * (width - len(row)))
        # The mark tells Excel the encoding, and keeps it from taking a header "ID" for a SYLK file.
        return out.getvalue().encode("utf-8-sig", "replace")

    def rows(self, content: bytes) -> list[list[str]]:
        """Return the cells of a file."""
        lines = io.StringIO(content.decode("utf-8-sig"), newline="")
        return list(csv.reader(lines, delimiter=self._separator))

    def text(self, stored: Stored) -> str:
        """Return a cell's value in full, with the zeros and the unit of time of its format."""
        value = stored.value
        if value is None or isinstance(value, str):
            return value or ""
        cell = _formatted(stored)
        if cell.kind is Kind.DATE:
            moment = self._moment(value) if isinstance(value, int | float) else value
            return str(moment).removesuffix(" 00:00:00")
        if cell.kind is Kind.CLOCK:
            seconds = Fraction(cell.text)
            return "-" * (seconds < 0) + clock_text(abs(seconds)).replace(".", self._mark)
        if cell.kind is not Kind.NUMBER:
            return cell.text.replace(".", self._mark) if cell.text.endswith("%") else cell.text
        if padded := _padded(cell.text, stored.number_format, self._mark):
            return padded
        text = cell.text.replace(".", self._mark)
        return f"{text} {cell.unit}" if seconds_in(cell.unit) else text

    def loses_unit(self, stored: Stored) -> bool:
        """Tell whether a cell's format shows words or signs that its `text` lacks, such as kg."""
        if stored.number_format == "General" or not isinstance(stored.value, int | float):
            return False
        unit = _formatted(stored).unit
        return not set(unit) <= set(self.text(stored)) and not seconds_in(unit)

    def _moment(self, days: float) -> object:
        from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

        with suppress(ValueError, OverflowError):
            return from_excel(days, MAC_EPOCH if self._counts_from_1904 else WINDOWS_EPOCH)
        return days


def _formatted(stored: Stored) -> Cell:
    value = stored.value
    if stored.number_format == "General" or type(value) not in (int, float):
        return value_cell(value)
    from stabrad._readers.tables.sources.books.number_formats import formatted_cell

    assert isinstance(value, int | float)
    return formatted_cell(value, stored.number_format)


def _padded(number: str, number_format: str, mark: str) -> str:
    """Return a number as a format such as 000000 or "P-"00-000 shows it, if its format is such."""
    if "0" not in number_format or not Decimal(number).is_finite():
        return ""
    tokens = _TOKEN.findall(number_format)
    tokens = tokens[: [*tokens, ";"].index(";")]
    point = [*tokens, "."].index(".")
    if tokens[:point].count("0") < 2 or {",", "/", "E", "e"}.intersection(tokens):
        return ""
    whole, _, decimals = f"{abs(Decimal(number)):f}".partition(".")
    digits = list(whole.zfill(tokens[:point].count("0")))
    places = [i for i, token in enumerate(tokens[:point]) if token in "0#?"]
    shown = [_literal(token) for token in tokens]
    for i in reversed(places):
        shown[i] = "".join(digits) if i == places[0] else digits.pop() if digits else ""
    if decimals := decimals.ljust(tokens[point:].count("0"), "0"):
        shown[places[-1]] += mark + decimals
    return "-" * number.startswith("-") + "".join(shown)


def _literal(token: str) -> str:
    if token[0] in '"\\':
        return token[1:].removesuffix('"') if token[0] == '"' else token[1:]
    return "" if token[0] in "_*[0#?." else token
