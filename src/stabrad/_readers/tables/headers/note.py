"""The cell in which a plan says how it is read, where its headers alone would mislead."""

import json
from collections.abc import Mapping, Sequence

import attrs
from attrs import validators as must

from stabrad._model.errors import InputError
from stabrad._readers.tables.sources.grid import Grid

_START = "For stabrad: "
_TEXT = must.instance_of(str)
_TEXTS = must.deep_iterable(_TEXT, must.instance_of((list, tuple)))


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
    """

    columns: Mapping[str, str] = attrs.field(
        factory=dict, validator=must.deep_mapping(_TEXT, _TEXT, must.instance_of(dict))
    )
    ignore: Sequence[str] = attrs.field(default=(), validator=_TEXTS)
    stations: Sequence[str] = attrs.field(default=(), validator=_TEXTS)
    order: str = attrs.field(default="", validator=_TEXT)
    unit: str = attrs.field(default="", validator=_TEXT)

    def __str__(self) -> str:
        parts = attrs.asdict(self, filter=lambda _, value: bool(value))
        return _START + json.dumps(parts, ensure_ascii=False)


def without_note(grid: Grid) -> tuple[Grid, Note | None]:
    """Return a grid less the row of its note, and the note."""
    for row in grid.rows:
        for column, (text, *_) in row.cells.items():
            if not text.startswith(_START + "{"):
                continue
            try:
                note = Note(**json.loads(text.removeprefix(_START)))
            except (ValueError, TypeError, RecursionError):
                raise InputError(
                    f"{grid.place(row, column)}: the note for stabrad is damaged; "
                    "delete it, and name the columns with --column"
                ) from None
            return attrs.evolve(grid, rows=[each for each in grid.rows if each is not row]), note
    return grid, None
