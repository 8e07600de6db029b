"""What a plan tells the reader: how its table is read, and which sheets only repeat it."""

import json
from collections.abc import Mapping, Sequence
from itertools import takewhile

import attrs
from attrs import validators as must

from stabrad._model.errors import InputError
from stabrad._readers.tables.sources.grid import Grid, Row

LOADS_SHEET, WORK_SHEET = "Stations", "Work by station"
PREVIOUS, MOVED = "Previous station", "Moved"

_START = "For stabrad: "
# A spreadsheet's cell holds 32,767 characters, of which some count twice.
_MOST_LISTED = 10_000
_TEXT = must.instance_of(str)
_TEXTS = must.deep_iterable(_TEXT, must.instance_of((list, tuple)))
_MAPPING = must.deep_mapping(_TEXT, _TEXT, must.instance_of(dict))


@attrs.frozen(kw_only=True)
class Note:
    """What a table's headers do not say.

    Attributes
    ----------
    columns
        As for `read`.
    ignore
        The headers of the columns that have no role.
    stations
        The stations in line order, with the idle ones.
    order
        The header of each task's place within its station.
    unit
        That of the times.
    products, mix, max_crew
        As for `read`.
    options
        Each station's option, if some are words.
    figures
        The headers of the columns that describe a plan's stations. The next plan replaces them.
    """

    columns: Mapping[str, str] = attrs.field(factory=dict, validator=_MAPPING)
    ignore: Sequence[str] = attrs.field(default=(), validator=_TEXTS)
    stations: Sequence[str] = attrs.field(default=(), validator=_TEXTS)
    order: str = attrs.field(default="", validator=_TEXT)
    unit: str = attrs.field(default="", validator=_TEXT)
    products: Mapping[str, str] = attrs.field(factory=dict, validator=_MAPPING)
    mix: Mapping[str, object] = attrs.field(factory=dict, validator=must.instance_of(dict))
    max_crew: int = attrs.field(default=0, validator=must.instance_of(int))
    options: Sequence[int | str] = attrs.field(
        default=(), validator=must.instance_of((list, tuple))
    )
    figures: Sequence[str] = attrs.field(default=(), validator=_TEXTS)

    @property
    def unread(self) -> list[str]:
        """The headers of the columns that must get no role."""
        return [*self.ignore, *self.figures]

    def texts(self) -> list[str]:
        """Return the text of its cell, and of more cells if the stations do not fit in one."""
        lists: list[list[str]] = [[]]
        length = 0
        for name in self.stations:
            if (length := length + len(name) + 4) > _MOST_LISTED:
                lists.append([])
                length = len(name)
            lists[-1].append(name)
        notes = [attrs.evolve(self, stations=lists[0]), *(Note(stations=x) for x in lists[1:])]
        parts = (attrs.asdict(note, filter=lambda _, value: bool(value)) for note in notes)
        return [_START + json.dumps(each, ensure_ascii=False) for each in parts]


def is_note(text: str) -> bool:
    """Tell whether a cell's text is meant as a note."""
    return text.startswith(_START + "{")


def without_note(grid: Grid) -> tuple[Grid, Note | None]:
    """Return a grid less the rows of its note, and the note. Later rows list more stations."""
    notes: dict[Row, Note] = {}
    for row in grid.rows:
        for column, cell in row.cells.items():
            if not is_note(cell.text):
                continue
            try:
                notes[row] = Note(**json.loads(cell.text.removeprefix(_START)))
            except (ValueError, TypeError, RecursionError):
                raise InputError(
                    f"{grid.place(row, column)}: the note for stabrad is damaged; "
                    "delete it, and name the columns with --column"
                ) from None
    if not notes:
        return grid, None
    first, *others = notes.values()
    more = takewhile(lambda note: note == Note(stations=note.stations), others)
    whole = attrs.evolve(first, stations=[x for note in (first, *more) for x in note.stations])
    return attrs.evolve(grid, rows=[row for row in grid.rows if row not in notes]), whole


def is_plans_own(grid: Grid) -> bool:
    """Tell whether a sheet is one that a plan adds, of the loads or of the work by station."""
    first = [row[i].text.partition(" (")[0] for row in grid.rows[:1] for i in (0, 1, 3)]
    if first == [WORK_SHEET, "", ""]:
        return any((row[0].text, row[1].text) == ("Step", "Task") for row in grid.rows)
    return first in (["Station", "Load", "Idle"], ["Station", "Pace", "Idle"])
