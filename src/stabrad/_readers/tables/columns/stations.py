"""The column that gives each task's current station."""

import re
from contextlib import suppress
from functools import lru_cache

from stabrad._model.digraph import topological_order
from stabrad._model.errors import InputError
from stabrad._model.tasks import Arc, Task
from stabrad._readers.tables.columns.amounts import require_value
from stabrad._readers.tables.columns.choices import Chosen, undecided
from stabrad._readers.tables.columns.references import is_nothing
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.layout import Column, Table
from stabrad._readers.tables.headers.words import Meaning, fold, says
from stabrad._readers.tables.sources.grid import Kind, Row

_NUMBERED = re.compile(r"(\D*)([0-9]{1,18})(?:\.0)?(\D*)")
_SEVERAL = re.compile(r"[0-9]\s*[,;/&+]\s*\w{0,3}[0-9]")
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")


def station_column(
    table: Table, tasks: dict[Row, Task], chosen: Chosen, free: list[Column], has_arcs: bool
) -> Column | None:
    """Return the column of the stations, if there is one."""
    if "station" in chosen:
        return chosen["station"]
    filled = [column for column in free if any(column.index in row.cells for row in tasks)]
    found = [column for column in filled if column.meaning is Meaning.STATION]
    if not found and not has_arcs:
        # On a line, a machine is a kind of equipment. Among jobs, a numbered one is a station.
        machines = [c for c in filled if c.meaning is Meaning.MACHINE]
        found = [c for c in machines if all(_NUMBERED.fullmatch(r[c.index].text) for r in tasks)]
    found = [column for column in found if says(column.header, known.CURRENT)] or found
    if len({_groups(column, tasks) for column in found}) > 1:
        raise undecided(table, "station", "the current stations", found)
    return next(iter(found), None)


def read_stations(
    table: Table, tasks: dict[Row, Task], column: Column, arcs: list[Arc]
) -> dict[str, list[Task]]:
    """Return each station's tasks, in line order."""
    written = [row[column.index].text for row in tasks if column.index in row.cells]
    # A station that is named once, beside its first task, holds for the rows below.
    runs_on = len(set(written)) == len(written) > 1
    stations: dict[str, list[Task]] = {}
    names: dict[str, str] = {}
    name = ""
    for row, task in tasks.items():
        cell, place = row[column.index], table.place(row, column)
        require_value(cell, place)
        name = cell.text or (name if runs_on else "")
        is_none = not name or (is_nothing(cell._replace(text=name)) and name != "0")
        if is_none or cell.kind in (Kind.DATE, Kind.CLOCK) or _SEVERAL.search(name):
            raise InputError(
                f"{place}: task {task} must have one station; give it one, or ignore the column "
                f"with {table.flag('station')}"
            )
        stations.setdefault(names.setdefault(_key(name), name), []).append(task)
    return {name: stations[name] for name in _in_line_order(stations, arcs)}


@lru_cache(maxsize=256)
def _key(name: str) -> str:
    words = fold(name.removesuffix(".0")).split()
    return " ".join(word.lstrip("0") or "0" for word in words) or name


def _groups(column: Column, tasks: dict[Row, Task]) -> tuple[int, ...]:
    numbers: dict[str, int] = {}
    return tuple(numbers.setdefault(row[column.index].text, len(numbers)) for row in tasks)


def _in_line_order(stations: dict[str, list[Task]], arcs: list[Arc]) -> list[str]:
    words = {name: _key(name).split() for name in stations}
    is_alike = len({tuple(each[:-1]) for each in words.values()}) == 1
    if is_alike and all(each[-1] in _ROMAN for each in words.values()):
        return sorted(stations, key=lambda name: _ROMAN.index(words[name][-1]))
    is_lettered = is_alike and all(re.fullmatch("[a-z]", each[-1]) for each in words.values())
    is_numbered = all(any(word.isdecimal() for word in each) for each in words.values())
    if is_lettered:
        return sorted(stations, key=words.__getitem__)
    if is_numbered:
        numbers = {n: [int(w) for w in each if w.isdecimal()] for n, each in words.items()}
        if len(set(map(tuple, numbers.values()))) == len(stations):
            return sorted(stations, key=numbers.__getitem__)
    # Names tell no order, so the arcs do, and then the rows.
    home = {task: name for name, tasks in stations.items() for task in tasks}
    between = {(home[a], home[b]) for a, b in arcs if home[a] != home[b]}
    with suppress(InputError):
        return list(map(str, topological_order(list(stations), between)))
    return list(stations)
