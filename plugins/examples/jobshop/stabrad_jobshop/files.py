"""The format of the OR-Library: the numbers of jobs and machines, then a row for each job."""

from stabrad import InputError, Instance
from stabrad.plugin import exact, hookimpl


@hookimpl
def stabrad_read(text: str) -> Instance | None:
    """Read rows of machine and time pairs. Machines count from 0 there, and from 1 here."""
    lines = enumerate(map(str.split, text.splitlines()), 1)
    rows = [(number, row) for number, row in lines if row and not row[0].startswith("#")]
    sizes = rows.pop(0)[1] if len(rows) > 1 else []
    if len(sizes) != 2 or not all(size.isdecimal() and len(size) < 7 for size in sizes):
        return None
    jobs, count = map(int, sizes)
    # The first job tells the format from other tables of numbers: it visits each machine once.
    route = rows[0][1][::2]
    if count < 2 or len(rows[0][1]) != 2 * count or set(route) != set(map(str, range(count))):
        return None
    if len(rows) != jobs:
        raise InputError(f"the file announces {jobs} jobs, but {len(rows)} rows follow")
    times, machines = {}, {}
    for job, (number, row) in enumerate(rows):
        if len(row) != 2 * count or not set(row[::2]) <= set(route):
            raise InputError(
                f"line {number} needs {count} pairs of a machine from 0 to {count - 1} and a time"
            )
        operations = range(job * count + 1, (job + 1) * count + 1)
        for task, machine, time in zip(operations, row[::2], row[1::2], strict=True):
            times[task], machines[task] = exact(time, f"line {number}"), int(machine) + 1
    arcs = [(task, task + 1) for task in times if task % count]
    return Instance(times, arcs, stations=count, extras={"machines": machines})
