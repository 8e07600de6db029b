"""The ``.alb`` format: sections headed by tags such as ``<task times>``."""

import re
from fractions import Fraction
from typing import Any, TypeAlias

from stabrad._model.errors import InputError, excerpt
from stabrad._model.limits import MAX_ARCS, MAX_CELLS, MAX_STATIONS, MAX_TASKS
from stabrad._model.numbers import count
from stabrad._readers.plain.fields import add_arc, as_arc, time_with_any_mark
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
    "linked tasks": MAX_TASKS,
    "incompatible tasks": MAX_TASKS,
    "tasks excluded from station": MAX_TASKS,
}


def parse_alb(text: str) -> dict[str, Any]:
    """Return the arguments of `Instance`."""
    sections = _split(text)
    if "task times" not in sections:
        raise InputError("there is no <task times> section; add one")
    times = _times(sections["task times"])
    fields: dict[str, Any] = {"times": times, "precedence": []}
    for number, line in sections.get("number of tasks", ()):
        declared = count(line, f"line {number}: the number of tasks", MAX_TASKS)
        if declared != len(times):
            raise InputError(
                f"line {number} declares {declared} tasks, but <task times> lists {len(times)}; "
                "correct the count"
            )
    for number, line in sections.get("number of stations", ()):
        fields["stations"] = count(line, f"line {number}: the number of stations", MAX_STATIONS)
    for number, line in sections.get("cycle time", ()):
        fields["cycle_time"] = time_with_any_mark(line, f"line {number}: the cycle time")
    tasks = set(times)
    for number, line in sections.get("precedence relations", ()):
        if as_arc(line) != (-1, -1):
            add_arc(fields["precedence"], number, line, tasks)
    return fields | {"rules": _rules(sections, tasks, fields.get("stations"))}


def all_stations(tasks: int, stations: int | None) -> range:
    """Return the stations that a task may use, unless it is excluded from some."""
    # No line has more stations than tasks, but machines may stand idle.
    return range(1, max(tasks, stations or 0) + 1)


def _rules(sections: dict[str, _Lines], tasks: set[int], stations: int | None) -> dict[str, Any]:
    barred = _stations(sections.get("tasks excluded from station", []), tasks)
    every = all_stations(len(tasks), stations)
    if len(barred) * len(every) > MAX_CELLS:
        raise InputError("too many tasks are excluded from stations; give their stations in JSON")
    pins = {task: [k for k in every if k not in numbers] for task, numbers in barred.items()}
    return {
        "together": _groups(sections.get("linked tasks", []), tasks),
        "apart": _groups(sections.get("incompatible tasks", []), tasks),
        "stations": pins,
    }


def _groups(lines: _Lines, tasks: set[int]) -> list[list[int]]:
    groups = []
    for number, line in lines:
        if as_arc(line) != (-1, -1):
            group = [_task(number, word, tasks) for word in re.findall(r"[^\s,;]+", line)]
            if len(set(group)) < max(2, len(group)):
                raise InputError(
                    f"line {number}: {excerpt(line)} is no pair of tasks; write it as 1,2"
                )
            groups.append(group)
    return groups


def _stations(lines: _Lines, tasks: set[int]) -> dict[int, set[int]]:
    found: dict[int, set[int]] = {}
    for number, line in lines:
        task, *stations = re.findall(r"[^\s,;:]+", line) or [line]
        if not stations:
            raise InputError(f"line {number}: {excerpt(line)} names no station; write it as 3:2,4")
        found.setdefault(_task(number, task, tasks), set()).update(
            count(word, f"line {number}: a station", MAX_STATIONS) for word in stations
        )
    return found


def _task(number: int, word: str, tasks: set[int]) -> int:
    if not re.fullmatch("[0-9]{1,18}", word) or int(word) not in tasks:
        raise InputError(f"line {number} names unknown task {excerpt(word)}; correct or delete it")
    return int(word)


def _split(text: str) -> dict[str, _Lines]:
    sections: dict[str, _Lines] = {}
    name = None
    for number, line in numbered_lines(text):
        if tag := _TAG.match(line):
            if name == "end":
                raise InputError(
                    f"line {number}: the section {excerpt(line)} comes after <end>; "
                    "move it up, or delete it"
                )
            name, line = " ".join(tag[1].lower().split()), tag[2].strip()
            if name in sections:
                raise InputError(f"line {number}: the section <{name}> comes twice; join the two")
            if name not in _SECTIONS and name != "end":
                raise InputError(
                    f"line {number}: the section {excerpt(f'<{name}>')} may change the problem, "
                    "and stabrad does not model it; delete it to study the line without it"
                )
            sections[name] = []
        if not line or name == "end":
            continue
        if name is None:
            raise InputError(
                f"line {number}: {excerpt(line)} stands before the first section; delete it"
            )
        if len(sections[name]) == (most := _SECTIONS[name]):
            limit = "takes one value" if most == 1 else f"is past the limit of {most:,}"
            raise InputError(f"line {number}: the section <{name}> {limit}; delete the rest")
        sections[name].append((number, line))
    return sections


def _times(lines: _Lines) -> dict[int, Fraction]:
    times = {}
    for number, line in lines:
        match = _TASK.fullmatch(line)
        if match is None:
            raise InputError(
                f"line {number}: expected a task and its time such as 1 42, not {excerpt(line)}; "
                "correct the line"
            )
        task = int(match[1])
        if task in times:
            raise InputError(f"line {number}: task {task} is given twice; renumber one")
        times[task] = time_with_any_mark(match[2], f"line {number}: the time of task {task}")
    return times
