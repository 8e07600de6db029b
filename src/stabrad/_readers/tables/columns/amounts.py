"""A column of times: decimal marks, thousands, clock times, units and float noise."""

import re
import unicodedata
from collections.abc import Collection
from decimal import Context, Decimal
from fractions import Fraction

import attrs

from stabrad._model.errors import InputError, excerpt
from stabrad._model.numbers import exact, readable
from stabrad._readers.tables.headers.layout import Column, Table
from stabrad._readers.tables.headers.words import is_word, seconds_in, unit_of
from stabrad._readers.tables.sources.grid import Cell, Kind, Row, Strike, is_error
from stabrad._readers.text import way_out

_CLOCK = re.compile(r"(?:([0-9]{1,9}):)?([0-9]{1,9}):([0-5][0-9](?:[.,][0-9]{1,9})?)")
_WITH_UNIT = re.compile(r"(.*[0-9])\s*(%|[^\W\d]+)\.?")
_MARKS = {".": "point", ",": "comma"}
_WRITTEN = {
    mark: re.compile(
        rf"[-+]?(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{group} '’][0-9]{{3}})+"  # noqa: RUF001
        rf"|[1-9][0-9]?(?:,[0-9]{{2}})+{group}[0-9]{{3}}(?=\.|$))"
        rf"(?:[{mark}][0-9]*)?(?:[eE][-+]?[0-9]+)?"
    )
    for mark, group in ((".", ","), (",", "."))
}
_SHORT = Context(prec=10)


@attrs.frozen
class Amounts:
    """A column's values, the seconds in their unit if that is known, and what was done to them."""

    values: list[Fraction]
    unit: Fraction | None
    is_percent: bool
    remarks: list[str]
    is_clock: bool = False


def read_amounts(
    table: Table, column: Column, rows: dict[Row, str], lists: Collection[Column] = ()
) -> Amounts:
    """Read a column in some rows, each given with its value's name in a message.

    The columns of ids and `lists` are no evidence of the table's decimal mark.
    """
    places = {row: f"{table.place(row, column)}: {what}" for row, what in rows.items()}
    split = {row: _split(row[column.index], place) for row, place in places.items()}
    texts = {places[row]: cell.text for row, (cell, _) in split.items() if cell.kind is Kind.TEXT}
    mark = _decimal_mark(texts, table, lists)
    remarks = ["with a decimal comma"] if mark == "," else []
    # Standard allowed minutes and standard minute values name their unit.
    unit = unit_of(column.header) or (Fraction(60) if is_word(column.header, "sam smv") else None)
    values, noisy = {}, 0
    for row, (cell, _) in split.items():
        if cell.kind is Kind.CLOCK and ":" in cell.text:
            values[row] = _clock(cell.text, in_hours=unit == 3600)
        else:
            written = cell.text if cell.kind is not Kind.TEXT else _plain(cell.text, mark)
            with way_out("correct it"):
                values[row] = exact(without_noise(written), places[row])
            noisy += written != without_noise(written)
        if values[row] < 0:
            shown = excerpt(row[column.index].text)
            raise InputError(f"{places[row]} is {shown}, but must not be negative; correct it")
    if noisy:
        remarks.append(f"with float noise rounded off in {noisy:,} of them")
    units = {row: own for row, (_, own) in split.items() if values[row]}
    usual = _shown_unit({places[row]: row[column.index] for row in units})
    if usual and unit is None and "" in units.values():
        units = {row: own or usual for row, own in units.items()}
        remarks.append(f"all in {usual}, as most of their formats show")
    if "%" in units.values() or "%" in column.header:
        if len(set(units.values())) > 1:
            row = next(row for row, own in units.items() if own != "%")
            raise InputError(
                f"{places[row]} is no percentage, but others in its column are; write all alike"
            )
        return Amounts(list(values.values()), None, True, remarks)
    lengths = {row: seconds_in(own) if own else unit for row, own in units.items()}
    if len(set(lengths.values())) > 1:
        for row, length in lengths.items():
            if length is None:
                raise InputError(
                    f"{places[row]} is {row[column.index].text} with no unit, among times that "
                    "have one; write all alike, or add (s) or (min) to the header"
                )
            values[row] *= length
        lengths = dict.fromkeys(lengths, Fraction(1))
        remarks.append("all turned into seconds")
    if clock := next((row for row in units if split[row][0].kind is Kind.CLOCK), None):
        example = f"{table.place(clock, column)} is {readable(values[clock])} s"
        remarks.append(f"with clock times as seconds ({example})")
    return Amounts(
        list(values.values()), next(iter(lengths.values()), unit), False, remarks, clock is not None
    )


def likely_mark(table: Table, column: Column) -> str:
    """Return a column's decimal mark as `rough_value` needs it, without refusing anything."""
    return min(sure_marks(table, [column]), default="," if table.grid.separator == ";" else ".")


def rough_value(cell: Cell, mark: str) -> Fraction | None:
    """Return a cell's number, if it has one, for comparing columns and totals only."""
    try:
        cell, _ = _split(cell._replace(struck=Strike.NONE), "")
        if ":" in cell.text:
            return _clock(cell.text, in_hours=False)
        return exact(_plain(cell.text, mark if cell.kind is Kind.TEXT else "."))
    except InputError:
        return None


def without_noise(written: str) -> str:
    """Return 31996 for 31995.999999999996. Other numbers stay as they are."""
    if len(written) < 16 or not re.fullmatch(
        r"[0-9]{1,10}\.[0-9]{1,30}([eE]-?[0-9]{1,2})?", written
    ):
        return written
    number = Decimal(written)
    short = _SHORT.plus(number)
    is_noise = 15 <= len(number.as_tuple().digits) <= 19 and abs(number - short) * 10**13 < number
    return f"{short.normalize():f}" if is_noise and short != number else written


def require_value(cell: Cell, what: str) -> None:
    """Refuse a formula that failed or was never computed, and text that is struck through."""
    if cell.kind is Kind.UNCOMPUTED:
        raise InputError(
            f"{what} is a formula with no stored value; "
            "open the workbook in a spreadsheet, recalculate it and save it, or type the value"
        )
    if is_error(cell.text):
        raise InputError(f"{what} is the error {cell.text}; correct its formula, or type the value")
    if cell.struck is Strike.PART:
        raise InputError(
            f"{what} is partly struck through; delete what no longer holds of {excerpt(cell.text)}"
        )
    if cell.struck:
        raise InputError(
            f"{what} is struck through, but the rest of its row is not; "
            "strike the whole row to leave it out, or type the value that holds"
        )


def _shown_unit(cells: dict[str, Cell]) -> str:
    """Return the unit that most number formats show, if no cell has another."""
    shown = {place: cell.unit for place, cell in cells.items() if re.search(r"[^\W\d]", cell.unit)}
    if len({seconds_in(unit) or unit for unit in shown.values()}) > 1:
        for place, unit in shown.items():
            if not seconds_in(unit):
                raise InputError(
                    f"{place} is shown in {excerpt(unit)}, and others in its column are not; "
                    "write all in one unit, and give them one number format"
                )
        return ""
    unit = next(iter(shown.values()), "")
    is_alone = all(cell.kind is Kind.NUMBER for cell in cells.values())
    return unit if is_alone and seconds_in(unit) and 2 * len(shown) > len(cells) else ""


def _split(cell: Cell, what: str) -> tuple[Cell, str]:
    """Return a cell without its unit, and the unit."""
    require_value(cell, what)
    if not cell.text:
        raise InputError(f"{what} is missing; fill it in, or delete the row")
    if cell.merged:
        raise InputError(f"{what} is merged with another cell; give each task its own")
    if cell.kind is Kind.DATE:
        raise InputError(f"{what} is a date; format the column as numbers and type it again")
    if cell.kind is Kind.CLOCK:
        return cell, "s"
    if cell.kind is Kind.NUMBER:
        return cell, cell.unit if cell.unit == "%" or seconds_in(cell.unit) else ""
    if cell.unit and seconds_in(cell.unit):
        return _split(cell._replace(unit=""), what)[0], cell.unit
    if cell.text.isascii() and cell.text.replace(".", "", 1).isdigit():
        return cell, ""
    text = unicodedata.normalize("NFKC", cell.text[:300]).replace("\u2212", "-").lstrip("±' ")
    if _CLOCK.fullmatch(text):
        return Cell(text, Kind.CLOCK), "s"
    unit = ""
    if (match := _WITH_UNIT.fullmatch(text)) and (match[2] == "%" or seconds_in(match[2])):
        text, unit = match[1], match[2]
    if re.fullmatch(r"[0-9]+/[0-9]+", text):
        return Cell(text, Kind.NUMBER), unit
    if not re.search("[0-9]", text) or not any(form.fullmatch(text) for form in _WRITTEN.values()):
        raise InputError(
            f"{what} is {excerpt(cell.text)}, which is no number; "
            "write it as 4.5, or a time as m:ss"
        )
    return Cell(text), unit


def _clock(written: str, in_hours: bool) -> Fraction:
    parts = [Fraction(part.replace(",", ".")) for part in written.split(":")]
    seconds = sum((part * 60**i for i, part in enumerate(reversed(parts))), Fraction())
    return seconds * 60 if in_hours and len(parts) == 2 else seconds


def _plain(written: str, mark: str) -> str:
    return re.sub(rf"[^-+0-9eE/{mark}]", "", written).replace(",", ".")


def _marks(written: str) -> list[str]:
    return [mark for mark, form in _WRITTEN.items() if form.fullmatch(written)]


def sure_marks(table: Table, columns: list[Column]) -> set[str]:
    """Return the decimal marks that some columns' texts leave no doubt about."""
    cells = (cell for column in columns for cell in table.cells(column) if cell.kind is Kind.TEXT)
    return {marks[0] for cell in cells if len(marks := _marks(cell.text[:300])) == 1}


def _decimal_mark(texts: dict[str, str], table: Table, lists: Collection[Column]) -> str:
    """Return the mark that all texts agree on. They are given by their places."""
    sure = {marks[0]: what for what, text in texts.items() if len(marks := _marks(text)) == 1}
    unsure = {what: text for what, text in texts.items() if len(_marks(text)) == 2}
    unsure = {what: text for what, text in unsure.items() if re.search("[.,]", text)}
    if len(sure) == 2:
        raise InputError(
            f"{sure[',']} is {texts[sure[',']]}, but {sure['.']} is {texts[sure['.']]}; "
            "use one decimal mark throughout"
        )
    if sure or not unsure:
        return next(iter(sure), ".")
    what, text = next(iter(unsure.items()))
    mark, separator = "." if "." in text else ",", table.grid.separator
    elsewhere = sure_marks(
        table, [c for c in table.columns if c not in lists and table.holds_amounts(c)]
    )
    if len(elsewhere) == 1:
        return elsewhere.pop()
    is_usual = mark == ("," if separator == ";" else ".")
    is_fixed = all(mark in each for each in texts.values()) and len(texts) > 1
    if is_usual and (is_fixed or separator == ","):
        return mark
    raise InputError(
        f"{what} is {text}, which may mean {text.replace(mark, '')} or have a decimal "
        f"{_MARKS[mark]}; leave out the thousands separators, or write it as {text}0"
    )
