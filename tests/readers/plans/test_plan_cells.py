"""Every cell of the user's is in the plan as it was, or else the plan's remarks name it."""

import csv
import datetime
import io
import random
import re
import shutil
import subprocess
import zipfile
from html import escape
from itertools import product
from typing import NamedTuple

import openpyxl
import pytest
from openpyxl.styles import Font
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.utils.datetime import MAC_EPOCH

import stabrad
from stabrad._readers.parsed import ReadOptions
from stabrad._readers.read import read_file
from stabrad._reports.plan.file import PlanFile

KINDS = pytest.mark.parametrize("kind", ["xlsx", "csv"])
FORMULA_STARTS = tuple("=+-@")


class Value(NamedTuple):
    """A cell, with its text in CSV. Only one that `may_differ` may be named in the remarks."""

    value: object
    text: str
    number_format: str = "General"
    may_differ: bool = False


def plain(value, may_differ=False):
    return Value(value, str(value), may_differ=may_differ)


def a_date(rng):
    day = datetime.datetime(2020, 1, 1) + datetime.timedelta(days=rng.randrange(2000))
    moment = day + datetime.timedelta(minutes=rng.randrange(1, 1440))
    with_time = Value(moment, str(moment), "yyyy-mm-dd hh:mm:ss")
    return rng.choice([Value(day, str(day.date()), "dd/mm/yyyy"), with_time])


def a_code(rng):
    n = rng.randrange(1, 999)
    forms = {"000000": f"{n:06}", '"P-"00000': f"P-{n:05}", "00\\-000": f"00-{n:03}"}
    return rng.choice([plain(f"{n:06}"), *(Value(n, text, form) for form, text in forms.items())])


def a_number(rng):
    n = rng.randrange(1, 99)
    return rng.choice(
        [
            *map(plain, (n, -n, n + 0.25, "12345678901234567890", "1.10", "1e5")),
            Value(n / 100, f"{n}%", "0%"),
            Value(n, f"{n} kg", '0" kg"', may_differ=True),
            Value(datetime.timedelta(hours=n, seconds=5), f"{n}:00:05", "[h]:mm:ss"),
        ]
    )


def a_text(rng):
    harmless = ["a, b; c", 'say "hi"', "two\nlines", "no\xa0break", "e\u0301", "焊接 <&>", "end  "]
    harmless += ["'=3", "-", "#N/A", "it's"]
    risky = ["=1+1", "bolt,=1+1,", "nut;@SUM(A1);", "+ washer", "x\n=2", "y" * 33_000]
    return plain(text := rng.choice(harmless + risky), may_differ=text in risky)


def a_formula(rng):
    return rng.choice([plain(7), Value("=A1&B1", "", "formula", may_differ=True)])


COLUMNS = {
    "Issued": a_date,
    "Part": a_code,
    "Cost": a_number,
    "Remark": a_text,
    "Check": a_formula,
    "Previous station": lambda rng: plain(rng.choice(["Hall A", "Hall B"])),
    "Moved": lambda rng: plain(rng.choice(["in May", "no", "yes"])),
}


def varied_sheet(rng, has_formulas):
    """Return the cells by row and column from 1, the header's row, and the row of each task."""
    names = rng.choice([[1, 2, 3], [1, 2, 5], ["OP10", "OP20", "OP30"], ["Weld", "Cut", "Box"]])
    extra = [name for name in COLUMNS if rng.random() < 0.6 and (has_formulas or name != "Check")]
    headers = ["No", "Time\n(s)", "After", "Station", *extra]
    rows = [[plain("Stool line")], []] * rng.randint(0, 1) + [list(map(plain, headers))]
    header, tasks, total = len(rows), {}, 0
    has_subtotals = rng.random() < 0.3
    for k, station in enumerate(names):
        times = [rng.randint(10, 40) for _ in range(2)]
        for task, time in enumerate(times, 2 * k + 1):
            after = plain(task - 1) if task > 1 else None
            others = (COLUMNS[name](rng) for name in extra)
            rows.append([plain(task), plain(time), after, plain(station), *others])
            tasks[len(rows)] = task
        rows += [[plain("Subtotal", True), plain(sum(times), True)]] * has_subtotals
        total += sum(times)
    rows += [[plain("Total"), plain(total)]] * rng.randint(0, 1)
    rows += [[], [plain("Note: the last station has the only press")]] * rng.randint(0, 1)
    cells = {(r, c): x for r, row in enumerate(rows, 1) for c, x in enumerate(row, 1) if x}
    if rng.random() < 0.3:
        column = len(headers) + 2
        cells[header, column], cells[header, column + 1] = plain("Takt", True), plain(99, True)
    return cells, header, tasks


def write_xlsx(path, cells, rng):
    book = openpyxl.Workbook()
    if rng.random() < 0.5:
        book.epoch = MAC_EPOCH
    for place, (value, _, number_format, _) in cells.items():
        cell = book.active.cell(*place, value)
        if number_format != "formula":
            cell.number_format = number_format
            cell.data_type = "s" if isinstance(value, str) else cell.data_type
    book.save(path)
    return {
        place: plain(cell.text[:32_767], True) if len(cell.text) > 32_767 else cell
        for place, cell in cells.items()
    }


def as_rows(cells):
    height, width = map(max, zip(*cells, strict=True))
    return [[cells.get((r, c)) for c in range(1, width + 1)] for r in range(1, height + 1)]


def write_csv(path, cells, rng):
    # A line break would put the lines out of step with the rows.
    cells = {at: plain(x.text.replace("\n", " "), x.may_differ) for at, x in cells.items()}
    with path.open("w", encoding="utf-8", newline="") as file:
        rows = ([cell and cell.text for cell in row] for row in as_rows(cells))
        csv.writer(file, delimiter=rng.choice(",;")).writerows(rows)
    return cells


def ods_cell(cell):
    if cell is None:
        return "<table:table-cell/>"
    value, text, number_format, _ = cell
    if number_format == "formula":
        return '<table:table-cell table:formula="of:=[.A1]&amp;[.B1]"/>'
    if isinstance(value, datetime.datetime):
        typed = f'"date" office:date-value="{value.isoformat()}"'
    elif isinstance(value, datetime.timedelta):
        typed = f'"time" office:time-value="PT{text.partition(":")[0]}H00M05S"'
    elif isinstance(value, str):
        typed = '"string"'
    else:
        typed = f'"{"percentage" if "%" in text else "float"}" office:value="{value}"'
    lines = "".join(f"<text:p>{escape(line)}</text:p>" for line in text.split("\n"))
    return f"<table:table-cell office:value-type={typed}>{lines}</table:table-cell>"


def write_ods(path, cells, _):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    rows = "".join(
        f"<table:table-row>{''.join(map(ods_cell, row))}</table:table-row>"
        for row in as_rows(cells)
    )
    with zipfile.ZipFile(path, "w") as file:
        file.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        file.writestr("META-INF/manifest.xml", "<manifest/>")
        file.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Line">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return cells


def write_plan(source, kind, balance=([1], [2, 3, 4], [5, 6]), **options):
    line, _, table = read_file(source, ReadOptions(**options))
    out = source.with_name(f"plan.{kind}")
    remarks = PlanFile(str(out), line, table(), []).write(balance)
    assert stabrad.read(out).times == line.times
    return out, remarks


def plan_rows(path):
    """Return a plan's cells, read with none of stabrad's code."""
    if path.suffix == ".xlsx":
        rows = openpyxl.load_workbook(path).worksheets[0].iter_rows()
        return [[(cell.value, cell.number_format) for cell in row] for row in rows]
    text = path.read_bytes().decode("utf-8-sig")
    separator = ";" if "No;" in text else ","
    rows = csv.reader(io.StringIO(text, newline=""), delimiter=separator)
    return [[(cell, None) for cell in row] for row in rows]


def is_named(place, remarks):
    text = " ".join(remark.partition(": ")[2] for remark in remarks)
    for first, last in re.findall(r"rows? (\d+)(?: to (\d+))?", text):
        if int(first) <= place[0] <= int(last or first):
            return True
    ranges = re.findall(r"([A-Z]+\d+)(?::([A-Z]+\d+))?", text)
    corners = [(coordinate_to_tuple(a), coordinate_to_tuple(b or a)) for a, b in ranges]
    return any(a[1] == place[1] and a[0] <= place[0] <= b[0] for a, b in corners)


def is_unchanged(cell, found):
    value, number_format = found
    if number_format is None:
        return value == cell.text and cell.number_format != "formula"
    if isinstance(cell.value, str) and isinstance(value, int | float):
        decimals = len(number_format.partition(".")[2])
        return cell.text == (f"{value:.{decimals}f}" if decimals else str(value))
    is_code = type(cell.value) is int and re.search(r"(?<!\d)0\d", cell.text)
    zeros = number_format.count("0") == sum(map(str.isdigit, cell.text))
    return value == cell.value and (zeros or not is_code)


def check_plan(source, kind, cells, header, tasks):
    out, remarks = write_plan(source, kind)
    rows = plan_rows(out)
    top = next(i for i, row in enumerate(rows) if row[0][0] == "No")
    of_task = {str(row[0][0]): row for row in rows[top + 1 :]}
    others = [cell for row in rows if not str(row[0][0]).isdigit() for cell in row]
    previous = [str(name).startswith("Previous station") for name, _ in rows[top]]
    for (row, column), cell in cells.items():
        if row == header and column <= len(rows[top]):
            found = [rows[top][column - 1]]
        elif row in tasks and column == 4:
            found = [[x for x, y in zip(of_task[str(tasks[row])], previous, strict=True) if y][-1]]
        else:
            found = [of_task[str(tasks[row])][column - 1]] if row in tasks else others
        is_kept = any(is_unchanged(cell, each) for each in found)
        is_reported = is_named((row, column), remarks)
        about = source.name, kind, row, column, str(cell)[:99], str(found)[:99], remarks
        assert is_kept or is_reported, about
        assert cell.may_differ or not is_reported, about
    return out


@pytest.mark.parametrize("source", ["xlsx", "csv", "ods"])
def test_every_cell_is_unchanged_or_reported(tmp_path, source):
    write = {"xlsx": write_xlsx, "csv": write_csv, "ods": write_ods}[source]
    for seed, kind in product(range(15), ["xlsx", "csv"]):
        rng, path = random.Random(seed), tmp_path / f"line{seed}.{source}"
        cells, header, tasks = varied_sheet(rng, has_formulas=source != "csv")
        out = check_plan(path, kind, write(path, cells, rng), header, tasks)
        if kind == "csv":
            assert not formulas_in(out)


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
@pytest.mark.parametrize("source", ["xls", "ods"])
def test_so_it_is_in_the_files_that_libreoffice_saves(tmp_path, source):
    sheets = {}
    for seed in range(8):
        rng, path = random.Random(seed), tmp_path / f"line{seed}.xlsx"
        cells, header, tasks = varied_sheet(rng, has_formulas=False)
        sheets[path] = write_xlsx(path, cells, rng), header, tasks
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", source, *sheets]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=120)
    for (path, sheet), kind in product(sheets.items(), ["xlsx", "csv"]):
        check_plan(path.with_suffix(f".{source}"), kind, *sheet)


def formulas_in(path):
    """Return what a spreadsheet would compute, whichever separator it opens a file with."""
    text = path.read_bytes().decode("utf-8-sig")
    return [
        cell
        for separator in ",;\t"
        for row in csv.reader(io.StringIO(text, newline=""), delimiter=separator)
        for cell in row
        if cell.lstrip().startswith(FORMULA_STARTS) and not re.fullmatch(r"-[\d.,]*", cell)
    ]


def with_column(*cells):
    rows = [[task, 10 * task, cell] for task, cell in enumerate([*cells, *[None] * 6][:6], 1)]
    return {"Line": [["No", "Time", "Remark"], *rows]}


def remarks_of(path):
    return [row[2][0] for row in plan_rows(path)[1:7]]


def test_no_separator_brings_out_a_formula(save):
    texts = ["bolt,=1+1,", "nut\t=2", "a, -b", "plain, text"]
    rows = (f"{task};{task},5;{text}\n" for task, text in enumerate([*texts, "", ""], 1))
    out, remarks = write_plan(save("No;Time;Task name\n" + "".join(rows)), "csv")
    assert remarks_of(out)[:4] == ["bolt,'=1+1,", "nut\t'=2", "a, '-b", "plain, text"]
    assert remarks == [
        "Given an apostrophe, so that no spreadsheet finds a formula in them: C2:C4."
    ]
    assert stabrad.read(out).names[1] == "bolt,=1+1,"


def test_a_sign_at_the_start_of_a_line_is_guarded(save):
    rows = (f"-{task},{task},{task},3+SUM(A1)\n" for task in range(1, 7))
    out, _ = write_plan(save("Offset,No,Time,Remark\n" + "".join(rows)), "csv")
    assert not formulas_in(out)


@KINDS
def test_a_date_of_a_1904_workbook_stays_the_same_day(save, kind):
    def count_from_1904(book):
        book.epoch = MAC_EPOCH

    day = datetime.datetime(2024, 3, 1)
    out, remarks = write_plan(save(with_column(day), edit=count_from_1904), kind)
    assert (remarks_of(out)[0], remarks) == (day if kind == "xlsx" else "2024-03-01", [])


def test_csv_has_the_zeros_that_a_format_shows(save):
    forms = [(42, "000000"), (7.5, "000.00"), (-3, "00"), (1234567, "00\\-000"), (5, "#,##0")]
    out, remarks = write_plan(save(with_column(*forms, (0.1, "0.00"))), "csv")
    assert (remarks_of(out), remarks) == (["000042", "007.50", "-03", "1234-567", "5", "0.1"], [])


def test_ids_keep_their_zeros_and_are_still_the_same_tasks(save):
    rows = [[(task, "000"), task, (task - 1, "000") if task > 1 else None] for task in range(1, 7)]
    out, remarks = write_plan(source := save({"Line": [["No", "Time", "After"], *rows]}), "csv")
    assert ("002" in dict(plan_rows(out)[2]), remarks) == (True, [])
    assert stabrad.read(out).precedence == stabrad.read(source).precedence


def test_numbers_in_text_become_numbers_only_where_they_stay_the_same(save):
    texts = ["1.250", "1,5", "007", "12", '"=""007"""', "-3"]
    rows = (f"{task};{task},50;{text}\n" for task, text in enumerate(texts, 1))
    out, remarks = write_plan(save("No;Time;Remark\n" + "".join(rows)), "xlsx")
    assert (remarks_of(out), remarks) == (["1.250", "1,5", "007", 12, "007", -3], [])
    assert plan_rows(out)[1][1] == (1.5, "0.00")


def test_a_number_keeps_all_its_digits(tmp_path):
    rows = enumerate(with_column(0.1 + 0.2)["Line"], 1)
    cells = {(r, c): plain(x) for r, row in rows for c, x in enumerate(row, 1) if x}
    write_ods(source := tmp_path / "line.ods", cells, None)
    assert remarks_of(write_plan(source, "xlsx")[0])[0] == 0.30000000000000004


def test_the_remarks_say_why(save):
    sheet = with_column("=A1", (5, '0" kg"'), "old", "=1") | {"Costs": [["steel"]]}
    sheet["Line"][0] += [None, "Takt", 60]

    def edit(book):
        book["Line"]["C4"].font, book["Line"]["C5"].data_type = Font(strike=True), "s"

    assert write_plan(save(sheet, edit=edit), "csv")[1] == [
        "Left out, as they are no part of the table of tasks: E1, F1.",
        "Left blank, as their formulas have no stored value: C2.",
        "Written without the unit or sign that their number format shows: C3.",
        "No longer struck through: C4.",
        "Given an apostrophe, so that no spreadsheet finds a formula in them: C5.",
        "Sheets left out: 'Costs'.",
    ]
    out, _ = write_plan(save(sheet, edit=edit), "xlsx")
    assert openpyxl.load_workbook(out)["Plan"]["C4"].font.strike


def test_text_too_long_for_a_workbook_is_cut_and_reported(save):
    rows = "".join(f"{task},5,{'😀' * 20_000 * (task == 2)}\n" for task in range(1, 7))
    out, remarks = write_plan(save("No,Time,Remark\n" + rows), "xlsx")
    assert remarks == ["Cut to the 32,767 characters that a workbook's cell holds: C3."]
    assert remarks_of(out)[1] == "😀" * 16_383


@KINDS
def test_a_remark_on_a_station_is_kept_and_its_heading_and_load_are_not(save, kind):
    rows = [["No", "Time"], ["Station 1: frame"], [1, 5], [2, 5], [3, 5], ["Station 2"], [4, 5]]
    rows += [[5, 5], [6, 5], [], ["Station 2 has the only press"], ["Number of stations", 2]]
    out, remarks = write_plan(save({"Line": rows}), kind, columns={"station": None})
    assert remarks == ["Left out, as they describe the old stations: row 12, A2, A6."]
    assert "Station 2 has the only press" in [row[0][0] for row in plan_rows(out)]


@KINDS
def test_a_merged_cell_gives_its_value_to_each_row(save, kind):
    day = datetime.datetime(2024, 3, 1)
    source = save(with_column(day), edit=lambda book: book["Line"].merge_cells("C2:C3"))
    assert len(set(remarks_of(write_plan(source, kind)[0])[:2])) == 1


@KINDS
def test_a_computed_time_gets_a_column_beside_its_parts(save, kind):
    source = save("No,Work,Walk\n" + "".join(f"{task},{task},2\n" for task in range(1, 7)))
    out, remarks = write_plan(source, kind, columns={"time": "B+C"})
    assert ([str(value) for value, _ in plan_rows(out)[1][:4]], remarks) == (
        ["1", "1", "2", "3"],
        [],
    )


@KINDS
def test_a_task_that_is_struck_through_does_not_come_back(save, kind):
    rows = [[task, 5, task - 1 or None] for task in range(1, 7)]

    def strike(book):
        for cell in (*book["Line"][3], book["Line"]["C6"]):
            cell.font = Font(strike=True)

    source = save({"Line": [["No", "Time", "After"], rows[0], [9, 50, 1], *rows[1:]]}, edit=strike)
    out, remarks = write_plan(source, kind)
    assert remarks[0] == "Left out, as they are no part of the table of tasks: row 3."
    assert remarks[1:] == ["No longer struck through: C6."] * (kind == "csv")
    assert stabrad.read(out).precedence == stabrad.read(source).precedence


@KINDS
def test_a_column_of_previous_stations_is_not_given_the_new_ones(save, kind):
    rows = "".join(f"{task},5,{(task + 1) // 2}\n" for task in range(1, 7))
    out, remarks = write_plan(save("No,Time,Previous station\n" + rows), kind)
    assert (list(map(int, remarks_of(out))), remarks) == ([1, 1, 2, 2, 3, 3], [])
    assert stabrad.read(out).balance == ((1,), (2, 3, 4), (5, 6))


def test_a_header_that_is_a_date_stays_one(save):
    sheet = with_column(*range(1, 7))
    sheet["Line"][0][2] = datetime.datetime(2024, 3, 1)
    out, remarks = write_plan(save(sheet), "csv", columns={"time": "C"})
    assert (plan_rows(out)[0][2][0], remarks) == ("2024-03-01", [])
