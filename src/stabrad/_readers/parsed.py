"""What a reader is told, and what it gives back."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import attrs

from stabrad._model.options import switch
from stabrad._model.tasks import Task
from stabrad._readers.text import PathLike, checked_encoding


@attrs.frozen(kw_only=True)
class ReadOptions:
    """How a file is to be read, as `read` describes."""

    sheet: str | None = None
    columns: Mapping[str, str | int | None] | None = None
    arcs: PathLike | None = None
    cells: str | None = None
    chain: bool = False
    encoding: str | None = None

    def __attrs_post_init__(self) -> None:
        switch(self.chain, "chain")
        checked_encoding(self.encoding)

    @property
    def needs_table(self) -> bool:
        """Whether something is asked that only a table can give."""
        return bool(self.arcs or self.cells is not None or self.chain)


class Stored(NamedTuple):
    """A cell as its file has it. A text file's are all text, and a blank one is None."""

    value: object
    number_format: str = "General"


@attrs.frozen(kw_only=True)
class SourceTable:
    """The user's own table, without titles, notes, totals and empty columns.

    Attributes
    ----------
    sheet
        The name of its sheet, if it is in a workbook.
    separator
        That of its fields, if it is text.
    header
        A text for each column, which is empty where there is none.
    rows
        For each task, in the table's order, a cell for each column.
    row_numbers
        For each task, its row in the sheet or its line in the text.
    roles
        The places in `header` of the columns that were used, by the roles of ``--column``.
    station_names
        What the table calls the stations of its balance, in line order.
    holds_arcs
        Whether `rows` alone give the line's arcs. They do not if those were kept apart, came
        from the order of the rows, or led through summary rows.
    """

    sheet: str | None
    separator: str | None
    header: tuple[str, ...]
    rows: Mapping[Task, tuple[Stored, ...]]
    row_numbers: Mapping[Task, int]
    roles: Mapping[str, tuple[int, ...]]
    station_names: tuple[str, ...]
    holds_arcs: bool

    @property
    def station_column(self) -> int | None:
        """The place of the column that gave the balance, if one did."""
        return self.roles.get("station", (None,))[0]


class Parsed(NamedTuple):
    """The arguments of `Instance` and, for a table, its kind, how it was read, and its cells."""

    fields: dict[str, Any]
    origin: str
    account: list[str]
    table: Callable[[], SourceTable] | None = None
