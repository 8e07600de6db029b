"""CSV and its kin, whatever the separator."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from stabrad._model.errors import InputError
from stabrad._readers.tables.sources.code_pages import recode
from stabrad._readers.tables.sources.grid import Grid, Row, Topic, require_few_cells, text_cell
from stabrad._readers.text import has_stray_bytes

# Where two fit alike the first wins: commas also stand in numbers and lists.
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_RULE = re.compile(r":?-{2,}:?|```\w*")
_NO_SEPARATOR = "\x1f"
_SAMPLE_ROWS = 200
_SAMPLE_LENGTH = 100_000


def read_delimited(text: str, topic: Topic) -> Grid:
    """Return the cells of a text."""
    guess = ""
    if has_stray_bytes(text):
        text, code_page = recode(text, topic)
        guess = f", taken to be in the code page {code_page}"
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text[:_SAMPLE_LENGTH], topic)
    if separator == '"':
        raise InputError("line 1: a quotation mark cannot be the separator")
    require_few_cells(max(text.count("\n"), text.count("\r")))
    if separator != " ":
        require_few_cells(text.count(separator))
    try:
        rows = list(_rows(text, separator))
    except InputError:
        # Columns that were lined up by hand have spaces after their closing quotes.
        rows = list(_rows(re.sub(rf'" +(?=[{re.escape(separator)}\r\n])', '"', text), separator))
    if separator == _NO_SEPARATOR:
        return Grid(rows, f"one column of text{guess}", separator)
    name = _SEPARATORS.get(separator, repr(separator))
    return Grid(rows, f"text separated by {name}{guess}", separator)


def _rows(text: str, separator: str, strict: bool = True) -> Iterator[Row]:
    lines = io.StringIO(text, newline=None)
    source = (line.strip() + "\n" for line in lines) if separator == " " else lines
    reader = csv.reader(source, delimiter=separator, skipinitialspace=True, strict=strict)
    number, total = 1, 0
    try:
        for fields in reader:
            require_few_cells(total := total + len(fields))
            cells = {i: cell for i, cell in enumerate(map(text_cell, fields)) if cell.text}
            # Markdown's rules and fences hold nothing.
            if cells and not all(_RULE.fullmatch(c.text) for c in cells.values()):
                yield Row(number, cells, len(fields))
            number = reader.line_num + 1
    except csv.Error as error:
        cause = "a cell is too long" if "limit" in str(error) else "a quotation mark is unmatched"
        raise InputError(f"line {number}: {cause}") from None


def _separator(sample: str, topic: Topic) -> str:
    fits = {each: _fit(sample, each, topic) for each in _SEPARATORS if each in sample}
    if any(rows > 1 for each, (_, rows) in fits.items() if each != " "):
        fits.pop(" ", None)
    best = max(fits, key=fits.__getitem__, default=_NO_SEPARATOR)
    first, *others = sample.strip().splitlines()[:_SAMPLE_ROWS] or [""]
    if best == "," and "," not in first and topic(first) == "time":
        # One column of times with decimal commas, unless what precedes them counts the rows.
        wholes = [line.partition(",")[0] for line in others]
        is_numbers = all(re.fullmatch(r"\d+(,\d+)?", line) for line in others)
        if is_numbers and wholes != [str(i + 1) for i in range(len(wholes))]:
            return _NO_SEPARATOR
    return best if fits.get(best, (0, 0)) > (0, 0) else _NO_SEPARATOR


def _fit(sample: str, separator: str, topic: Topic) -> tuple[int, int]:
    """Return how many headers a separator brings to light, and how many rows it splits alike."""
    rows: list[Row] = []
    with suppress(InputError):
        rows.extend(islice(_rows(sample, separator, strict=False), _SAMPLE_ROWS))
    widths = Counter(row.fields for row in rows if row.fields > 1)
    alike = max(widths.values(), default=0)
    # Between spaces an empty cell cannot be seen, so every row must be full.
    if not alike or (separator == " " and (alike < len(rows) or alike < 2)):
        return 0, 0
    headers = max(_headers(row, topic) for row in rows[:30])
    if widths.total() * 2 < len(rows) and not headers:
        return 0, 0
    return headers, alike


def _headers(row: Row, topic: Topic) -> int:
    found = {topic(cell.text) for cell in islice(row.cells.values(), 50)} - {""}
    return len(found) if len(found) > 1 else 0
