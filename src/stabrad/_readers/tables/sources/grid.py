"""Cells in rows: what a text file, a sheet and a data frame all become."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from enum import Enum, IntEnum, auto
from typing import NamedTuple, TypeAlias

import attrs

from stabrad._model.errors import InputError
from stabrad._model.limits import MAX_CELLS, MAX_COLUMNS
from stabrad._readers.parsed import Stored
from stabrad._readers.text import FORMULA_STARTS

Topic: TypeAlias = Callable[[str], str]
"""Tells what a text would be the header of, such as "time", or gives "" if of nothing known."""

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")
# An apostrophe keeps a formula from starting a cell, also where a spreadsheet splits one.
_GUARD = re.compile(rf"""((?:^|[,;\t\r\n])[ "]*)'(?='*[{re.escape("".join(FORMULA_STARTS))}])""")
# #REF!, #N/A and their kin in any language, and LibreOffice's numbered errors.
_ERROR = re.compile(
    r"#[¡¿]?[^\W\da-z][^\sa-z]{1,20}[!?]|#(?:\w[/.]\w\.?|NV|YOK|SAKNAS|HIÁNYZIK)"
    r"|(?:Err|Error|Errore|Erro|Fehler|Fout|Ошибка) ?: ?5[0-9]{2}"
)
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')


class Kind(Enum):
    """What a cell's text stands for."""

    TEXT = auto()
    NUMBER = auto()  # written with a decimal point
    CLOCK = auto()  # a number of seconds
    DATE = auto()
    UNCOMPUTED = auto()  # a formula with no stored value


class Strike(IntEnum):
    """How much of a cell's text is struck through."""

    NONE = 0
    PART = 1
    WHOLE = 2

    @classmethod
    def of(cls, runs: Iterable[tuple[str, bool]]) -> "Strike":
        """Judge the runs of a text, each given with whether its font is struck through."""
        found = {is_struck for text, is_struck in runs if text.strip()}
        return cls.PART if len(found) == 2 else cls.WHOLE if True in found else cls.NONE


class Cell(NamedTuple):
    """A value. It is `merged` if it only repeats the first cell of a merged range.

    Its `unit` is the text that a number format shows beside it.
    """

    text: str
    kind: Kind = Kind.TEXT
    merged: bool = False
    unit: str = ""
    struck: Strike = Strike.NONE


BLANK = Cell("")
UNCOMPUTED = Cell("=", Kind.UNCOMPUTED)


@attrs.frozen(eq=False)
class Row:
    """The cells that hold something, by column from 0.

    `fields` counts a text file's blanks too, and `stored` has a workbook's own values.
    """

    number: int
    cells: dict[int, Cell]
    fields: int = 0
    stored: dict[int, Stored] = attrs.field(factory=dict)

    def __getitem__(self, column: int) -> Cell:
        return self.cells.get(column, BLANK)

    def own(self) -> dict[int, Cell]:
        """Return the cells that do not repeat another."""
        return {column: cell for column, cell in self.cells.items() if not cell.merged}


@attrs.frozen(eq=False)
class Grid:
    """The rows that hold something.

    Attributes
    ----------
    origin
        What they came from, in words.
    separator
        A text file's, which hints at its decimal mark.
    labels
        A data frame's index, by row number.
    """

    rows: list[Row]
    origin: str
    separator: str | None = None
    labels: dict[int, str] | None = None
    hidden_rows: frozenset[int] = frozenset()

    def row_name(self, row: Row) -> str:
        """Name a row as its owner sees it."""
        return str(row.number) if self.labels is None else self.labels.get(row.number, "header")

    def place(self, row: Row, column: int) -> str:
        """Name a cell as its owner sees it."""
        if self.labels is not None:
            return f"row {self.row_name(row)}"
        cell = f"cell {letter(column)}{row.number}"
        return cell if self.separator is None else f"line {row.number}, {cell}"


def text_cell(written: str) -> Cell:
    """Return text without the padding, and the guards against formulas, that it was saved with."""
    if not written.isascii():
        written = unicodedata.normalize("NFC", _INVISIBLE.sub("", written)).replace("\xa0", " ")
    written = written.strip()
    if "'" in written and _GUARD.search(written):
        return Cell(_GUARD.sub(r"\1", written))
    kept = _KEPT_AS_TEXT.fullmatch(written)
    return Cell(kept[1] if kept else written)


def is_error(text: str) -> bool:
    """Tell whether a text is what a spreadsheet shows for a formula that failed."""
    return bool(_ERROR.fullmatch(text))


def letter(column: int) -> str:
    """Return A for column 0, and AA for column 26."""
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def used_columns(rows: Iterable[Row]) -> list[int]:
    """Return the columns that hold something."""
    used = sorted({column for row in rows for column in row.cells})
    if len(used) > MAX_COLUMNS:
        raise InputError(
            f"the table is past the limit of {MAX_COLUMNS:,} columns; pick it out with --cells"
        )
    return used


def require_few_cells(cells: int) -> None:
    """Refuse a table that is too large."""
    if cells > MAX_CELLS:
        raise InputError(
            f"the table is past the limit of {MAX_CELLS:,} cells; copy the tasks to a new file"
        )
