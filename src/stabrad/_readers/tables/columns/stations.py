"""The column that gives each task's current station."""

import re
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise

from stabrad._model.digraph import topological_order
from stabrad._model.errors import InputError, excerpt
from stabrad._model.tasks import Arc, Task
from stabrad._readers.tables.columns.amounts import read_amounts, require_value
from stabrad._readers.tables.columns.choices import Chosen, undecided
from stabrad._readers.tables.columns.references import is_nothing
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.layout import Column, Table
from stabrad._readers.tables.headers.words import Meaning, fold, is_word, says
from stabrad._readers.tables.sources.grid import Cell, Kind, Row

_NUMBERED = re.compile(r"(\D*)([0-9]{1,18})(?:\.0)?(\D*)")
_SEVERAL = re.compile(r"[0-9]\s*[,;/&+]\s*\w{0,3}[0-9]")
_SPAN = re.compile(r"(?<![\w-])[0-9]+[-\s]+[0-9]+$")
ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")


def station_column(
    table: Table, tasks: dict[Row, Task], chosen: Chosen, free: list[Column], has_arcs: bool
) -> Column | None:
    """Return the column of the stations, if there is one."""
    if "station" in chosen:
        return chosen["station"]
    filled = [column for column in free if any(column.index in row.cells for row in tasks)]
    found = [column for column in filled if column.meaning is Meaning.STATION]
    found = [column for column in found if not _lists_stations(table, tasks, column)]
    if not found and not has_arcs:
        # On a line, a machine is a kind of equipment. Among jobs, a numbered one is a station.
        machines = [c for c in filled if c.meaning is Meaning.MACHINE]
        found = [c for c in machines if all(_NUMBERED.fullmatch(r[c.index].text) for r in tasks)]
    found = [column for column in found if says(column.header, known.CURRENT)] or found
    found = [column for column in found if not says(column.header, known.PREVIOUS)] or found
    if len({_groups(column, tasks) for column in found}) > 1:
        raise undecided(table, "station", "the current stations", found)
    return next(iter(found), None)


def gives_balance(table: Table, column: Column, chosen: Chosen) -> bool:
    """Tell whether a column such as "Fixed station" is the only one, with one for every task."""
    cells = table.cells(column)
    blanks = _blanks(cells) | {"0"}
    texts = [cell.text for cell in cells if cell.text not in blanks]
    is_full = len(texts) >= len(table.core) and not any(
        _SEVERAL.search(t) or _SPAN.search(t) for t in texts
    )
    # "Station required" may be a count, which must not turn into pins once it is turned off.
    is_off = chosen.get("station") is None and says(column.header, known.NEEDED)
    is_open = "pin" not in chosen and (is_off or "station" not in chosen)
    is_only = is_open and table.named(Meaning.STATION) == [column]
    return is_full and is_only and not says(column.header, known.TOGETHER, known.APART)


def holds_pins(tasks: dict[Row, Task], column: Column) -> bool:
    """Tell whether a column gives stations to a few tasks, and so gives no balance."""
    cells = [row[column.index] for row in tasks]
    blanks = _blanks(cells)
    return 2 * sum(cell.text not in blanks for cell in cells) <= len(cells) and not _runs_on(
        tasks, column
    )


def station_number(name: str) -> int | None:
    """Return the one number in a station's name, if it has just one."""
    return int(match[2]) if (match := _NUMBERED.fullmatch(name)) else None


def _blanks(cells: Iterable[Cell]) -> set[str]:
    """Return the texts that stand for no station.

    Nada or NIL is a name where other stations have names that are written in the same way.
    """
    texts = {cell.text for cell in cells}
    blanks = {text for text in texts if is_nothing(Cell(text))} - {"0"}
    doubtful = {text for text in blanks if text.isalpha() and is_word(text, known.NAMELIKE)}
    words = {text for text in texts - blanks if not any(map(str.isdigit, text)) and len(text) > 2}
    if 2 * len(words) < len(texts - blanks) or len(words | doubtful) < 2:
        return blanks | {""}
    cases = {_case(text) for text in words or doubtful}
    return blanks - {text for text in doubtful if _case(text) in cases} | {""}


def _case(text: str) -> tuple[bool, bool]:
    word = text.split()[0]
    return word[0].isupper(), word[1:].islower()


def _lists_stations(table: Table, tasks: dict[Row, Task], column: Column) -> bool:
    """Tell whether a column begins a short table beside the tasks, with a row for each station."""
    used = {other.index for other in table.columns}
    texts = [row[column.index].text for row in tasks]
    count = len(set(texts) - {""})
    is_apart = (
        column.index - 1 not in used and column.index + 1 in used and column.index > min(used)
    )
    return is_apart and count < len(texts) and not any(texts[count:])


def _runs_on(tasks: dict[Row, Task], column: Column) -> bool:
    """Tell whether each station is named once, beside its first task, and none is skipped."""
    cells = [row[column.index] for row in tasks]
    written = [cell.text for cell in cells if cell.text]
    if not cells[0].text or not len(set(written)) == len(written) > 1:
        return False
    numbers = [number for name in written if (number := station_number(name)) is not None]
    steps = {abs(b - a) for a, b in pairwise(numbers)}
    is_even = any(steps == {step} and not numbers[0] % step for step in (1, 5, 10, 100))
    return len(numbers) < len(written) or is_even or 2 * len(written) > len(cells)


def read_stations(
    table: Table, tasks: dict[Row, Task], column: Column, arcs: list[Arc]
) -> dict[str, list[Task]]:
    """Return each station's tasks, in line order."""
    written = [row[column.index].text for row in tasks if column.index in row.cells]
    # A station that is named once, beside its first task, holds for the rows below.
    runs_on = len(set(written)) == len(written) > 1
    stations: dict[str, list[Task]] = {}
    names: dict[str, str] = {}
    name, blanks = "", _blanks(row[column.index] for row in tasks)
    for row, task in tasks.items():
        cell, place = row[column.index], table.place(row, column)
        require_value(cell, place)
        name = cell.text or (name if runs_on else "")
        if name in blanks or cell.kind in (Kind.DATE, Kind.CLOCK) or _SEVERAL.search(name):
            is_namelike = name.isalpha() and is_word(name, known.NAMELIKE)
            edit = "give it one" + f", write 'Station {name}' if that is its name" * is_namelike
            raise InputError(
                f"{place}: task {task} must have one station; {edit}, bind only the tasks "
                f"that have one with {table.flag('pin', column)}, "
                f"or ignore the column with {table.flag('station')}"
            )
        stations.setdefault(names.setdefault(station_key(name), name), []).append(task)
    return {name: stations[name] for name in in_line_order(stations, arcs)}


def as_noted(
    table: Table, tasks: dict[Row, Task], stations: dict[str, list[Task]], order: Column | None
) -> dict[str, list[Task]]:
    """Put the stations as a plan's note lists them, and their tasks in the `order` of a column."""
    if order:
        rows = {row: f"the place of task {task}" for row, task in tasks.items()}
        places = dict(zip(tasks.values(), read_amounts(table, order, rows).values, strict=True))
        stations = {name: sorted(each, key=places.__getitem__) for name, each in stations.items()}
    if not table.note or not table.note.stations:
        return stations
    listed = {station_key(name): name for name in table.note.stations}
    found = {station_key(name): each for name, each in stations.items()}
    for name in stations:
        if station_key(name) not in listed:
            raise InputError(
                f"station {excerpt(name)} has no place in the line; "
                "add it to the stations in the cell that begins 'For stabrad'"
            )
    return {name: found.get(key, []) for key, name in listed.items()}


@lru_cache(maxsize=256)
def station_key(name: str) -> str:
    """Return a station's name without case, punctuation and leading zeros."""
    words = fold(name.removesuffix(".0")).split()
    return " ".join(word.lstrip("0") or "0" for word in words) or name


def _groups(column: Column, tasks: dict[Row, Task]) -> tuple[int, ...]:
    numbers: dict[str, int] = {}
    return tuple(numbers.setdefault(row[column.index].text, len(numbers)) for row in tasks)


def in_line_order(stations: dict[str, list[Task]], arcs: list[Arc]) -> list[str]:
    """Return the stations by their numbers or letters, or else by the arcs, or as they stand."""
    words = {name: station_key(name).split() for name in stations}
    is_alike = len({tuple(each[:-1]) for each in words.values()}) == 1
    if is_alike and all(each[-1] in ROMAN for each in words.values()):
        return sorted(stations, key=lambda name: ROMAN.index(words[name][-1]))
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
