"""CSV that a spreadsheet opens safely."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence

from stabrad._readers.text import FORMULA_STARTS

_FORMULA = re.compile(rf"""((?:^|[;\t\r\n])[ "]*)(?='*[{re.escape("".join(FORMULA_STARTS))}])""")


def guarded(text: str) -> str:
    """Do as `as_text` does, also behind each mark at which a spreadsheet may split the text."""
    return _FORMULA.sub(r"\1'", text)


def as_text(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would take for a formula."""
    if isinstance(cell, str) and (
        cell.lstrip().startswith(FORMULA_STARTS) or cell[:1] in ("\t", "\r")
    ):
        return f"'{cell}"
    return cell


def csv_text(records: Iterable[Mapping[str, object]], columns: Sequence[str]) -> str:
    """Return the records under a header row."""
    out = io.StringIO()
    # Quoting all text keeps a cell whole where the spreadsheet splits at semicolons or tabs.
    writer = csv.writer(out, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([as_text(record.get(column)) for column in columns] for record in records)
    return out.getvalue()
