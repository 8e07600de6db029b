"""The format of Chaves, Miralles and Lorena's benchmark: a count, rows of times, then arcs."""

import re

from stabrad import InputError, Instance
from stabrad.plugin import exact, hookimpl

_COUNT = re.compile(r"\s*\d{1,6}\s*$", re.MULTILINE)
_NUMBERS = re.compile(r"(?:[-+.\d\s]|inf)++", re.IGNORECASE)


@hookimpl
def stabrad_read(text: str) -> Instance | None:
    """Read a line with unlike workers. ``Inf`` marks a task that is beyond a worker."""
    lines = [(k, line.split()) for k, line in enumerate(text.splitlines(), 1) if line.strip()]
    if len(lines) < 2 or not _COUNT.match(text) or not _NUMBERS.fullmatch(text):
        return None
    count = int(lines[0][1][0])
    rows, rest = lines[1 : count + 1], lines[count + 1 :]
    widths = {len(row) for _, row in rows}
    is_numbered = all(row[0] == str(task) for task, (_, row) in enumerate(rows, 1))
    # One column is a list of times, and a first column that counts up belongs to a table.
    if "inf" not in text.lower() and (len(widths) != 1 or widths == {1} or is_numbered):
        return None
    if len(rows) < count:
        raise InputError(f"line {lines[0][0]} announces {count} tasks, but {len(rows)} rows follow")
    times, least = {}, {}
    for task, (number, row) in enumerate(rows, 1):
        times[task] = [None if t.lower() == "inf" else exact(t, f"line {number}") for t in row]
        able = [time for time in times[task] if time is not None]
        if len(row) != len(rows[0][1]) or not able:
            raise InputError(f"line {number} needs a time or Inf for each worker, and one time")
        least[task] = min(able)
    arcs = []
    for number, row in rest[:-1] if rest and rest[-1][1] == ["-1", "-1"] else rest:
        if len(row) != 2 or not all(end.isdecimal() and 0 < float(end) <= count for end in row):
            raise InputError(f"line {number} is no arc between two of the {count} tasks")
        arcs.append((int(row[0]), int(row[1])))
    return Instance(least, arcs, stations=len(rows[0][1]), extras={"worker_times": times})
