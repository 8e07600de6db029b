"""The column that says how many people work at each station."""

import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from stabrad._model.errors import InputError, excerpt
from stabrad._model.limits import MAX_CREW
from stabrad._model.numbers import readable
from stabrad._model.tasks import the_station
from stabrad._readers.tables.columns.amounts import likely_mark, require_value, rough_value
from stabrad._readers.tables.columns.choices import undecided
from stabrad._readers.tables.columns.references import is_nothing
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.layout import Column, Table
from stabrad._readers.tables.headers.words import fold, is_word, only_says, says
from stabrad._readers.tables.sources.grid import Cell, Kind, Row, Strike

_PERSON = """
    operator worker person operador operario opérateur operatore werker employee* team
"""
_HOW_MANY = known.COUNT, known.SHORT_COUNT, known.NEEDED, "size"
_IN_USE = known.CURRENT, "allocated allotted"
_OTHER_WORDS = known.STATION, known.FILLER, known.NUMBER, known.PREVIOUS, "per at in s new planned"
_WITH_NOUN = re.compile(r"([0-9.,]+)\s*([^\W\d]+)\.?")
_BETWEEN_NAMES = re.compile(r"[,;/&+\n]|\s(?:and|und|et)\s")
# Crews of 1, 2, 3 along a line are plausible, but a longer run numbers the people.
_LONGEST_RUN = 3
# Thirds that are written as 0.33 add up to a whole person.
_ROUNDING = Fraction(1, 50)


def crew_columns(table: Table, free: Iterable[Column]) -> list[Column]:
    """Return the columns whose headers speak most plainly of the people in use."""
    ignored = table.note.unread if table.note else ()
    found = [
        column
        for column in free
        if _counts_people(column.header) and column.header not in ignored and table.cells(column)
        if not any(row[column.index].struck is Strike.WHOLE for row in table.header[-1:])
    ]
    found = [column for column in found if says(column.header, *_IN_USE)] or found
    for less_likely in (known.PREVIOUS, known.NEEDED):
        found = [column for column in found if not says(column.header, less_likely)] or found
    return found


def _counts_people(header: str) -> bool:
    bare = re.split(r"[(\[]", header.replace("(s)", "s"))[0]
    is_plural = says(bare, known.PEOPLE) and not says(bare, _PERSON, "helper*")
    is_counted = says(bare, _PERSON) and (says(bare, *_HOW_MANY) or bare.startswith("#"))
    words = known.PEOPLE, _PERSON, *_HOW_MANY, *_IN_USE, *_OTHER_WORDS
    # "Crew no." and "Mitarbeiter-Nr." name somebody.
    is_numbered = is_word(fold(bare).rpartition(" ")[2], known.NUMBER)
    return (is_plural or is_counted) and only_says(bare, *words) and not is_numbered


class CrewColumn:
    """A column of people beside the rows of some `stations`, which go by their names."""

    def __init__(self, table: Table, column: Column, stations: Mapping[str, Sequence[Row]]) -> None:
        self._table, self.column, self._stations = table, column, stations
        self._mark = likely_mark(table, column)
        cells = {row: row[column.index] for rows in stations.values() for row in rows}
        self._cells = {row: cell for row, cell in cells.items() if not is_nothing(cell)}
        self._counts = {
            row: count for row, cell in self._cells.items() if (count := self._count(cell))
        }
        self.remark = ""

    @property
    def holds_names(self) -> bool:
        """Whether it says who works at a station, and not how many."""
        return bool(self._cells) and not self._counts

    @property
    def has_fractions(self) -> bool:
        """Whether it gives some task a part of a person."""
        return any(count % 1 for count in self._counts.values())

    @property
    def has_no_crew(self) -> bool:
        """Whether it has only ones and blanks."""
        return all(self._counts.get(row) == 1 for row in self._cells)

    @property
    def unmanned(self) -> list[str]:
        """The stations that have tasks, but only blanks and zeros."""
        stations = self._stations.items()
        return [name for name, rows in stations if rows and not self._cells.keys() & rows]

    def crews(self) -> list[int]:
        """Return each station's crew. A station with no task has one person."""
        for row, cell in self._cells.items():
            require_value(cell, self._place(row))
            if row not in self._counts and self._counts:
                raise self._refusal(
                    f"{self._place(row)} is {excerpt(cell.text)}, which is no number of people",
                    "write a whole number",
                )
        for name in self.unmanned:
            raise self._refusal(
                f"{self._place(self._stations[name][0])}: {self.column} gives "
                f"{the_station(name)} nobody",
                "write its number of people, and 1 if it runs by itself",
            )
        if self.holds_names:
            return self._by_names()
        read = self._summed if self._are_shares() else self._stated
        return [read(name, rows) if rows else 1 for name, rows in self._stations.items()]

    def require_sure(self, crews: list[int], totals: Iterable[Row]) -> None:
        """Refuse crews that may be the people's own numbers, or that a total contradicts."""
        take = f"take it for the crews with {self._table.flag('crew', self.column)}"
        if len(crews) > _LONGEST_RUN and sorted(crews) == list(range(min(crews), max(crews) + 1)):
            raise self._refusal(f"{self.column} may number the people, or count them", take)
        every = sum(self._counts.values(), Fraction())
        if every != sum(crews) and any(self._count(r[self.column.index]) == every for r in totals):
            raise self._refusal(
                f"{self.column} gives the stations {sum(crews):,} people, but its total counts "
                f"{readable(every)}, as if each task had its own",
                f"{self._one_task_each()}, {take}",
            )

    def _count(self, cell: Cell) -> Fraction | None:
        match = _WITH_NOUN.fullmatch(cell.text[:100])
        if match and is_word(match[2], known.PEOPLE, _PERSON, "op ops pers ma x"):
            cell = Cell(match[1])
        is_time = cell.kind is Kind.CLOCK or re.search(r"[:%]|[^\W\d]", cell.text)
        value = None if is_time else rough_value(cell._replace(merged=False), self._mark)
        return value if value and value > 0 else None

    def _are_shares(self) -> bool:
        """Tell parts of people, one for each task, from a crew such as 1.5 in all its rows."""
        is_varied = any(len(set(map(self._counts.get, r))) > 1 for r in self._stations.values())
        is_own = not any(cell.merged for cell in self._cells.values())
        return self.has_fractions and is_own and (is_varied or min(self._counts.values()) < 1)

    def _summed(self, name: str, rows: Sequence[Row]) -> int:
        self.remark = ", summed over each station's tasks"
        total = sum((self._counts.get(row, Fraction()) for row in rows), Fraction())
        is_whole = round(total) and abs(total - round(total)) <= _ROUNDING
        return self._whole(name, rows[0], Fraction(round(total)) if is_whole else total)

    def _stated(self, name: str, rows: Sequence[Row]) -> int:
        first, *others = (row for row in rows if row in self._counts)
        for row in others:
            if self._counts[row] != self._counts[first]:
                raise self._refusal(
                    f"{self._place(row)} gives {the_station(name)} a crew of "
                    f"{self._cells[row].text}, but {self._place(first)} one of "
                    f"{self._cells[first].text}",
                    f"write the station's whole crew in each of its rows, {self._one_task_each()}",
                )
        return self._whole(name, first, self._counts[first])

    def _whole(self, name: str, row: Row, crew: Fraction) -> int:
        if crew % 1 or crew > MAX_CREW:
            raise self._refusal(
                f"{self._place(row)}: {the_station(name)} has {readable(crew)} people, but a crew "
                f"is a whole number up to {MAX_CREW:,}",
                "join the stations that share a person" if crew % 1 else "correct it",
            )
        return int(crew)

    def _by_names(self) -> list[int]:
        self.remark = ", by counting the names"
        homes: dict[str, str] = {}
        for name, rows in self._stations.items():
            for row in (row for row in rows if row in self._cells):
                for person in filter(fold, _BETWEEN_NAMES.split(self._cells[row].text)):
                    if (home := homes.setdefault(fold(person), name)) != name:
                        raise self._refusal(
                            f"{self._place(row)}: {excerpt(person.strip())} works at both "
                            f"{the_station(home)} and {the_station(name)}",
                            "join the stations that share a person, tell namesakes apart",
                        )
        places = list(homes.values())
        return [max(1, places.count(name)) for name in self._stations]

    def _one_task_each(self) -> str:
        flags = f"{self._table.flag('station')} and {self._table.flag('crew', self.column)}"
        return f"make each task a station of its own with {flags}"

    def _place(self, row: Row) -> str:
        return self._table.place(row, self.column)

    def _refusal(self, fault: str, edit: str) -> InputError:
        return InputError(f"{fault}; {edit}, or ignore the column with {self._table.flag('crew')}")


def one_crew_column(
    table: Table, columns: list[Column], stations: Mapping[str, Sequence[Row]]
) -> CrewColumn:
    """Return the one of some columns that gives the crews. Counts outrank names."""
    found = [CrewColumn(table, column, stations) for column in columns]
    found = [each for each in found if not each.holds_names] or found
    found = [each for each in found if not each.has_fractions] or found
    if len({tuple(table.cells(each.column)) for each in found}) > 1 and not found[0].holds_names:
        more = f", or ignore them with {table.flag('crew')}"
        raise undecided(table, "crew", "the crews", [each.column for each in found], more)
    return found[0]
