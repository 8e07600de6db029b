"""The ``.alb`` format: sections headed by tags such as ``<task times>``."""

import re
from fractions import Fraction
from typing import Any, TypeAlias

from stabrad._model.errors import InputError, excerpt
from stabrad._model.limits import MAX_ARCS, MAX_STATIONS, MAX_TASKS
from stabrad._model.numbers import count
from stabrad._readers.fields import add_arc, as_arc, time_with_any_mark
from stabrad._readers.text import numbered_lines

_Lines: TypeAlias = list[tuple[int, str]]

_TAG = re.compile(r"<([^<>]*)>(.*)")
_TASK = re.compile(r"([0-9]{1,18})(?:\s*[:;]\s*|\s+)(\S+)")

# The most lines that each known section can have.
_SECTIONS = {
    "number of tasks": 1,
    "number of stations": 1,
    "cycle time": 1,
    "order strength": 1,
    "task times": MAX_TASKS,
    "precedence relations": MAX_ARCS,
}


def parse_alb(text: str) -> dict[str, Any]:
    """Return the arguments of `Instance`."""
    sections = _split(text)
    if "task times" not in sections:
        raise InputError("there is no <task times> section")
    times = _times(sections["task times"])
    fields: dict[str, Any] = {"times": times, "precedence": []}
    for number, line in sections.get("number of tasks", ()):
        declared = count(line, f"line {number}: the number of tasks", MAX_TASKS)
        if declared != len(times):
            raise InputError(
                f"line {number} declares {declared} tasks, but <task times> lists {len(times)}"
            )
    for number, line in sections.get("number of stations", ()):
        fields["stations"] = count(line, f"line {number}: the number of stations", MAX_STATIONS)
    for number, line in sections.get("cycle time", ()):
        fields["cycle_time"] = time_with_any_mark(line, f"line {number}: the cycle time")
    tasks = set(times)
    for number, line in sections.get("precedence relations", ()):
        if as_arc(line) != (-1, -1):
            add_arc(fields["precedence"], number, line, tasks)
    return fields


def _split(text: str) -> dict[str, _Lines]:
    sections: dict[str, _Lines] = {}
    name = None
    for number, line in numbered_lines(text):
        if tag := _TAG.match(line):
            if name == "end":
                raise InputError(f"line {number}: the section {excerpt(line)} comes after <end>")
            name, line = " ".join(tag[1].lower().split()), tag[2].strip()
            if name in sections:
                raise InputError(f"line {number}: the section <{name}> comes twice")
            if name not in _SECTIONS and name != "end":
                raise InputError(
                    f"line {number}: the section {excerpt(f'<{name}>')} may change the problem, "
                    "and stabrad does not model it; delete it to study the line without it"
                )
            sections[name] = []
        if not line or name == "end":
            continue
        if name is None:
            raise InputError(f"line {number}: {excerpt(line)} stands before the first section")
        if len(sections[name]) == (most := _SECTIONS[name]):
            limit = "takes one value" if most == 1 else f"is past the limit of {most:,}"
            raise InputError(f"line {number}: the section <{name}> {limit}")
        sections[name].append((number, line))
    return sections


def _times(lines: _Lines) -> dict[int, Fraction]:
    times = {}
    for number, line in lines:
        match = _TASK.fullmatch(line)
        if match is None:
            raise InputError(
                f"line {number}: expected a task and its time such as 1 42, not {excerpt(line)}"
            )
        task = int(match[1])
        if task in times:
            raise InputError(f"line {number}: task {task} is given twice")
        times[task] = time_with_any_mark(match[2], f"line {number}: the time of task {task}")
    return times
