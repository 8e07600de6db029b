"""A plan holds the user's own table, and reads back with no flags."""

import csv
import io
import os
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import attrs
import openpyxl
import pytest

import stabrad
from stabrad import InputError, Instance
from stabrad._readers.parsed import ReadOptions
from stabrad._readers.read import read_file
from stabrad._readers.rule_flags import with_rules
from stabrad._reports.plan.file import PlanFile

KINDS = pytest.mark.parametrize("kind", ["xlsx", "csv"])
NEW = [[1], [2, 3], [4, 5]]


def clock(seconds):
    return (seconds / 86_400, "m:ss")


SHEET = [
    ["Line 2"],
    [],
    ["No", "Description", "Time", "After", "Station", "Cost"],
    [1, "cut tube", clock(65), None, "OP10", 2.5],
    [2, "bend", clock(20), 1, "OP10", 1],
    [3, "drill", clock(45), 1, "OP20", None],
    [4, "weld", clock(30), "2, 3", "OP30", 4],
    [5, "pack", clock(25), 4, "OP30", 0.5],
    ["Total", None, clock(185)],
]
JOBS = "Task,Time\n1,65\n2,20\n3,45\n4,30\n5,25\n"


def plus(*columns, table=JOBS):
    rows = list(csv.reader(io.StringIO(table)))
    for column in columns:
        rows = [[*row, cell] for row, cell in zip(rows, column.split("|"), strict=True)]
    csv.writer(out := io.StringIO()).writerows(rows)
    return out.getvalue()


def plan(source, kind, balance=NEW, rules=None, options=None, name="plan", **keywords):
    line, _, table = read_file(source, ReadOptions(**options or {}))
    line, out = with_rules(line, rules), source.with_name(f"{name}.{kind}")
    told = PlanFile(str(out), line, table and table(), [str(source)]).write(balance, **keywords)
    assert all(each.startswith(("Left out", "Replaced", "Sheets left out")) for each in told)
    again, expected = stabrad.read(out), attrs.evolve(line, balance=balance)
    assert attrs.evolve(again, rules=line.rules) == expected
    together = sorted(line.rules.together)
    assert sorted(again.rules.together) == together
    assert attrs.evolve(again.rules, together=line.rules.together) == line.rules
    assert (again.names, again.unit, again.clock) == (line.names, line.unit, line.clock)
    return out


def rows_of(path):
    if path.suffix == ".csv":
        return list(csv.reader(io.StringIO(path.read_text("utf-8-sig"))))
    rows = openpyxl.load_workbook(path).worksheets[0].values
    return [["" if cell is None else str(cell) for cell in row] for row in rows]


def column(path, header):
    rows = rows_of(path)
    top = next(i for i, row in enumerate(rows) if header in row)
    return [row[rows[top].index(header)] for row in rows[top + 1 : top + 6]]


@KINDS
def test_the_users_table_comes_back_with_the_moves(save, kind):
    out = plan(save({"Line": SHEET}), kind)
    rows = rows_of(out)
    assert (rows[0][0], rows[-1][0]) == ("Line 2", "Total")
    assert rows[2] == [*SHEET[2], "Previous station", "Moved"]
    assert column(out, "Station") == ["OP10", "OP20", "OP20", "OP30", "OP30"]
    assert column(out, "Previous station") == ["OP10", "OP10", "OP20", "OP30", "OP30"]
    assert column(out, "Moved") == ["", "yes", "", "", ""]
    assert column(out, "Cost") == ["2.5", "1", "", "4", "0.5"]
    again = plan(out, kind, [[1], [2, 3, 4], [5]], name="again")
    assert rows_of(again)[2] == rows[2]
    assert column(again, "Moved") == ["", "", "", "yes", ""]


STATIONS = "Station|1|1|2|3|3"
CASES = {
    "chain": (JOBS, {"chain": True}, None),
    "bare": ("65\n20\n45\n30\n25\n", {"chain": True}, None),
    "two products": (plus("Time B|1|2|3|4|9"), {"columns": {"time": "Time B"}}, None),
    "twin headers": (plus("Time|1|2|3|4|9"), {"columns": {"time": "C"}}, None),
    "cells": (f"{JOBS}\n{plus(STATIONS)}", {"cells": "A8:C13"}, None),
    "roles off": (
        plus(STATIONS, "Spread|1|1|1|1|1", "Together|a|a|||", "Description|a b|c d|e f|g|h"),
        {"columns": dict.fromkeys(["station", "spread", "together", "name"])},
        None,
    ),
    "successors": (plus("Next|2, 3|4|4|5|"), None, None),
    "rules": (JOBS, None, {"together": [[2, 3]], "apart": [[1, 2, 4]], "stations": {5: [3, 4]}}),
    "more rules": (
        plus("Station|10|10|20|30|30", "Fixed|x||||", "Together|||| a|a", "Tool|saw|saw|||gun"),
        None,
        {"together": [[2, 3]], "stations": {5: [3]}, "max_kinds": 1},
    ),
    "few stations": (plus("Station|1||||3"), None, None),
    "named stations": (plus("Station|Weld|Weld|Cut|Box|Box", "Pinned to|||Cut||"), None, None),
    "one absent": (plus("Station|A|A|B|C|D", "Pinned to|A||||"), None, None),
    "commas": ("Nr;Zeit [min];Streuung\n" + "".join(f"{i};{i},5;0,1\n" for i in range(1, 6)),),
    "subtotals": (
        "Task,Time,Station\n1,65,1\n2,20,1\nSubtotal,85,\n3,45,2\n4,30,2\n5,25,2\nSubtotal,100,\n",
    ),
    "json": (
        '{"unit": "beats", "tasks": [{"id": 1, "time": "1/3", "manual": false}, '
        + ", ".join(f'{{"id": {i}, "time": {i}, "weight": 0.5}}' for i in range(2, 6))
        + '], "precedence": [[1, 2]]}',
    ),
}


@KINDS
@pytest.mark.parametrize("case", CASES)
def test_it_reads_back_with_no_flags_and_so_does_its_own_plan(save, kind, case):
    text, options, rules = (*CASES[case], None, None)[:3]
    out = plan(save(text), kind, options=options, rules=rules)
    assert "Subtotal" not in str(rows_of(out))
    plan(out, "csv" if kind == "xlsx" else "xlsx", [[1], [2, 3], [4], [5]], name="again")


@KINDS
def test_arcs_that_were_kept_apart_join_the_table(save, kind):
    arcs = [["From", "To"], [1, 2], [1, 3], [3, 5]]
    book = save({"Old": SHEET, "New": [row[:3] for row in SHEET], "Links": arcs})
    out = plan(book, kind, options={"sheet": "New", "arcs": "Links"})
    assert column(out, "Predecessors") == ["", "1", "1", "", "3"]


@KINDS
def test_idle_stations_and_the_order_within_one_are_kept(save, kind):
    out = plan(save(JOBS), kind, [[], [5, 1, 3], [], [4, 2]], ordered=True)
    assert stabrad.read(out).balance == ((), (5, 1, 3), (), (4, 2))
    assert "Order in station" not in rows_of(plan(out, kind, name="again"))[0]


def test_a_new_task_is_no_move_and_no_station_is_renumbered(save):
    old = [[1], [2], [3], [4]]
    out = plan(save(JOBS), "csv", [[1, 2], [3], [4, 5]], old=old, origins=[1, 3, 4])
    assert column(out, "Moved") == ["", "yes", "", "", "new"]
    assert column(out, "Station") == ["1", "1", "3", "4", "4"]


@KINDS
def test_the_users_own_columns_are_never_overwritten(save, kind):
    own = "Previous station|3|3|2|1|1", "Moved|yes|no|||May"
    out = plan(save(plus(STATIONS, "Pinned to|1||||", *own)), kind, rules={"stations": {1: [1]}})
    assert column(out, "Previous station") == ["3", "3", "2", "1", "1"]
    assert column(out, "Moved") == ["yes", "no", "", "", "May"]
    assert column(out, "Moved (plan 1)") == ["", "yes", "", "", ""]
    assert rows_of(plan(out, kind, name="again"))[0] == rows_of(out)[0]


@KINDS
def test_odd_ids_come_back(tmp_path, kind):
    times = {"Total": 1, "007": 2, "1.10": 3, "a, b": 4, "-": 1, "Station 2": 2}
    line = Instance(times, [("007", "1.10"), ("a, b", "-"), ("007", "-")], balance=[list(times)])
    PlanFile(out := str(tmp_path / f"plan.{kind}"), line, None, []).write(line.balance)
    assert stabrad.read(out) == line


@KINDS
def test_names_stay_text(tmp_path, kind):
    names = ["=1+1", "@SUM(A1); =2+2", "'=3", '="x"', "-fügen _x000D_ 焊"]
    line, out = Instance([1] * 5, names=dict(enumerate(names, 1))), tmp_path / f"plan.{kind}"
    PlanFile(str(out), line, None, []).write(NEW)
    assert list(stabrad.read(out).names.values()) == names
    assert list(stabrad.read(plan(out, kind, name="again")).names.values()) == names
    if kind == "csv":
        assert out.read_bytes().startswith(b"\xef\xbb\xbf")
        assert column(out, "Task name")[:2] == ["'=1+1", "'@SUM(A1); '=2+2"]
    else:
        cells = [cell for sheet in openpyxl.load_workbook(out) for row in sheet for cell in row]
        assert {cell.data_type for cell in cells} == {"s", "n"}


def test_the_second_sheet_has_the_loads_and_a_stacked_chart(save):
    out = plan(save(plus(STATIONS)), "xlsx", takt=Fraction(60))
    sheet = openpyxl.load_workbook(out)["Stations"]
    assert [row[:4] for row in sheet.values] == [
        ("Station", "Load", "Takt", "Idle"),
        ("1", 65, 60, -5),
        ("2", 65, 60, -5),
        ("3", 55, 60, 5),
    ]
    assert [sum(filter(None, row[6:])) for row in list(sheet.values)[1:]] == [65, 65, 55]
    [chart] = sheet._charts
    assert (chart.grouping, len(chart.series), len(chart._charts)) == ("stacked", 5, 2)


def test_a_long_line_stays_within_the_series_that_excel_draws(tmp_path):
    line, out = Instance([2] * 300, manual=range(1, 200)), tmp_path / "plan.xlsx"
    PlanFile(str(out), line, None, []).write([range(1, 151), range(151, 301)])
    assert [row[15:] for row in openpyxl.load_workbook(out)["Stations"].values] == [
        ("Manual", "Automated"),
        (300, None),
        (98, 202),
    ]


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_keeps_the_chart_and_the_balance(save, tmp_path):
    out = plan(save({"Line": SHEET}), "xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "saved", out]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=120)
    assert stabrad.read(saved := tmp_path / "saved" / out.name) == stabrad.read(out)
    assert len(openpyxl.load_workbook(saved)["Stations"]._charts) == 1


def test_no_input_is_overwritten(save, tmp_path):
    source, arcs = save(JOBS, "line.csv"), save("1,2\n", "arcs.csv")
    os.link(arcs, tmp_path / "link.csv")
    for name in ("line.csv", "arcs.csv", "link.csv"):
        with pytest.raises(InputError, match="never overwritten"):
            PlanFile(str(tmp_path / name), Instance([1]), None, [str(source), str(arcs)])


def test_a_plan_that_cannot_be_written_is_refused_before_the_search(tmp_path):
    with pytest.raises(InputError, match=r"must end in \.xlsx or \.csv"):
        PlanFile(str(tmp_path / "plan.ods"), Instance([1]), None, [])
    with pytest.raises(InputError, match=r"would not read back.*--json"):
        PlanFile(str(tmp_path / "plan.csv"), Instance({"a\u200b": 1, "a": 2}), None, [])
    assert not list(tmp_path.iterdir())


def test_a_failed_write_loses_nothing(save, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    out = save("an earlier plan", "plan.csv")
    target = PlanFile(str(out), Instance([1] * 5), None, [])
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space"):
        target.write(NEW)
    assert {p.name: p.read_text() for p in out.parent.iterdir()} == {out.name: "an earlier plan"}


def test_flags_outrank_the_note_and_a_stale_one_is_refused(save):
    out = plan(save(plus("Time B|1|2|3|4|9")), "csv", options={"columns": {"time": "Time B"}})
    assert stabrad.read(out, columns={"time": "Time"}).times[1] == 65
    text = Path(out).read_text("utf-8-sig")
    with pytest.raises(InputError, match=r"no column 'Time B'.*delete the cell"):
        stabrad.read(save(text.replace("Time B", "Time C", 1)))
    with pytest.raises(InputError, match=r"cell A8: the note .* is damaged; delete it"):
        stabrad.read(save(text.replace("ignore", "ignroe")))
