import io
import re
import zipfile

import pytest

import stabrad
from stabrad import InputError, Instance

LINE = Instance([5, 7, 4], [(1, 2), (1, 3)])
TASKS = [["Task", "Time"], [1, 5], [2, 7], [3, 4]]
LINKED = [["Task", "Time", "Predecessors"], [1, 5], [2, 7, 1], [3, 4, 1]]
ARCS = [["From task", "To task"], [1, 2], [1, 3]]
SHEET = "xl/worksheets/sheet1.xml"


def archive(parts):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as file:
        for name, content in parts.items():
            file.writestr(name, content)
    return out.getvalue()


def rewritten(path, pattern, replacement):
    with zipfile.ZipFile(path) as file:
        parts = {name: file.read(name) for name in file.namelist()}
    parts[SHEET], count = re.subn(pattern, replacement, parts[SHEET])
    assert count
    return archive(parts)


def merging(*ranges):
    return lambda book: [book.worksheets[0].merge_cells(cells) for cells in ranges]


def test_merged_titles_headers_and_stations(table):
    rows = [
        ["Task times of line 2"],
        ["Station", "Task", "Time", None, "Predecessors"],
        [None, None, "Lamp S", "Lamp XL"],
        ["A", 1, 5, 6],
        [None, 2, 7, 9, 1],
        ["B", 3, 4, 4, 1],
    ]
    edit = merging("A1:E1", "A2:A3", "B2:B3", "C2:D2", "E2:E3", "A4:A5")
    with pytest.raises(InputError, match="'Time Lamp S' or in 'Time Lamp XL'"):
        table({"Line": rows}, edit)
    line, _ = table({"Line": rows}, edit, columns={"time": "Lamp S"})
    assert line == Instance(LINE.times, LINE.precedence, balance=[[1, 2], [3]])


def test_a_time_merged_over_two_tasks_is_refused(table):
    with pytest.raises(InputError, match="cell B3: the time of task 2 is merged"):
        table({"Line": TASKS}, merging("B2:B3"))


def test_formulas_give_their_stored_values(table, save):
    path = save({"Line": [LINKED[0], [1, "=2+3", '=""'], *LINKED[2:]]})
    path.write_bytes(rewritten(path, rb"(2\+3</f>)<v ?/?>(</v>)?", rb"\1<v>5</v>"))
    with pytest.raises(InputError, match="cell C2 is a formula with no stored value"):
        stabrad.read(path)
    assert table(rewritten(path, b'r="C2"', b'r="C2" t="str"'))[0] == LINE


def test_formulas_that_all_store_zero_were_never_computed(table, save):
    path = save({"Line": [TASKS[0], [1, "=2+3"], [2, "=3+4"]]})
    with pytest.raises(InputError, match="no stored value"):
        table(rewritten(path, rb"</f><v ?/?>(</v>)?", rb"</f><v>0</v>"))


def test_number_formats(table):
    times = [(90 / 86400, "mm:ss"), (1.5, "[h]:mm:ss"), (0, "h:mm AM/PM")]
    assert table({"Line": [["Time"], *zip(times)]})[0] == Instance([90, 129_600, 0])
    times = [(4.5, '0.0 "sec"'), (31995.999999999996, "#,##0"), (2, "[Red]0.0\\s")]
    assert table({"Line": [["Time"], *zip(times)]})[0] == Instance(["4.5", 31996, 2])
    with pytest.raises(InputError, match=r"cell B2: .* is a date"):
        table({"Line": [TASKS[0], [1, (47000, "d-mmm")], *TASKS[2:]]})


def test_a_decimal_that_only_one_list_can_have_made_is_read_and_reported(table):
    line, account = table({"Line": [*LINKED, [4, 1, 2.3]]})
    assert line.precedence[2:] == ((2, 4), (3, 4))
    assert "cell C5" in account


def test_wrong_dimensions_and_far_cells_do_no_harm(table, save):
    path = save({"Line": LINKED}, edit=lambda book: book["Line"].cell(1_048_576, 16_384, "end"))
    assert table(rewritten(path, rb'dimension ref="[^"]*"', b'dimension ref="A1"'))[0] == LINE


def test_formats_that_run_far_past_the_tasks_do_not_count(table, save):
    empty = b"".join(b'<row r="%d"><c r="A%d" s="0"/></row>' % (n, n) for n in range(9, 110_000))
    assert table(rewritten(save({"Line": LINKED}), b"(?=</sheetData>)", empty))[0] == LINE


def test_hidden_rows_are_read_and_reported(table):
    def hide(book):
        book["Line"].row_dimensions[3].hidden = True

    line, account = table({"Line": LINKED}, hide)
    assert line == LINE
    assert "Hidden rows were read too: 3." in account


@pytest.mark.parametrize(
    ("sheets", "options"),
    [
        ({"Sum": [["Station", "Time"], [1, 12], [2, 4]], "Line": LINKED}, {}),
        ({"Line": LINKED, "Copy": ARCS}, {}),
        ({"Tasks": TASKS, "Vorgänger": [["i", "j"], *ARCS[1:]]}, {}),
        ({"Tasks": TASKS, "x": [["Successor", "Predecessor"], [2, 1], [3, 1]]}, {}),
        ({"Tasks": TASKS, "x": [["Order of work"], [], ["nach", "von"], [2, 1], [3, 1]]}, {}),
        ({"A": TASKS, "hidden B": LINKED}, {"sheet": "b"}),
        ({"Tasks": TASKS, "x": ARCS[1:], "y": [ARCS[0], [2, 3]]}, {"arcs": "x"}),
        ({"A": [["Task", "TA", "Preds"], *LINKED[1:]], "B": TASKS}, {"columns": {"time": "TA"}}),
    ],
)
def test_the_sheets_of_the_tasks_and_the_arcs(table, sheets, options):
    assert table(sheets, **options)[0] == LINE


@pytest.mark.parametrize(
    ("sheets", "options", "message"),
    [
        ({"Line": LINKED}, {"sheet": "Lien"}, "no sheet 'Lien'; there are 'Line'"),
        ({"Line": TASKS}, {"arcs": "Arks"}, "Arks: cannot be read.*the sheets are 'Line'"),
        ({"Empty": [], "hidden Line": LINKED}, {}, "--sheet Line"),
        ({"Tasks": TASKS, "hidden Arcs": ARCS}, {}, "--arcs Arcs"),
        ({"Tasks": TASKS, "a": ARCS, "b": ARCS[:2]}, {}, "--arcs a or --arcs b"),
        ({"Tasks": TASKS, "x": ARCS[1:]}, {}, "--arcs x"),
        ({"Line": LINKED, "x": [ARCS[0], [2, 3]]}, {}, "--arcs x, or ignore them with --column"),
        ({"Tasks": TASKS, "Arcs": [*ARCS, [3, 9]]}, {}, "'Arcs': cell B4 names unknown task '9'"),
        ({"Tasks": TASKS, "Arcs": [*ARCS, [None, 2]]}, {}, "cell A4: an end of a link is missing"),
        ({"Tasks": TASKS, "Precedence": [[None, 1, 2], [1, 0, 1], [2, 0, 0]]}, {}, "from and to"),
    ],
)
def test_doubtful_sheets_are_refused(table, sheets, options, message):
    with pytest.raises(InputError, match=message):
        table(sheets, **options)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\xd0\xcf\x11\xe0" + bytes(99), "damaged"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (
            archive({"mimetype": "", "content.xml": ""}),
            "OpenDocument file without sheets.*save it as",
        ),
        (archive({"Index/Document.iwa": ""}), r"\(\.numbers\).*save it as"),
        (archive({"xl/workbook.bin": ""}), "zip archive"),
        (archive({"tasks.csv": ""}), "unpack it"),
        (archive({"[Content_Types].xml": "<a"}), "damaged"),
        (archive({"a": "b"})[:-9], "damaged"),
        (b"<html><table><tr><td>1,2", "web page"),
        (b"%PDF-1.7", "PDF"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_files_are_refused_with_the_way_out(table, content, message):
    with pytest.raises(InputError, match=message):
        table(content)


@pytest.mark.parametrize(
    ("pattern", "replacement", "times", "message"),
    [
        (b"</sheetData>", b" ", 65 * 2**20, "unpacks past the limit of 64 MiB"),
        (b"</sheetData>", b"<c/>", 1_000_001, "limit of 1,000,000 cells"),
        (b"</sheetData>", b"<row/>", 260_001, "limit of 260,000 rows"),
        (b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]>', 1, "damaged"),
    ],
)
def test_swollen_workbooks_are_refused(table, save, pattern, replacement, times, message):
    with pytest.raises(InputError, match=message):
        table(rewritten(save({"Line": TASKS}), pattern, lambda _: replacement * times + pattern))


def timed(*cells, header="Time"):
    return {"Line": [["Task", header], *map(list, enumerate(cells, 1))]}


@pytest.mark.parametrize(
    ("cells", "times", "unit"),
    [
        ([(1.5, '0.0" min"'), (20, '0 "s"'), (2, r"0\ \h")], [90, 20, 7200], "s"),
        ([(1.5, "0.0\\'"), (20, '0\\"')], [90, 20], "s"),
        ([(2, '[<10]0" min";0" sec"'), (20, '[<10]0" min";0" sec"')], [120, 20], "s"),
        ([(1.5, 'General" min"'), (2, "0 [$min]")], [1.5, 2], "min"),
        ([(130, '0":"00'), (45, r"00\:00")], [90, 45], "s"),
        ([(4, r"#,##0.00\ _C_H_F"), (5, "0_s"), (6, "*s0"), (7, "0.0E+00")], [4, 5, 6, 7], None),
        ([(4, r"_-* #,##0\ _D_M_-"), (5, "[Red]0_m_i_n")], [4, 5], None),
        ([(90 / 86400, r"[m]\ \m\i\n\ ss\ \s"), (1 / 86400, "ss.00")], [90, 1], "s"),
    ],
)
def test_what_a_format_shows_beside_a_number(table, cells, times, unit):
    line, _ = table(timed(*cells))
    assert (line, line.unit) == (Instance(times), unit)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ([(2, '0" min"'), 30, 40], "B3.* with no unit"),
        ([(2, '0" TMU"'), (3, '0" s"')], "B2.*'TMU'"),
    ],
)
def test_formats_whose_units_cannot_be_compared_are_refused(table, cells, message):
    with pytest.raises(InputError, match=message):
        table(timed(*cells))


def edited(path, edit):
    with zipfile.ZipFile(path) as file:
        return archive(dict(edit(name, file.read(name)) for name in file.namelist()))


def test_one_zero_is_doubted_unless_a_spreadsheet_computed_it(table, save):
    path = save(timed(5, "=3-3"))
    path.write_bytes(rewritten(path, rb"</f><v ?/?>(</v>)?", rb"</f><v>0</v>"))
    with pytest.raises(InputError, match=r"cell B3: .* no stored value"):
        stabrad.read(path)
    by_calc = edited(
        path,
        lambda name, xml: (name, re.sub(b"<calcPr[^>]*>", b'<fileVersion appName="Calc"/>', xml)),
    )
    assert table(by_calc)[0] == Instance([5, 0])


def test_escapes_are_decoded_once(table, save):
    rows = [LINKED[0], ["a_x005F_x0041_", 5], ["b", 7], ["c", 4, "b_x000D_\na_x005F_x0041_"]]
    assert set(table({"Line": rows})[0].precedence) == {("a_x0041_", "c"), ("b", "c")}


def test_parts_are_found_at_any_path_and_nothing_is_warned_of(table, save):
    def move(name, xml):
        xml = re.sub(b"<cellStyles.*</cellStyles>", b"", xml.replace(b"styles.xml", b"a/looks.xml"))
        extension = b'<extLst><ext uri="{78C0D931-6437-407d-A8EE-F0AAD7539E65}"/></extLst>'
        xml = xml.replace(b"</worksheet>", extension + b"</worksheet>")
        return name.replace("styles.xml", "a/looks.xml"), xml

    assert table(edited(save(timed((90 / 86400, "mm:ss"))), move))[0] == Instance([90])


def test_a_long_list_of_sheets_is_not_cut_unsaid(table):
    with pytest.raises(InputError, match=r"'S8'; choose .* --sheet S5, or .* the 3 more"):
        table({f"S{i}": LINKED for i in range(9)})
