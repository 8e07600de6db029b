"""The part of a grid that the user has picked, such as ``A14:C23``."""

import re

import attrs

from stabrad._model.errors import InputError, excerpt
from stabrad._readers.tables.sources.grid import Grid, Row

_CORNER = r"\$?([A-Z]{1,3})?\$?([1-9][0-9]{0,6})?"
_RANGE = re.compile(rf"(?:(.+)!)?\s*{_CORNER}\s*:\s*{_CORNER}", re.IGNORECASE | re.ASCII)
_FAR = 10**8


@attrs.frozen
class CellRange:
    """Rows from 1 and columns from 0, and the sheet if that was named too."""

    written: str
    sheet: str | None
    rows: range
    columns: range

    @classmethod
    def read(cls, written: object) -> "CellRange":
        """Read a range as a spreadsheet writes it. A side that is left out has no end."""
        match = _RANGE.fullmatch(written.strip()) if isinstance(written, str) else None
        if match is None or not (match[2] or match[3]) or not (match[4] or match[5]):
            raise InputError(f"{excerpt(written)} is no range; write it as in --cells A14:C23")
        top, bottom = sorted((int(match[3] or 1), int(match[5] or _FAR)))
        left, right = sorted((_column(match[2] or "A"), _column(match[4]) if match[4] else _FAR))
        sheet = match[1] and re.sub("^'(.*)'$", r"\1", match[1]).replace("''", "'")
        name = match[0].rpartition("!")[2].upper()
        return cls(name, sheet, range(top, bottom + 1), range(left, right + 1))

    def crop(self, grid: Grid) -> Grid:
        """Return the cells within it, which keep their names."""
        rows = [
            Row(row.number, cells, min(row.fields, self.columns.stop), row.stored)
            for row in grid.rows
            if row.number in self.rows
            and (cells := {i: cell for i, cell in row.cells.items() if i in self.columns})
        ]
        return attrs.evolve(grid, rows=rows, origin=f"{grid.origin}, cells {self.written}")


def _column(letters: str) -> int:
    return sum(26**i * (ord(char) - 64) for i, char in enumerate(reversed(letters.upper()))) - 1
