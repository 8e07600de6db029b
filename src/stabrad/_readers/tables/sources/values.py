"""Python values, and data frames of them, as cells."""

import datetime
import json
from collections.abc import Iterable
from decimal import Decimal
from numbers import Real
from typing import Any

from stabrad._model.errors import InputError
from stabrad._readers.tables.sources.grid import (
    BLANK,
    Cell,
    Grid,
    Kind,
    Row,
    require_few_cells,
    text_cell,
)


def value_cell(value: object) -> Cell:
    """Return the cell for a value of any type."""
    if isinstance(value, str | bool):
        return text_cell(str(value))
    if isinstance(value, Real | Decimal):
        return Cell(str(value).removesuffix(".0"), Kind.NUMBER)
    if isinstance(value, datetime.time):
        whole = 3600 * value.hour + 60 * value.minute + value.second
        return clock_cell(whole + value.microsecond / 1e6)
    if isinstance(value, datetime.timedelta):
        return clock_cell(value.total_seconds())
    if isinstance(value, datetime.date):
        return Cell(value.isoformat(), Kind.DATE)
    if isinstance(value, Iterable):
        names = [value_cell(item).text for item in value]
        ordered = sorted(names) if isinstance(value, set | frozenset) else names
        return Cell(json.dumps(ordered, ensure_ascii=False))
    return text_cell(str(value))


def clock_cell(seconds: float) -> Cell:
    """Return a time to the tenth of a millisecond, beyond which a day's fraction is noise."""
    return Cell(f"{seconds:.4f}".rstrip("0").rstrip("."), Kind.CLOCK)


def frame_grid(frame: Any) -> Grid:
    """Return the cells of a pandas data frame. Its index comes last, unless it is the default."""
    if not all(hasattr(frame, name) for name in ("columns", "index", "iloc", "isna")):
        raise InputError(
            f"expected a pandas.DataFrame, not {type(frame).__name__}; convert it to one"
        )
    require_few_cells(frame.size)
    names = [] if has_default_header(frame) else [_header(name) for name in frame.columns]
    series = [frame.iloc[:, i] for i in range(len(frame.columns))]
    header = dict(enumerate(names))
    if frame.index.names != [None] or list(frame.index) != list(range(len(frame))):
        for level, name in enumerate(frame.index.names):
            header[len(series)] = _header("index" if name is None else name) if names else BLANK
            series.append(frame.index.get_level_values(level))
    rows = [Row(number, {}) for number in range(len(frame) + 1)]
    for column, values in enumerate(series):
        cells = (
            BLANK if is_missing else value_cell(value)
            for value, is_missing in zip(values.array, values.isna(), strict=True)
        )
        for row, cell in zip(rows, (header.get(column, BLANK), *cells), strict=True):
            if cell.text:
                row.cells[column] = cell
    labels = {number: str(label) for number, label in enumerate(frame.index, 1)}
    return Grid([row for row in rows if row.cells], "a data frame", labels=labels)


def has_default_header(frame: Any) -> bool:
    """Tell whether a data frame's columns are only numbered."""
    return list(frame.columns) == list(range(len(frame.columns)))


def _header(name: object) -> Cell:
    parts = map(str, name if isinstance(name, tuple) else (name,))
    return text_cell(" ".join(part for part in parts if not part.startswith("Unnamed: ")))
