"""The text formats for parallel machines: ``m n times...`` and ``p p_cmax n m times... 0``."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from stabrad._model.errors import InputError
from stabrad._model.limits import MAX_STATIONS, MAX_TASKS
from stabrad._model.numbers import count, non_negative
from stabrad._readers.text import numbered_lines

HEADER = re.compile(r"p\s+p_cmax\b", re.IGNORECASE)
COMMENT = re.compile(r"c(\s|$)")


def parse_machines(text: str) -> dict[str, Any]:
    """Return the arguments of `Instance`."""
    words = list(islice(_words(text), MAX_TASKS + 6))
    has_header = words[0][1].lower() == "p"
    if has_header:
        words = words[2:]
    if len(words) < 2:
        raise InputError(
            "the numbers of machines and jobs are missing; begin with them, as in 2 3 5 7 4"
        )
    (machines_line, machines), (jobs_line, jobs) = words[1::-1] if has_header else words[:2]
    stations = count(machines, f"line {machines_line}: the number of machines", MAX_STATIONS)
    declared = count(jobs, f"line {jobs_line}: the number of jobs", MAX_TASKS)
    times = [
        non_negative(word, f"line {number}: the time of job {job}")
        for job, (number, word) in enumerate(words[2:], 1)
    ]
    if has_header and times and times[-1] == 0:
        if len(times) == declared:
            raise InputError(
                f"line {jobs_line} declares {declared} jobs, but {declared - 1} times come before "
                f"the closing 0; if the last job takes no time, add another 0"
            )
        times.pop()
    if len(times) != declared:
        found = len(times) if len(times) <= MAX_TASKS else f"more than {MAX_TASKS:,}"
        raise InputError(
            f"line {jobs_line} declares {declared} jobs, but {found} times follow; "
            "correct the count, or for a bare list of times add --arcs FILE or --chain"
        )
    return {"times": times, "stations": stations}


def _words(text: str) -> Iterator[tuple[int, str]]:
    for number, line in numbered_lines(text):
        if not COMMENT.match(line):
            for word in re.finditer(r"\S+", line):
                yield number, word[0]
