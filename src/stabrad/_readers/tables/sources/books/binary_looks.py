"""The formats, errors, clock times, merged cells and hidden rows of ``.xls`` and ``.xlsb`` files.

Both are streams of records, which Microsoft's [MS-XLS] and [MS-XLSB] specify. The first is kept
in a compound file, as in [MS-CFB].
"""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from enum import IntEnum
from itertools import takewhile
from struct import iter_unpack, pack, unpack_from

from stabrad._model.errors import InputError
from stabrad._readers.containers import HAS_PASSWORD, unread
from stabrad._readers.tables.sources.books.binary_styles import (
    RichText,
    Styles,
    code_units,
    xls_rich_texts,
)
from stabrad._readers.tables.sources.books.number_formats import formatted_cell
from stabrad._readers.tables.sources.books.package import Package
from stabrad._readers.tables.sources.books.sheet import Look
from stabrad._readers.tables.sources.grid import Kind


class _Xls(IntEnum):
    FORMULA = 0x06
    END = 0x0A
    PASSWORD = 0x2F
    FONT = 0x31
    CONTINUE = 0x3C
    UNCALCULATED = 0x5E
    SHEET = 0x85
    SHORT_NUMBERS = 0xBD
    RICH_TEXT = 0xD6
    STYLE = 0xE0
    MERGED = 0xE5
    SHARED_TEXTS = 0xFC
    SHARED_TEXT = 0xFD
    CALCULATOR = 0x1C1
    NUMBER = 0x203
    TEXT = 0x204
    BOOLEAN_OR_ERROR = 0x205
    ROW = 0x208
    SHORT_NUMBER = 0x27E
    FORMAT = 0x41E
    BEGIN = 0x809


class _Xlsb(IntEnum):
    ROW = 0
    SHORT_NUMBER = 2
    SHARED_TEXT = 7
    SHARED_ITEM = 19
    FONT = 43
    FORMAT = 44
    STYLE = 47
    SHEET = 156
    MERGED = 176
    BEGIN_CELL_STYLES = 617


_XLS_CELLS = {
    *(_Xls.FORMULA, _Xls.BOOLEAN_OR_ERROR, _Xls.NUMBER, _Xls.SHORT_NUMBER),
    *(_Xls.TEXT, _Xls.RICH_TEXT, _Xls.SHARED_TEXT),
}
_XLSB_CELLS = range(2, 12)
_XLSB_ERRORS = (3, 11)
_XLSB_NUMBERS = (5, 9)
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_FAILED, _BLANK = 2, 3  # Kinds of a formula's result that is no number.
_EXCEL_97 = 0x600
_SHORT_STREAM = 4096


def xls_looks(data: bytes) -> dict[str, Look]:
    """Return the look of each sheet, by its name."""
    stream = _workbook_stream(data)
    styles, starts, records = Styles(), {}, list(_xls_records(stream))
    for i, (kind, body) in enumerate(records):
        if kind == _Xls.BEGIN and unpack_from("<H", body)[0] != _EXCEL_97:
            raise unread("a workbook from before Excel 97")
        if kind == _Xls.PASSWORD:
            raise InputError(HAS_PASSWORD)
        if kind == _Xls.FORMAT:
            number, length = unpack_from("<HH", body)
            styles.defined[number] = _xls_text(body[4:], length)
        elif kind == _Xls.FONT:
            # No font has the number 4.
            styles.fonts += [False] * (len(styles.fonts) == 4)
            styles.add_font(body)
        elif kind == _Xls.STYLE:
            styles.cells.append(unpack_from("<HH", body))
        elif kind == _Xls.SHARED_TEXTS and any(styles.fonts) and not styles.texts:
            more = takewhile(lambda record: record[0] == _Xls.CONTINUE, records[i + 1 :])
            styles.texts = dict(xls_rich_texts([body, *(part for _, part in more)]))
        elif kind == _Xls.SHEET:
            starts[unpack_from("<I", body)[0]] = _xls_text(body[7:], body[6])
    is_computed = any(kind == _Xls.CALCULATOR for kind, _ in records)
    order = sorted(starts)
    ends = dict(zip(order, [*order[1:], len(stream)], strict=True))
    return {n: _xls_look(stream[at : ends[at]], styles, is_computed) for at, n in starts.items()}


def _xls_look(stream: bytes, styles: Styles, is_computed: bool) -> Look:
    """Return a sheet's look. The workbook `is_computed` if it names a spreadsheet's engine."""
    look, is_stale = Look(), False
    is_empty: dict[tuple[int, int], bool] = {}
    for kind, body in _xls_records(stream):
        if kind in _XLS_CELLS:
            row, column, style = unpack_from("<HHH", body)
            look.note(row + 1, column, *styles.of_cell(style, _xls_rich(kind, body[6:], styles)))
            _mend(look, (row + 1, column), value := _xls_value(kind, body[6:]))
            if kind == _Xls.FORMULA:
                is_empty[row + 1, column] = value == 0 or (value is None and body[6] == _BLANK)
        elif kind == _Xls.SHORT_NUMBERS:
            row, first = unpack_from("<HH", body)
            for column, (style, short) in enumerate(iter_unpack("<Hi", body[4:-2]), first):
                look.note(row + 1, column, *styles.of_cell(style))
                _mend(look, (row + 1, column), _short_number(short))
        elif kind == _Xls.MERGED:
            look.merged += [(a + 1, b + 1, c, d) for a, b, c, d in iter_unpack("<4H", body[2:])]
        elif kind == _Xls.ROW and body[12] & 0x20:
            look.hidden_rows.add(unpack_from("<H", body)[0] + 1)
        is_stale = is_stale or kind == _Xls.UNCALCULATED
    # Libraries store a blank or a 0 for a formula, and leave the computing to the spreadsheet.
    if is_stale or (not is_computed and all(is_empty.values())):
        look.uncomputed = {place for place, empty in is_empty.items() if empty}
    return look


def _xls_value(kind: int, body: bytes) -> float | str | None:
    """Return a cell's number or its error."""
    if kind == _Xls.FORMULA and body[6:8] == b"\xff\xff":
        return _error(body[2]) if body[0] == _FAILED else None
    if kind == _Xls.BOOLEAN_OR_ERROR:
        return _error(body[0]) if body[1] else None
    if kind == _Xls.SHORT_NUMBER:
        return _short_number(unpack_from("<i", body)[0])
    return unpack_from("<d", body)[0] if kind in (_Xls.FORMULA, _Xls.NUMBER) else None


def _xls_rich(kind: int, body: bytes, styles: Styles) -> RichText | None:
    if kind == _Xls.RICH_TEXT:
        length = unpack_from("<H", body)[0]
        end = 3 + length * (1 + body[2] % 2)
        return RichText.read(_xls_text(body[2:], length), body[end + 2 :])
    return styles.texts.get(unpack_from("<I", body)[0]) if kind == _Xls.SHARED_TEXT else None


def _error(code: int) -> str:
    return _ERRORS.get(code, "#N/A")


def _short_number(bits: int) -> float:
    """Decode an RK number: a whole one or the top of a double, perhaps in hundredths."""
    number: float = bits >> 2 if bits & 2 else unpack_from("<d", pack("<4xi", bits & ~3))[0]
    return number / 100 if bits & 1 else number


def _mend(look: Look, place: tuple[int, int], value: float | str | None) -> None:
    """Keep an error, and a clock time that python-calamine would turn round or take for a date."""
    if isinstance(value, str):
        look.values[place] = value
    elif value is not None and not 0 <= value < 1 and place in look.formats:
        is_clock = formatted_cell(value, look.formats[place]).kind is Kind.CLOCK
        if is_clock and abs(value) < timedelta.max.days:
            look.values[place] = timedelta(days=value)


def _xls_records(stream: bytes) -> Iterator[tuple[int, bytes]]:
    """Yield the records up to the end of a part, without those of the charts inside it."""
    at = depth = 0
    while at + 4 <= len(stream):
        kind, size = unpack_from("<HH", stream, at)
        depth += (kind == _Xls.BEGIN) - (kind == _Xls.END)
        if depth < 1:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _xls_text(body: bytes, length: int) -> str:
    if body[0] & 1:
        return body[1 : 1 + 2 * length].decode("utf-16-le", "replace")
    return body[1 : 1 + length].decode("latin-1")


def _workbook_stream(data: bytes) -> bytes:
    size = 1 << unpack_from("<H", data, 30)[0]
    tables, directory, _, _, short_table, _, more = unpack_from("<IiIIiIi", data, 44)
    if size not in (512, 4096) or tables > len(data) // size:
        raise ValueError("its header is wrong")
    body, places = data[size:], _numbers(data[76:512])
    while more >= 0 and len(places) < tables:
        *further, more = _numbers(body[more * size : (more + 1) * size])
        places += further
    table = _numbers(b"".join(body[at * size : (at + 1) * size] for at in places[:tables]))
    entries = list(iter_unpack("<64s52xiI4x", _chain(body, size, table, directory)))
    if not entries:
        raise ValueError("it is cut short")
    for name, start, length in entries:
        if name.decode("utf-16-le", "replace").partition("\0")[0].lower() in ("workbook", "book"):
            if length >= _SHORT_STREAM:
                return _chain(body, size, table, start)[:length]
            short = _chain(body, size, table, entries[0][1])
            return _chain(short, 64, _numbers(_chain(body, size, table, short_table)), start)
    raise unread("an old Office file without sheets")


def _numbers(data: bytes) -> list[int]:
    return [number for (number,) in iter_unpack("<i", data)]


def _chain(body: bytes, size: int, table: Sequence[int], at: int) -> bytes:
    sectors: dict[int, bytes] = {}
    while at >= 0:
        if at in sectors:
            raise ValueError("its sectors form a circle")
        sectors[at], at = body[at * size : (at + 1) * size], table[at]
    return b"".join(sectors.values())


def xlsb_looks(data: bytes) -> dict[str, Look]:
    """Return the look of each sheet, by its name."""
    package = Package(data)
    styles = _xlsb_styles(package)
    looks = {}
    for kind, body in _xlsb_records(package.read(package.main)):
        if kind == _Xlsb.SHEET:
            link, end = _xlsb_text(body, 8)
            sort, part = package.links.get(link, ("", ""))
            if sort == "worksheet":
                looks[_xlsb_text(body, end)[0]] = _xlsb_look(package.read(part), styles)
    return looks


def _xlsb_styles(package: Package) -> Styles:
    def records(kind: str) -> Iterator[tuple[int, bytes]]:
        return _xlsb_records(package.read(part) if (part := package.part(kind)) else b"")

    styles = Styles()
    for kind, body in records("styles"):
        if kind == _Xlsb.FORMAT:
            styles.defined[unpack_from("<H", body)[0]] = _xlsb_text(body, 2)[0]
        elif kind == _Xlsb.FONT:
            styles.add_font(body)
        elif kind == _Xlsb.BEGIN_CELL_STYLES:
            styles.cells.clear()
        elif kind == _Xlsb.STYLE:
            number, font = unpack_from("<HH", body, 2)
            styles.cells.append((font, number))
    if any(styles.fonts):
        items = (body for kind, body in records("sharedStrings") if kind == _Xlsb.SHARED_ITEM)
        for index, body in enumerate(items):
            if body[0] & 1:
                end = _xlsb_text(body, 1)[1]
                runs = body[end + 4 : end + 4 + 4 * unpack_from("<I", body, end)[0]]
                styles.texts[index] = RichText.read(code_units(body[5:end]), runs)
    return styles


def _xlsb_look(stream: bytes, styles: Styles) -> Look:
    look, row = Look(), 0
    for kind, body in _xlsb_records(stream):
        if kind == _Xlsb.ROW:
            row = unpack_from("<I", body)[0] + 1
            if body[11] & 0x10:
                look.hidden_rows.add(row)
        elif kind in _XLSB_CELLS:
            column, style = unpack_from("<II", body)
            is_shared = kind == _Xlsb.SHARED_TEXT
            rich = styles.texts.get(unpack_from("<I", body, 8)[0]) if is_shared else None
            look.note(row, column, *styles.of_cell(style & 0xFFFFFF, rich))
            _mend(look, (row, column), _xlsb_value(kind, body[8:]))
        elif kind == _Xlsb.MERGED:
            top, bottom, left, right = unpack_from("<4I", body)
            look.merged.append((top + 1, bottom + 1, left, right))
    return look


def _xlsb_value(kind: int, body: bytes) -> float | str | None:
    """Return a cell's number or its error."""
    if kind in _XLSB_ERRORS:
        return _error(body[0])
    if kind == _Xlsb.SHORT_NUMBER:
        return _short_number(unpack_from("<i", body)[0])
    return unpack_from("<d", body)[0] if kind in _XLSB_NUMBERS else None


def _xlsb_records(stream: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(stream):
        kind, at = _varying(stream, at)
        size, at = _varying(stream, at)
        yield kind, stream[at : at + size]
        at += size


def _varying(stream: bytes, at: int) -> tuple[int, int]:
    """Return a number that has seven bits in each of up to four bytes, and where it ends."""
    number = 0
    for i in range(4):
        number |= (stream[at + i] & 0x7F) << 7 * i
        if stream[at + i] < 0x80:
            break
    return number, at + i + 1


def _xlsb_text(body: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * max(0, unpack_from("<i", body, at)[0])
    return body[at + 4 : end].decode("utf-16-le", "replace"), end
