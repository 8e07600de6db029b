"""Tells the formats apart by their content, whatever a file is called."""

import re
from itertools import islice
from typing import Any

from stabrad._model.errors import InputError
from stabrad._model.instance_format import instance_fields
from stabrad._model.limits import MAX_STATIONS, MAX_TASKS
from stabrad._readers.containers import is_workbook
from stabrad._readers.json_text import parse_json
from stabrad._readers.parsed import Parsed, ReadOptions
from stabrad._readers.plain.alb import parse_alb
from stabrad._readers.plain.fields import as_arc
from stabrad._readers.plain.in2 import parse_in2
from stabrad._readers.plain.machines import COMMENT, HEADER, parse_machines
from stabrad._readers.plugin_formats import ask_plugins
from stabrad._readers.text import decode, numbered_lines, way_out

_JSON_START = re.compile(r'^[ \t]*\{\s*"\w+"\s*:', re.MULTILINE)
_MOST_BEFORE_JSON = 2000
_NUMBERS = re.compile(r"[-+0-9.eE/\s]+")
_TIME_OR_INF = re.compile(r"[-+0-9.e/]+|inf", re.IGNORECASE)


def parse_any(data: bytes, options: ReadOptions) -> tuple[Parsed, str | None]:
    """Read a file in one of our formats or in a plugin's, and name that plugin.

    Plugins are asked only about text that we refuse or can merely guess at. So none can change
    how our own formats are read, and an ordinary file waits for no plugin's import.
    """
    if is_workbook(data) or options.needs_table or options.columns:
        return parse(data, options), None
    text = decode(data, options.encoding)
    try:
        ours: Parsed | InputError = parse(data, options)
    except InputError as error:
        ours = error
    if isinstance(ours, Parsed) and not _is_a_guess(ours):
        return ours, None
    found, plugin, failures = ask_plugins(text)
    if found is not None:
        return found, plugin
    if isinstance(ours, InputError):
        raise InputError("; besides, ".join([str(ours), *failures])) from None
    ours.account.extend(f"It was taken for a table, but {failure}." for failure in failures)
    return ours, None


def _is_a_guess(parsed: Parsed) -> bool:
    """Tell whether this was read as a table that has no header, or none but spaces to part it."""
    if parsed.table is None:
        return False
    table = parsed.table()
    return not any(table.header) or table.separator == " "


def parse(data: bytes, options: ReadOptions | None = None) -> Parsed:
    """Read the content of a file in one of our own formats."""
    options = options or ReadOptions()
    if is_workbook(data):
        from stabrad._readers.tables.read import read_workbook

        return read_workbook(data, options)
    text = decode(data, options.encoding)
    with way_out("correct it"):
        fields = _parse_format(text, options)
    if fields is None:
        from stabrad._readers.tables.read import read_text_table

        return read_text_table(text, options)
    if options.needs_table:
        given = {"--arcs": options.arcs, "--chain": options.chain, "--products": options.products}
        flag = next(filter(given.get, given), "--cells")
        raise InputError(f"this is no table, so {flag} does not apply; leave it out")
    return Parsed(fields, "", [])


def _parse_format(text: str, options: ReadOptions) -> dict[str, Any] | None:
    """Return the arguments of `Instance`, unless the text can only be a table."""
    lines = (line for _, line in numbered_lines(text) if not COMMENT.match(line))
    if not (line := next(lines, "")):
        raise InputError("the file is empty; put a task in each row, with its time")
    if line[0] in "{[" and not re.match(r"\[\w[^\[\]{}\"]*\].*\w", line):
        return instance_fields(parse_json(text))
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
    if not (options.needs_table or options.columns) and _has_several_times(text):
        raise InputError(
            "this seems to give each task several times, which only a plugin's own format can; "
            "install the plugin that reads it, or keep one time for each task"
        )
    # Rows that are numbered from 1 make a table, even if they would also fit machines and jobs.
    is_numbered = len(rows) > 2 and all(re.match(rf"{i}\s", row) for i, row in enumerate(rows, 1))
    is_tabbed = "\t" in line and (is_numbered or options.columns)
    if is_tabbed or (is_numbered and len(line.split()) < 4):
        return None
    try:
        fields = _parse_numbers(text)
    except InputError:
        is_titled = len(rows) > 2 and re.search(r"[^\W\d][^,;\t]*[,;\t ]", "\n".join(rows[1:3]))
        if is_titled or is_numbered or options.needs_table or options.columns:
            return None
        raise
    # Numbers that come with their arcs are a bare list of times, whatever else they would fit.
    return None if options.needs_table and not fields.get("precedence") else fields


def _has_several_times(text: str) -> bool:
    """Tell a count and that many rows of times, which may pass for a list of jobs or a table."""
    lines = (line for _, line in numbered_lines(text))
    if not re.fullmatch("[0-9]{1,6}", count := next(lines)):
        return False
    widths, has_inf = [], False
    for line in islice(lines, int(count)):
        row = line.split(maxsplit=MAX_STATIONS)
        if len(row) < 2 or not all(map(_TIME_OR_INF.fullmatch, row)):
            return has_inf
        widths.append(len(row))
        has_inf = has_inf or "inf" in line.lower()
    is_full = len(widths) == int(count) and len(set(widths)) == 1
    return has_inf or (is_full and all(map(as_arc, islice(lines, MAX_TASKS))))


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
            f"on {jobs['stations']} machines; for the line, end the file with -1,-1; for the "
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
    line_fault, jobs_fault = (str(error).partition("; ")[0] for error in errors)
    raise InputError(
        f"as an .IN2 line, {line_fault}; as machines and jobs, {jobs_fault}; correct the count, or "
        "for a bare list of times add --arcs FILE or --chain, or put the header Time above it"
    )
