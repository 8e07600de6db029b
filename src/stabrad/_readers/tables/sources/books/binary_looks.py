"""The number formats, errors, merged cells and hidden rows of ``.xls`` and ``.xlsb`` files.

Both are streams of records, which Microsoft's [MS-XLS] and [MS-XLSB] specify. The first is kept
in a compound file, as in [MS-CFB].
"""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from struct import iter_unpack, unpack_from

from stabrad._model.errors import InputError
from stabrad._readers.containers import HAS_PASSWORD, unread
from stabrad._readers.tables.sources.books.number_formats import format_of
from stabrad._readers.tables.sources.books.package import Package
from stabrad._readers.tables.sources.books.sheet import Look


class _Xls(IntEnum):
    FORMULA = 0x06
    END = 0x0A
    PASSWORD = 0x2F
    SHEET = 0x85
    NUMBERS = 0xBD
    STYLE = 0xE0
    MERGED = 0xE5
    BOOLEAN_OR_ERROR = 0x205
    ROW = 0x208
    FORMAT = 0x41E
    BEGIN = 0x809


class _Xlsb(IntEnum):
    ROW = 0
    FORMAT = 44
    STYLE = 47
    SHEET = 156
    MERGED = 176
    BEGIN_CELL_STYLES = 617


_XLS_CELLS = {_Xls.FORMULA, _Xls.BOOLEAN_OR_ERROR, 0xD6, 0xFD, 0x203, 0x204, 0x27E}
_XLSB_CELLS = range(2, 12)
_XLSB_ERRORS = (3, 11)
_EXCEL_97 = 0x600
_SHORT_STREAM = 4096


def xls_looks(data: bytes) -> dict[str, Look]:
    """Return the look of each sheet, by its name."""
    stream = _workbook_stream(data)
    defined: dict[int, str] = {}
    styles, starts = [], {}
    for kind, body in _xls_records(stream):
        if kind == _Xls.BEGIN and unpack_from("<H", body)[0] != _EXCEL_97:
            raise unread("a workbook from before Excel 97")
        if kind == _Xls.PASSWORD:
            raise InputError(HAS_PASSWORD)
        if kind == _Xls.FORMAT:
            number, length = unpack_from("<HH", body)
            defined[number] = _xls_text(body[4:], length)
        elif kind == _Xls.STYLE:
            styles.append(unpack_from("<H", body, 2)[0])
        elif kind == _Xls.SHEET:
            starts[unpack_from("<I", body)[0]] = _xls_text(body[7:], body[6])
    formats = {style: format_of(number, defined) for style, number in enumerate(styles)}
    order = sorted(starts)
    ends = dict(zip(order, [*order[1:], len(stream)], strict=True))
    return {name: _xls_look(stream[at : ends[at]], formats) for at, name in starts.items()}


def _xls_look(stream: bytes, formats: dict[int, str]) -> Look:
    look = Look()
    for kind, body in _xls_records(stream):
        if kind in _XLS_CELLS:
            row, column, style = unpack_from("<HHH", body)
            look.note(row + 1, column, formats.get(style, "General"))
            is_failed = kind == _Xls.FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff"
            if is_failed or (kind == _Xls.BOOLEAN_OR_ERROR and body[7]):
                look.errors.add((row + 1, column))
        elif kind == _Xls.NUMBERS:
            row, first = unpack_from("<HH", body)
            for column, (style, _) in enumerate(iter_unpack("<HI", body[4:-2]), first):
                look.note(row + 1, column, formats.get(style, "General"))
        elif kind == _Xls.MERGED:
            look.merged += [(a + 1, b + 1, c, d) for a, b, c, d in iter_unpack("<4H", body[2:])]
        elif kind == _Xls.ROW and body[12] & 0x20:
            look.hidden_rows.add(unpack_from("<H", body)[0] + 1)
    return look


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
    defined: dict[int, str] = {}
    styles: list[int] = []
    for kind, body in _xlsb_records(
        package.read(part) if (part := package.part("styles")) else b""
    ):
        if kind == _Xlsb.FORMAT:
            defined[unpack_from("<H", body)[0]] = _xlsb_text(body, 2)[0]
        elif kind == _Xlsb.BEGIN_CELL_STYLES:
            styles.clear()
        elif kind == _Xlsb.STYLE:
            styles.append(unpack_from("<H", body, 2)[0])
    formats = {style: format_of(number, defined) for style, number in enumerate(styles)}
    looks = {}
    for kind, body in _xlsb_records(package.read(package.main)):
        if kind == _Xlsb.SHEET:
            link, end = _xlsb_text(body, 8)
            sort, part = package.links.get(link, ("", ""))
            if sort == "worksheet":
                looks[_xlsb_text(body, end)[0]] = _xlsb_look(package.read(part), formats)
    return looks


def _xlsb_look(stream: bytes, formats: dict[int, str]) -> Look:
    look, row = Look(), 0
    for kind, body in _xlsb_records(stream):
        if kind == _Xlsb.ROW:
            row = unpack_from("<I", body)[0] + 1
            if body[11] & 0x10:
                look.hidden_rows.add(row)
        elif kind in _XLSB_CELLS:
            column, style = unpack_from("<II", body)
            look.note(row, column, formats.get(style & 0xFFFFFF, "General"))
            if kind in _XLSB_ERRORS:
                look.errors.add((row, column))
        elif kind == _Xlsb.MERGED:
            top, bottom, left, right = unpack_from("<4I", body)
            look.merged.append((top + 1, bottom + 1, left, right))
    return look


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
