"""Struck text, errors, uncomputed formulas and odd clock times, in each kind of workbook."""

import io
import zipfile
from struct import pack

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from stabrad import InputError
from stabrad._readers.tables.sources.books.binary_styles import xls_rich_texts

# In these cells, text between tildes is struck through, and a number is a clock time in seconds.
ROWS = [
    ["Task", "Description", "Time", "Predecessors", "Remark"],
    ["A", "cut", "5", "", "new ~old~"],
    ["B", "bend", "7", "A", ""],
    ["C", "weld", "4", "A, B", ""],
    ["D", "pack", "9", "C", "checked"],
]


def zipped(parts):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as file:
        for name, content in parts.items():
            file.writestr(name, content)
    return out.getvalue()


def runs(text):
    return [(part, i % 2) for i, part in enumerate(text.split("~")) if part]


def cells(rows):
    return [(r, c, x) for r, row in enumerate(rows) for c, x in enumerate(row) if x != ""]


def xlsx(rows, **more):
    book = openpyxl.Workbook()
    for sheet, content in [(book.active, rows), *((book.create_sheet(n), more[n]) for n in more)]:
        for r, c, value in cells(content):
            cell = sheet.cell(r + 1, c + 1)
            if isinstance(value, int):
                cell.value, cell.number_format = value / 86_400, "h:mm:ss"
            elif len(parts := runs(value)) == 1:
                cell.value, cell.font = parts[0][0], Font(strike=bool(parts[0][1]))
            else:
                blocks = (TextBlock(InlineFont(strike=bool(s)), text) for text, s in parts)
                cell.value = CellRichText(*blocks)
    book.save(out := io.BytesIO())
    return out.getvalue()


def ods(rows):
    def cell(value):
        if isinstance(value, int):
            length = f"{'-' * (value < 0)}PT{abs(value) // 3600}H00M{abs(value) % 3600}S"
            return f'<table:table-cell office:value-type="time" office:time-value="{length}"/>'
        if not value or value.startswith("<"):
            return value or "<table:table-cell/>"
        parts, style = runs(value), ""
        if len(parts) == 1 and parts[0][1]:
            parts, style = [(parts[0][0], 0)], 'table:style-name="child"'
        spans = (f'<text:span text:style-name="run">{t}</text:span>' if s else t for t, s in parts)
        text = f"<text:p>{''.join(spans)}</text:p>"
        return f'<table:table-cell {style} office:value-type="string">{text}</table:table-cell>'

    names = ("office", "table", "text", "style")
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in names)
    style = '<style:style style:name="{}"><style:text-properties style:{}/></style:style>'
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "styles.xml": f"<office:document-styles {spaces}>"
            + style.format("parent", 'text-line-through-style="solid"')
            + "</office:document-styles>",
            "content.xml": f"<office:document-content {spaces}><office:automatic-styles>"
            + style.format("run", 'text-line-through-type="single"')
            + '<style:style style:name="child" style:parent-style-name="parent"/>'
            + "</office:automatic-styles><office:body><office:spreadsheet>"
            + '<table:table table:name="L">'
            + f"{body}</table:table></office:spreadsheet></office:body></office:document-content>",
        }
    )


def font_runs(parts, struck_font):
    starts = [sum(len(text) for text, _ in parts[:i]) for i in range(len(parts))]
    return b"".join(
        pack("<HH", at, struck_font * s) for at, (_, s) in zip(starts, parts, strict=True)
    )


def xls(rows, is_computed=False):
    """Return a workbook of Excel 97, in which bytes are the result of a formula."""

    def records(*pairs):
        return b"".join(pack("<HH", kind, len(body)) + body for kind, body in pairs)

    texts, found = [], []
    for r, c, value in cells(rows):
        if isinstance(value, int):
            found.append((0x203, pack("<HHHd", r, c, 2, value / 86_400)))
        elif isinstance(value, bytes):
            found.append((6, pack("<HHH8s6xHBH", r, c, 0, value, 3, 0x1E, 1)))
        else:
            parts, text = runs(value), value.replace("~", "").encode()
            found.append((0xFD, pack("<HHHI", r, c, parts[0][1], len(texts))))
            texts.append(pack("<HBH", len(text), 8, len(parts)) + text + font_runs(parts, 5))
    shared = [
        (0x809, pack("<HH12x", 0x600, 5)),
        *((0x31, pack("<HH10xBB", 200, flags, 1, 0) + b"F") for flags in (0, 0, 0, 0, 8)),
        *((0xE0, pack("<HH16x", *style)) for style in ((0, 0), (5, 0), (0, 21))),
        *[(0x1C1, pack("<HHI", 0x1C1, 0, 1))] * is_computed,
        (0xFC, pack("<II", len(texts), len(texts)) + b"".join(texts)),
    ]
    start = len(records(*shared)) + 17
    stream = records(*shared, (0x85, pack("<IHBB", start, 0, 1, 0) + b"L"), (10, b""))
    stream += records((0x809, pack("<HH12x", 0x600, 16)), *found, (10, b""))

    def entry(name, kind, child, first, size):
        name = f"{name}\0".encode("utf-16-le")
        return pack("<64sHBBiii36xiI4x", name, len(name), kind, 1, -1, -1, child, first, size)

    head = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + pack("<16x5H10x", 0x3E, 3, 0xFFFE, 9, 6)
    head += pack("<IiIIiIiIi", 1, 1, 0, 4096, -2, 0, -2, 0, 0)
    chain = pack("<10i", -3, -2, *range(3, 10), -2)
    entries = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    sectors = head.ljust(512, b"\xff") + chain.ljust(512, b"\xff") + entries.ljust(512, b"\0")
    return sectors + stream.ljust(4096, b"\0")


def xlsb(rows):
    def records(*pairs):
        def varying(n):
            return bytes([n]) if n < 128 else bytes([n & 127 | 128, n >> 7])

        return b"".join(varying(kind) + varying(len(body)) + body for kind, body in pairs)

    def wide(text):
        return pack("<I", len(text)) + text.encode("utf-16-le")

    texts, found = [], []
    for r, c, value in cells(rows):
        found += [(0, pack("<IIHBBBI", r, 0, 300, 0, 0, 0, 0))] * (c == 0)
        if isinstance(value, int):
            found.append((5, pack("<IId", c, 2, value / 86_400)))
        else:
            parts, text = runs(value), wide(value.replace("~", ""))
            found.append((7, pack("<III", c, parts[0][1], len(texts))))
            texts.append((19, b"\1" + text + pack("<I", len(parts)) + font_runs(parts, 1)))
    link = '<Relationships><Relationship Id="r1" Type="a/{}" Target="{}"/></Relationships>'
    fonts = [(43, pack("<HH17x", 200, flags) + wide("F")) for flags in (0, 8)]
    styles = [(47, pack("<HHH10x", 0, *style)) for style in ((0, 0), (0, 1), (21, 0))]
    size = pack("<4I", 0, len(rows) - 1, 0, 4)
    return zipped(
        {
            "[Content_Types].xml": "<Types/>",
            "_rels/.rels": link.format("officeDocument", "xl/workbook.bin"),
            "xl/_rels/workbook.bin.rels": link.format("worksheet", "worksheets/sheet1.bin"),
            "xl/workbook.bin": records(
                (156, pack("<II", 0, 1) + wide("r1") + wide("L")), (144, b""), (132, b"")
            ),
            "xl/styles.bin": records(*fonts, (617, pack("<I", 3)), *styles, (618, b"")),
            "xl/sharedStrings.bin": records(
                (159, pack("<II", *[len(texts)] * 2)), *texts, (160, b"")
            ),
            "xl/worksheets/sheet1.bin": records((148, size), (145, b""), *found, (146, b"")),
        }
    )


def changed(**values):
    rows = [list(row) for row in ROWS]
    for name, value in values.items():
        rows[int(name[1]) - 1]["ABCDE".index(name[0])] = value
    return rows


@pytest.fixture(params=[xlsx, ods, xls, xlsb])
def write(request):
    return request.param


def test_struck_text_in_a_column_that_is_not_used_does_no_harm(table, write):
    line, _ = table(write(ROWS))
    assert (sum(line.times.values()), len(line.precedence)) == (25, 4)


@pytest.mark.parametrize("more", [{}, {"C5": "~9~", "D5": "~C~"}])
def test_a_struck_row_is_left_out_and_named(table, write, more):
    rows = changed(A5="~D~", B5="~pack~", **more)
    line, account = table(write([*rows, ["D", "wrap", "2", "B"], ["Total", "", "27"]]))
    assert dict(line.times) == {"A": 5, "B": 7, "C": 4, "D": 2}
    assert ("C", "D") not in line.precedence
    assert "5 (struck through)" in account


def test_a_struck_link_is_left_out_and_named(table, write):
    line, account = table(write(changed(D4="~A, B~")))
    assert line.precedence == (("A", "B"), ("C", "D"))
    assert "Links struck through, and not used: cell D4." in account


def test_a_column_with_a_struck_header_is_not_used(table, write):
    rows = changed(E1="~Old time~", E2="1", E3="2", E4="3", E5="4")
    assert sum(table(write(rows))[0].times.values()) == 25


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"D4": "~A, ~B"}, "cell D4 is partly struck through"),
        ({"C4": "4~0~"}, "cell C4: the time of task C is partly struck through"),
        ({"C4": "~4~"}, "cell C4: the time of task C is struck through, but the rest"),
        ({"A5": "~D~"}, "cell A5 is struck through, but the rest"),
        ({"B5": "~pack~"}, "cell B5 is struck through, but the rest"),
        ({"A4": "~C~", "C4": "~4~"}, "cell D5 names task 'C', whose row is struck through"),
        ({"A5": "#REF!"}, "cell A5 is the error #REF!"),
        ({"C2": 5, "C3": 7, "C4": -30, "C5": 9}, "task C is '-30', but must not be negative"),
    ],
)
def test_what_may_or_may_not_hold_is_refused(table, write, values, words):
    with pytest.raises(InputError, match=words):
        table(write(changed(**values)))


def test_a_clock_time_may_be_longer_than_a_day(table, write):
    line, _ = table(write(changed(C2=5, C3=86_400, C4=90_000, C5=9)))
    assert list(line.times.values()) == [5, 86_400, 90_000, 9]


def test_a_struck_row_among_arcs_kept_apart(table):
    arcs = [["From", "To"], ["A", "B"], ["~B~", "~C~"]]
    line, account = table(xlsx([row[:3] for row in ROWS], Arcs=arcs))
    assert line.precedence == (("A", "B"),)
    assert "Links struck through, and not used: cell B3." in account


def test_rich_text_runs_on_into_the_next_record():
    first = pack("<IIHBH", 2, 2, 4, 8, 1) + b"A,"
    second = b"\1" + " B".encode("utf-16-le") + pack("<HHHB", 3, 5, 1, 0) + b"C"
    assert dict(xls_rich_texts([first, second])) == {0: ("A, B", [(3, 5)])}


@pytest.mark.parametrize(
    ("stored", "shown", "words"),
    [
        ('office:value-type="string" office:string-value=""', "#REF!", "the error #REF!"),
        ('office:value-type="float" office:value="0"', "#BEZUG!", "the error #BEZUG!"),
        ('office:value-type="float" office:value="0"', "Err:502", "the error Err:502"),
        ('office:value-type="float" office:value="0"', "#Xq", "the error #ERROR!"),
        ("", "#Н/Д", "the error #Н/Д"),  # noqa: RUF001
        ('office:value-type="float" office:value="0"', "", "a formula with no stored value"),
    ],
)
@pytest.mark.parametrize("place", ["C4", "D4"])
def test_an_error_that_an_ods_file_does_not_mark(table, place, stored, shown, words):
    text = f"<text:p>{shown}</text:p>" * bool(shown)
    cell = f'<table:table-cell table:formula="of:=1/0" {stored}>{text}</table:table-cell>'
    with pytest.raises(InputError, match=f"cell {place}.* is {words}"):
        table(ods(changed(**{place: cell})))


@pytest.mark.parametrize("result", [b"\3\0\0\0\0\0\xff\xff", bytes(8)], ids=["blank", "zero"])
def test_an_xls_formula_counts_only_if_a_spreadsheet_computed_it(table, result):
    with pytest.raises(InputError, match="cell D4 is a formula with no stored value"):
        table(xls(changed(D4=result)))
    assert len(table(xls(changed(D4=result), is_computed=True))[0].precedence) == 2
    assert len(table(xls(changed(D4=result, C2=pack("<d", 5))))[0].precedence) == 2


@pytest.mark.parametrize("error", ["#REF!", "#N/A", "#¡VALOR!", "#NV"])
def test_an_error_that_was_saved_as_text_is_no_station(table, error):
    with pytest.raises(InputError, match=f"cell C3 is the error {error}"):
        table(f"Task,Time,Station\ncut,5,1\nbend,7,{error}\nweld,4,2\n")
