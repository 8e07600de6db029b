"""Tables that list the files of a study, each with its sizes."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

import attrs

from stabrad._model.errors import InputError
from stabrad._model.tasks import name_some
from stabrad._readers.durations import with_demand
from stabrad._readers.text import decode, located, numbered_lines, read_bytes, require_unicode

_COLUMNS = (
    "file",
    "problem",
    "stations",
    "people",
    "max_crew",
    "crews",
    "mix",
    "cycle_time",
    "takt",
    "demand",
    "available",
    "unit",
    "products",
    "manual",
    "balance",
    "uncertain_stations",
)


@attrs.frozen
class Entry:
    """One file of a study: its name as given, its place, and the cells of its row in a list."""

    name: str
    path: Path
    cells: Mapping[str, str] = attrs.field(factory=dict)


def list_separator(beginning: bytes) -> str | None:
    """Return the separator of a list that begins with these bytes, or None for any other file."""
    try:
        _, header = next(numbered_lines(decode(beginning)), (0, ""))
        for separator in "\t,;":
            titles = next(csv.reader([header], delimiter=separator, skipinitialspace=True), [])
            if "file" in map(_column, titles) and not header.startswith(("{", "[")):
                return separator
    except (InputError, csv.Error):
        pass
    return None


def read_list(path: Path, separator: str, note: Callable[[str], None]) -> list[Entry]:
    """Return the entries of a list, and note how it was read."""
    with located(path):
        text = decode(read_bytes(path))
        require_unicode(text)
        (_, titles), *rows = _rows(text, separator)
        columns = [_column(title) for title in titles]
        for column in _COLUMNS:
            if columns.count(column) > 1:
                raise InputError(f"there are two columns {column}")
        listed = [_cells(columns, row, number) for number, row in rows]
        if not listed:
            raise InputError("the table lists no file")
    names = [cells.pop("file") for cells in listed]
    base = _base(path, set(names))
    used = [column for column in columns if column in _COLUMNS]
    ignored = [title for title in titles if title and _column(title) not in _COLUMNS]
    note(
        f"Read {path} as a list of files in {base.resolve()}. Columns used: {', '.join(used)}."
        + (f" Ignored: {name_some(ignored)}." if ignored else "")
    )
    return [Entry(name, base / name, cells) for name, cells in zip(names, listed, strict=True)]


def is_file(path: Path) -> bool:
    """Tell whether there is a regular file, also for a name that the system refuses."""
    try:
        return path.is_file()
    except OSError:
        return False


def _column(title: str) -> str:
    return re.sub(r"[\s-]+", "_", title.strip().casefold())


def _rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        for row in reader:
            if any(cells := [cell.strip() for cell in row]):
                yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None


def _cells(columns: list[str], row: list[str], number: int) -> dict[str, str]:
    if any(row[len(columns) :]):
        raise InputError(
            f"line {number} has more cells than the header; put quotes around a list of tasks"
        )
    cells = {key: cell for key, cell in zip(columns, row, strict=False) if key in _COLUMNS and cell}
    if "file" not in cells:
        raise InputError(f"line {number} names no file")
    if "takt" in cells and "cycle_time" in cells:
        raise InputError(f"line {number} has both a takt and a cycle time; leave one of them out")
    if cells.keys() & {"demand", "available"}:
        with located(f"line {number}"):
            time = cells.get("takt", cells.get("cycle_time"))
            cells["takt"] = str(with_demand(time, cells.get("demand"), cells.get("available")))
    return cells


def _base(table: Path, names: set[str]) -> Path:
    """Return the nearest folder that has the most of the files. One serves the whole list."""
    folders = (table.parent, table.parent.resolve().parent, Path())
    return max(folders, key=lambda folder: sum(is_file(folder / name) for name in names))
