"""Tells the formats apart by their content, whatever a file is called."""

import logging
import re
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

from stabrad._model.errors import InputError, excerpt
from stabrad._model.instance import Instance
from stabrad._model.limits import MAX_TASKS
from stabrad._model.numbers import Number
from stabrad._model.tasks import Task
from stabrad._readers.alb import parse_alb
from stabrad._readers.containers import is_workbook
from stabrad._readers.fields import as_arc
from stabrad._readers.in2 import parse_in2
from stabrad._readers.instance_json import parse_instance_json
from stabrad._readers.machines import COMMENT, HEADER, parse_machines
from stabrad._readers.text import PathLike, decode, located, numbered_lines, read_bytes

_JSON_START = re.compile(r'^[ \t]*\{\s*"\w+"\s*:', re.MULTILINE)
_MOST_BEFORE_JSON = 2000
_NUMBERS = re.compile(r"[-+0-9.eE/\s]+")


def read(
    path: PathLike,
    stations: Number | None = None,
    cycle_time: Number | None = None,
    manual: Iterable[Task] | None = None,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str | int | None] | None = None,
    arcs: PathLike | None = None,
) -> Instance:
    """Read an instance from a table (CSV, TSV, XLSX), JSON, ``.alb``, ``.IN2`` or machines' text.

    How it was read is logged to the logger ``stabrad``, at the level INFO.

    Parameters
    ----------
    path
        The file. Its content tells its format.
    stations, cycle_time, manual
        As for `Instance`. Each overrides what the file says.
    sheet
        The sheet of a workbook that holds the tasks.
    columns
        A table's column, by header, letter or number from 1, for any of the roles ``id``, ``time``,
        ``predecessors``, ``successors``, ``manual``, ``automated``, ``station`` and ``spread``.
        None turns a role off. The roles left out are found by their headers.
    arcs
        The sheet or file that holds a table's arcs.

    Raises
    ------
    InputError
        If the file is unreadable, faulty or ambiguous.
    """
    line, account = read_with_account(
        path, stations, cycle_time, manual, sheet=sheet, columns=columns, arcs=arcs
    )
    logging.getLogger("stabrad").info("%s", " ".join(account))
    return line


def read_with_account(
    path: PathLike,
    stations: Number | None = None,
    cycle_time: Number | None = None,
    manual: Iterable[Task] | None = None,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str | int | None] | None = None,
    arcs: PathLike | None = None,
) -> tuple[Instance, tuple[str, ...]]:
    """Do as `read` does, and say how the file was read: in one sentence, unless it is a table."""
    given: dict[str, Any] = {"stations": stations, "cycle_time": cycle_time, "manual": manual}
    with located(path):
        fields, origin, account = parse(read_bytes(path), sheet, columns, arcs)
        line = Instance(
            **fields | {key: value for key, value in given.items() if value is not None}
        )
    if manual is not None and account and "manual" in fields:
        account.append("The manual tasks that were named replace the table's.")
    if (sheet is not None and not origin.startswith("sheet")) or (columns and not origin):
        account.append(f"It has no {'sheets' if origin else 'sheets or columns'} to choose from.")
    counts = {"task": len(line.tasks), "arc": len(line.precedence)}
    found = " and ".join(f"{n:,} {noun}{'s' * (n != 1)}" for noun, n in counts.items())
    return line, (f"Read {path}{f' ({origin})' * bool(origin)}: {found}.", *account)


def parse(
    data: bytes,
    sheet: str | None = None,
    columns: Mapping[str, str | int | None] | None = None,
    arcs: PathLike | None = None,
) -> tuple[dict[str, Any], str, list[str]]:
    """Return the arguments of `Instance` and, for a table, its kind and how it was read."""
    if is_workbook(data):
        from stabrad._readers.tables.read import read_workbook

        return read_workbook(data, sheet, columns, arcs)
    text = decode(data)
    if (fields := _parse_format(text, bool(columns or arcs))) is not None:
        if arcs:
            raise InputError("this is no table, so it cannot take its arcs from elsewhere")
        return fields, "", []
    from stabrad._readers.tables.headers.words import topic
    from stabrad._readers.tables.read import is_table, read_text_table
    from stabrad._readers.tables.sources.delimited import read_delimited

    if not is_table(grid := read_delimited(text, topic)) and not columns:
        number, line = next(numbered_lines(text))
        raise InputError(
            f"line {number}: {excerpt(line)} begins none of the formats that stabrad reads: "
            "a table, JSON, .alb, .IN2, 'm n times...' and 'p p_cmax'"
        )
    return read_text_table(grid, columns, arcs)


def _parse_format(text: str, expects_table: bool) -> dict[str, Any] | None:
    """Return the arguments of `Instance`, unless the text can only be a table."""
    lines = (line for _, line in numbered_lines(text) if not COMMENT.match(line))
    if not (line := next(lines, "")):
        raise InputError("the file is empty")
    if line[0] in "{[" and not re.match(r"\[\w[^\[\]{}\"]*\].*\w", line):
        return parse_instance_json(text)
    if start := _JSON_START.search(text, endpos=_MOST_BEFORE_JSON):
        number = text.count("\n", 0, start.start()) + 1
        raise InputError(f"JSON begins on line {number}; remove the comment or fence around it")
    if re.search(r"<\s*(task times|number of tasks)\s*>", text, re.IGNORECASE):
        return parse_alb(text)
    if HEADER.match(line):
        return parse_machines(text)
    if not re.match(r"[+-]?[0-9]", line) or not _NUMBERS.fullmatch(line):
        return None
    rows = [line, *islice(lines, 50)]
    # Rows that are numbered from 1 make a table, even if they would also fit machines and jobs.
    is_numbered = len(rows) > 2 and all(row.startswith(f"{i}\t") for i, row in enumerate(rows, 1))
    if is_numbered or (expects_table and "\t" in line):
        return None
    try:
        return _parse_numbers(text)
    except InputError:
        is_titled = len(rows) > 2 and re.search(r"[^\W\d][^,;\t]*[,;\t]", "\n".join(rows[1:3]))
        if is_titled:
            return None
        raise


def _parse_numbers(text: str) -> dict[str, Any]:
    """Read ``.IN2`` or ``m n times...``, which have no mark of their own, where only one fits."""
    readings, errors = [], []
    for parse in (parse_in2, parse_machines):
        try:
            readings.append(parse(text))
        except InputError as error:
            errors.append(error)
    if len(readings) == 2:
        line, jobs = readings
        raise InputError(
            f"this may be an .IN2 line of {len(line['times'])} tasks, or {len(jobs['times'])} jobs "
            f"on {jobs['stations']} machines. For the line, end the file with -1,-1; for the "
            f"jobs, replace the first two numbers by 'p p_cmax {len(jobs['times'])} "
            f"{jobs['stations']}' and end it with 0"
        )
    if readings:
        return readings[0]
    lines = [line for _, line in islice(numbered_lines(text), MAX_TASKS + 2)]
    if any("," in line and as_arc(line) for line in lines):
        raise errors[0]
    if len(lines[0].split()) > 1 or any(len(line.split(maxsplit=2)) > 2 for line in lines):
        raise errors[1]
    raise InputError(f"as an .IN2 line, {errors[0]}; as machines and jobs, {errors[1]}")
