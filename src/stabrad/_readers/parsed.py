"""What a reader is told, and what it gives back."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import attrs

from stabrad._model.options import switch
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
    products: Sequence[str | int] | Mapping[str, str | int] | None = None

    def __attrs_post_init__(self) -> None:
        switch(self.chain, "chain")
        checked_encoding(self.encoding)

    @property
    def needs_table(self) -> bool:
        """Whether something is asked that only a table can give."""
        return bool(self.arcs or self.cells is not None or self.chain or self.products is not None)


class Stored(NamedTuple):
    """A cell as its file has it. A text file's are all text, and a blank one is None.

    A cell that is copied from the user's table has its `origin` there: the row, from 1, and the
    column, from 0.
    """

    value: object
    number_format: str = "General"
    origin: tuple[int, int] | None = None
    is_struck: bool = False


@attrs.frozen(kw_only=True, slots=False)
class SourceTable:
    """The user's own table.

    Attributes
    ----------
    separator
        That of its fields, if it is text.
    header
        A text for each column, which is empty where there is none.
    """

    separator: str | None
    header: tuple[str, ...]


class Parsed(NamedTuple):
    """The arguments of `Instance` and, for a table, its kind, how it was read, and its cells."""

    fields: dict[str, Any]
    origin: str
    account: list[str]
    table: Callable[[], SourceTable] | None = None
