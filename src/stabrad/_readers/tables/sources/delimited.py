"""CSV and its kin, whatever the separator."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, takewhile

from stabrad._model.errors import InputError
from stabrad._model.limits import MAX_CELLS, MAX_TASKS
from stabrad._readers.parsed import Stored
from stabrad._readers.tables.sources.code_pages import recode
from stabrad._readers.tables.sources.grid import Grid, Row, Topic, require_few_cells, text_cell
from stabrad._readers.tables.sources.spaced import ends_in_numbers, has_spaced_header, spaced_rows
from stabrad._readers.text import numbered_lines

# Where two fit alike the first wins: commas also stand in numbers and lists.
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_RULE = re.compile(r":?-{2,}:?|```\w*")
_QUOTED = re.compile(r'"[^"]*"')
_FILLED_LINE = re.compile(r"\w[^\r\n]*")
_NO_SEPARATOR = "\x1f"
_BARE_TIME = re.compile(r"[-+]?[0-9.][0-9.:/]*(?:,[0-9]+)?(?:[eE][-+]?[0-9]+)?")
_MOST_TITLES = 10
_SAMPLE_ROWS = 200
_SAMPLE_LENGTH = 100_000


def read_delimited(text: str, topic: Topic) -> Grid:
    """Return the cells of a text."""
    text, guess = recode(text, topic)
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text[:_SAMPLE_LENGTH], topic)
    if separator == '"':
        raise InputError("line 1: a quotation mark cannot be the separator; delete this line")
    require_few_cells(max(text.count("\n"), text.count("\r")))
    if separator == " ":
        return Grid(list(spaced_rows(text, topic)), f"text separated by spaces{guess}", separator)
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


def count_rows(text: str) -> int:
    """Return about how many rows hold something, far faster than they could be parsed."""
    return _FILLED_LINE.subn("", _QUOTED.sub("x", text))[1]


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
                changed = (i for i, cell in cells.items() if cell.text != fields[i])
                stored = {i: Stored(fields[i]) for i in changed} if separator != "|" else {}
                yield Row(number, cells, len(fields), stored)
            number = reader.line_num + 1
    except csv.Error as error:
        if "limit" in str(error):
            raise InputError(f"line {number}: a cell is too long; shorten it") from None
        raise InputError(
            f"line {number}: a quotation mark is unmatched; close it or delete it"
        ) from None


def _separator(sample: str, topic: Topic) -> str:
    fits = {each: _fit(sample, each, topic) for each in _SEPARATORS if each in sample}
    if any(rows > 1 for each, (_, rows) in fits.items() if each != " "):
        fits.pop(" ", None)
    best = max(fits, key=fits.__getitem__, default=_NO_SEPARATOR)
    headers, alike = fits.get(best, (0, 0))
    rival = _NO_SEPARATOR if best == " " else best
    # Commas in a few lists do not make a table, and neither does one in a title.
    is_sparse = 2 * alike <= min(_SAMPLE_ROWS, len(list(filter(None, sample.splitlines()))))
    if not headers and (
        has_spaced_header(sample, topic, rival) or (is_sparse and ends_in_numbers(sample))
    ):
        return " "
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


def read_bare_times(text: str) -> Grid | None:
    """Return a list of numbers, down the lines or along one, as a column with no header."""
    lines = list(islice(numbered_lines(text), MAX_TASKS + _MOST_TITLES + 1))
    titles = list(takewhile(lambda line: re.search(r"[^\W\d_]{2}", line[1]), lines[:_MOST_TITLES]))
    body = [(number, line.rstrip(",;\t")) for number, line in lines[len(titles) :]]
    headers = len(re.split("[,;\t|]", titles[-1][1])) if titles else 0
    if len(body) == 1 and len(re.split(r"[,;\s]+", body[0][1][:1000])) > headers:
        number, line = body[0]
        marks = r"[;\s]+" if re.search(r";|\d\s+\d", line) else r"[,\s]+"
        body = [(number, word) for word in re.split(marks, line.strip("[]() "), maxsplit=MAX_CELLS)]
    elif all("," in line for _, line in body):
        # Rising numbers before the commas are ids, and no wholes of decimals.
        wholes = [line.partition(",")[0].zfill(20) for _, line in body]
        if wholes == sorted(set(wholes)):
            return None
    if not body or not all(_BARE_TIME.fullmatch(line) for _, line in body):
        return None
    if headers > 1 and all("," in line for _, line in body):
        return None
    rows = [Row(number, {0: text_cell(line)}, 1) for number, line in (*titles, *body)]
    return Grid(rows, "a list of times", _NO_SEPARATOR)
