"""CSV that a spreadsheet opens safely."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence

from stabrad._readers.text import FORMULA_STARTS

_START = f"[{re.escape(''.join(FORMULA_STARTS))}]"
# Quotation marks keep a cell whole only where the spreadsheet splits at the file's own separator.
_FORMULA = {
    ",": re.compile(rf"""((?:^|[;\t\r\n])[ "]*)(?={_START})"""),
    ";": re.compile(rf"""((?:^|[,;\t\r\n])[ "]*)(?={_START})"""),
}
_TAKEN_FOR_A_GUARD = re.compile(rf"""((?:^|[,;\t\r\n])[ "]*)(?='+{_START})|^(?=="[^"]*"$)""")


def guarded(text: str, separator: str = ",") -> str:
    """Put an apostrophe before a formula wherever a spreadsheet may begin a cell in the text."""
    return _FORMULA[separator].sub(r"\1'", text)


def literal(text: str) -> str:
    """Return what a cell must hold to be read as this text, since reading takes guards away."""
    return _TAKEN_FOR_A_GUARD.sub(r"\1'", text)


def as_text(cell: object) -> object:
    """Return a cell in which no spreadsheet finds a formula."""
    if not isinstance(cell, str):
        return cell
    text = guarded(literal(cell))
    # Some spreadsheets skip white space of any kind before a formula.
    return (
        f"'{text}" if text.lstrip().startswith(FORMULA_STARTS) or text[:1] in ("\t", "\r") else text
    )


def csv_text(records: Iterable[Mapping[str, object]], columns: Sequence[str]) -> str:
    """Return the records under a header row."""
    return csv_rows([columns, *([record.get(name) for name in columns] for record in records)])


def csv_rows(rows: Iterable[Iterable[object]]) -> str:
    """Return the rows, with all text quoted and guarded."""
    out = io.StringIO()
    writer = csv.writer(out, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerows(map(as_text, row) for row in rows)
    return out.getvalue()
