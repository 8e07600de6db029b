"""The files stool.* are one workbook, as LibreOffice saves it in three formats."""

import io
import random
import zipfile
from pathlib import Path
from struct import pack

import pytest

from stabrad import InputError, Instance

STOOL = Instance(
    [90, 20, 75.5, 12],
    [(1, 2), (1, 3), (2, 4), (3, 4)],
    balance=[[1, 2], [3, 4]],
    weights=[9, 5, 15.1, 6],
)


@pytest.fixture(params=["xls", "ods", "xlsx"])
def stool(request):
    return Path(__file__).with_name(f"stool.{request.param}").read_bytes()


def test_units_percentages_clocks_and_merged_cells(table, stool):
    line, account = table(stool)
    assert (line, line.unit, line.names[1]) == (STOOL, "s", "Füße sägen")
    assert "Hidden rows were read too: 4." in account
    assert "'Broken' (hidden)" in account
    assert "holds for the rows below" not in account
    assert table(stool, sheet="Padded")[0] == Instance([5, 7.5])
    assert table(stool, sheet="Long")[0] == Instance([129_600, 60])


def test_an_error_is_no_blank(table, stool):
    with pytest.raises(InputError, match="cell C3 is the error #DIV/0!"):
        table(stool, sheet="Broken")


def test_a_file_that_is_cut_short_is_refused(table, stool):
    for size in random.Random(1).sample(range(8, len(stool) // 2), 10):
        with pytest.raises(InputError, match="damaged"):
            table(stool[:size])


def zipped(parts):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as file:
        for name, content in parts.items():
            file.writestr(name, content)
    return out.getvalue()


def test_cells_repeated_past_the_limit_are_refused_before_they_are_made(table):
    with zipfile.ZipFile(Path(__file__).with_name("stool.ods")) as file:
        parts = {name: file.read(name) for name in file.namelist()}
    row = b"<table:table-row "
    many = row + b'table:number-rows-repeated="999999" '
    parts["content.xml"] = parts["content.xml"].replace(row, many, 1)
    with pytest.raises(InputError, match="past the limit"):
        table(zipped(parts))


def records(*pairs):
    def varying(n):
        return bytes([n]) if n < 128 else bytes([n & 127 | 128, n >> 7])

    return b"".join(varying(kind) + varying(len(body)) + body for kind, body in pairs)


def wide(text):
    return pack("<I", len(text)) + text.encode("utf-16-le")


def xlsb(rows):
    """Return a binary workbook. A number is a pair with its style, and None is an error."""
    cells = []
    for number, row in enumerate(rows):
        cells.append((0, pack("<IIHBBBI", number, 0, 300, 0, 0, 0, 0)))
        for column, value in enumerate(row):
            if isinstance(value, tuple):
                cells.append((5, pack("<IId", column, value[1], value[0])))
            else:
                body = pack("<II", column, 0) + (b"\x17" if value is None else wide(value))
                cells.append((3 if value is None else 6, body))
    link = '<Relationships><Relationship Id="r1" Type="a/{}" Target="{}"/></Relationships>'
    styles = [(47, pack("<HH12x", 0, number)) for number in (0, 164, 165)]
    formats = [(44, pack("<H", n) + wide(f'0 "{unit}"')) for n, unit in ((164, "min"), (165, "s"))]
    size = pack("<4I", 0, len(rows) - 1, 0, 2)
    return zipped(
        {
            "[Content_Types].xml": "<Types/>",
            "_rels/.rels": link.format("officeDocument", "xl/workbook.bin"),
            "xl/_rels/workbook.bin.rels": link.format("worksheet", "worksheets/sheet1.bin"),
            "xl/workbook.bin": records(
                (156, pack("<II", 0, 1) + wide("r1") + wide("Line")), (144, b""), (132, b"")
            ),
            "xl/styles.bin": records(
                (615, pack("<I", 2)), *formats, (617, pack("<I", 3)), *styles, (618, b"")
            ),
            "xl/worksheets/sheet1.bin": records((148, size), (145, b""), *cells, (146, b"")),
        }
    )


def test_a_binary_workbook(table):
    rows = [["Task", "Time", "Predecessors"], ["a", (1.5, 1)], ["b", (20, 2), "a"]]
    assert table(xlsb(rows))[0] == Instance({"a": 90, "b": 20}, [("a", "b")])
    with pytest.raises(InputError, match="cell C4 is the error #REF!"):
        table(xlsb([*rows, ["c", (1, 2), None]]))
