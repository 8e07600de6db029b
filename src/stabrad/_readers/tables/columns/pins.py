"""The column of the stations that some tasks are bound to."""

import re
from collections.abc import Sequence

from stabrad._model.errors import InputError, excerpt
from stabrad._model.limits import MAX_STATIONS
from stabrad._model.tasks import Task, name_some
from stabrad._readers.tables.columns.amounts import require_value
from stabrad._readers.tables.columns.references import RETYPE, is_nothing
from stabrad._readers.tables.columns.stations import ROMAN, station_key, station_number
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.layout import Column, Table
from stabrad._readers.tables.headers.words import is_word
from stabrad._readers.tables.sources.grid import Cell, Kind, Row

_DIVIDER = re.compile(r"\s*(?:[,;/|&+、\n]|\b(?:or|and|oder|und|ou)\b)\s*|(?<=\d)\s+", re.I)
_RANGE = re.compile(r"(\D*\d+)\s*(?:[-–~]|\.\.|to)\s*(\D*\d+)")  # noqa: RUF001
_SPACED_DASH = re.compile(r"\s*([-–~])\s*|\s+to\s+")  # noqa: RUF001


def is_free(cell: Cell) -> bool:
    """Tell whether a cell binds its task to no station."""
    return is_nothing(cell) or is_word(cell.text, "any all free false nein non frei beliebig")


def read_pins(
    table: Table, tasks: dict[Row, Task], column: Column, balance: dict[str, list[Task]]
) -> dict[Task, list[int]]:
    """Return the stations that tasks may use, by their places in line.

    Beside a `balance`, stations are called as they are there, and a tick keeps a task in its own.
    """
    called = {station_key(name) for name in balance if name.isalpha()}
    cells = {row: row[column.index] for row in tasks}
    cells = {r: c for r, c in cells.items() if station_key(c.text) in called or not is_free(c)}
    is_ticked = all(is_word(c.text, known.YES, known.NO) for c in cells.values())
    if balance and is_ticked and any(not cell.text.isdecimal() for cell in cells.values()):
        home = {task: k for k, station in enumerate(balance.values(), 1) for task in station}
        return {tasks[r]: [home[tasks[r]]] for r, c in cells.items() if is_word(c.text, known.YES)}
    places, pins = StationPlaces(list(balance)), {}
    for row, cell in cells.items():
        require_value(cell, place := table.place(row, column))
        if cell.kind in (Kind.DATE, Kind.CLOCK) or re.fullmatch(r"\d+\.\d*[1-9]", cell.text):
            raise InputError(
                f"{place} is a date or a decimal, perhaps made out of a list; {RETYPE}"
            )
        if not (numbers := places.listed(cell.text)):
            among = f"one of {name_some(balance)}" if balance else "its number, from 1"
            raise InputError(
                f"{place} is {excerpt(cell.text)}, which tells no station's place in the line; "
                f"write {among}, or ignore the column with {table.flag('pin')}"
            )
        pins[tasks[row]] = numbers
    return pins


class StationPlaces:
    """Finds stations by what people call them, and gives their places in the line, from 1."""

    def __init__(self, names: Sequence[str]) -> None:
        self.by_name = {station_key(name): k for k, name in enumerate(names, 1)}
        self.by_number = {station_number(name): k for k, name in enumerate(names, 1)}
        self.counts_from_one = all(number == k for number, k in self.by_number.items())

    def listed(self, text: str) -> list[int]:
        """Return the places of a list such as "OP10, OP30-OP50", or none if a name is unknown."""
        if station_key(text) in self.by_name:
            return [self.by_name[station_key(text)]]
        # Names may have in them what would otherwise divide a list, as "Weld & grind" has.
        if all(named := [self.by_name.get(station_key(part), 0) for part in text.split(",")]):
            return sorted(set(named))
        places: set[int] = set()
        parts = _DIVIDER.split(_SPACED_DASH.sub("-", text[:1000].strip("[](){}")))
        for part in set(filter(None, parts)):
            ends = span.groups() if (span := _RANGE.fullmatch(part)) else [part]
            bounds = [self._place(end) for end in ends]
            if not all(0 < bound <= MAX_STATIONS for bound in bounds):
                return []
            places.update(range(min(bounds), max(bounds) + 1))
        return sorted(places)

    def _place(self, name: str) -> int:
        key, number = station_key(name), station_number(name)
        if key in self.by_name:
            return self.by_name[key]
        if number is not None:
            # "Not 2" and "from 2" say more than a number.
            if (
                not is_word(re.sub(r"[\d.#]", "", name) or "s", f"{known.STATION} s st w m 第*站")
                or name[0] in "<>≤≥!-"
            ):
                return 0
            return number if self.counts_from_one else self.by_number.get(number, 0)
        last = key.rpartition(" ")[2]
        if self.by_name or last == "x":
            return 0
        return (
            ROMAN.index(last) + 1
            if last in ROMAN
            else "abcdefgh".find(last) + 1
            if len(last) == 1
            else 0
        )
