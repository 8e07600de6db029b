"""Turns the numbers of a text file into those of a workbook, where that changes nothing."""

import re
from collections.abc import Mapping, Set
from fractions import Fraction

from stabrad._readers.parsed import Stored
from stabrad._reports.instance_tables import holds_amounts

_DECIMAL = re.compile(r"(-?(?:0|[1-9][0-9]{0,8}))(?:([.,])([0-9]{1,6}))?")


def with_numbers(
    cells: Mapping[int, Stored], roles: Set[str], separator: str, times: Mapping[int, Fraction]
) -> dict[int, Stored]:
    """Return a column's cells, by row number, with numbers in place of the texts of numbers.

    `times` are what was read from it, if it is the column of the times. Text that may mean
    something else stays text, such as 007, a list 1,5 or a German thousand 1.250.
    """
    is_amounts = any(map(holds_amounts, roles))
    if roles and not is_amounts and any("." in str(cell.value) for cell in cells.values()):
        return dict(cells)
    marks = ".," if is_amounts else "" if separator == ";" else "."

    def converted(row: int, cell: Stored) -> Stored:
        if not (match := _DECIMAL.fullmatch(str(cell.value).strip())):
            return cell
        whole, mark, decimals = match.groups("")
        text = f"{whole}.{decimals or 0}"
        if row in times:
            is_sure = not mark or Fraction(text) == times[row]
        else:
            may_be_thousands = len(decimals) == 3 and whole != "0" and is_amounts
            is_sure = mark in marks and not may_be_thousands
        if not is_sure:
            return cell
        shown = f"0.{'0' * len(decimals)}" if decimals.endswith("0") else "General"
        return Stored(float(text), shown, cell.origin)

    return {row: converted(row, cell) for row, cell in cells.items()}
