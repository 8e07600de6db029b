"""Tells the formats apart by their content, whatever a file is called."""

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
from stabrad._readers.fields import as_arc
from stabrad._readers.in2 import parse_in2
from stabrad._readers.instance_json import parse_instance_json
from stabrad._readers.machines import COMMENT, HEADER, parse_machines
from stabrad._readers.tables.plain import parse_plain
from stabrad._readers.text import PathLike, decode, located, numbered_lines, read_bytes


def read(
    path: PathLike,
    stations: Number | None = None,
    cycle_time: Number | None = None,
    manual: Iterable[Task] | None = None,
) -> Instance:
    """Read an instance from JSON, ``.alb``, ``.IN2`` or a text format for parallel machines.

    Parameters
    ----------
    path
        The file. Its content tells its format.
    stations, cycle_time, manual
        As for `Instance`. Each overrides what the file says.

    Raises
    ------
    InputError
        If the file is unreadable, faulty or ambiguous.
    """
    return read_with_account(path, stations, cycle_time, manual)[0]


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
        fields = _parse(decode(read_bytes(path)))
        line = Instance(
            **fields | {key: value for key, value in given.items() if value is not None}
        )
    return line, (f"Read {path}: {len(line.tasks)} tasks and {len(line.precedence)} arcs.",)


def _parse(text: str) -> dict[str, Any]:
    lines = (entry for entry in numbered_lines(text) if not COMMENT.match(entry[1]))
    number, line = next(lines, (0, ""))
    if not line:
        raise InputError("the file is empty")
    if line[0] in "{[":
        return parse_instance_json(text)
    if re.search(r"<\s*(task times|number of tasks)\s*>", text, re.IGNORECASE):
        return parse_alb(text)
    if HEADER.match(line):
        return parse_machines(text)
    if line.lower().startswith("task,time"):
        return parse_plain(text)
    if re.match(r"[+-]?[0-9]", line):
        return _parse_numbers(text)
    raise InputError(
        f"line {number}: {excerpt(line)} begins none of the formats that stabrad reads: "
        "JSON, .alb, .IN2, 'm n times...' and 'p p_cmax'"
    )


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
